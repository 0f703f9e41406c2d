#include "net/codebooks.h"

#include <string.h>

#include "core/error.h"
#include "core/words.h"
#include "mac/beams.h"
#include "net/config.h"
#include "net/config_airs.h"
#include "net/parameters.h"
#include "net/ways.h"
#include "phy/mimo/receiver_kernel.h"
#include "phy/mimo/schemes.h"
#include "phy/ml/ml_detector.h"

enum { MAX_ENTRIES = 1024 };

#define MAX_MATRIX_NORM 1e4 /* beyond it, the kernels could overflow */

const Mode *config_mode(const Params *params)
{
    g_autoptr(Value) value = params_get(params, "mimo.mode");
    return value->type != VALUE_TEXT ? NULL
           : is_uplink(params)       ? uplink_mode_named(value->text)
                                     : mode_named(value->text);
}

static int highest_qm(const Params *params)
{
    if (params_choice(params, "air") == AIR_UNCODED)
        return config_uncoded_qm(params);
    MacConfig mac = config_mac(params);
    return mac.mcs[ORDINARY_SUBFRAME] == ADAPTIVE_MCS ? air_max_qm(&mac.air)
                                                      : mac.air.mcs[mac.mcs[ORDINARY_SUBFRAME]].qm;
}

gboolean config_check_receiver(const Params *params, const char *key, GError **error)
{
    g_autofree char *keys = g_strconcat(key, " phy.model", NULL);
    return !receiver_at(params_choice(params, key)).orders ||
           (params_choice(params, "phy.model") == PHY_BIT_TRUE && params_number(params, "phy.audit") == 0) ||
           params_refuse(params, keys, error,
                         "the abstract PHY has no model of mmse-osic, whose wrong decisions spread; it needs "
                         "phy.model = \"bit-true\" and no audit");
}

static gboolean check_reception(const Params *params, Receiver receiver, const Nti *nti, int receivers, GError **error)
{
    if (receiver.searches)
        return ml_check(nti, highest_qm(params), error);
    for (int b = 0; b < nti->block_count; b++)
        if (mask_count(nti->blocks[b].symbols) > MAX_BLOCK_SYMBOLS)
            return refuse(error, "scheme '%s' mixes %d symbols; a linear receiver takes at most %d together", nti->name,
                          mask_count(nti->blocks[b].symbols), MAX_BLOCK_SYMBOLS);
    return (receiver.cancels && nti->codewords > 1 ? receiver_check : receiver_check_filter)(nti, receivers, error);
}

gboolean config_check_reception(const Params *params, Receiver receiver, const Codebook *codebook, GError **error)
{
    for (int i = 0; !config_mode(params) && i < codebook->count; i++)
        if (!check_reception(params, receiver, codebook->entries[i].nti, codebook->receivers, error))
            return FALSE;
    return TRUE;
}

static gboolean check_scheme(const Params *params, const Nti *nti, int transmitters, int receivers, GError **error)
{
    if (nti->antennas != transmitters && nti->antennas > 1)
        return refuse(error, "scheme '%s' is for %d transmit antennas, and the %s has %d", nti->name, nti->antennas,
                      is_uplink(params) ? "UE" : "eNB", transmitters);
    if (nti->power > 1)
        return refuse(error, "scheme '%s' has a power of %g; at most 1, the transmitter's own, is allowed", nti->name,
                      nti->power);
    return check_reception(params, receiver_at(params_choice(params, receiver_key(params))), nti, receivers, error);
}

