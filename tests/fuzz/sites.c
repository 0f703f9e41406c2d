#include "net/files/sites.h"
#include "tests/fuzz/fuzz.h"

static gboolean is_absent_or_within(double number, double least, double most)
{
    return isnan(number) || (number >= least && number <= most);
}

static void check_cell(const SiteList *list, const SiteCell *cell)
{
    g_assert(isfinite(cell->x_m + cell->y_m) && cell->line > 1 && cell->site >= 0 && cell->site < list->sites);
    g_assert(isnan(list->origin.latitude_deg) || hypot(cell->x_m, cell->y_m) <= SITES_MAX_RANGE_M);
    g_assert(is_absent_or_within(cell->azimuth_deg, 0, nextafter(360, 0)));
    g_assert(is_absent_or_within(cell->height_m, 0, 1e4) && is_absent_or_within(cell->power_dbm, -100, 100));
    g_assert(is_absent_or_within(cell->tilt_deg, -90, 90) && is_absent_or_within(cell->mechanical_tilt_deg, -90, 90));
    g_assert(!isinf(cell->frequency_ghz) && !(cell->frequency_ghz <= 0));
    const char *texts[] = {cell->carrier, cell->radio, cell->name, cell->id};
    for (size_t i = 0; i < G_N_ELEMENTS(texts); i++)
        g_assert(!texts[i] || g_utf8_validate(texts[i], -1, NULL));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const SiteOptions options[] = {
        {.sectors = 0},
        {.sectors = 3, .decimal_mark = ',', .area = {AREA_BOX, .west = -10, .east = 20, .south = 0, .north = 60}},
        {.radios = (const char *[]){"LTE", NULL}, .carriers = (const char *[]){"6400", NULL}},
        {.columns = {[COLUMN_HEIGHT] = "name"}, .where = (const char *[]){"radio", "LTE", NULL}},
        {.decimal_mark = '.', .area = {AREA_CIRCLE_ON_EARTH, .x = 0, .y = 51, .radius_m = 1e5}},
        {.columns = {[COLUMN_TILT] = ""}, .area = {AREA_CIRCLE_ON_PLANE, .radius_m = 1e4}},
        {.sectors = 6, .origin = &(Place){51, 0}},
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
    for (int i = 0; i < list->count; i++)
        check_cell(list, &list->cells[i]);
    assert_readable(list->notes);
    return 0;
}
