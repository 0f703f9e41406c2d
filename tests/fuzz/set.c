/* From the text of --set and --sweep to the checked points of an experiment. An input's first line names one of the
 * experiments below. Each other line is a --set, or after a plus sign a --sweep. */
#include "cli/assignments.h"
#include "cli/plan.h"
#include "core/error.h"
#include "net/parameters.h"
#include "tests/fuzz/fuzz.h"

#define SCRIPT                                    \
    "local ntisim = require 'ntisim'\n"           \
    "ntisim.system { name = 'system' }\n"         \
    "ntisim.link { name = 'link', snr_db = 0 }\n" \
    "ntisim.papr { name = 'papr' }\n"
#define MOST_COMMAS 6 /* since each may double the number of points */

size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t max_size);
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t max_size, unsigned seed);

static char *likely_value(const ParamSpec *spec, GRand *rand)
{
    if (spec->choices && ((spec->types & VALUE_NUMBER) == 0 || spec->least == spec->most || g_rand_boolean(rand))) {
        g_auto(GStrv) choices = g_strsplit(spec->choices, " ", -1);
        return g_strdup(choices[g_rand_int_range(rand, 0, (int)g_strv_length(choices))]);
    }
    if (spec->types == VALUE_BOOLEAN)
        return g_strdup(g_rand_boolean(rand) ? "true" : "false");
    const double numbers[] = {spec->least, spec->most, spec->least + g_rand_int_range(rand, 1, 9)};
    return g_strdup_printf("%.17g", numbers[g_rand_int_range(rand, 0, G_N_ELEMENTS(numbers))]);
}

/* Changed bytes seldom spell a key, so two mutations in three add a line from the registry. */
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t max_size, unsigned seed)
{
    if (seed % 3 == 0)
        return LLVMFuzzerMutate(data, size, max_size);
    g_autoptr(GRand) rand = g_rand_new_with_seed(seed);
    int count = 0;
    while (parameters()[count].key)
        count++;
    const ParamSpec *spec = &parameters()[g_rand_int_range(rand, 0, count)];
    g_autofree char *value = likely_value(spec, rand);
    g_autoptr(GString) line = g_string_new(NULL);
    g_string_printf(line, "\n%s=%s", spec->key, value);
    if (size + line->len > max_size)
        return size;
    memcpy(data + size, line->str, line->len);
    return size + line->len;
}

static void *load_script(void *unused G_GNUC_UNUSED)
{
    return script_load("input", "input", SCRIPT, NULL);
}

/* Every default can be worked out, and `redo` finds the point again by its label. */
static void check_point(const Point *point)
{
    for (const ParamSpec *spec = params_specs(point->params); spec->key; spec++) {
        g_autoptr(Value) value = params_concern(point->params, spec) ? params_get(point->params, spec->key) : NULL;
        g_assert(!value || isfinite(value->number));
    }
    Point *again = point_labelled(point->experiment, point->label, point->drops, NULL);
    g_assert(again);
    point_free(again);
}

static GPtrArray *plan(char *const lines[], GError **error)
{
    static GOnce script = G_ONCE_INIT;
    g_autoptr(GPtrArray) sets = g_ptr_array_new();
    g_autoptr(GPtrArray) sweeps = g_ptr_array_new();
    for (char *const *line = lines + 1; *line; line++)
        if (**line)
            g_ptr_array_add(**line == '+' ? sweeps : sets, *line + (**line == '+'));
    g_ptr_array_add(sets, NULL);
    g_ptr_array_add(sweeps, NULL);
    g_autoptr(GPtrArray) overrides = assignments_parse((char **)sets->pdata, (char **)sweeps->pdata, error);
    const GPtrArray *experiments = script_experiments(g_once(&script, load_script, NULL));
    return overrides ? plan_points(experiments, overrides, (char *[]){lines[0], NULL}, error) : NULL;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    g_autofree char *input = g_strndup((const char *)data, size);
    int commas = 0;
    for (const char *at = input; at && *at; at++)
        commas += *at == ',';
    /* Without a slash, layout.file cannot name a file outside the working folder. */
    if (!input || !*input || commas > MOST_COMMAS || strchr(input, '/'))
        return 0;
    g_auto(GStrv) lines = g_strsplit(input, "\n", -1);
    g_autoptr(GError) error = NULL;
    g_autoptr(GPtrArray) points = plan(lines, &error);
    g_assert(points ? !error && points->len > 0 : g_error_matches(error, NTISIM_ERROR, NTISIM_ERROR_INPUT));
    if (points)
        check_point(points->pdata[points->len - 1]);
    return 0;
}