static GPtrArray *own_schemes(const Params *params, const Value *mode, int transmitters, int receivers, GError **error)
{
    gboolean of_family = mode->type == VALUE_TEXT && words_index(FAMILY_NAMES, mode->text) >= 0;
    g_autoptr(GPtrArray) family = of_family ? schemes_family(mode->text, transmitters, error) : NULL;
    g_autoptr(Nti) named = mode->type == VALUE_TEXT && !of_family ? scheme_named(mode->text, NULL) : NULL;
    const GPtrArray *given = of_family ? family : mode->object;
    if (of_family && !family)
        return NULL;
    if (!named && (!given || given->len == 0 || given->len > MAX_ENTRIES)) {
        g_autofree char *modes = words_listed(is_uplink(params) ? UPLINK_MODE_NAMES : MODE_NAMES);
        refuse(
            error,
            "the %smode must be one of %s; or a scheme, its name ('ntisim list schemes'), or a list of 1 to %d schemes",
            is_uplink(params) ? "uplink's " : "", modes, MAX_ENTRIES);
        return NULL;
    }
    g_autoptr(GPtrArray) schemes = scheme_list_new();
    for (guint i = 0; i < (named ? 1 : given->len); i++) {
        const Nti *nti = named ? named : given->pdata[i];
        if (!check_scheme(params, nti, transmitters, receivers, error))
            return NULL;
        g_ptr_array_add(schemes, nti->antennas < transmitters ? scheme_widened(nti, transmitters, 1) : nti_ref(nti));
    }
    return g_steal_pointer(&schemes);
}

static gboolean keep_rank(GPtrArray *schemes, double rank, GError **error)
{
    g_autoptr(GString) others = g_string_new(NULL);
    for (guint i = 0; i < schemes->len;) {
        g_autofree char *own = g_strdup_printf("%.6g", nti_rank(schemes->pdata[i]));
        if (fabs(nti_rank(schemes->pdata[i]) - rank) < 1e-5) {
            i++;
            continue;
        }
        if (words_index(others->str, own) < 0)
            g_string_append_printf(others, "%s%s", others->len ? " " : "", own);
        g_ptr_array_remove_index(schemes, i);
    }
    g_autofree char *allowed = words_listed(others->str);
    return schemes->len > 0 ||
           refuse(error, "no entry that can be received has rank %g; the allowed ranks are %s", rank, allowed);
}

static gboolean check_matrix(const Params *params, int transmitters, int receivers, GError **error)
{
    const Matrix *matrix = config_fading(params).matrix;
    if (matrix && (matrix->rows != receivers || matrix->cols != transmitters))
        return params_refuse(params,
                             is_uplink(params) ? "channel.matrix enb.antennas ue.tx_antennas"
                                               : "channel.matrix ue.antennas enb.antennas",
                             error,
                             "the channel matrix is %d x %d; it must be %d x %d, a row for each of the %s's antennas "
                             "and a column for each of the %s's",
                             matrix->rows, matrix->cols, receivers, transmitters, is_uplink(params) ? "eNB" : "UE",
                             is_uplink(params) ? "UE" : "eNB");
    return !matrix || matrix_energy(matrix) <= MAX_MATRIX_NORM * MAX_MATRIX_NORM ||
           params_refuse(params, "channel.matrix", error, "the channel matrix may have a norm of at most %g",
                         MAX_MATRIX_NORM);
}

static gboolean is_hopping(const CodebookRules *rules)
{
    return rules->air && rules->air->grid.layout == LAYOUT_HOPPING;
}

