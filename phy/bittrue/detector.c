#include "phy/bittrue/detector.h"

#include <math.h>
#include <stdlib.h>

#include "core/planes_kernel.h"
#include "phy/bittrue/ordered.h"
#include "phy/ml/ml_detector.h"
#include "phy/modem/modem.h"

#define BELOW_NOISE 0.01

struct Detector {
    Plane sinr[NTI_MAX_SYMBOLS], estimates[2 * NTI_MAX_SYMBOLS], sent[2 * MAX_ANTENNAS];
    Plane gain[2 * MAX_BLOCK_SYMBOLS * MAX_BLOCK_SYMBOLS], matched[2 * MAX_BLOCK_SYMBOLS];
    Llr bits[NTI_MAX_SYMBOLS][PLANE_POINTS * MODEM_MAX_QM];
    const CombinerKernels *combiner;
    const ReceiverKernels *kernels;
    const PlaneKernels *planes;
    Modem *modem;
    MlDetector *search;
    gboolean parts_groups;
    Alphabets alphabets;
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
    alphabets_fill(&detector->alphabets);
    return detector;
}

void detector_free(Detector *detector)
{
    modem_free(detector->modem);
    ml_detector_free(detector->search);
    free(detector->storage);
    free(detector);
}

void detector_part_groups(Detector *detector)
{
    detector->parts_groups = TRUE;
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
                                (Separated){detector->sinr, .estimates = detector->estimates});
}

static void demap_block(Detector *detector, NtiBlock members, const int qm[], gboolean hard)
{
    int points = detector->shape.points;
    FOR_EACH_BIT (symbol, members.symbols) {
        Plane noise;
        for (int point = 0; point < PLANE_POINTS; point++)
            noise.at[point] = hard ? 0 : 1 / detector->sinr[symbol].at[point];
        modem_demap(detector->modem, qm[symbol], detector->estimates[2 * symbol].at,
                    detector->estimates[2 * symbol + 1].at, noise.at, points, detector->bits[symbol]);
    }
}

/* Gives the members' numbers in the scheme. */
static void expose(Detector *detector, NtiBlock members, const int qm[], Exposed *block, int symbols[])
{
    block->symbols = 0;
    FOR_EACH_BIT (symbol, members.symbols) {
        symbols[block->symbols] = symbol;
        block->qm[block->symbols++] = qm[symbol];
    }
    detector->kernels->expose(detector->nti, members, detector->weighed, detector->shape.points, detector->gain,
                              detector->matched);
}

static void take_point(const Detector *detector, int point, Exposed *block)
{
    for (int i = 0; i < block->symbols * block->symbols; i++)
        block->gain[i] = detector->gain[2 * i].at[point] + detector->gain[2 * i + 1].at[point] * I;
    for (int i = 0; i < block->symbols; i++)
        block->matched[i] = detector->matched[2 * i].at[point] + detector->matched[2 * i + 1].at[point] * I;
}

static void order_block(Detector *detector, NtiBlock members, const int qm[], gboolean hard)
{
    Exposed block = {0};
    int symbols[MAX_BLOCK_SYMBOLS] = {0};
    expose(detector, members, qm, &block, symbols);
    for (int point = 0; point < detector->shape.points; point++) {
        float complex estimates[MAX_BLOCK_SYMBOLS];
        float sinr[MAX_BLOCK_SYMBOLS];
        take_point(detector, point, &block);
        ordered_separate(&detector->alphabets, &block, hard, estimates, sinr);
        for (int k = 0; k < block.symbols; k++) {
            detector->estimates[2 * symbols[k]].at[point] = crealf(estimates[k]);
            detector->estimates[2 * symbols[k] + 1].at[point] = cimagf(estimates[k]);
            detector->sinr[symbols[k]].at[point] = sinr[k];
        }
    }
}

/* The noise on a symbol's matched output has the power of its own gain. */
static void part_groups(const Nti *nti, const int symbols[], Exposed *block)
{
    int n = block->symbols;
    for (const Mask *group = nti->groups; group < nti->groups + nti->group_count; group++)
        for (int i = 0; i < n; i++)
            for (int k = i + 1; *group & BIT(symbols[i]) && k < n; k++) {
                double noise = MIN(crealf(block->gain[i * n + i]), crealf(block->gain[k * n + k]));
                if (!(*group & BIT(symbols[k])) && squared_magnitude(block->gain[i * n + k]) < BELOW_NOISE * noise)
                    block->gain[i * n + k] = block->gain[k * n + i] = 0;
            }
}

static void search_block(Detector *detector, NtiBlock members, const int qm[], gboolean hard)
{
    Exposed block = {0};
    int symbols[MAX_BLOCK_SYMBOLS] = {0}, labels[MAX_BLOCK_SYMBOLS];
    expose(detector, members, qm, &block, symbols);
    for (int point = 0; point < detector->shape.points; point++) {
        float nats[MAX_BLOCK_SYMBOLS][MODEM_MAX_QM];
        take_point(detector, point, &block);
        if (detector->parts_groups)
            part_groups(detector->nti, symbols, &block);
        if (hard)
            ml_decide(detector->search, block.symbols, block.qm, block.gain, block.matched, labels);
        else
            ml_detect(detector->search, block.symbols, block.qm, block.gain, block.matched, nats);
        for (int k = 0; k < block.symbols; k++)
            for (int bit = 0; bit < block.qm[k]; bit++) {
                float llr = !hard                                      ? nats[k][bit] * LLR_PER_NAT
                            : labels[k] >> (block.qm[k] - 1 - bit) & 1 ? -LLR_MAX
                                                                       : LLR_MAX;
                detector->bits[symbols[k]][point * block.qm[k] + bit] = (Llr)lrintf(CLAMP(llr, -LLR_MAX, LLR_MAX));
            }
    }
}

static void filter_block(Detector *detector, NtiBlock members, const int qm[], gboolean hard)
{
    if (mask_count(members.symbols) > 1 && detector->receiver.orders)
        order_block(detector, members, qm, hard);
    else
        separate(detector, members);
    demap_block(detector, members, qm, hard);
}

static void match_units(Detector *detector)
{
    for (int unit = 0; unit < detector->nti->length; unit++)
        detector->combiner->match(detector->shape, &detector->observed[unit], detector->weighed[unit]);
}

void detector_equalise(Detector *detector, Mask present)
{
    const Nti *nti = detector->nti;
    g_assert(!detector->receiver.searches && !detector->receiver.orders);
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
