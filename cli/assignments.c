#include "cli/assignments.h"

#include <string.h>

#include "core/error.h"
#include "net/parameters.h"

const Assignment *assignments_find(const GPtrArray *assignments, const char *key)
{
    for (guint i = 0; i < assignments->len; i++)
        if (g_str_equal(((const Assignment *)assignments->pdata[i])->key, key))
            return assignments->pdata[i];
    return NULL;
}

gboolean assignment_check(const Assignment *assignment, GError **error)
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

gboolean key_is_list(const char *key)
{
    for (const ParamSpec *spec = parameters(); spec->key; spec++)
        if ((spec->flags & PARAM_LIST) && g_str_equal(spec->key, key))
            return TRUE;
    return FALSE;
}

static int by_key(const void *a, const void *b)
{
    const char *first = (*(Assignment *const *)a)->key, *second = (*(Assignment *const *)b)->key;
    return key_is_list(first) != key_is_list(second) ? key_is_list(first) - key_is_list(second) : strcmp(first, second);
}

void assignments_sort(GPtrArray *assignments)
{
    g_ptr_array_sort(assignments, by_key);
}

static gboolean add_override(GPtrArray *overrides, const char *text, gboolean swept, GError **error)
{
    const char *option = swept ? "--sweep" : "--set", *equals = strchr(text, '=');
    if (!equals)
        return refuse(error, "%s %s: the form is %s", option, text, swept ? "KEY=A,B,C" : "KEY=VALUE");
    g_autofree char *key = g_strstrip(g_strndup(text, equals - text));
    g_auto(GStrv) words = g_strsplit(equals + 1, ",", swept || key_is_list(key) ? -1 : 1);
    if (!words[0])
        return refuse(error, "%s %s: there is no value", option, text);
    const Assignment *earlier = assignments_find(overrides, key);
    if (earlier && earlier->swept == swept)
        return refuse(error, "%s: %s is given twice", option, key);
    if (earlier)
        g_ptr_array_remove(overrides, (void *)earlier);
    Assignment *assignment = assignment_new(key, option, swept);
    g_ptr_array_add(overrides, assignment);
    for (char **word = words; *word; word++)
        g_ptr_array_add(assignment->values, value_parse(g_strstrip(*word)));
    return assignment_check(assignment, error);
}

GPtrArray *assignments_parse(char *const sets[], char *const sweeps[], GError **error)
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
