#include "phy/abstract/block_model.h"

#include <float.h>
#include <math.h>

#include "phy/abstract/error_curves.h"
#include "phy/modem/modem.h"

enum { MAX_LEVELS = MODEM_MAX_QM / 2, MAX_COPIES = MODEM_MAX_QM * BLOCK_MODEL_TRANSMISSIONS, ONE_COPY = 16 };

/* Sums over the bits of a circular buffer: of their information, of its square, and of the systematic bits' part. */
typedef struct {
    double information, squares, systematic;
} Tally;

/* `count` copies of a stretch of the buffer. Position p is bit (p + shift) % qm of its symbol. */
typedef struct {
    int arc, count, shift;
} Copies;

/* One code block stands for all. Of several, only the first has filler bits. */
static CodeBlock code_block_of(const BlockModel *model)
{
    const Segmentation *split = &model->segmentation;
    return (CodeBlock){
        .size = split->large_size, .filler = split->blocks == 1 ? split->filler : 0, .code = split->code};
}

/* The transport block, counted in such code blocks. */
static float code_block_shares(const BlockModel *model)
{
    const Segmentation *split = &model->segmentation;
    return split->concatenated ? (float)segmentation_bits_before(split, split->blocks) / (float)split->large_size
                               : (float)split->blocks;
}

static float bounded(double per_bit)
{
    return per_bit > 0 ? (float)MIN(per_bit, 1) : 0;
}

static BlockArc arc_of(const BlockModel *model, const BlockFormat *format, double per_bit)
{
    g_assert(format->tbs == model->tbs && format->code == model->segmentation.code);
    float length = (float)format->coded_bits / code_block_shares(model);
    int whole_symbols = format->qm * (int)(length / (float)format->qm);
    return (BlockArc){
        .per_bit = bounded(per_bit),
        .length = length,
        .start = channel_codes[format->code].start(code_block_of(model), format, whole_symbols),
        .qm = format->qm,
        .copies_16ths = ONE_COPY,
    };
}

void block_model_add(BlockModel *model, const Information *information, const BlockFormat *format, double per_bit)
{
    (void)information;
    if (model->arc_count == 0) {
        model->tbs = format->tbs;
        model->segmentation = channel_codes[format->code].segment(format->tbs);
    }
    g_assert(model->arc_count < BLOCK_MODEL_TRANSMISSIONS);
    model->arcs[model->arc_count++] = arc_of(model, format, per_bit);
}

gboolean block_model_repeats(const BlockModel *model, const BlockFormat *format)
{
    if (model->arc_count == 0)
        return FALSE;
    BlockArc last = model->arcs[model->arc_count - 1], next = arc_of(model, format, 0);
    return next.start == last.start && next.length == last.length && next.qm == last.qm;
}

/* Unequal copies count as (sum of SINRs)^2 / (sum of squared SINRs) equal ones. This is an arc's part of the latter. */
static double squared_sinrs(const BlockArc *arc, double sinr)
{
    return sinr * sinr * ONE_COPY / arc->copies_16ths;
}

void block_model_repeat(BlockModel *model, const Information *information, double per_bit, double summed_per_bit)
{
    g_assert(model->arc_count > 0);
    BlockArc *arc = &model->arcs[model->arc_count - 1];
    double earlier = information_sinr(information, arc->qm, arc->per_bit);
    double now = information_sinr(information, arc->qm, per_bit);
    double copies = (earlier + now) * (earlier + now) / (squared_sinrs(arc, earlier) + now * now);
    arc->copies_16ths = lround(ONE_COPY * MIN(copies, BLOCK_MODEL_TRANSMISSIONS));
    arc->per_bit = bounded(summed_per_bit);
}

