#include "core/params.h"

#include <math.h>
#include <string.h>

#include "core/error.h"
#include "core/words.h"

typedef struct {
    Value *value;
    char *origin; /* a GRefString */
} Entry;

struct Params {
    const ParamSpec *specs;
    int count;
    Entry *entries; /* one for each spec */
};

Params *params_new(const ParamSpec specs[])
{
    Params *params = g_new0(Params, 1);
    params->specs = specs;
    while (specs[params->count].key)
        params->count++;
    params->entries = g_new0(Entry, params->count);
    return params;
}

Params *params_copy(const Params *params)
{
    Params *copy = params_new(params->specs);
    for (int i = 0; i < params->count; i++) {
        const Entry *entry = &params->entries[i];
        if (entry->value)
            copy->entries[i] =
                (Entry){value_ref(entry->value), entry->origin ? g_ref_string_acquire(entry->origin) : NULL};
    }
    return copy;
}

static void clear_entry(Entry *entry)
{
    g_clear_pointer(&entry->value, value_unref);
    g_clear_pointer(&entry->origin, g_ref_string_release);
}

void params_free(Params *params)
{
    if (!params)
        return;
    for (int i = 0; i < params->count; i++)
        clear_entry(&params->entries[i]);
    g_free(params->entries);
    g_free(params);
}

const ParamSpec *params_specs(const Params *params)
{
    return params->specs;
}

static const char *last_part(const char *key)
{
    const char *dot = strrchr(key, '.');
    return dot ? dot + 1 : key;
}

/* Beside misspellings, the usual slips are the right name in the wrong group, and a name without its unit. */
static int key_distance(const char *typed, const char *key)
{
    int distance = 2 * words_distance(typed, key);
    if (g_str_has_prefix(key, typed))
        distance = MIN(distance, 3);
    return MIN(distance, 2 * words_distance(last_part(typed), last_part(key)) + 5);
}

const ParamSpec *params_find(const Params *params, const char *key, GError **error)
{
    for (const ParamSpec *spec = params->specs; spec->key; spec++)
        if (g_str_equal(spec->key, key))
            return spec;
    const ParamSpec *nearest = params->specs;
    for (const ParamSpec *spec = params->specs; error && spec->key; spec++)
        nearest = key_distance(key, spec->key) < key_distance(key, nearest->key) ? spec : nearest;
    refuse(error, "unknown parameter '%s'; the nearest is '%s' ('ntisim list params' shows them all)", key,
           nearest->key);
    return NULL;
}

char *param_allowed(const ParamSpec *spec)
{
    g_autoptr(GPtrArray) kinds = g_ptr_array_new_with_free_func(g_free);
    g_autofree char *choices = spec->choices ? words_listed(spec->choices) : NULL;
    if (choices)
        g_ptr_array_add(kinds, g_strconcat("one of ", choices, NULL));
    else if (spec->types & VALUE_TEXT)
        g_ptr_array_add(kinds, g_strdup("a string"));
    if ((spec->types & VALUE_NUMBER) && (!choices || (spec->types & VALUE_TEXT)))
        g_ptr_array_add(kinds, g_strdup_printf("a %snumber from %.10g to %.10g",
                                               spec->flags & PARAM_WHOLE ? "whole " : "", spec->least, spec->most));
    if (spec->types & VALUE_BOOLEAN)
        g_ptr_array_add(kinds, g_strdup("true or false"));
    if (spec->types & VALUE_MATRIX)
        g_ptr_array_add(kinds, g_strdup("a matrix, as a list of rows"));
    if (spec->types & VALUE_SCHEMES)
        g_ptr_array_add(kinds, g_strdup("a scheme or a list of schemes"));
    g_ptr_array_add(kinds, NULL);
    return g_strjoinv("; or ", (char **)kinds->pdata);
}

static gboolean allows(const ParamSpec *spec, const Value *value)
{
    if (!(spec->types & value->type))
        return FALSE;
    if (spec->choices && (value->type == VALUE_TEXT || spec->types == VALUE_NUMBER))
        return words_index(spec->choices, value->text) >= 0;
    if (value->type != VALUE_NUMBER)
        return TRUE;
    return value->number >= spec->least && value->number <= spec->most &&
           (!(spec->flags & PARAM_WHOLE) || value->number == floor(value->number));
}

