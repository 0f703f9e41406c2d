/* The parameter registry. A parameter is declared once, with its default, range and help; a Params is one set of
 * values for a table of such declarations. */
#pragma once

#include "core/value.h"

typedef struct Params Params;

typedef enum {
    PARAM_WHOLE = 1 << 0,     /* a number must be whole */
    PARAM_NODE = 1 << 1,      /* one eNB or UE may have its own value */
    PARAM_NODE_ONLY = 1 << 2, /* and an experiment has none */
    PARAM_FIXED = 1 << 3,     /* a node's value cannot change once it is on the air */
    PARAM_INSISTS = 1 << 4,   /* setting it where `needs` is not met is an error, not just a warning */
    PARAM_LIST = 1 << 5,      /* a list of values is a sweep */
    PARAM_EACH_WAY = 1 << 6,  /* the uplink may have its own value */
} ParamFlags;

typedef struct {
    const char *key;
    unsigned types;      /* ValueType bits */
    const char *initial; /* the default, as typed on a command line; NULL if it is derived, or there is none */
    const char *help;
    double least, most;  /* of a number */
    const char *choices; /* the allowed texts, or the allowed numbers if it takes no text (core/words.h) */
    unsigned flags;
    Value *(*derive)(const Params *params); /* a default that follows other parameters */
    struct {
        const char *key, *values;
    } needs; /* it has an effect only while that key has one of those values, which may be "function" or "file" */
    /* Some keys belong to only some kinds of experiment. This gives NULL for those, and for others the reason. */
    const char *(*alien)(const Params *params);
    const char *(*also_alien)(const Params *params);
} ParamSpec;

/* `specs` ends with a NULL key, and outlives the result. */
Params *params_new(const ParamSpec specs[]);
Params *params_copy(const Params *params);
/* A set that has the values of `base` until it is given its own. `base` outlives it and its copies. */
Params *params_over(const Params *base);
void params_free(Params *params);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Params, params_free)

const ParamSpec *params_specs(const Params *params);

/* NULL if there is no such key; the error then names the nearest one. */
const ParamSpec *params_find(const Params *params, const char *key, GError **error);

/* "a number from 0 to 100", "one of pf, rr" */
char *param_allowed(const ParamSpec *spec);

/* Checks the key and the value. `origin` is where the user wrote it, such as "study.lua:12" or "--set"; it starts
 * every message about this value, now or later. It may be NULL. */
gboolean params_set(Params *params, const char *key, const Value *value, const char *origin, GError **error);

/* The functions below take keys that exist. */

void params_unset(Params *params, const char *key);

gboolean params_is_set(const Params *params, const char *key);
const char *params_origin(const Params *params, const char *key); /* NULL for a default */

/* The value set, or else the default, as a new reference. NULL if it has neither. */
Value *params_get(const Params *params, const char *key);

double params_number(const Params *params, const char *key); /* or a boolean */
int params_int(const Params *params, const char *key);
int params_choice(const Params *params, const char *key); /* its place in `choices`; -1 for another type of value */

/* Whether the condition in `needs` holds. */
gboolean params_applies(const Params *params, const ParamSpec *spec);

/* NULL, or what the key does not apply to. */
const char *params_alien(const Params *params, const ParamSpec *spec);

/* Whether the key is one of this experiment's own: not a node's alone, nor alien to its kind. */
gboolean params_concern(const Params *params, const ParamSpec *spec);

/* Refuses a key that is set, and alien to the kind of experiment. */
gboolean params_check_kind(const Params *params, GError **error);

/* Refuses a combination of values. The message starts with the origin of the first of `keys` (core/words.h) that the
 * user set, and ends with the values and origins of them all. Returns FALSE. */
gboolean params_refuse(const Params *params, const char *keys, GError **error, const char *format, ...)
    G_GNUC_PRINTF(4, 5);
