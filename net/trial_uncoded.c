#include "net/trial_uncoded.h"

#include <stdlib.h>
#include <string.h>

#include "net/config.h"
#include "net/loop.h"
#include "net/ways.h"
#include "phy/bittrue/detector.h"
#include "phy/mimo/schemes.h"
#include "phy/modem/modem.h"

/* A batch has a TRAM at each point of a plane. Those with one choice are sent together, as a part. */
typedef struct {
    Plane values[2 * NTI_MAX_SYMBOLS], sent[2 * MAX_ANTENNAS];
    uint8_t bits[NTI_MAX_SYMBOLS][PLANE_POINTS * MODEM_MAX_QM];
    int bit_errors[PLANE_POINTS];
    struct {
        const LoopChoice *choice;
        int count, points[PLANE_POINTS];
    } part;

    Receiver receiver;
    int antennas;
    double tram_s;

    const PlaneKernels *planes;
    const ReceiverKernels *kernels;
    Modem *modem;
    Detector *detector;
    Medium *medium;
    Loop *loop;
    Random payloads;
} Bench;

/* Returns the time that a TRAM takes. */
static double place_units(const Nti *nti, const Grid *grid, Spots *spots)
{
    int earliest = nti->placement[0].symbol, latest = earliest;
    spots->count = nti->length;
    for (int unit = 0; unit < nti->length; unit++) {
        const Placement *place = &nti->placement[unit];
        int subcarrier = place->subcarrier + place->cluster * grid->prbs * PRB_SUBCARRIERS / nti->clusters;
        spots->frequency_mhz[unit] = subcarrier * grid->subcarrier_mhz;
        spots->offset_s[unit] = place->symbol * grid->symbol_s;
        earliest = MIN(earliest, place->symbol);
        latest = MAX(latest, place->symbol);
    }
    return (latest - earliest + 1) * grid->symbol_s;
}

static Bench *bench_new(const Trial *trial, const Trams *trams)
{
    const Params *params = trial->params;
    const Nti *nti = trams->schemes->pdata[0];
    Bench *bench = planes_allocate(sizeof(Bench));
    bench->receiver = receiver_at(params_choice(params, receiver_key(params)));
    bench->antennas = params_int(params, receive_antennas_key(params));
    bench->tram_s = trams->period_s;
    bench->planes = ISA_PICK(trial->isa, plane_kernels);
    bench->kernels = ISA_PICK(trial->isa, receiver_kernels);
    bench->modem = modem_new(trial->isa);
    bench->detector = detector_new(trial->isa);
    bench->medium = medium_new(trial, nti->antennas, &trams->spots);
    bench->loop = loop_new(trial, trams->schemes, trams->qm);
    bench->payloads = random_stream(trial->key, RANDOM_PAYLOAD, 0);
    return bench;
}

static void bench_free(Bench *bench)
{
    loop_free(bench->loop);
    medium_free(bench->medium);
    detector_free(bench->detector);
    modem_free(bench->modem);
    free(bench);
}

static void modulate(Bench *bench, int symbol, const uint8_t bits[])
{
    modem_map(bench->modem, bench->part.choice->qm[symbol], bits, bench->part.count, bench->values[2 * symbol].at,
              bench->values[2 * symbol + 1].at);
}

static void gather(const Bench *bench, const Plane batch[], Plane part[])
{
    int planes = medium_planes(bench->medium);
    if (bench->part.count == PLANE_POINTS) {
        memcpy(part, batch, planes * sizeof(Plane));
        return;
    }
    for (int plane = 0; plane < planes; plane++)
        for (int i = 0; i < bench->part.count; i++)
            part[plane].at[i] = batch[plane].at[bench->part.points[i]];
}

static void send_part(Bench *bench, const Observed heard[])
{
    const Nti *nti = bench->part.choice->nti;
    int count = bench->part.count;
    for (int symbol = 0; symbol < nti->symbols; symbol++) {
        random_fill_bits(&bench->payloads, count * bench->part.choice->qm[symbol], bench->bits[symbol]);
        modulate(bench, symbol, bench->bits[symbol]);
    }
    const Observed *units = detector_begin(bench->detector, bench->receiver, nti, bench->antennas, count);
    for (int unit = 0; unit < nti->length; unit++) {
        gather(bench, heard[unit].received, units[unit].received);
        bench->kernels->precode(nti, unit, mask_of_first(nti->symbols), bench->values, count, bench->sent);
        bench->planes->multiply(bench->antennas, nti->antennas, units[unit].channel, bench->sent, 1, count,
                                units[unit].received);
    }
}

