#include "phy/bittrue/detector.h"

#include <math.h>
#include <stdlib.h>

#include "core/planes_kernel.h"
#include "phy/ml/ml_detector.h"
#include "phy/modem/modem.h"

struct Detector {
    Plane sinr[NTI_MAX_SYMBOLS], estimates[2 * NTI_MAX_SYMBOLS], sent[2 * MAX_ANTENNAS];
    Plane gain[2 * MAX_BLOCK_SYMBOLS * MAX_BLOCK_SYMBOLS], matched[2 * MAX_BLOCK_SYMBOLS];
    Llr bits[NTI_MAX_SYMBOLS][PLANE_POINTS * MODEM_MAX_QM];
    const CombinerKernels *combiner;
    const ReceiverKernels *kernels;
    const PlaneKernels *planes;
    Modem *modem;
    MlDetector *search;
    Plane *storage;
    int capacity;

    Receiver receiver;
    const Nti *nti;
    Shape shape;
    Observed observed[NTI_MAX_UNITS];
    Matched weighed[NTI_MAX_UNITS];
};

Detector *detector_new(Isa isa)
{
    Detector *detector = planes_allocate(sizeof(Detector));
    detector->combiner = ISA_PICK(isa, combiner_kernels);
    detector->kernels = ISA_PICK(isa, receiver_kernels);
    detector->planes = ISA_PICK(isa, plane_kernels);
    detector->modem = modem_new(isa);
    detector->search = ml_detector_new(isa);
    return detector;
}

void detector_free(Detector *detector)
{
    modem_free(detector->modem);
    ml_detector_free(detector->search);
    free(detector->storage);
    free(detector);
}

const Observed *detector_begin(Detector *detector, Receiver receiver, const Nti *nti, int antennas, int points)
{
    int rx = antennas, tx = nti->antennas, observed = 2 * rx + 2 * rx * tx + 2 * rx * rx,
        each = observed + 2 * tx * tx + 2 * tx;
    if (each * nti->length > detector->capacity) {
        free(detector->storage);
        detector->capacity = each * nti->length;
        detector->storage = planes_new(detector->capacity);
    }
    detector->receiver = receiver;
    detector->nti = nti;
    detector->shape = (Shape){rx, tx, points};
    for (int unit = 0; unit < nti->length; unit++) {
        Plane *first = detector->storage + unit * each, *covariance = first + observed - 2 * rx * rx,
              *weighed = first + observed;
        detector->observed[unit] = (Observed){first + 2 * rx, covariance, receiver.whitens ? covariance : NULL, first};
        detector->weighed[unit] = (Matched){weighed, weighed + tx * tx, weighed + 2 * tx * tx};
    }
    return detector->observed;
}

void detector_believe(Detector *detector)
{
    for (int unit = 0; detector->receiver.whitens && unit < detector->nti->length; unit++)
        detector->observed[unit].believed += detector->shape.receivers * detector->shape.receivers;
    detector->receiver.whitens = FALSE;
}

void detector_cancel(Detector *detector, Mask symbols, const Plane values[])
{
    Shape shape = detector->shape;
    for (int unit = 0; unit < detector->nti->length; unit++) {
        const Observed *observed = &detector->observed[unit];
        detector->kernels->precode(detector->nti, unit, symbols, values, shape.points, detector->sent);
        detector->planes->multiply(shape.receivers, shape.transmitters, observed->channel, detector->sent, -1,
                                   shape.points, observed->received);
    }
}

static void separate(Detector *detector, NtiBlock members)
{
    detector->kernels->separate(detector->receiver, detector->nti, members, detector->weighed, detector->shape.points,
                                (Separated){detector->sinr, detector->estimates});
}

