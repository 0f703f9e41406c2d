#include "net/config.h"

#include "core/error.h"
#include "core/words.h"
#include "mac/reference_channels.h"
#include "net/network.h"
#include "net/parameters.h"
#include "phy/mimo/receiver_kernel.h"
#include "phy/mimo/schemes.h"
#include "phy/ml/ml_detector.h"
#include "phy/phy.h"

enum { MAX_ENTRIES = 1024 };

#define MAX_MATRIX_NORM 1e4 /* beyond it, the kernels could overflow */

static Time milliseconds(const Params *params, const char *key)
{
    return time_from_s(params_number(params, key) / 1000);
}

MacConfig config_mac(const Params *params)
{
    MacConfig config = {
        .air = air_lte_downlink(params_number(params, "carrier.bandwidth_mhz"),
                                params_int(params, "carrier.control_symbols"),
                                2 * (params_choice(params, "mac.max_modulation") + 1)),
        .report = params_choice(params, "csi.report"),
        .report_period = milliseconds(params, "csi.period_ms"),
        .report_delay = milliseconds(params, "csi.delay_ms"),
        .selector = params_choice(params, "mimo.selection"),
        .policy = policy_at(params_choice(params, "mac.scheduler")),
        .averaging = milliseconds(params, "mac.averaging_ms"),
        .max_transmissions = params_int(params, "mac.max_transmissions"),
        .chase = params_choice(params, "mac.combining") == words_index(COMBINING_NAMES, "chase"),
        .target_bler = params_number(params, "mac.target_bler"),
        .olla_step_db = params_number(params, "mac.olla_step_db"),
    };
    for (int subframe = 0; subframe < FRAME_SUBFRAMES; subframe++)
        config.mcs[subframe] = params_is_set(params, "mac.mcs") ? params_int(params, "mac.mcs") : ADAPTIVE_MCS;
    if (params_is_set(params, "prbs"))
        air_narrow(&config.air, params_int(params, "prbs"));
    if (params_is_set(params, "reference_channel"))
        reference_channel_apply(reference_channel_at(params_choice(params, "reference_channel")), &config.air,
                                config.mcs);
    return config;
}

int config_uncoded_qm(const Params *params)
{
    static const int bits[] = {1, 2, 3, 4, 6, 8};
    return bits[params_choice(params, "modulation")];
}

static int highest_qm(const Params *params)
{
    if (params_choice(params, "air") == AIR_UNCODED)
        return config_uncoded_qm(params);
    MacConfig mac = config_mac(params);
    return mac.mcs[ORDINARY_SUBFRAME] == ADAPTIVE_MCS ? air_max_qm(&mac.air)
                                                      : mac.air.mcs[mac.mcs[ORDINARY_SUBFRAME]].qm;
}

/* A scheme for one antenna goes out on the first of several (Kapinas and Karagiannidis, eq. 13). */
static Nti *widened(const Nti *nti, int antennas)
{
    g_autoptr(Matrix) first = matrix_new(antennas, 1);
    first->at[0] = 1;
    g_autoptr(Matrix) generator = matrix_product(first, nti->generator);
    int codewords[NTI_MAX_SYMBOLS];
    for (int codeword = 0; codeword < nti->codewords; codeword++)
        FOR_EACH_BIT (symbol, nti->codeword_symbols[codeword])
            codewords[symbol] = codeword;
    NtiOptions options = {nti->name, nti->power, FALSE, nti->placement, codewords, nti->renamed};
    return nti_new(generator, nti->conjugated, nti->length, &options, NULL);
}

static gboolean check_scheme(const Params *params, const Nti *nti, int enb_antennas, int ue_antennas, GError **error)
{
    if (nti->antennas != enb_antennas && nti->antennas > 1)
        return refuse(error, "scheme '%s' is for %d transmit antennas, and the eNB has %d", nti->name, nti->antennas,
                      enb_antennas);
    if (nti->power > 1)
        return refuse(error, "scheme '%s' has a power of %g; at most 1, the eNB's own, is allowed", nti->name,
                      nti->power);
    Receiver receiver = receiver_at(params_choice(params, "ue.receiver"));
    if (receiver.searches)
        return ml_check(nti, highest_qm(params), error);
    for (int b = 0; b < nti->block_count; b++)
        if (mask_count(nti->blocks[b].symbols) > MAX_BLOCK_SYMBOLS)
            return refuse(error, "scheme '%s' mixes %d symbols; a linear receiver takes at most %d together", nti->name,
                          mask_count(nti->blocks[b].symbols), MAX_BLOCK_SYMBOLS);
    return (receiver.cancels && nti->codewords > 1 ? receiver_check : receiver_check_filter)(nti, ue_antennas, error);
}

