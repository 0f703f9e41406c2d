#include "net/link.h"

#include "core/error.h"
#include "core/units.h"
#include "net/config.h"
#include "net/keys/keys.h"
#include "net/loop.h"
#include "net/parameters.h"
#include "net/records.h"
#include "net/trial_uncoded.h"
#include "phy/control/control.h"
#include "phy/ml/ml_detector.h"
#include "phy/phy.h"

#define FIRST_STRIDE_DB 1.0
#define NARROW_ENOUGH_DB 0.5
#define FEW_WAVELENGTHS 10.0
#define FEW_ERRORS 5.0

enum { MEASURE_BLER, MEASURE_RESIDUAL_BLER, MEASURE_BER, MEASURE_THROUGHPUT_FRACTION };

static gboolean check_reference_channel(const Params *params, GError **error)
{
    static const char *const fixed[] = {
        "enb.antennas", "carrier.bandwidth_mhz", "carrier.control_symbols", "mac.max_modulation", "mac.mcs", "prbs"};
    enum { FREE_IN_UPLINK = 3 };
    for (size_t i = is_uplink(params) ? FREE_IN_UPLINK : 0;
         params_is_set(params, "reference_channel") && i < G_N_ELEMENTS(fixed); i++) {
        const ParamSpec *spec = params_find(params, fixed[i], NULL);
        g_autoptr(Value) own = spec->derive ? spec->derive(params) : NULL;
        g_autoptr(Value) given = params_get(params, fixed[i]);
        g_autofree char *keys = g_strconcat(fixed[i], " reference_channel", NULL);
        if (given && (!own || !g_str_equal(own->text, given->text)))
            return params_refuse(params, keys, error, "the reference channel sets %s%s%s", fixed[i], own ? " to " : "",
                                 own ? own->text : "");
    }
    return TRUE;
}

static gboolean check_ideal(const Params *params, const char *what, GError **error)
{
    return (params_choice(params, "phy.model") == PHY_BIT_TRUE &&
            params_choice(params, "phy.estimation") == ESTIMATION_IDEAL) ||
           params_refuse(params, "phy.model phy.estimation air", error,
                         "%s has no code to abstract and no pilots: it is bit-true, and its estimation ideal", what);
}

static gboolean check_uncoded(const Params *params, GError **error)
{
    if (!check_ideal(params, "an uncoded link", error))
        return FALSE;
    g_autoptr(GPtrArray) schemes = uncoded_schemes(params, error);
    return schemes && loop_check(params, schemes, config_uncoded_qm(params), error);
}

static gboolean check_pucch(const Params *params, GError **error)
{
    return check_ideal(params, "the PUCCH's link", error) && trial_pucch_check(params, error);
}

static gboolean check_control(const Params *params, GError **error)
{
    static const char *const of_data[] = {"mimo.mode", "mimo.rank"};
    if (is_uplink(params))
        return params_refuse(params, "direction physical_channel", error,
                             "that control channel is one of the downlink");
    for (size_t i = 0; i < G_N_ELEMENTS(of_data); i++)
        if (params_is_set(params, of_data[i]))
            return params_refuse(params, of_data[i], error,
                                 "%s does not apply to a control channel, whose scheme follows enb.antennas",
                                 of_data[i]);
    int antennas = params_int(params, "enb.antennas");
    if (antennas != 1 && antennas != 2 && antennas != 4)
        return params_refuse(params, "enb.antennas physical_channel", error,
                             "a control channel has 1, 2 or 4 antennas");
    Receiver receiver = receiver_at(params_choice(params, "ue.receiver"));
    if (receiver.searches || receiver.orders)
        return params_refuse(params, "ue.receiver physical_channel", error,
                             "a control channel takes a linear receiver");
    g_autoptr(Codebook) codebook = config_codebook(params, antennas, params_int(params, "ue.antennas"), error);
    return codebook != NULL; /* and so the channel fits the antennas */
}

static gboolean check_phich(const Params *params, GError **error)
{
    if (params_is_set(params, "phich.others_db") && params_int(params, "phich.users") == 1)
        return params_refuse(params, "phich.others_db phich.users", error, "one user has no others");
    if (params_is_set(params, "phich.pattern") && params_int(params, "enb.antennas") != 4)
        return params_refuse(params, "phich.pattern enb.antennas", error,
                             "only four antennas have a choice of pattern");
    return check_ideal(params, "the PHICH's link", error) && check_control(params, error);
}