gboolean params_set(Params *params, const char *key, const Value *value, const char *origin, GError **error)
{
    const ParamSpec *spec = params_find(params, key, error);
    /* On a command line, a name such as 38.901 reads as a number. */
    gboolean is_name = spec && !(spec->types & VALUE_NUMBER) && value->type == VALUE_NUMBER && spec->choices &&
                       words_index(spec->choices, value->text) >= 0;
    g_autoptr(Value) name = is_name ? value_text(value->text) : NULL;
    value = name ? name : value;
    if (spec && allows(spec, value)) {
        Entry entry = {value_ref(value), origin ? g_ref_string_new(origin) : NULL};
        clear_entry(&params->entries[spec - params->specs]);
        params->entries[spec - params->specs] = entry;
        return TRUE;
    }
    if (spec) {
        g_autofree char *allowed = param_allowed(spec);
        const char *quote = value->type == VALUE_TEXT ? "\"" : "";
        refuse(error, "%s = %s%s%s is not allowed; it must be %s", key, quote, value->text, quote, allowed);
    }
    if (origin)
        g_prefix_error(error, "%s: ", origin);
    return FALSE;
}

static int index_of(const Params *params, const char *key)
{
    const ParamSpec *spec = params_find(params, key, NULL);
    g_assert(spec);
    return spec - params->specs;
}

void params_unset(Params *params, const char *key)
{
    clear_entry(&params->entries[index_of(params, key)]);
}

gboolean params_is_set(const Params *params, const char *key)
{
    return params->entries[index_of(params, key)].value != NULL;
}

const char *params_origin(const Params *params, const char *key)
{
    return params->entries[index_of(params, key)].origin;
}

Value *params_get(const Params *params, const char *key)
{
    int index = index_of(params, key);
    const ParamSpec *spec = &params->specs[index];
    if (params->entries[index].value)
        return value_ref(params->entries[index].value);
    if (spec->derive)
        return spec->derive(params);
    return spec->initial ? value_parse(spec->initial) : NULL;
}

double params_number(const Params *params, const char *key)
{
    g_autoptr(Value) value = params_get(params, key);
    g_assert(value && (value->type & (VALUE_NUMBER | VALUE_BOOLEAN)));
    return value->number;
}

int params_int(const Params *params, const char *key)
{
    return (int)params_number(params, key);
}

int params_choice(const Params *params, const char *key)
{
    g_autoptr(Value) value = params_get(params, key);
    const ParamSpec *spec = &params->specs[index_of(params, key)];
    g_assert(value && spec->choices);
    return value->type == VALUE_TEXT ? words_index(spec->choices, value->text) : -1;
}

gboolean params_applies(const Params *params, const ParamSpec *spec)
{
    if (!spec->needs.key)
        return TRUE;
    g_autoptr(Value) value = params_get(params, spec->needs.key);
    return value && words_index(spec->needs.values, value->text) >= 0;
}

const char *params_alien(const Params *params, const ParamSpec *spec)
{
    const char *reason = spec->alien ? spec->alien(params) : NULL;
    return reason || !spec->also_alien ? reason : spec->also_alien(params);
}

gboolean params_concern(const Params *params, const ParamSpec *spec)
{
    return !(spec->flags & PARAM_NODE_ONLY) && !params_alien(params, spec);
}

gboolean params_check_kind(const Params *params, GError **error)
{
    for (const ParamSpec *spec = params->specs; spec->key; spec++)
        if (params->entries[spec - params->specs].value && params_alien(params, spec))
            return params_refuse(params, spec->key, error, "%s does not apply to %s", spec->key,
                                 params_alien(params, spec));
    return TRUE;
}

gboolean params_refuse(const Params *params, const char *keys, GError **error, const char *format, ...)
{
    g_autoptr(GString) message = g_string_new(NULL);
    va_list arguments;
    va_start(arguments, format);
    g_string_vprintf(message, format, arguments);
    va_end(arguments);

    const char *first_origin = NULL;
    g_auto(GStrv) list = g_strsplit(keys, " ", -1);
    for (char **key = list; *key; key++) {
        g_autoptr(Value) value = params_get(params, *key);
        const char *origin = params_origin(params, *key);
        g_string_append_printf(message, "%s%s = %s", key == list ? " (" : "; ", *key, value ? value->text : "nil");
        if (!params_is_set(params, *key))
            g_string_append(message, " by default");
        else if (origin && first_origin && !g_str_equal(origin, first_origin))
            g_string_append_printf(message, " from %s", origin);
        first_origin = first_origin ? first_origin : origin;
    }
    return refuse(error, "%s%s%s)", first_origin ? first_origin : "", first_origin ? ": " : "", message->str);
}
