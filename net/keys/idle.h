/* The table of settings under which a key has no effect, by which net/idle.h judges. */
#pragma once

#include "core/params.h"

/* Whose parameters decide. */
typedef enum {
    OF_POINT = 1 << 0,
    OF_UE = 1 << 1,
    OF_ENB = 1 << 2,
    OF_ALL_ENBS = 1 << 3, /* as OF_ENB, but a cell's own value passes: site lists and hotspots give those unasked */
} IdleScope;

typedef struct {
    const char *keys; /* patterns, or with OF_UE and OF_ENB one key */
    IdleScope scope;
    gboolean (*holds)(const Params *params);
    const char *reason;
    gboolean each_way; /* it must hold for each direction that takes the key, on that one's parameters */
} IdleCase;

/* It ends with NULL keys. */
extern const IdleCase IDLE_CASES[];
