#include "cli/plan.h"

#include <string.h>

#include "cli/command.h"
#include "core/error.h"
#include "core/words.h"
#include "net/parameters.h"

enum { MAX_POINTS = 100000, MAX_RUNS = 10000000 };

static const Assignment *find_key(const GPtrArray *assignments, const char *key)
{
    for (guint i = 0; i < assignments->len; i++)
        if (g_str_equal(((const Assignment *)assignments->pdata[i])->key, key))
            return assignments->pdata[i];
    return NULL;
}

/* What can be said of a key and its values without knowing the others. */
static gboolean check_assignment(const Assignment *assignment, GError **error)
{
    const char *key = assignment->key, *origin = assignment->origin;
    g_autoptr(Params) scratch = params_new(parameters());
    g_autoptr(GHashTable) labels = g_hash_table_new(g_str_hash, g_str_equal);
    for (guint i = 0; i < assignment->values->len; i++) {
        const Value *value = assignment->values->pdata[i];
        if (!params_set(scratch, key, value, origin, error))
            return FALSE;
        if (!g_hash_table_add(labels, value->text))
            return refuse(error, "%s: the sweep of %s has %s twice%s", origin, key, value->text,
                          value->type == VALUE_SCHEMES ? "; each scheme needs a name of its own" : "");
    }
    if (params_find(scratch, key, NULL)->flags & PARAM_NODE_ONLY)
        return refuse(error, "%s: %s belongs to one node, not to an experiment; give it to sim:add_enb or sim:add_ue",
                      origin, key);
    if (assignment->swept && g_str_equal(key, "drops"))
        return refuse(error, "%s: drops cannot be swept: it is the number of runs at each point", origin);
    return TRUE;
}

static gboolean is_list(const char *key)
{
    g_autoptr(Params) params = params_new(parameters());
    const ParamSpec *spec = params_find(params, key, NULL);
    return spec && (spec->flags & PARAM_LIST);
}

static gboolean add_override(GPtrArray *overrides, const char *text, gboolean swept, GError **error)
{
    const char *option = swept ? "--sweep" : "--set", *equals = strchr(text, '=');
    if (!equals)
        return refuse(error, "%s %s: the form is %s", option, text, swept ? "KEY=A,B,C" : "KEY=VALUE");
    g_autofree char *key = g_strstrip(g_strndup(text, equals - text));
    g_auto(GStrv) words = g_strsplit(equals + 1, ",", swept || is_list(key) ? -1 : 1);
    if (!words[0])
        return refuse(error, "%s %s: there is no value", option, text);
    const Assignment *earlier = find_key(overrides, key);
    if (earlier && earlier->swept == swept)
        return refuse(error, "%s: %s is given twice", option, key);
    if (earlier)
        g_ptr_array_remove(overrides, (void *)earlier);
    Assignment *assignment = assignment_new(key, option, swept);
    g_ptr_array_add(overrides, assignment);
    for (char **word = words; *word; word++)
        g_ptr_array_add(assignment->values, value_parse(g_strstrip(*word)));
    return check_assignment(assignment, error);
}

GPtrArray *plan_overrides(char *const sets[], char *const sweeps[], GError **error)
{
    g_autoptr(GPtrArray) overrides = g_ptr_array_new_with_free_func((GDestroyNotify)assignment_free);
    for (int i = 0; sweeps && sweeps[i]; i++)
        if (!add_override(overrides, sweeps[i], TRUE, error))
            return NULL;
    for (int i = 0; sets && sets[i]; i++)
        if (!add_override(overrides, sets[i], FALSE, error))
            return NULL;
    return g_steal_pointer(&overrides);
}

typedef struct {
    const GPtrArray *overrides;
    GPtrArray *points;
    GHashTable *warned; /* the origins and keys */
    int runs;
    GHashTable *used; /* the overrides that some experiment has taken */
} Planner;

