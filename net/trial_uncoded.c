#include <stdlib.h>

#include "core/units.h"
#include "net/config.h"
#include "net/trial.h"
#include "phy/bittrue/detector.h"
#include "phy/modem/modem.h"

enum { PROGRESS_BATCHES = 200 };

/* A batch has a TRAM at each point of a plane. */
typedef struct {
    Plane values[2 * NTI_MAX_SYMBOLS], sent[2 * MAX_ANTENNAS], response[2 * MAX_ANTENNAS * MAX_ANTENNAS];
    Frequencies frequency;
    uint8_t bits[NTI_MAX_SYMBOLS][PLANE_POINTS * MODEM_MAX_QM];
    int bit_errors[PLANE_POINTS];

    const Nti *nti;
    Receiver receiver;
    int antennas, qm[NTI_MAX_SYMBOLS];
    Plane noise;
    double frequency_mhz[NTI_MAX_UNITS], symbol_s, tram_s, doppler_hz;
    int64_t trams;

    const PlaneKernels *planes;
    const ReceiverKernels *kernels;
    Modem *modem;
    Detector *detector;
    FadingModel *model;
    Fading *fading; /* NULL if it is drawn afresh for each TRAM */
    Random payloads, channels, noises;
} Bench;

static void place_units(Bench *bench, const Grid *grid)
{
    const Nti *nti = bench->nti;
    int earliest = nti->placement[0].symbol, latest = earliest;
    for (int unit = 0; unit < nti->length; unit++) {
        const Placement *place = &nti->placement[unit];
        int subcarrier = place->subcarrier + place->cluster * grid->prbs * PRB_SUBCARRIERS / nti->clusters;
        bench->frequency_mhz[unit] = subcarrier * grid->subcarrier_mhz;
        earliest = MIN(earliest, place->symbol);
        latest = MAX(latest, place->symbol);
    }
    bench->symbol_s = grid->symbol_s;
    bench->tram_s = (latest - earliest + 1) * grid->symbol_s;
}

static Bench *bench_new(const Trial *trial, const Nti *nti)
{
    const Params *params = trial->params;
    Bench *bench = planes_allocate(sizeof(Bench));
    bench->nti = nti;
    bench->receiver = receiver_at(params_choice(params, "ue.receiver"));
    bench->antennas = params_int(params, "ue.antennas");
    for (int symbol = 0; symbol < nti->symbols; symbol++)
        bench->qm[symbol] = config_uncoded_qm(params);
    for (int point = 0; point < PLANE_POINTS; point++)
        bench->noise.at[point] = (float)from_db(-trial->gain_db);
    Grid grid = config_mac(params).air.grid;
    place_units(bench, &grid);

    RandomKey key = {(uint32_t)params_number(params, "seed"), trial->drop_index};
    FadingConfig fading = config_fading(params);
    bench->planes = ISA_PICK(trial->isa, plane_kernels);
    bench->kernels = ISA_PICK(trial->isa, receiver_kernels);
    bench->modem = modem_new(trial->isa);
    bench->detector = detector_new(trial->isa);
    bench->model = fading_model_new(&fading, bench->antennas, nti->antennas, trial->isa);
    bench->payloads = random_stream(key, RANDOM_PAYLOAD, 0);
    bench->channels = random_stream(key, RANDOM_FADING, 0);
    bench->noises = random_stream(key, RANDOM_NOISE, 0);
    gboolean moves = params_is_set(params, "ue.speed_kmh") || params_is_set(params, "channel.doppler_hz");
    if (moves && fading.profile->steady != STEADY_ONLY)
        bench->fading = fading_new(bench->model, &bench->channels);
    bench->doppler_hz = params_number(params, "channel.doppler_hz");
    return bench;
}

static void bench_free(Bench *bench)
{
    fading_free(bench->fading);
    fading_model_free(bench->model);
    detector_free(bench->detector);
    modem_free(bench->modem);
    free(bench);
}

/* TRAMs follow each other in time. */
static void follow_channel(Bench *bench, int unit, Plane channel[])
{
    bench->frequency.frequency_mhz.at[0] = (float)bench->frequency_mhz[unit];
    frequencies_changed(&bench->frequency, 1);
    for (int point = 0; point < PLANE_POINTS; point++) {
        double time_s =
            (double)(bench->trams + point) * bench->tram_s + bench->nti->placement[unit].symbol * bench->symbol_s;
        fading_response(bench->fading, (Moment){time_s * bench->doppler_hz, bench->doppler_hz}, &bench->frequency, 1,
                        bench->response);
        for (int plane = 0; plane < 2 * bench->antennas * bench->nti->antennas; plane++)
            channel[plane].at[point] = bench->response[plane].at[0];
    }
}