/* Lists how the transmissions cover `position`. Laps that are `cycle` apart begin at the same bit of a symbol. */
static int list_copies(const BlockModel *model, double position, Copies *copies)
{
    int length = code_block_buffer_bits(code_block_of(model)), count = 0;
    for (int index = 0; index < model->arc_count; index++) {
        const BlockArc *arc = &model->arcs[index];
        int shift = (position < arc->start ? length : 0) - arc->start;
        if (position + shift >= arc->length)
            continue;
        int laps = 1 + (int)((arc->length - position - shift) / length);
        int cycle = (arc->qm | length) % 2 ? arc->qm : arc->qm / 2;
        for (int lap = 0; lap < MIN(laps, cycle); lap++)
            copies[count++] = (Copies){index, (laps - lap + cycle - 1) / cycle, shift + (cycle + lap) * length};
    }
    return count;
}

/* The SINR of a QPSK bit that is as good as the sum of the soft bits at `position`. Copies on the same level of the
 * same QAM repeat a whole axis of a symbol, and gain what was measured for that. Other copies, and those of 8PSK, fail
 * independently, and their soft bits add like Gaussian ones. */
static double combine_bit(const BlockModel *model, const Information *information, const double *sinrs,
                          const Copies *copies, int count, int position)
{
    int kinds[MAX_COPIES];
    for (int i = 0; i < count; i++) {
        int qm = model->arcs[copies[i].arc].qm;
        kinds[i] = qm * MAX_LEVELS + (position + copies[i].shift) % qm / 2;
    }
    double qpsk_sinr = 0;
    for (int i = 0; i < count; i++) {
        int kind = kinds[i], qm = kind / MAX_LEVELS;
        if (!kind)
            continue;
        double sum = 0, squares = 0, levels[MAX_LEVELS];
        for (int k = i; k < count; k++)
            if (kinds[k] == kind) {
                double sinr = sinrs[copies[k].arc];
                sum += copies[k].count * sinr;
                squares += copies[k].count * squared_sinrs(&model->arcs[copies[k].arc], sinr);
                kinds[k] = 0;
            }
        double equals = sum * sum / squares;
        gboolean has_axes = qm % 2 == 0;
        information_levels(
            information, qm,
            has_axes ? error_curves_combined_sinr(model->segmentation.code, qm, equals, sum) : sum / equals, levels);
        qpsk_sinr += (has_axes ? 1 : equals) * levels[kind % MAX_LEVELS];
    }
    return qpsk_sinr;
}

/* The mean information of the bits around `position`, over one period of the copies' patterns of levels. */
static double stretch_information(const BlockModel *model, const Information *information, const double *sinrs,
                                  double position)
{
    Copies copies[MAX_COPIES];
    int count = list_copies(model, position, copies), period = 1;
    if (count == 0)
        return 0;
    if (count == 1 && copies[0].count == 1 && model->arcs[copies[0].arc].copies_16ths == ONE_COPY)
        return model->arcs[copies[0].arc].per_bit;
    for (int i = 0; i < count; i++) {
        int qm = model->arcs[copies[i].arc].qm;
        for (int step = period; qm > 2 && period % qm;)
            period += step;
    }
    double sum = 0;
    for (int phase = 0; phase < period; phase++)
        sum += information_per_bit(information, 2, combine_bit(model, information, sinrs, copies, count, phase));
    return sum / period;
}

static int insert_sorted(double *values, int count, double value)
{
    int at = count;
    for (; at > 0 && values[at - 1] > value; at--)
        values[at] = values[at - 1];
    values[at] = value;
    return count + 1;
}

static void tally_stretch(Tally *tally, const BlockModel *model, double from, double to, double per_bit)
{
    double systematic_end = code_block_systematic_bits(code_block_of(model));
    tally->information += (to - from) * per_bit;
    tally->squares += (to - from) * per_bit * per_bit;
    tally->systematic += (MIN(to, systematic_end) - MIN(from, systematic_end)) * per_bit;
}

