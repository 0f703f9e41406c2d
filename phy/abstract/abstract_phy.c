#include "phy/abstract/abstract_phy.h"

#include <stdlib.h>
#include <string.h>

#include "core/units.h"
#include "phy/abstract/reception.h"

struct AbstractPhy {
    const Information *information;
    const ReceiverKernels *kernels;
    Reception *reception;
    Plane *merged;     /* a plane for each symbol, where the precoder changes across the band */
    const Plane *sinr; /* that, or the reception's */
    int points;
};

AbstractPhy *abstract_phy_new(Grid grid, const Information *information, Isa isa)
{
    AbstractPhy *phy = g_new0(AbstractPhy, 1);
    phy->information = information;
    phy->kernels = ISA_PICK(isa, receiver_kernels);
    phy->reception = reception_new(grid, isa);
    phy->merged = planes_new(NTI_MAX_SYMBOLS);
    return phy;
}

void abstract_phy_free(AbstractPhy *phy)
{
    reception_free(phy->reception);
    free(phy->merged);
    g_free(phy);
}

/* The SINR of the codewords that are `present`, each PRB with its own scheme. */
static void find_sinr(AbstractPhy *phy, const Transmission *transmission, Mask present)
{
    int per_prb = phy->points / transmission->prb_count;
    Mask symbols = nti_symbols_of(transmission->schemes[0], present);
    for (int first = 0, end = 0; first < transmission->prb_count; first = end) {
        while (end < transmission->prb_count && transmission->schemes[end] == transmission->schemes[first])
            end++;
        phy->sinr = reception_sinr(phy->reception, transmission->schemes[first], symbols, symbols);
        if (end - first == transmission->prb_count)
            return;
        FOR_EACH_BIT (symbol, symbols)
            memcpy(phy->merged[symbol].at + first * per_prb, phy->sinr[symbol].at + first * per_prb,
                   sizeof(float) * (end - first) * per_prb);
    }
    phy->sinr = phy->merged;
}

static double mean_information(const AbstractPhy *phy, Mask symbols, int qm)
{
    double sum = 0;
    FOR_EACH_BIT (symbol, symbols) {
        Plane per_bit;
        information_map(phy->information, qm, &phy->sinr[symbol], phy->points, &per_bit);
        sum += phy->kernels->total(&per_bit, phy->points);
    }
    return sum / (mask_count(symbols) * phy->points);
}

/* The one SINR that gives the same information. Where that saturates, the weakest symbol decides. */
static double effective_sinr_db(const AbstractPhy *phy, Mask symbols, int qm, double per_bit)
{
    float least = INFINITY, most = 0;
    FOR_EACH_BIT (symbol, symbols)
        for (int point = 0; point < phy->points; point++) {
            least = MIN(least, phy->sinr[symbol].at[point]);
            most = MAX(most, phy->sinr[symbol].at[point]);
        }
    double sinr = information_sinr(phy->information, qm, per_bit);
    return to_db(MAX(CLAMP(sinr, least, most), 1e-10));
}

Outcome abstract_phy_receive(AbstractPhy *phy, const Scene *scene, const Ether *ether, const Transmission *transmission,
                             Random *random, gboolean with_sinr)
{
    Outcome outcome = {0};
    BlockModel combined[MAX_CODEWORDS];
    phy->points = reception_begin(phy->reception, scene, ether, transmission->prbs, transmission->prb_count);
    find_sinr(phy, transmission, transmission->sent);
    for (Mask untried = transmission->sent; untried;) {
        int index = mask_first(untried);
        const Codeword *codeword = &transmission->codewords[index];
        Mask symbols = transmission->schemes[0]->codeword_symbols[index];
        double per_bit = mean_information(phy, symbols, codeword->format.qm);
        if (with_sinr)
            outcome.sinr_db[index] = effective_sinr_db(phy, symbols, codeword->format.qm, per_bit);
        if (codeword->soft->luck == 0)
            codeword->soft->luck = random_uniform(random);
        combined[index] = codeword->soft->model;
        block_model_add(&combined[index], phy->information, &codeword->format, per_bit);
        untried &= ~BIT(index);
        if (block_model_error(&combined[index], phy->information) > codeword->soft->luck)
            continue;
        outcome.decoded |= BIT(index);
        /* Only a codeword that decoded can be cancelled. Those that failed before it then get another try. */
        if (scene->receiver.cancels && outcome.decoded != transmission->sent) {
            untried = transmission->sent & ~outcome.decoded;
            find_sinr(phy, transmission, untried);
        }
    }
    FOR_EACH_BIT (index, transmission->sent)
        transmission->codewords[index].soft->model = combined[index];
    return outcome;
}