void point_free(Point *point)
{
    g_free(point->label);
    g_free(point->curve);
    params_free(point->params);
    g_free(point->revision.change);
    g_free(point);
}

char *point_title(const Point *point)
{
    return g_strdup_printf(*point->label ? "%s [%s]" : "%s%s", point->experiment->name, point->label);
}

/* A link's SNR comes last, so that the points of a curve follow each other. */
static int by_key(const void *a, const void *b)
{
    const char *first = (*(Assignment *const *)a)->key, *second = (*(Assignment *const *)b)->key;
    return is_list(first) != is_list(second) ? is_list(first) - is_list(second) : strcmp(first, second);
}

/* Enough of an experiment's parameters to tell which keys are alien to it. */
static Params *sketch_of(const Experiment *experiment, const GPtrArray *overrides)
{
    static const char *const deciding[] = {"air", "physical_channel"};
    Params *params = params_new(parameters_for(experiment->kind->name));
    for (size_t i = 0; i < G_N_ELEMENTS(deciding); i++) {
        const Assignment *given = find_key(overrides, deciding[i]);
        given = given ? given : find_key(experiment->assignments, deciding[i]);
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
        if (!find_key(assignments, assignment->key))
            g_ptr_array_add(assignments, assignment);
    }
    g_ptr_array_sort(assignments, by_key);
    return assignments;
}

/* Point `index` of `count`, whose digits in a mixed radix choose the values. */
static Point *point_at(const Experiment *experiment, const GPtrArray *overrides, const GPtrArray *assignments,
                       int index, int count)
{
    Point *point = g_new0(Point, 1);
    point->experiment = experiment;
    point->params = params_new(parameters_for(experiment->kind->name));
    GString *label = g_string_new(NULL), *curve = g_string_new(NULL);
    for (guint i = 0; i < assignments->len; i++) {
        const Assignment *assignment = assignments->pdata[i];
        count /= assignment->values->len;
        const Value *value = assignment->values->pdata[index / count % assignment->values->len];
        params_set(point->params, assignment->key, value, assignment->origin, NULL);
        gboolean varies = assignment->swept || find_key(overrides, assignment->key);
        if (!varies || g_str_equal(assignment->key, "drops"))
            continue;
        g_string_append_printf(label, "%s%s=%s", label->len ? ", " : "", assignment->key, value->text);
        if (!is_list(assignment->key))
            g_string_append_printf(curve, "%s%s=%s", curve->len ? ", " : "", assignment->key, value->text);
    }
    point->drops = params_int(point->params, "drops");
    point->label = g_string_free(label, FALSE);
    point->curve = g_string_free(curve, FALSE);
    return point;
}

/* A key must have an effect at one point at least of its experiment, whose points start at `first`. */
static gboolean check_effect(Planner *planner, const Assignment *assignment, guint first, GError **error)
{
    const Point *point = planner->points->pdata[first];
    const ParamSpec *spec = params_find(point->params, assignment->key, NULL);
    for (guint i = first; i < planner->points->len; i++)
        if (params_applies(((const Point *)planner->points->pdata[i])->params, spec))
            return TRUE;
    g_autofree char *values = words_listed(spec->needs.values);
    g_autofree char *message = g_strdup_printf("%s: %s has no effect in experiment '%s': it needs %s to be %s%s",
                                               assignment->origin, spec->key, point->experiment->name, spec->needs.key,
                                               strchr(values, ',') ? "one of " : "", values);
    if ((spec->flags & PARAM_INSISTS) && !find_key(planner->overrides, spec->needs.key))
        return refuse(error, "%s", message);
    if (g_hash_table_add(planner->warned, g_strconcat(assignment->origin, " ", spec->key, NULL)))
        complain("warning: %s", message);
    return TRUE;
}