/* Between the ends of the arcs, every bit has been sent alike. */
static Tally tally_buffer(const BlockModel *model, const Information *information)
{
    int length = code_block_buffer_bits(code_block_of(model)), count = 2;
    const BlockArc *only = model->arcs;
    Tally tally = {0};
    if (model->arc_count == 1 && only->copies_16ths == ONE_COPY && (double)only->start + only->length <= length) {
        tally_stretch(&tally, model, only->start, (double)only->start + only->length, only->per_bit);
        return tally;
    }
    double edges[2 * BLOCK_MODEL_TRANSMISSIONS + 2] = {0, length}, sinrs[BLOCK_MODEL_TRANSMISSIONS];
    for (int index = 0; index < model->arc_count; index++) {
        const BlockArc *arc = &model->arcs[index];
        double end = (double)arc->start + arc->length;
        count = insert_sorted(edges, insert_sorted(edges, count, arc->start), end - length * (int)(end / length));
        sinrs[index] = information_sinr(information, arc->qm, arc->per_bit);
    }
    for (int edge = 0; edge + 1 < count; edge++) {
        double from = edges[edge], to = edges[edge + 1];
        if (to > from)
            tally_stretch(&tally, model, from, to, stretch_information(model, information, sinrs, (from + to) / 2));
    }
    return tally;
}

/* The curves are those of the modulation that brought the most information. */
static int leading_modulation(const BlockModel *model)
{
    double brought[MODEM_MAX_QM + 1] = {0};
    int best = model->arcs[0].qm;
    for (int index = 0; index < model->arc_count; index++) {
        const BlockArc *arc = &model->arcs[index];
        brought[arc->qm] += arc->per_bit * arc->length;
        best = brought[arc->qm] > brought[best] ? arc->qm : best;
    }
    return best;
}

/* The bits that the decoder must find in one code block. */
static double unknown_bits(const BlockModel *model)
{
    gboolean own_checks = model->segmentation.blocks > 1 && !model->segmentation.concatenated;
    return (double)(model->tbs + CRC_BITS) / code_block_shares(model) + (own_checks ? CRC_BITS : 0);
}

/* LTE's two sizes of code block are close, and the larger stands for both. Concatenated ones can be far apart. */
static double any_block_error(const Segmentation *split, int qm, double redundancy, double sinr)
{
    int smalls = split->concatenated ? split->small_blocks : 0;
    double error = error_curves_error(split->code, qm, split->large_size, redundancy, sinr, split->blocks - smalls);
    if (smalls > 0)
        error += (1 - error) * error_curves_error(split->code, qm, split->small_size, redundancy, sinr, smalls);
    return error;
}

double block_model_error(const BlockModel *model, const Information *information)
{
    if (model->arc_count == 0)
        return 1;
    Tally tally = tally_buffer(model, information);
    if (tally.information <= 0)
        return 1;
    /* The buffer stands as one whose bits are either unsent or equally good, with the same two sums. So equal bits
     * count in full, and a retransmission lost in a fade leaves the code rate where it was. */
    double per_bit = tally.squares / tally.information, sent = tally.information / per_bit;
    CodeBlock block = code_block_of(model);
    double redundancy = error_curves_redundancy(block.code, unknown_bits(model), sent);
    int usual_systematic = code_block_systematic_bits(block) - code_block_first_start(block);
    per_bit *= error_curves_efficiency(block.code, redundancy, tally.systematic / (per_bit * usual_systematic));
    int qm = leading_modulation(model);
    return any_block_error(&model->segmentation, qm, redundancy, information_sinr(information, qm, per_bit));
}

/* Sets the information of the model's only transmission. */
static double error_at(BlockModel *model, const Information *information, double per_bit)
{
    model->arcs[0].per_bit = bounded(per_bit);
    return block_model_error(model, information);
}

double block_model_required(const Information *information, const BlockFormat *format, double bler)
{
    BlockModel model = {0};
    block_model_add(&model, information, format, 1);
    if (block_model_error(&model, information) > bler)
        return 2;
    double too_little = 0, enough = 1;
    for (int halving = 0; halving < FLT_MANT_DIG; halving++) {
        double middle = (too_little + enough) / 2;
        *(error_at(&model, information, middle) > bler ? &too_little : &enough) = middle;
    }
    return enough;
}