static void modulate(Bench *bench, int symbol, const uint8_t bits[])
{
    modem_map(bench->modem, bench->qm[symbol], bits, PLANE_POINTS, bench->values[2 * symbol].at,
              bench->values[2 * symbol + 1].at);
}

static void send_batch(Bench *bench)
{
    const Nti *nti = bench->nti;
    int rx = bench->antennas;
    for (int symbol = 0; symbol < nti->symbols; symbol++) {
        random_fill_bits(&bench->payloads, PLANE_POINTS * bench->qm[symbol], bench->bits[symbol]);
        modulate(bench, symbol, bench->bits[symbol]);
    }
    const Observed *units = detector_begin(bench->detector, bench->receiver, nti, rx, PLANE_POINTS);
    Plane *channels[NTI_MAX_UNITS] = {0};
    for (int unit = 0; unit < nti->length; unit++)
        channels[unit] = units[unit].channel;
    if (!bench->fading)
        fading_draw(bench->model, &bench->channels, bench->frequency_mhz, nti->length, PLANE_POINTS, channels);
    for (int unit = 0; unit < nti->length; unit++) {
        if (bench->fading)
            follow_channel(bench, unit, units[unit].channel);
        for (int plane = 0; plane < rx * rx; plane++)
            units[unit].covariance[plane] = plane % (rx + 1) == 0 ? bench->noise : (Plane){{0}};
        random_fill_gaussian(&bench->noises, bench->planes, &bench->noise, PLANE_POINTS, rx, units[unit].received);
        bench->kernels->precode(nti, unit, mask_of_first(nti->symbols), bench->values, PLANE_POINTS, bench->sent);
        bench->planes->multiply(rx, nti->antennas, units[unit].channel, bench->sent, 1, PLANE_POINTS,
                                units[unit].received);
    }
    bench->trams += PLANE_POINTS;
}

/* Counts a symbol's errors, and leaves its decisions in `values`. */
static void decide(Bench *bench, int symbol)
{
    const Llr *llrs = detector_bits(bench->detector, symbol);
    uint8_t decided[PLANE_POINTS * MODEM_MAX_QM];
    for (int point = 0, i = 0; point < PLANE_POINTS; point++)
        for (int bit = 0; bit < bench->qm[symbol]; bit++, i++) {
            decided[i] = llrs[i] < 0;
            bench->bit_errors[point] += decided[i] != bench->bits[symbol][i];
        }
    if (bench->receiver.cancels)
        modulate(bench, symbol, decided);
}

/* With no code to vouch for them, SIC cancels each codeword's decisions, right or wrong. */
static void receive_batch(Bench *bench)
{
    const Nti *nti = bench->nti;
    Mask present = mask_of_first(nti->symbols);
    for (int point = 0; point < PLANE_POINTS; point++)
        bench->bit_errors[point] = 0;
    for (int codeword = 0; present; codeword++) {
        Mask taken = bench->receiver.cancels ? nti->codeword_symbols[codeword] : present;
        detector_run(bench->detector, present, bench->qm, TRUE);
        FOR_EACH_BIT (symbol, taken)
            decide(bench, symbol);
        present &= ~taken;
        if (present)
            detector_cancel(bench->detector, taken, bench->values);
    }
}

gboolean trial_uncoded(const Trial *trial, TrialResult *result, GError **error)
{
    const Params *params = trial->params;
    g_autoptr(Codebook) codebook =
        config_codebook(params, params_int(params, "enb.antennas"), params_int(params, "ue.antennas"), error);
    if (!codebook)
        return FALSE;
    Bench *bench = bench_new(trial, codebook->entries[0].nti);
    Tally tally = tally_start(params);
    for (int64_t batch = 0; !tally_is_full(&tally); batch++) {
        send_batch(bench);
        receive_batch(bench);
        for (int point = 0; point < PLANE_POINTS; point++)
            tally_add(&tally, bench->bit_errors[point] > 0, bench->nti->symbols * bench->qm[0],
                      bench->bit_errors[point]);
        tally_tick(&tally);
        if (batch % PROGRESS_BATCHES == 0)
            trial_progress(trial, &tally);
    }
    double blocks = (double)tally.total.blocks, simulated_s = blocks * bench->tram_s;
    *result = (TrialResult){tally,
                            NAN,
                            NAN,
                            1 - (double)tally.total.errors / blocks,
                            simulated_s,
                            bench->fading ? simulated_s * bench->doppler_hz : NAN,
                            detector_cut_short(bench->detector)};
    bench_free(bench);
    return TRUE;
}
