#include "net/files/sites.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const SiteOptions options[] = {
        {.sectors = 0},
        {.sectors = 3, .decimal_mark = ',', .area = {AREA_BOX, .west = -10, .east = 20, .south = 0, .north = 60}},
        {.radios = (const char *[]){"LTE", NULL}, .carriers = (const char *[]){"6400", NULL}},
        {.columns = {[COLUMN_HEIGHT] = "name"}, .where = (const char *[]){"radio", "LTE", NULL}},
    };
    g_autoptr(Text) text = fuzz_text(data, size);
    if (!text)
        return 0;
    g_autoptr(GError) error = NULL;
    g_autoptr(SiteList) list = site_list_parse(text, &options[size % G_N_ELEMENTS(options)], &error);
    assert_result_or_message(list, error);
    if (!list)
        return 0;
    const SiteCounts *counts = &list->counts;
    g_assert(counts->rows == counts->kept + counts->other_radio + counts->other_carrier + counts->not_where +
                                 counts->outside_area + counts->duplicates);
    for (const SiteCell *cell = list->cells; cell < list->cells + list->count; cell++)
        g_assert(isfinite(cell->x_m + cell->y_m) && cell->site < list->sites &&
                 !(cell->azimuth_deg < 0 || cell->azimuth_deg >= 360));
    return 0;
}
