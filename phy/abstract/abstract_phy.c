#include "phy/abstract/abstract_phy.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "phy/abstract/effective.h"
#include "phy/abstract/reception.h"
#include "phy/abstract/spread_sinr.h"
#include "phy/ml/ml_model.h"

#define SATURATED 0.999F /* information per bit that no longer tells the SINR */

typedef struct {
    Plane merged[NTI_MAX_SYMBOLS]; /* where the precoder changes across the band */
    Plane believed[NTI_MAX_SYMBOLS];
    Plane searched[NTI_MAX_SYMBOLS], alone[MAX_BLOCK_SYMBOLS];
    Plane sums[MAX_CODEWORDS][NTI_MAX_SYMBOLS]; /* what each codeword would keep as its sinr_sums */
} Workspace;

typedef struct {
    Phy phy;
    PhySetup setup;
    Reception *reception;
    Workspace *planes;

    /* Of the transmission being received. */
    const Scene *scene;
    const Transmission *transmission;
    int points;
    Mask measured; /* the codewords that were on the air for `sinr` */
    const Plane *sinr;
    gboolean with_sinr;
    Mask doomed; /* codewords that are taken to fail, whatever their luck */
    BlockModel combined[MAX_CODEWORDS];
    int summed_symbols[MAX_CODEWORDS];
    double error[MAX_CODEWORDS];
    Outcome outcome;
} AbstractPhy;

static int qm_of(const Transmission *transmission, int symbol)
{
    int codeword = 0;
    while (!(transmission->schemes[0]->codeword_symbols[codeword] & BIT(symbol)))
        codeword++;
    return transmission->codewords[codeword].format.qm;
}

/* Turns the MMSE SINRs of one block's members into those that carry as much as the search does. */
static void search_block(AbstractPhy *phy, const Nti *nti, Mask members)
{
    Workspace *planes = phy->planes;
    const Plane *mmse[MAX_BLOCK_SYMBOLS] = {0}, *alone[MAX_BLOCK_SYMBOLS] = {0};
    Plane per_bit[MAX_BLOCK_SYMBOLS], *out[MAX_BLOCK_SYMBOLS] = {0};
    int qm[MAX_BLOCK_SYMBOLS] = {0}, count = 0;
    FOR_EACH_BIT (symbol, members) {
        planes->alone[count] = reception_sinr(phy->reception, nti, BIT(symbol))[symbol];
        mmse[count] = &planes->searched[symbol];
        alone[count] = &planes->alone[count];
        out[count] = &per_bit[count];
        qm[count++] = qm_of(phy->transmission, symbol);
    }
    ml_model_information(phy->setup.isa, phy->setup.information, count, qm, mmse, alone, phy->points, out);
    count = 0;
    FOR_EACH_BIT (symbol, members) {
        for (int point = 0; point < phy->points; point++) {
            float *sinr = &planes->searched[symbol].at[point];
            float equal = (float)information_sinr(phy->setup.information, qm[count], per_bit[count].at[point]);
            *sinr = per_bit[count].at[point] < SATURATED ? equal : fmaxf(*sinr, equal);
        }
        count++;
    }
}

static const Plane *scheme_sinr(AbstractPhy *phy, const Nti *nti, Mask symbols)
{
    const Plane *sinr = reception_sinr(phy->reception, nti, symbols);
    if (!phy->scene->receiver.searches)
        return sinr;
    memcpy(phy->planes->searched, sinr, nti->symbols * sizeof *sinr);
    for (int b = 0; b < nti->block_count; b++)
        if (mask_count(nti->blocks[b].symbols & symbols) > 1)
            search_block(phy, nti, nti->blocks[b].symbols & symbols);
    return phy->planes->searched;
}

