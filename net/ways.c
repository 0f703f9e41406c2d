#include "net/ways.h"

#include <string.h>

#include "core/matrix.h"

#define PREFIX "uplink."

gboolean way_is_simulated(const Params *params, Way way)
{
    int direction = params_choice(params, "direction");
    return direction == (int)way || direction == WAYS;
}

static void set_text(Params *params, const char *key, const char *text)
{
    g_autoptr(Value) value = value_text(text);
    g_autofree char *origin = g_strdup(params_origin(params, key));
    params_set(params, key, value, origin, NULL);
}

/* The UE sends from the first of the antennas that it receives on. */
static void transpose_matrix(Params *params)
{
    g_autoptr(Value) value = params_get(params, "channel.matrix");
    if (!value)
        return;
    const Matrix *matrix = value->object;
    Matrix *transposed = matrix_new(matrix->cols, MIN(matrix->rows, params_int(params, "ue.tx_antennas")));
    for (int row = 0; row < transposed->rows; row++)
        for (int col = 0; col < transposed->cols; col++)
            MATRIX_AT(transposed, row, col) = MATRIX_AT(matrix, col, row);
    g_autoptr(Value) changed = value_object(VALUE_MATRIX, value->text, transposed, (GDestroyNotify)matrix_free);
    g_autofree char *origin = g_strdup(params_origin(params, "channel.matrix"));
    params_set(params, "channel.matrix", changed, origin, NULL);
}

static void leave_downlink(Params *params)
{
    g_autoptr(Value) antennas = params_get(params, "enb.antennas");
    g_autoptr(Value) modulation = params_get(params, "mac.max_modulation");
    if (!params_is_set(params, "enb.antennas"))
        params_set(params, "enb.antennas", antennas, NULL, NULL);
    if (g_str_equal(modulation->text, "256qam"))
        set_text(params, "mac.max_modulation", "64qam");
    for (const ParamSpec *spec = params_specs(params); spec->key; spec++)
        if (g_str_has_prefix(spec->key, "mimo."))
            params_unset(params, spec->key);
}

Params *way_params(const Params *params, Way way)
{
    Params *own = params_copy(params);
    gboolean beside_downlink = way == UPLINK && way_is_simulated(params, DOWNLINK);
    if (beside_downlink)
        leave_downlink(own);
    set_text(own, "direction", way_name(way));
    for (const ParamSpec *spec = params_specs(params); way == UPLINK && spec->key; spec++) {
        g_autoptr(Value) value = g_str_has_prefix(spec->key, PREFIX) ? params_get(params, spec->key) : NULL;
        if (value)
            params_set(own, spec->key + strlen(PREFIX), value, params_origin(params, spec->key), NULL);
    }
    if (beside_downlink)
        transpose_matrix(own);
    return own;
}

Params *ways_spell_out(const Params *params)
{
    Params *all = params_copy(params);
    g_autoptr(Params) uplink = way_is_simulated(params, UPLINK) ? way_params(params, UPLINK) : NULL;
    for (const ParamSpec *spec = params_specs(params); uplink && spec->key; spec++) {
        gboolean twin = g_str_has_prefix(spec->key, PREFIX);
        if (params_is_set(params, spec->key) || !(twin || g_strcmp0(spec->needs.values, SENDING_DIRECTIONS) == 0))
            continue;
        g_autoptr(Value) value = params_get(uplink, spec->key + (twin ? strlen(PREFIX) : 0));
        if (value)
            params_set(all, spec->key, value, NULL, NULL);
    }
    return all;
}

const char *way_key(const Params *params, Way way, const char *uplink_key)
{
    return way == UPLINK && params_is_set(params, uplink_key) ? uplink_key : uplink_key + strlen(PREFIX);
}

gboolean way_takes(const Params *params, Way way, const char *key)
{
    if (!way_is_simulated(params, way) || way == DOWNLINK)
        return way_is_simulated(params, way) && !g_str_has_prefix(key, PREFIX);
    g_autofree char *twin = g_strconcat(PREFIX, key, NULL);
    return !(params_find(params, twin, NULL) && params_is_set(params, twin)) &&
           !(way_is_simulated(params, DOWNLINK) && g_str_has_prefix(key, "mimo."));
}

static gboolean check_effects(const Params *params, GError **error)
{
    for (const ParamSpec *twin = params_specs(params); is_uplink(params) && twin->key; twin++) {
        if (!g_str_has_prefix(twin->key, PREFIX) || !params_is_set(params, twin->key))
            continue;
        const ParamSpec *spec = params_find(params, twin->key + strlen(PREFIX), NULL);
        if (!params_applies(params, spec))
            return params_refuse(params, twin->key, error, "%s has no effect unless the uplink's %s is %s", twin->key,
                                 spec->needs.key, spec->needs.values);
    }
    return TRUE;
}

gboolean ways_check(const Params *params, gboolean (*check)(const Params *params, GError **error), GError **error)
{
    for (Way way = DOWNLINK; way < WAYS; way++) {
        g_autoptr(Params) own = way_is_simulated(params, way) ? way_params(params, way) : NULL;
        if (own && !(check_effects(own, error) && check(own, error)))
            return FALSE;
    }
    return TRUE;
}
