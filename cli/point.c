#include "cli/point.h"

#include "cli/assignments.h"
#include "core/error.h"
#include "net/parameters.h"

double point_count(const GPtrArray *assignments)
{
    double count = 1;
    for (guint i = 0; i < assignments->len; i++)
        count *= ((const Assignment *)assignments->pdata[i])->values->len;
    return count;
}

Point *point_new(const Experiment *experiment, const Params *blank, const GPtrArray *overrides,
                 const GPtrArray *assignments, int index)
{
    Point *point = g_new0(Point, 1);
    point->experiment = experiment;
    point->params = params_copy(blank);
    int count = (int)point_count(assignments);
    GString *label = g_string_new(NULL), *curve = g_string_new(NULL);
    for (guint i = 0; i < assignments->len; i++) {
        const Assignment *assignment = assignments->pdata[i];
        count /= assignment->values->len;
        const Value *value = assignment->values->pdata[index / count % assignment->values->len];
        params_set(point->params, assignment->key, value, assignment->origin, NULL);
        gboolean varies = assignment->swept || assignments_find(overrides, assignment->key);
        if (!varies || g_str_equal(assignment->key, "drops"))
            continue;
        g_string_append_printf(label, "%s%s=%s", label->len ? ", " : "", assignment->key, value->text);
        if (!key_is_list(assignment->key))
            g_string_append_printf(curve, "%s%s=%s", curve->len ? ", " : "", assignment->key, value->text);
    }
    point->drops = params_int(point->params, "drops");
    point->label = g_string_free(label, FALSE);
    point->curve = g_string_free(curve, FALSE);
    return point;
}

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

gboolean point_check(const Point *point, GError **error)
{
    g_autoptr(GError) cause = NULL;
    if (point->experiment->kind->check(point->params, &cause))
        return TRUE;
    g_autofree char *title = point_title(point);
    return refuse(error, "%s\n  in experiment %s, declared at %s", cause->message, title, point->experiment->origin);
}

/* An object, such as a scheme, can only have come from the script's own sweep. */
static Assignment *assignment_from_label(const Experiment *experiment, const char *key, const char *text)
{
    Assignment *assignment = assignment_new(key, "the stored point", FALSE);
    const Assignment *own = assignments_find(experiment->assignments, key);
    for (guint i = 0; own && own->swept && i < own->values->len; i++)
        if (g_str_equal(((const Value *)own->values->pdata[i])->text, text))
            g_ptr_array_add(assignment->values, value_ref(own->values->pdata[i]));
    if (assignment->values->len == 0)
        g_ptr_array_add(assignment->values, value_parse(text));
    return assignment;
}

Point *point_labelled(const Experiment *experiment, const char *label, int drops, GError **error)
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
        if (!assignments_find(overrides, ((const Assignment *)experiment->assignments->pdata[i])->key))
            g_ptr_array_add(assignments, experiment->assignments->pdata[i]);
    for (guint i = 0; i < assignments->len; i++)
        if (!assignment_check(assignments->pdata[i], error))
            return NULL;
    assignments_sort(assignments);
    g_autoptr(Params) blank = params_new(parameters_for(experiment->kind->name));
    Point *point = point_new(experiment, blank, overrides, assignments, 0);
    if (!g_str_equal(point->label, label))
        refuse(error, "experiment %s has no point [%s]", experiment->name, label);
    else if (point_check(point, error))
        return point;
    point_free(point);
    return NULL;
}
