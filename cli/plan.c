#include "cli/plan.h"

#include <string.h>

#include "cli/assignments.h"
#include "cli/command.h"
#include "core/error.h"
#include "core/words.h"
#include "net/idle.h"
#include "net/parameters.h"

enum { MAX_SWEEP_POINTS = 100000, MAX_RUNS = 10000000 };

typedef struct {
    const GPtrArray *overrides;
    GPtrArray *points;
    GHashTable *warned; /* the origins and keys */
    int runs;
    GHashTable *used; /* the overrides that some experiment has taken */
} Planner;

/* Enough of an experiment's parameters to tell which keys are alien to it. */
static Params *sketch_of(const Experiment *experiment, const GPtrArray *overrides)
{
    static const char *const deciding[] = {"air", "physical_channel"};
    Params *params = params_new(parameters_for(experiment->kind->name));
    for (size_t i = 0; i < G_N_ELEMENTS(deciding); i++) {
        const Assignment *given = assignments_find(overrides, deciding[i]);
        given = given ? given : assignments_find(experiment->assignments, deciding[i]);
        if (given && given->values->len == 1)
            params_set(params, deciding[i], given->values->pdata[0], NULL, NULL);
    }
    g_autoptr(Value) zero = value_number(0);
    if (g_str_equal(experiment->kind->name, "link"))
        params_set(params, "snr_db", zero, NULL, NULL);
    return params;
}

/* The command line reaches the experiments that have its keys, so that it serves a script with links and networks.
 * The result is sorted, so that a value has the same label whether it is swept or set. */
static GPtrArray *in_force(const Planner *planner, const Experiment *experiment)
{
    const GPtrArray *overrides = planner->overrides;
    g_autoptr(Params) sketch = sketch_of(experiment, overrides);
    GPtrArray *assignments = g_ptr_array_new();
    for (guint i = 0; i < overrides->len; i++) {
        Assignment *override = overrides->pdata[i];
        if (!params_concern(sketch, params_find(sketch, override->key, NULL)))
            continue;
        g_ptr_array_add(assignments, override);
        g_hash_table_add(planner->used, override);
    }
    for (guint i = 0; i < experiment->assignments->len; i++) {
        Assignment *assignment = experiment->assignments->pdata[i];
        if (!assignments_find(assignments, assignment->key))
            g_ptr_array_add(assignments, assignment);
    }
    assignments_sort(assignments);
    return assignments;
}

static char *describe_needs(const ParamSpec *spec)
{
    g_autofree char *values = words_listed(spec->needs.values);
    return g_strdup_printf("it needs %s to be %s%s", spec->needs.key, strchr(values, ',') ? "one of " : "", values);
}

/* A key must have an effect at one point at least of its experiment, whose points start at `first`. */
static gboolean check_effect(Planner *planner, const Assignment *assignment, guint first, GError **error)
{
    const Point *point = planner->points->pdata[first];
    const ParamSpec *spec = params_find(point->params, assignment->key, NULL);
    const char *reason = NULL, *name = point->experiment->name;
    for (guint i = first; i < planner->points->len; i++) {
        const Params *params = ((const Point *)planner->points->pdata[i])->params;
        if (params_applies(params, spec) && !(reason = idle_reason(params, spec->key)))
            return TRUE;
    }
    g_autofree char *needs = reason ? NULL : describe_needs(spec);
    g_autofree char *message = reason ? g_strdup_printf("%s: %s has no effect %s (experiment '%s')", assignment->origin,
                                                        spec->key, reason, name)
                                      : g_strdup_printf("%s: %s has no effect in experiment '%s': %s",
                                                        assignment->origin, spec->key, name, needs);
    if (needs && (spec->flags & PARAM_INSISTS) && !assignments_find(planner->overrides, spec->needs.key))
        return refuse(error, "%s", message);
    if (g_hash_table_add(planner->warned, g_strconcat(assignment->origin, " ", spec->key, NULL)))
        complain("warning: %s", message);
    return TRUE;
}