/* The SINR of the codewords that are `present`, each PRB with its own scheme. */
static const Plane *find_sinr(AbstractPhy *phy, Mask present)
{
    const Transmission *transmission = phy->transmission;
    int per_prb = phy->points / transmission->prb_count;
    Mask symbols = nti_symbols_of(transmission->schemes[0], present);
    for (int first = 0, end = 0; first < transmission->prb_count; first = end) {
        const Nti *nti = reception_scheme(phy->reception, end++);
        while (end < transmission->prb_count &&
               (transmission->schemes[end] == nti || reception_scheme(phy->reception, end) == nti))
            end++;
        const Plane *sinr = scheme_sinr(phy, nti, symbols);
        if (end - first == transmission->prb_count)
            return sinr;
        FOR_EACH_BIT (symbol, symbols)
            memcpy(phy->planes->merged[symbol].at + first * per_prb, sinr[symbol].at + first * per_prb,
                   sizeof(float) * (end - first) * per_prb);
    }
    return phy->planes->merged;
}

static const Plane *despread(const AbstractPhy *phy, Mask symbols, const Plane believed[], const Plane sinr[],
                             Plane out[])
{
    if (!phy->setup.grid.uplink)
        return sinr;
    Sampled sampled = {believed, sinr, phy->points, believed == sinr ? 0 : reception_scatter(phy->reception)};
    spread_sinr(phy->transmission, phy->scene->receiver.filter, symbols, sampled, out);
    return out;
}

static const Plane *find_useful_sinr(AbstractPhy *phy, Mask present)
{
    Workspace *planes = phy->planes;
    const Nti *nti = phy->transmission->schemes[0];
    Mask symbols = nti_symbols_of(nti, present);
    if (!reception_is_misled(phy->reception)) {
        const Plane *sinr = find_sinr(phy, present);
        return despread(phy, symbols, sinr, sinr, planes->merged);
    }
    reception_take_belief(phy->reception, TRUE);
    memcpy(planes->believed, find_sinr(phy, present), nti->symbols * sizeof(Plane));
    reception_take_belief(phy->reception, FALSE);
    memmove(planes->merged, find_sinr(phy, present), nti->symbols * sizeof(Plane));
    despread(phy, symbols, planes->believed, planes->merged, planes->merged);
    despread(phy, symbols, planes->believed, planes->believed, planes->believed);
    FOR_EACH_BIT (symbol, symbols)
        effective_mislead(&planes->believed[symbol], phy->points, &planes->merged[symbol]);
    return planes->merged;
}

static Effective no_symbols(const AbstractPhy *phy, int qm, gboolean with_sinr)
{
    return (Effective){phy->setup.information, qm, .with_sinr = with_sinr};
}

/* They may have been sampled more finely, or less. */
static void add_earlier_sums(const AbstractPhy *phy, const SoftState *soft, int symbol, Plane *sum)
{
    const Plane *earlier = &soft->sinr_sums[symbol % soft->summed_symbols];
    for (int point = 0; point < phy->points; point++)
        sum->at[point] += earlier->at[point * soft->summed_points / phy->points];
}

/* A repeat has as many PRBs, so its points pair off with the earlier ones. Its scheme may give the codeword another
 * number of symbols; the shorter list then goes round. Returns the mean information at the sums. */
static double sum_copies(AbstractPhy *phy, int index, gboolean repeats)
{
    const Codeword *codeword = &phy->transmission->codewords[index];
    const SoftState *soft = codeword->soft;
    Mask symbols = phy->transmission->schemes[0]->codeword_symbols[index], left = symbols;
    Effective summed = no_symbols(phy, codeword->format.qm, FALSE);
    phy->summed_symbols[index] = MAX(mask_count(symbols), repeats ? soft->summed_symbols : 0);
    for (int i = 0; i < phy->summed_symbols[index]; i++, left = left & (left - 1) ? left & (left - 1) : symbols) {
        Plane *sum = &phy->planes->sums[index][i];
        *sum = phy->sinr[mask_first(left)];
        if (repeats)
            add_earlier_sums(phy, soft, i, sum);
        effective_add(&summed, sum, phy->points);
    }
    return effective_per_bit(&summed);
}

static void combine(AbstractPhy *phy, int index, double per_bit)
{
    const Codeword *codeword = &phy->transmission->codewords[index];
    BlockModel *model = &phy->combined[index];
    *model = codeword->soft->model;
    gboolean repeats = codeword->soft->sinr_sums && block_model_repeats(model, &codeword->format);
    double summed_per_bit = repeats || codeword->same_next ? sum_copies(phy, index, repeats) : 0;
    if (repeats)
        block_model_repeat(model, phy->setup.information, per_bit, summed_per_bit);
    else
        block_model_add(model, phy->setup.information, &codeword->format, per_bit);
}