/* Counts a symbol's errors, and leaves its decisions in `values`. */
static void decide(Bench *bench, int symbol)
{
    const Llr *llrs = detector_bits(bench->detector, symbol);
    uint8_t decided[PLANE_POINTS * MODEM_MAX_QM];
    for (int tram = 0, i = 0, qm = bench->part.choice->qm[symbol]; tram < bench->part.count; tram++) {
        int errors = 0;
        for (int bit = 0; bit < qm; bit++, i++) {
            decided[i] = llrs[i] < 0;
            errors += decided[i] != bench->bits[symbol][i];
        }
        bench->bit_errors[bench->part.points[tram]] += errors;
    }
    if (bench->receiver.cancels)
        modulate(bench, symbol, decided);
}

/* With no code to vouch for them, SIC cancels each codeword's decisions, right or wrong. */
static void receive_part(Bench *bench)
{
    const Nti *nti = bench->part.choice->nti;
    Mask present = mask_of_first(nti->symbols);
    for (int codeword = 0; present; codeword++) {
        Mask taken = bench->receiver.cancels ? nti->codeword_symbols[codeword] : present;
        detector_run(bench->detector, present, bench->part.choice->qm, TRUE);
        FOR_EACH_BIT (symbol, taken)
            decide(bench, symbol);
        present &= ~taken;
        if (present)
            detector_cancel(bench->detector, taken, bench->values);
    }
}

/* TRAMs follow each other in time. */
static void run_batch(Bench *bench, int64_t first_tram)
{
    double times_s[PLANE_POINTS];
    const LoopChoice *waiting[PLANE_POINTS];
    for (int point = 0; point < PLANE_POINTS; point++) {
        times_s[point] = (double)(first_tram + point) * bench->tram_s;
        bench->bit_errors[point] = 0;
    }
    medium_next(bench->medium);
    loop_choose(bench->loop, bench->medium, times_s, waiting);
    const Observed *heard = medium_hear(bench->medium, times_s);
    for (int first = 0; first < PLANE_POINTS; first++) {
        if (!waiting[first])
            continue;
        bench->part.choice = waiting[first];
        bench->part.count = 0;
        for (int point = first; point < PLANE_POINTS; point++)
            if (waiting[point] == bench->part.choice) {
                bench->part.points[bench->part.count++] = point;
                waiting[point] = NULL;
            }
        send_part(bench, heard);
        receive_part(bench);
    }
}

GPtrArray *uncoded_schemes(const Params *params, GError **error)
{
    g_autoptr(Codebook) codebook = config_codebook_on(params, NULL, params_int(params, transmit_antennas_key(params)),
                                                      params_int(params, receive_antennas_key(params)), error);
    if (!codebook)
        return NULL;
    GPtrArray *schemes = scheme_list_new();
    for (int i = 0; i < codebook->count; i++)
        scheme_list_add(schemes, nti_ref(codebook->entries[i].nti));
    return schemes;
}

TrialResult uncoded_send(const Trial *trial, const Trams *trams)
{
    Bench *bench = bench_new(trial, trams);
    Tally tally = tally_start(trial->params);
    int bits = ((const Nti *)trams->schemes->pdata[0])->symbols * trams->qm;
    while (!tally_is_full(&tally)) {
        run_batch(bench, tally.total.blocks);
        for (int point = 0; point < PLANE_POINTS; point++)
            tally_add(&tally, bench->bit_errors[point] > 0, bits, bench->bit_errors[point]);
        trial_end_batch(trial, &tally);
    }
    TrialResult result = trial_result(&tally, bench->tram_s);
    result.wavelengths = medium_wavelengths(bench->medium, result.simulated_s);
    result.cut_short = detector_cut_short(bench->detector);
    bench_free(bench);
    return result;
}

gboolean trial_uncoded(const Trial *trial, TrialResult *result, GError **error)
{
    g_autoptr(GPtrArray) schemes = uncoded_schemes(trial->params, error);
    if (!schemes)
        return FALSE;
    Grid grid = config_mac(trial->params).air.grid;
    Trams trams = {schemes, .qm = config_uncoded_qm(trial->params)};
    trams.period_s = place_units(schemes->pdata[0], &grid, &trams.spots);
    *result = uncoded_send(trial, &trams);
    return TRUE;
}