static void filter_block(Detector *detector, NtiBlock members, const int qm[], gboolean hard)
{
    int points = detector->shape.points;
    separate(detector, members);
    FOR_EACH_BIT (symbol, members.symbols) {
        Plane noise;
        for (int point = 0; point < PLANE_POINTS; point++)
            noise.at[point] = hard ? 0 : 1 / detector->sinr[symbol].at[point];
        modem_demap(detector->modem, qm[symbol], detector->estimates[2 * symbol].at,
                    detector->estimates[2 * symbol + 1].at, noise.at, points, detector->bits[symbol]);
    }
}

static void take_point(const Plane planes[], int count, int point, float complex out[])
{
    for (int i = 0; i < count; i++)
        out[i] = planes[2 * i].at[point] + planes[2 * i + 1].at[point] * I;
}

static void search_block(Detector *detector, NtiBlock members, const int qm[], gboolean hard)
{
    int n = 0, symbols[MAX_BLOCK_SYMBOLS], own_qm[MAX_BLOCK_SYMBOLS], labels[MAX_BLOCK_SYMBOLS];
    FOR_EACH_BIT (symbol, members.symbols) {
        symbols[n] = symbol;
        own_qm[n++] = qm[symbol];
    }
    detector->kernels->expose(detector->nti, members, detector->weighed, detector->shape.points, detector->gain,
                              detector->matched);
    for (int point = 0; point < detector->shape.points; point++) {
        float complex gain[MAX_BLOCK_SYMBOLS * MAX_BLOCK_SYMBOLS], matched[MAX_BLOCK_SYMBOLS];
        float nats[MAX_BLOCK_SYMBOLS][MODEM_MAX_QM];
        take_point(detector->gain, n * n, point, gain);
        take_point(detector->matched, n, point, matched);
        if (hard)
            ml_decide(detector->search, n, own_qm, gain, matched, labels);
        else
            ml_detect(detector->search, n, own_qm, gain, matched, nats);
        for (int k = 0; k < n; k++)
            for (int bit = 0; bit < own_qm[k]; bit++) {
                float llr = !hard                                    ? nats[k][bit] * LLR_PER_NAT
                            : labels[k] >> (own_qm[k] - 1 - bit) & 1 ? -LLR_MAX
                                                                     : LLR_MAX;
                detector->bits[symbols[k]][point * own_qm[k] + bit] = (Llr)lrintf(CLAMP(llr, -LLR_MAX, LLR_MAX));
            }
    }
}

static void match_units(Detector *detector)
{
    for (int unit = 0; unit < detector->nti->length; unit++)
        detector->combiner->match(detector->shape, &detector->observed[unit], detector->weighed[unit]);
}

void detector_equalise(Detector *detector, Mask present)
{
    const Nti *nti = detector->nti;
    g_assert(!detector->receiver.searches);
    match_units(detector);
    for (const NtiBlock *block = nti->blocks; block < nti->blocks + nti->block_count; block++)
        if (block->symbols & present)
            separate(detector, (NtiBlock){block->symbols & present, block->units});
}

const Plane *detector_estimate(const Detector *detector, int symbol)
{
    return &detector->estimates[2 * symbol];
}

void detector_run(Detector *detector, Mask present, const int qm[], gboolean hard)
{
    const Nti *nti = detector->nti;
    match_units(detector);
    for (const NtiBlock *block = nti->blocks; block < nti->blocks + nti->block_count; block++) {
        NtiBlock members = {block->symbols & present, block->units};
        /* For a symbol on its own, the demapper is the search. */
        if (mask_count(members.symbols) > 1 && detector->receiver.searches)
            search_block(detector, members, qm, hard);
        else if (members.symbols)
            filter_block(detector, members, qm, hard);
    }
}

const Llr *detector_bits(const Detector *detector, int symbol)
{
    return detector->bits[symbol];
}

const Plane *detector_sinr(const Detector *detector, int symbol)
{
    return detector->receiver.searches ? NULL : &detector->sinr[symbol];
}

gboolean detector_cut_short(const Detector *detector)
{
    return ml_detector_cut_short(detector->search) > 0;
}