/* Those among which the UE chooses. Where the antennas are virtual, only the first ones have pilots. */
static GPtrArray *schemes_for(const Params *params, const CodebookRules *rules, int receivers, GError **error)
{
    g_autoptr(GError) cause = NULL;
    g_autoptr(Value) value = params_get(params, "mimo.mode");
    int antennas = is_hopping(rules) ? grid_cell_ports(&rules->air->grid, rules->antennas) : rules->antennas;
    g_autoptr(GPtrArray) schemes = rules->knowledge != KNOWS_INDEX ? scheme_list_new()
                                   : rules->mode ? mode_schemes(rules->mode, antennas, receivers, &cause)
                                                 : own_schemes(params, value, antennas, receivers, &cause);
    for (guint i = 0; schemes && antennas < rules->antennas && i < schemes->len; i++) {
        g_autoptr(Nti) narrow = schemes->pdata[i];
        schemes->pdata[i] = scheme_widened(narrow, rules->antennas, 1);
    }
    if (cause)
        params_refuse(params,
                      is_uplink(params)   ? "mimo.mode ue.tx_antennas enb.antennas enb.receiver"
                      : is_hopping(rules) ? "mimo.mode mimo.virtual_antennas enb.antennas ue.antennas ue.receiver"
                                          : "mimo.mode enb.antennas ue.antennas ue.receiver",
                      error, "%s", cause->message);
    else if (schemes && schemes->len > 0 && params_is_set(params, "mimo.rank") &&
             !keep_rank(schemes, params_number(params, "mimo.rank"), &cause))
        params_refuse(params,
                      is_uplink(params) ? "mimo.rank mimo.mode ue.tx_antennas enb.antennas"
                                        : "mimo.rank mimo.mode enb.antennas ue.antennas",
                      error, "%s", cause->message);
    return cause ? NULL : g_steal_pointer(&schemes);
}

static char **restriction_of(const Value *value)
{
    const GPtrArray *schemes = value->object;
    g_autoptr(GStrvBuilder) patterns = g_strv_builder_new();
    g_auto(GStrv) words = g_strsplit_set(schemes ? "" : value->text, " ,", -1);
    for (char **word = words; *word; word++)
        if (**word)
            g_strv_builder_add(patterns, *word);
    for (guint i = 0; schemes && i < schemes->len; i++)
        g_strv_builder_add(patterns, ((const Nti *)schemes->pdata[i])->name);
    return g_strv_builder_end(patterns);
}

static gboolean check_restriction(const Params *params, char *const patterns[], const GPtrArray *schemes,
                                  GError **error)
{
    const char *keys = "csi.restriction mimo.mode mimo.rank enb.antennas ue.antennas";
    if (schemes->len == 0)
        return params_refuse(params, keys, error, "the UE reports no precoder here, so there is nothing to restrict");
    for (char *const *pattern = patterns; *pattern; pattern++) {
        guint i = 0;
        while (i < schemes->len && !g_pattern_match_simple(*pattern, ((const Nti *)schemes->pdata[i])->name))
            i++;
        if (i == schemes->len)
            return params_refuse(params, keys, error,
                                 "'%s' matches no entry of the codebook, whose names run from %s to %s", *pattern,
                                 ((const Nti *)schemes->pdata[0])->name, ((const Nti *)schemes->pdata[i - 1])->name);
    }
    return *patterns || params_refuse(params, keys, error, "the restriction leaves no entry");
}

static gboolean plan_beams(const Params *params, const MacConfig *mac, int receivers, CodebookRules *rules,
                           GError **error)
{
    gboolean in_full = mac->knowledge == KNOWS_EXPLICITLY && mac->coordination == COORDINATE_NOT;
    int reach = mac->coordination == COORDINATE_NOT ? rules->antennas : MAX_ANTENNAS;
    rules->directions = MIN(MIN(receivers, reach), in_full ? MAX_ANTENNAS : MAX_SHARED_RANK);
    rules->least_rank = 1;
    rules->most_rank = MIN(MIN(rules->directions, rules->antennas), rules->mode ? rules->mode->max_rank : MAX_ANTENNAS);
    if (mac->knowledge == KNOWS_INDEX) {
        rules->most_rank = MIN(rules->antennas, MAX_SHARED_RANK);
        return TRUE;
    }
    if (mac->knowledge == KNOWS_SOUNDING && rules->antennas == 1)
        return params_refuse(params, "mimo.mode enb.antennas", error, "a beam needs at least 2 transmit antennas");
    if (!params_is_set(params, "mimo.rank"))
        return TRUE;
    double rank = params_number(params, "mimo.rank");
    if (rank != (int)rank || rank > rules->most_rank)
        return params_refuse(params, "mimo.rank mimo.mode comp.scheme enb.antennas ue.antennas", error,
                             "a beam has a whole rank, here of at most %d", rules->most_rank);
    rules->least_rank = rules->most_rank = (int)rank;
    return TRUE;
}