static gboolean add_points(Planner *planner, const Experiment *experiment, GError **error)
{
    g_autoptr(GPtrArray) assignments = in_force(planner, experiment);
    guint first = planner->points->len;
    g_autoptr(Params) blank = params_new(parameters_for(experiment->kind->name));
    double count = point_count(assignments);
    if (first + count > MAX_SWEEP_POINTS)
        return refuse(error, "%s: the sweeps come to %.0f points, and the most is %d", experiment->origin,
                      first + count, MAX_SWEEP_POINTS);
    for (int index = 0; index < count; index++) {
        Point *point = point_new(experiment, blank, planner->overrides, assignments, index);
        g_ptr_array_add(planner->points, point);
        if (!point_check(point, error))
            return FALSE;
        planner->runs += point->drops;
        if (planner->runs > MAX_RUNS)
            return refuse(error, "%s: points and drops come to more than %d runs", experiment->origin, MAX_RUNS);
    }
    for (guint i = 0; i < assignments->len; i++)
        if (!check_effect(planner, assignments->pdata[i], first, error))
            return FALSE;
    return TRUE;
}

static gboolean check_used(const Planner *planner, GError **error)
{
    const Point *first = planner->points->pdata[0];
    for (guint i = 0; i < planner->overrides->len; i++) {
        const Assignment *override = planner->overrides->pdata[i];
        g_autoptr(Params) sketch = sketch_of(first->experiment, planner->overrides);
        if (!g_hash_table_contains(planner->used, override))
            return refuse(error, "%s: %s fits none of the experiments: it does not apply to %s", override->origin,
                          override->key, params_alien(sketch, params_find(sketch, override->key, NULL)));
    }
    return TRUE;
}

static gboolean check_only(const GPtrArray *experiments, char *const only[], GError **error)
{
    g_autoptr(GPtrArray) names = g_ptr_array_new();
    for (guint i = 0; i < experiments->len; i++)
        g_ptr_array_add(names, ((const Experiment *)experiments->pdata[i])->name);
    g_ptr_array_add(names, NULL);
    g_autofree char *listed = g_strjoinv(", ", (char **)names->pdata);
    for (int i = 0; only && only[i]; i++)
        if (!g_strv_contains((const char *const *)names->pdata, only[i]))
            return refuse(error, "--only %s: there is no such experiment; the script declares %s", only[i],
                          *listed ? listed : "none");
    return TRUE;
}

GPtrArray *plan_points(const GPtrArray *experiments, const GPtrArray *overrides, char *const only[], GError **error)
{
    g_autoptr(GPtrArray) points = g_ptr_array_new_with_free_func((GDestroyNotify)point_free);
    g_autoptr(GHashTable) warned = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    g_autoptr(GHashTable) used = g_hash_table_new(NULL, NULL);
    Planner planner = {overrides, points, warned, 0, used};
    if (!check_only(experiments, only, error))
        return NULL;
    for (guint i = 0; i < experiments->len; i++) {
        const Experiment *experiment = experiments->pdata[i];
        for (guint k = 0; k < experiment->assignments->len; k++)
            if (!assignment_check(experiment->assignments->pdata[k], error))
                return NULL;
        gboolean chosen = !only || g_strv_contains((const char *const *)only, experiment->name);
        if (chosen && !add_points(&planner, experiment, error))
            return NULL;
    }
    if (experiments->len == 0 && overrides->len > 0)
        complain("warning: the script declares no experiment, so --set and --sweep have no effect");
    return points->len == 0 || check_used(&planner, error) ? g_steal_pointer(&points) : NULL;
}

static int by_name(const void *a, const void *b)
{
    const Point *first = *(Point *const *)a, *second = *(Point *const *)b;
    int order = strcmp(first->experiment->name, second->experiment->name);
    return order ? order : strcmp(first->label, second->label);
}

GPtrArray *plan_by_name(const GPtrArray *points)
{
    GPtrArray *sorted = g_ptr_array_new();
    g_ptr_array_extend(sorted, (GPtrArray *)points, NULL, NULL);
    g_ptr_array_sort(sorted, by_name);
    return sorted;
}