static gboolean check_pdcch(const Params *params, GError **error)
{
    if (!check_control(params, error))
        return FALSE;
    Grid grid = config_mac(params).air.grid;
    int cces = params_int(params, "pdcch.cces"), room = control_cces(&grid, params_int(params, "enb.antennas"));
    if (cces > room)
        return params_refuse(params, "pdcch.cces carrier.bandwidth_mhz", error, "the control region has %d CCEs", room);
    return dci_fits(params_int(params, "pdcch.bits"), cces) ||
           params_refuse(params, "pdcch.bits pdcch.cces", error, "so many bits and their CRC need more CCEs");
}

static gboolean check_coded(const Params *params, GError **error)
{
    return check_reference_channel(params, error) && config_check_radio(params, error);
}

static const struct {
    gboolean (*check)(const Params *params, GError **error);
    gboolean (*run)(const Trial *trial, TrialResult *result, GError **error);
} KINDS[] = {[TRIAL_CODED] = {check_coded, trial_coded},
             [TRIAL_PHICH] = {check_phich, trial_phich},
             [TRIAL_PDCCH] = {check_pdcch, trial_pdcch},
             [TRIAL_PUCCH] = {check_pucch, trial_pucch},
             [TRIAL_UNCODED] = {check_uncoded, trial_uncoded}};

static gboolean check_search(const Params *params, GError **error)
{
    if (!params_is_set(params, "seek.measure"))
        return TRUE;
    int measure = params_choice(params, "seek.measure");
    TrialKind kind = trial_kind(params);
    if (kind == TRIAL_CODED && !params_is_set(params, "mac.mcs") && !params_is_set(params, "reference_channel"))
        return params_refuse(
            params, "seek.measure", error,
            "an adaptive link holds its errors steady at any SNR; a search needs mac.mcs or reference_channel");
    if (measure == MEASURE_BER && kind == TRIAL_PDCCH)
        return params_refuse(params, "seek.measure physical_channel", error,
                             "an assignment is heard or lost whole, so it has no bit error rate");
    if (measure == MEASURE_BER && params_choice(params, "phy.model") != PHY_BIT_TRUE)
        return params_refuse(params, "seek.measure phy.model", error, "only the bit-true PHY has a bit error rate");
    return measure != MEASURE_RESIDUAL_BLER || kind == TRIAL_CODED ||
           params_refuse(params, "seek.measure air", error, "%s has no retransmissions", unless_coded(params));
}

static gboolean check_way(const Params *params, GError **error)
{
    return check_search(params, error) && KINDS[trial_kind(params)].check(params, error);
}

gboolean link_check(const Params *params, GError **error)
{
    if (!is_link(params))
        return refuse(error, "a link needs snr_db, such as snr_db = { 0, 5, 10 }");
    return params_check_kind(params, error) && ways_check(params, check_way, error);
}

static Field direction_of(const Trial *trial)
{
    return field_text(way_name(params_choice(trial->params, "direction")));
}

static void warn(const Trial *trial, const char *kind, const char *message)
{
    trace_emit(trial->trace, TRACE_WARNING, (Field[]){field_text(kind), field_text(message)}, 2);
}

/* The SNR is that of the received power, so a fixed matrix counts for its shape alone. */
static double mean_power_db(const Params *params)
{
    const Matrix *matrix = config_fading(params).matrix;
    double power = matrix ? matrix_energy(matrix) / (matrix->rows * matrix->cols) : 1;
    return power > 1e-20 ? to_db(power) : 0;
}

typedef struct {
    double measures[4]; /* in the order of MEASURE_NAMES */
    Tally first;
} Reading;