static void keep(const AbstractPhy *phy, int index)
{
    const Codeword *codeword = &phy->transmission->codewords[index];
    SoftState *soft = codeword->soft;
    soft->model = phy->combined[index];
    g_clear_pointer(&soft->sinr_sums, free);
    if (!codeword->same_next)
        return;
    soft->summed_symbols = phy->summed_symbols[index];
    soft->summed_points = phy->points;
    soft->sinr_sums =
        memcpy(planes_new(soft->summed_symbols), phy->planes->sums[index], soft->summed_symbols * sizeof(Plane));
}

/* A block's luck is drawn once: it fails for as long as its error probability is above that. */
static gboolean attempt(void *data, int index, Mask present)
{
    AbstractPhy *phy = data;
    const Codeword *codeword = &phy->transmission->codewords[index];
    const Information *information = phy->setup.information;
    if (present != phy->measured)
        phy->sinr = find_useful_sinr(phy, present);
    phy->measured = present;
    Effective effective = no_symbols(phy, codeword->format.qm, phy->with_sinr);
    FOR_EACH_BIT (symbol, phy->transmission->schemes[0]->codeword_symbols[index])
        effective_add(&effective, &phy->sinr[symbol], phy->points);
    phy->outcome.sinr_db[index] = phy->with_sinr ? effective_sinr_db(&effective) : NAN;
    phy->outcome.bit_errors[index] = -1;
    combine(phy, index, effective_per_bit(&effective));
    phy->error[index] = block_model_error(&phy->combined[index], information);
    Random luck =
        random_stream(phy->setup.key, RANDOM_DECODING, random_pair(phy->transmission->user, codeword->serial));
    return !(phy->doomed & BIT(index)) && phy->error[index] < random_uniform(&luck);
}

static AbstractPhy *begin(Phy *base, const Scene *scene, const Ether *ether, const Transmission *transmission,
                          gboolean with_sinr)
{
    AbstractPhy *phy = (AbstractPhy *)base;
    phy->scene = scene;
    phy->transmission = transmission;
    phy->with_sinr = with_sinr;
    phy->measured = phy->doomed = 0;
    phy->points = reception_receive(phy->reception, scene, ether, transmission);
    return phy;
}

static Outcome receive(Phy *base, const Scene *scene, const Ether *ether, const Transmission *transmission,
                       gboolean with_sinr)
{
    AbstractPhy *phy = begin(base, scene, ether, transmission, with_sinr);
    phy->outcome.decoded = phy_decode_in_turn(transmission, scene->receiver.cancels, attempt, phy);
    FOR_EACH_BIT (index, transmission->sent & ~phy->outcome.decoded)
        keep(phy, index);
    return phy->outcome;
}

/* A codeword fails if it does so with all cancelled that can decode without its help. */
void abstract_phy_predict(Phy *phy, const Scene *scene, const Ether *ether, const Transmission *transmission,
                          double error[MAX_CODEWORDS])
{
    AbstractPhy *own = begin(phy, scene, ether, transmission, FALSE);
    double earlier = 0; /* the chance that one fails which must decode first */
    FOR_EACH_BIT (index, transmission->sent) {
        own->doomed = BIT(index);
        phy_decode_in_turn(transmission, scene->receiver.cancels, attempt, own);
        error[index] = earlier + (1 - earlier) * own->error[index];
        earlier = transmission->in_order ? error[index] : 0;
    }
}

static void destroy(Phy *base)
{
    AbstractPhy *phy = (AbstractPhy *)base;
    reception_free(phy->reception);
    free(phy->planes);
    g_free(phy);
}

Phy *abstract_phy_new(const PhySetup *setup)
{
    AbstractPhy *phy = g_new0(AbstractPhy, 1);
    phy->phy = (Phy){receive, destroy};
    phy->setup = *setup;
    phy->reception = reception_new(setup->grid, setup->isa);
    reception_estimate_with(phy->reception, setup->wiener);
    phy->planes = planes_allocate(sizeof(Workspace));
    return &phy->phy;
}
