#include "core/params.h"

#include <math.h>
#include <string.h>

#include "core/error.h"
#include "core/words.h"

/* What all sets made from one share. */
typedef struct {
    const ParamSpec *specs;
    int count;
    GHashTable *by_key;
    Value **initials; /* each is parsed when it is first asked for */
} Registry;

typedef struct {
    int index;    /* of its spec */
    Value *value; /* NULL hides the base's */
    char *origin; /* a GRefString */
} Entry;

/* Few keys are ever set, so a list is both smaller and quicker to copy than a slot for each. */
struct Params {
    Registry *registry;
    const Params *base;
    int count;
    Entry *entries;
};

static void clear_registry(void *data)
{
    Registry *registry = data;
    for (int i = 0; i < registry->count; i++)
        value_unref(registry->initials[i]);
    g_free(registry->initials);
    g_hash_table_unref(registry->by_key);
}

Params *params_new(const ParamSpec specs[])
{
    Registry *registry = g_rc_box_new(Registry);
    *registry = (Registry){specs, .by_key = g_hash_table_new(g_str_hash, g_str_equal)};
    for (; specs[registry->count].key; registry->count++)
        g_hash_table_insert(registry->by_key, (void *)specs[registry->count].key, (void *)&specs[registry->count]);
    registry->initials = g_new0(Value *, registry->count);
    return g_memdup2(&(Params){.registry = registry}, sizeof(Params));
}

Params *params_over(const Params *base)
{
    return g_memdup2(&(Params){g_rc_box_acquire(base->registry), .base = base}, sizeof(Params));
}

Params *params_copy(const Params *params)
{
    Params *copy = g_new(Params, 1);
    *copy = (Params){g_rc_box_acquire(params->registry), params->base, params->count, g_new(Entry, params->count)};
    for (int i = 0; i < params->count; i++) {
        const Entry *entry = &params->entries[i];
        copy->entries[i] = (Entry){entry->index, entry->value ? value_ref(entry->value) : NULL,
                                   entry->origin ? g_ref_string_acquire(entry->origin) : NULL};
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
    g_rc_box_release_full(params->registry, clear_registry);
    g_free(params->entries);
    g_free(params);
}

const ParamSpec *params_specs(const Params *params)
{
    return params->registry->specs;
}

static Entry entry_at(const Params *params, int index)
{
    for (; params; params = params->base)
        for (int i = 0; i < params->count; i++)
            if (params->entries[i].index == index)
                return params->entries[i];
    return (Entry){.index = index};
}

static void put_entry(Params *params, Entry entry)
{
    int at = 0;
    while (at < params->count && params->entries[at].index != entry.index)
        at++;
    if (at == params->count)
        params->entries = g_renew(Entry, params->entries, ++params->count);
    else
        clear_entry(&params->entries[at]);
    params->entries[at] = entry;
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
    const ParamSpec *found = g_hash_table_lookup(params->registry->by_key, key), *nearest = params_specs(params);
    if (found)
        return found;
    int least = G_MAXINT;
    for (const ParamSpec *spec = nearest; error && spec->key; spec++) {
        int distance = key_distance(key, spec->key);
        if (distance < least)
            nearest = spec, least = distance;
    }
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
    if (spec->types & VALUE_NUMBERS)
        g_ptr_array_add(kinds, g_strdup_printf("a list of numbers, each %.10g to %.10g", spec->least, spec->most));
    if (spec->types & VALUE_FUNCTION)
        g_ptr_array_add(kinds, g_strdup("a function"));
    if (spec->types & VALUE_PATTERN)
        g_ptr_array_add(kinds, g_strdup("a pattern from ntisim.read_pattern"));
    if (spec->types & VALUE_MOVEMENTS)
        g_ptr_array_add(kinds, g_strdup("movements from ntisim.read_movements"));
    if (spec->types & VALUE_SITES)
        g_ptr_array_add(kinds, g_strdup("rows from ntisim.read_sites"));
    g_ptr_array_add(kinds, NULL);
    return g_strjoinv("; or ", (char **)kinds->pdata);
}

static gboolean allows_each(const ParamSpec *spec, const GArray *numbers)
{
    for (guint i = 0; i < numbers->len; i++)
        if (!(g_array_index(numbers, double, i) >= spec->least && g_array_index(numbers, double, i) <= spec->most))
            return FALSE;
    return numbers->len > 0;
}

static gboolean allows(const ParamSpec *spec, const Value *value)
{
    if (!(spec->types & value->type))
        return FALSE;
    if (spec->choices && (value->type == VALUE_TEXT || spec->types == VALUE_NUMBER))
        return words_index(spec->choices, value->text) >= 0;
    if (value->type != VALUE_NUMBER)
        return value->type != VALUE_NUMBERS || allows_each(spec, value->object);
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
        put_entry(params, (Entry){(int)(spec - params_specs(params)), value_ref(value),
                                  origin ? g_ref_string_new(origin) : NULL});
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
    return (int)(spec - params_specs(params));
}

void params_unset(Params *params, const char *key)
{
    put_entry(params, (Entry){.index = index_of(params, key)});
}

gboolean params_is_set(const Params *params, const char *key)
{
    return entry_at(params, index_of(params, key)).value != NULL;
}

const char *params_origin(const Params *params, const char *key)
{
    return entry_at(params, index_of(params, key)).origin;
}

Value *params_get(const Params *params, const char *key)
{
    int index = index_of(params, key);
    const ParamSpec *spec = &params_specs(params)[index];
    Value *set = entry_at(params, index).value, **initial = &params->registry->initials[index];
    if (set)
        return value_ref(set);
    if (spec->derive)
        return spec->derive(params);
    if (spec->initial && !*initial)
        *initial = value_parse(spec->initial);
    return *initial ? value_ref(*initial) : NULL;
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
    const ParamSpec *spec = &params_specs(params)[index_of(params, key)];
    g_assert(value && spec->choices);
    return value->type == VALUE_TEXT ? words_index(spec->choices, value->text) : -1;
}

static gboolean is_among(const Params *params, const char *key, const char *values)
{
    g_autoptr(Value) value = params_get(params, key);
    if (!value)
        return FALSE;
    const char *word = value->type == VALUE_FUNCTION                     ? "function"
                       : value->type & (VALUE_PATTERN | VALUE_MOVEMENTS) ? "file"
                                                                         : value->text;
    return words_index(values, word) >= 0;
}

gboolean params_applies(const Params *params, const ParamSpec *spec)
{
    if (!spec->needs.key || is_among(params, spec->needs.key, spec->needs.values))
        return TRUE;
    g_autofree char *twin = g_strconcat("uplink.", spec->needs.key, NULL);
    return spec->flags & PARAM_EACH_WAY && params_find(params, twin, NULL) &&
           is_among(params, twin, spec->needs.values);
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
    const ParamSpec *first = NULL;
    for (const Params *level = params; level; level = level->base)
        for (int i = 0; i < level->count; i++) {
            const ParamSpec *spec = &params_specs(params)[level->entries[i].index];
            if ((!first || spec < first) && params_is_set(params, spec->key) && params_alien(params, spec))
                first = spec;
        }
    return !first ||
           params_refuse(params, first->key, error, "%s does not apply to %s", first->key, params_alien(params, first));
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