/* Of a cell whose antennas may not be the experiment's, for which the carrier's pilots were laid out. */
static gboolean check_pilots(const Params *params, const CodebookRules *rules, GError **error)
{
    const Mode *mode = rules->mode;
    const Grid *grid = &rules->air->grid;
    if (rules->antennas <= grid_cell_ports(grid, rules->antennas) || (mode && mode->sounds))
        return TRUE;
    if (mode && mode->standard && mode->pilots == PILOTS_OF_CELL && !strchr(mode->antennas, '8'))
        return params_refuse(params, "carrier.pilot_ports mimo.mode enb.antennas", error,
                             "mode %s needs the cell's pilots on each of its %d antennas", mode->name, rules->antennas);
    return grid->csi_elements > 0 || params_refuse(params, "enb.antennas carrier.pilot_ports", error,
                                                   "%d antennas need CSI-RS, and the carrier has those only if the "
                                                   "experiment's own enb.antennas needs them",
                                                   rules->antennas);
}

static gboolean check_spreading(const Params *params, const Grid *grid, const GPtrArray *schemes, GError **error)
{
    g_autoptr(GError) cause = NULL;
    for (guint i = 0; i < schemes->len; i++)
        if (!spreading_check(grid, schemes->pdata[i], &cause))
            return params_refuse(params, "mimo.mode direction", error, "%s", cause->message);
    return TRUE;
}

Codebook *config_codebook_on(const Params *params, const MacConfig *mac, int transmitters, int receivers,
                             GError **error)
{
    if (!config_check_receiver(params, receiver_key(params), error))
        return NULL;
    g_autoptr(Value) restriction = is_uplink(params) ? NULL : params_get(params, "csi.restriction");
    g_auto(GStrv) allowed = restriction ? restriction_of(restriction) : NULL;
    CodebookRules rules = {config_mode(params),
                           mac ? &mac->air : NULL,
                           transmitters,
                           receivers,
                           .knowledge = mac ? mac->knowledge : KNOWS_INDEX,
                           .falls_back = params_int(params, "mimo.fallback"),
                           .allowed = allowed,
                           .shares = mac && mac->max_users > 1 && !is_uplink(params)};
    if (!mac && rules.mode && rules.mode->sounds) {
        params_refuse(params, "mimo.mode air", error, "an uncoded link has no sounding to form beams from");
        return NULL;
    }
    if (rules.mode && rules.mode->stations && params_choice(params, "air") != AIR_WIMAX) {
        params_refuse(params, "mimo.mode air", error,
                      "mode %s belongs to air = \"wimax\"; LTE pairs UEs with mimo.max_users = 2", rules.mode->name);
        return NULL;
    }
    if (!check_matrix(params, transmitters, receivers, error))
        return NULL;
    g_autoptr(GPtrArray) schemes = schemes_for(params, &rules, receivers, error);
    if (!schemes || (allowed && !check_restriction(params, allowed, schemes, error)) ||
        (mac && mac->air.grid.uplink && !check_spreading(params, &mac->air.grid, schemes, error)) ||
        (!config_is_lte(params) && !config_keep_capable(params, rules.air, schemes, error)) ||
        (mac && config_is_lte(params) && !is_uplink(params) &&
         (!check_pilots(params, &rules, error) || !plan_beams(params, mac, receivers, &rules, error))))
        return NULL;
    return codebook_new(schemes, &rules);
}

Codebook *config_codebook(const Params *params, int transmitters, int receivers, GError **error)
{
    if (params_choice(params, "air") == AIR_UNCODED)
        return config_codebook_on(params, NULL, transmitters, receivers, error);
    MacConfig mac = config_mac(params);
    return config_codebook_on(params, &mac, transmitters, receivers, error);
}