static gboolean check_point(const Point *point, GError **error)
{
    g_autoptr(GError) cause = NULL;
    if (point->experiment->kind->check(point->params, &cause))
        return TRUE;
    g_autofree char *title = point_title(point);
    return refuse(error, "%s\n  in experiment %s, declared at %s", cause->message, title, point->experiment->origin);
}

static gboolean add_points(Planner *planner, const Experiment *experiment, GError **error)
{
    g_autoptr(GPtrArray) assignments = in_force(planner, experiment);
    guint first = planner->points->len;
    double count = 1;
    for (guint i = 0; i < assignments->len; i++)
        count *= ((const Assignment *)assignments->pdata[i])->values->len;
    if (first + count > MAX_POINTS)
        return refuse(error, "%s: the sweeps come to %.0f points, and the most is %d", experiment->origin,
                      first + count, MAX_POINTS);
    for (int index = 0; index < count; index++) {
        Point *point = point_at(experiment, planner->overrides, assignments, index, (int)count);
        g_ptr_array_add(planner->points, point);
        if (!check_point(point, error))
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
            if (!check_assignment(experiment->assignments->pdata[k], error))
                return NULL;
        gboolean chosen = !only || g_strv_contains((const char *const *)only, experiment->name);
        if (chosen && !add_points(&planner, experiment, error))
            return NULL;
    }
    if (experiments->len == 0 && overrides->len > 0)
        complain("warning: the script declares no experiment, so --set and --sweep have no effect");
    return points->len == 0 || check_used(&planner, error) ? g_steal_pointer(&points) : NULL;
}

/* An object, such as a scheme, can only have come from the script's own sweep. */
static Assignment *assignment_from_label(const Experiment *experiment, const char *key, const char *text)
{
    Assignment *assignment = assignment_new(key, "the stored point", FALSE);
    const Assignment *own = find_key(experiment->assignments, key);
    for (guint i = 0; own && own->swept && i < own->values->len; i++)
        if (g_str_equal(((const Value *)own->values->pdata[i])->text, text))
            g_ptr_array_add(assignment->values, value_ref(own->values->pdata[i]));
    if (assignment->values->len == 0)
        g_ptr_array_add(assignment->values, value_parse(text));
    return assignment;
}

Point *plan_labelled(const Experiment *experiment, const char *label, int drops, GError **error)
{
    g_autoptr(GPtrArray) overrides = g_ptr_array_new_with_free_func((GDestroyNotify)assignment_free);
    g_autofree char *whole = g_strdup_printf("drops=%d%s%s", drops, *label ? ", " : "", label);
    g_auto(GStrv) parts = g_regex_split_simple(", (?=[a-z][a-z0-9_.]*=)", whole, G_REGEX_RAW, 0);
    g_autoptr(GPtrArray) assignments = g_ptr_array_new();
    for (char **part = parts; *part; part++) {
        g_auto(GStrv) sides = g_strsplit(*part, "=", 2);
        Assignment *assignment = assignment_from_label(experiment, sides[0], sides[1] ? sides[1] : "");
        g_ptr_array_add(overrides, assignment);
        g_ptr_array_add(assignments, assignment);
    }
    for (guint i = 0; i < experiment->assignments->len; i++)
        if (!find_key(overrides, ((const Assignment *)experiment->assignments->pdata[i])->key))
            g_ptr_array_add(assignments, experiment->assignments->pdata[i]);
    for (guint i = 0; i < assignments->len; i++)
        if (!check_assignment(assignments->pdata[i], error))
            return NULL;
    g_ptr_array_sort(assignments, by_key);
    int count = 1;
    for (guint i = 0; i < assignments->len; i++)
        count *= ((const Assignment *)assignments->pdata[i])->values->len;
    Point *point = point_at(experiment, overrides, assignments, 0, count);
    if (!g_str_equal(point->label, label))
        refuse(error, "experiment %s has no point [%s]", experiment->name, label);
    else if (check_point(point, error))
        return point;
    point_free(point);
    return NULL;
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
