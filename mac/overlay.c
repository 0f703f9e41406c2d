#include "mac/overlay.h"

#include "core/units.h"

enum { SECOND_PORT = 4 };

/* The share of one's power that lies along the other's direction. Once the fading has moved on, that is a matter of
 * chance. */
static float overlap_of(const Bid *a, const Bid *b, int group)
{
    const Directions *first = &a->user->outlook.directions, *second = &b->user->outlook.directions;
    const float complex *u = directions_in(first, bid_band(a, group)), *v = directions_in(second, bid_band(b, group));
    float powers = vector_power(u, first->antennas) * vector_power(v, first->antennas);
    float known = powers > 0 ? MIN(a->freshness, b->freshness) : 0;
    return known * power_of(vector_product(u, v, first->antennas)) / MAX(powers, 1e-30F) +
           (1 - known) / (float)first->antennas;
}

/* Against one interferer of SNR s, an MMSE receiver keeps 1 - overlap s / (1 + s) of its own. */
static float loss_db(const Bid *own, const Bid *other, int group, float overlap)
{
    float snr = (float)from_db(other->choice.forecast.sinr_db[0][bid_band(other, group)]);
    return -10 * log10f(MAX(1 - overlap * snr / (1 + snr), 1e-6F)) -
           outlook_shared_offset_db(&own->user->outlook, own->choice.entry, 0);
}

static gboolean can_pair(const Bid *bid)
{
    return bid->entry->nti->symbols == 1 && bid->user->outlook.directions.antennas > 1;
}

gboolean overlay_shares(void *bids, int group, int holder, int newcomer, float shares[2])
{
    const Bid *pair[2] = {(Bid *)bids + holder, (Bid *)bids + newcomer};
    if (!can_pair(pair[0]) || !can_pair(pair[1]))
        return FALSE;
    float overlap = overlap_of(pair[0], pair[1], group);
    for (int i = 0; i < 2; i++) {
        float loss = loss_db(pair[i], pair[!i], group, overlap);
        if (pair[i]->choice.forecast.sinr_db[0][bid_band(pair[i], group)] - loss < pair[i]->user->mac->scale.sinr_db[1])
            return FALSE;
        shares[i] = bid_share(pair[i], group, (float[]){loss, loss});
    }
    return TRUE;
}

void overlay_settle(Bid bids[], int group, const Company *company)
{
    Bid *pair[2] = {&bids[company->members[0]], &bids[company->members[1]]};
    float overlap = overlap_of(pair[0], pair[1], group);
    for (int i = 0; i < 2; i++) {
        pair[i]->steered |= BIT(group);
        pair[i]->schemes[group] = pair[i]->entry->nti;
        pair[i]->loss_db[0][group] = pair[i]->loss_db[1][group] = loss_db(pair[i], pair[!i], group, overlap);
        pair[i]->first_ports[group] = (uint8_t)(i * SECOND_PORT);
    }
}