static GPtrArray *own_schemes(const Params *params, const Value *mode, int enb_antennas, int ue_antennas,
                              GError **error)
{
    g_autoptr(Nti) named = mode->type == VALUE_TEXT ? scheme_named(mode->text, NULL) : NULL;
    const GPtrArray *given = mode->object;
    if (!named && (!given || given->len == 0 || given->len > MAX_ENTRIES)) {
        g_autofree char *modes = words_listed(MODE_NAMES);
        refuse(
            error,
            "the mode must be one of %s; or a scheme, its name ('ntisim list schemes'), or a list of 1 to %d schemes",
            modes, MAX_ENTRIES);
        return NULL;
    }
    g_autoptr(GPtrArray) schemes = scheme_list_new();
    for (guint i = 0; i < (named ? 1 : given->len); i++) {
        const Nti *nti = named ? named : given->pdata[i];
        if (!check_scheme(params, nti, enb_antennas, ue_antennas, error))
            return NULL;
        g_ptr_array_add(schemes, nti->antennas < enb_antennas ? widened(nti, enb_antennas) : nti_ref(nti));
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
           refuse(error, "no entry that the UE can receive has rank %g; the allowed ranks are %s", rank, allowed);
}

Codebook *config_codebook(const Params *params, int enb_antennas, int ue_antennas, GError **error)
{
    const Matrix *matrix = config_fading(params).matrix;
    if (matrix && (matrix->rows != ue_antennas || matrix->cols != enb_antennas)) {
        params_refuse(params, "channel.matrix ue.antennas enb.antennas", error,
                      "the channel matrix is %d x %d; it must be %d x %d, a row for each of the UE's antennas and a "
                      "column for each of the eNB's",
                      matrix->rows, matrix->cols, ue_antennas, enb_antennas);
        return NULL;
    }
    if (matrix && matrix_energy(matrix) > MAX_MATRIX_NORM * MAX_MATRIX_NORM) {
        params_refuse(params, "channel.matrix", error, "the channel matrix may have a norm of at most %g",
                      MAX_MATRIX_NORM);
        return NULL;
    }
    g_autoptr(GError) cause = NULL;
    g_autoptr(Value) value = params_get(params, "mimo.mode");
    const Mode *mode = value->type == VALUE_TEXT ? mode_named(value->text) : NULL;
    g_autoptr(GPtrArray) schemes = mode ? mode_schemes(mode, enb_antennas, ue_antennas, &cause)
                                        : own_schemes(params, value, enb_antennas, ue_antennas, &cause);
    if (!schemes)
        params_refuse(params, "mimo.mode enb.antennas ue.antennas ue.receiver", error, "%s", cause->message);
    else if (params_is_set(params, "mimo.rank") && !keep_rank(schemes, params_number(params, "mimo.rank"), &cause))
        params_refuse(params, "mimo.rank mimo.mode enb.antennas ue.antennas", error, "%s", cause->message);
    return cause ? NULL : codebook_new(schemes, mode);
}

gboolean config_check_radio(const Params *params, GError **error)
{
    MacConfig mac = config_mac(params);
    if (mac.air.grid.control_symbols > 3 && mac.air.grid.prbs > 10)
        return params_refuse(params, "carrier.control_symbols carrier.bandwidth_mhz", error,
                             "above 1.4 MHz the control region has 1, 2 or 3 symbols");
    if (mac.mcs[0] >= mac.air.mcs_count)
        return params_refuse(params, "mac.mcs mac.max_modulation", error,
                             "with that modulation the MCS is from 0 to %d", mac.air.mcs_count - 1);
    if (mac.air.prbs > mac.air.grid.prbs)
        return params_refuse(params, "prbs carrier.bandwidth_mhz", error, "the carrier has %d PRBs", mac.air.grid.prbs);
    if (params_int(params, "enb.antennas") > MAX_CELL_PORTS)
        return params_refuse(params, "enb.antennas mimo.mode", error,
                             "an eNB has 1 to %d antennas, for which LTE has pilots", MAX_CELL_PORTS);
    if (params_choice(params, "phy.domain") == DOMAIN_TIME && params_choice(params, "phy.model") != PHY_BIT_TRUE &&
        params_number(params, "phy.audit") == 0)
        return params_refuse(params, "phy.domain phy.model", error, "only the bit-true PHY has a time domain");
    g_autoptr(Codebook) codebook =
        config_codebook(params, params_int(params, "enb.antennas"), params_int(params, "ue.antennas"), error);
    return codebook != NULL;
}

gboolean network_check(const Params *params, GError **error)
{
    if (params_is_set(params, "snr_db"))
        return params_refuse(params, "snr_db", error, "snr_db does not apply to a network; it belongs to ntisim.link");
    if (params_choice(params, "air") == AIR_UNCODED)
        return params_refuse(params, "air", error, "a network needs a code; air = \"uncoded\" belongs to ntisim.link");
    return params_check_kind(params, error) && surroundings_check(params, error) && config_check_radio(params, error);
}