/* Also emits the trial's row. */
static gboolean try_snr(Trial *trial, double snr_db, Reading *reading, double *simulated_s, GError **error)
{
    TrialResult result = {0};
    trial->snr_db = snr_db;
    trial->gain_db = snr_db - mean_power_db(trial->params);
    if (!KINDS[trial_kind(trial->params)].run(trial, &result, error))
        return FALSE;
    const Tally *first = &result.first;
    double *measures = reading->measures;
    reading->first = *first;
    *simulated_s += result.simulated_s;
    measures[MEASURE_BLER] = (double)first->total.errors / (double)first->total.blocks;
    measures[MEASURE_RESIDUAL_BLER] = result.residual_bler;
    measures[MEASURE_BER] = (double)first->bit_errors / (double)first->bits;
    measures[MEASURE_THROUGHPUT_FRACTION] = result.throughput_fraction;
    if (result.wavelengths < FEW_WAVELENGTHS && first->total.errors < first->total.blocks)
        warn(trial, "few-fades",
             "a link ended before its UE had moved 10 wavelengths, so its rates are those of a few fades and not the "
             "channel's mean; raise min_errors, max_blocks, drops or the Doppler");
    if (result.cut_short)
        warn(trial, "ml", ML_CUT_SHORT_WARNING);
    Field row[] = {direction_of(trial),
                   field_real(snr_db),
                   field_integer(first->total.blocks),
                   field_integer(first->total.errors),
                   field_real(measures[MEASURE_BLER]),
                   field_real(tally_ci95(first, !isnan(result.wavelengths))),
                   field_real(measures[MEASURE_BER]),
                   field_real(result.throughput_mbps),
                   field_real(result.throughput_fraction),
                   field_real(result.residual_bler),
                   field_real(result.feedback_bps)};
    trace_emit(trial->trace, TRACE_LINK, row, G_N_ELEMENTS(row));
    return TRUE;
}

typedef struct {
    double snr_db, value, samples;
} Bound;

/* An error rate falls by about the same factor in each dB. */
static double interpolate(Bound below, Bound above, double target, gboolean logarithmic)
{
    double share = logarithmic && above.value > 0 ? log(target / below.value) / log(above.value / below.value)
                                                  : (target - below.value) / (above.value - below.value);
    return below.snr_db + (isfinite(share) ? share : 0.5) * (above.snr_db - below.snr_db);
}

/* Strides that double until the target is passed, then halving. Every trial meets the same fading and noise. */
static gboolean seek(Trial *trial, double *simulated_s, GError **error)
{
    int measure = params_choice(trial->params, "seek.measure");
    gboolean rises = measure == MEASURE_THROUGHPUT_FRACTION;
    double target = params_number(trial->params, "seek.value"), snr_db = params_number(trial->params, "snr_db");
    double stride_db = FIRST_STRIDE_DB;
    Reading reading;
    Bound below = {-INFINITY, NAN, 0}, above = {INFINITY, NAN, 0};
    while (above.snr_db - below.snr_db > NARROW_ENOUGH_DB && below.snr_db < MAX_SNR_DB && above.snr_db > -MAX_SNR_DB) {
        if (!try_snr(trial, snr_db, &reading, simulated_s, error))
            return FALSE;
        double value = reading.measures[measure];
        gboolean met = rises ? value >= target : value <= target;
        *(met ? &above : &below) =
            (Bound){snr_db, value, (double)(measure == MEASURE_BER ? reading.first.bits : reading.first.total.blocks)};
        snr_db = isfinite(above.snr_db - below.snr_db)
                     ? (above.snr_db + below.snr_db) / 2
                     : CLAMP(snr_db + (met ? -stride_db : stride_db), -MAX_SNR_DB, MAX_SNR_DB);
        stride_db *= 2;
    }
    gboolean passed = isfinite(above.snr_db - below.snr_db);
    gboolean found = passed && above.samples * (rises ? 1 - target : target) >= FEW_ERRORS;
    if (!found)
        warn(trial, "seek",
             passed ? "a link has too few blocks to show seek.value, so its snr_db in link_thresholds is NULL; raise "
                      "max_blocks"
                    : "a link does not reach seek.value at any SNR, so its snr_db in link_thresholds is NULL");
    g_autoptr(Value) name = params_get(trial->params, "seek.measure");
    Field row[] = {direction_of(trial), field_text(name->text), field_real(target),
                   field_real(found ? interpolate(below, above, target, !rises) : NAN)};
    trace_emit(trial->trace, TRACE_THRESHOLD, row, G_N_ELEMENTS(row));
    return TRUE;
}

/* Each direction is a link of its own. */
gboolean link_run(const Params *params, int drop_index, Trace *trace, double *simulated_s, GError **error)
{
    Trial trial = {.drop_index = drop_index, .key = drop_key(params, drop_index), .trace = trace};
    Reading reading;
    *simulated_s = 0;
    gboolean going = isa_choose(&trial.isa, error);
    for (Way way = DOWNLINK; going && way < WAYS; way++) {
        g_autoptr(Params) own = way_is_simulated(params, way) ? way_params(params, way) : NULL;
        trial.params = own;
        if (own)
            going = params_is_set(own, "seek.measure")
                        ? seek(&trial, simulated_s, error)
                        : try_snr(&trial, params_number(own, "snr_db"), &reading, simulated_s, error);
    }
    return going;
}
