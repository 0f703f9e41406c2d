#include "mac/pairing.h"

#include <string.h>

#include "mac/overlay.h"
#include "phy/mimo/schemes.h"

enum { SHORTLIST = 3, MAX_CELL_LAYERS = 4, MAX_PORTS = 8, POOLS = 2 * MAX_ANTENNAS * 4 };
#define HALF_POWER_DB 3.0103F
#define HARMLESS_DB 1.0F

/* A bid on the group at hand. */
typedef struct {
    int64_t turn; /* that it was made for */
    Target target;
    float complex storage[MAX_SHARED_RANK * MAX_ANTENNAS];
    float usual[MAX_SHARED_RANK]; /* each layer's SINR, which the forecast stands for; the first is 0 until that is
                                     known */
} Guest;

typedef struct {
    GPtrArray *schemes;
    guint used;
} Pool;

struct Pairing {
    const Mac *mac;
    Aperture aperture;
    Plan *plan;
    int group;
    int64_t turn;
    GArray *guests;
    Pool pools[POOLS]; /* by whether a scheme is joint, its rank, and which of two symbols its first codeword has */
};

Pairing *pairing_new(const Mac *mac, Aperture aperture)
{
    Pairing *pairing = g_new(Pairing, 1);
    *pairing = (Pairing){mac, aperture, .guests = g_array_new(FALSE, TRUE, sizeof(Guest))};
    return pairing;
}

void pairing_free(Pairing *pairing)
{
    if (!pairing)
        return;
    for (Pool *pool = pairing->pools; pool < pairing->pools + POOLS; pool++)
        g_clear_pointer(&pool->schemes, g_ptr_array_unref);
    g_array_unref(pairing->guests);
    g_free(pairing);
}

static void turn_to(Pairing *pairing, Plan *plan, int group)
{
    pairing->plan = plan;
    pairing->group = group;
    pairing->turn++;
    if (pairing->guests->len < (guint)plan->count)
        g_array_set_size(pairing->guests, plan->count);
}

static Guest *guest_of(const Pairing *pairing, int member)
{
    Guest *guest = &g_array_index(pairing->guests, Guest, member);
    if (guest->turn != pairing->turn) {
        guest->turn = pairing->turn;
        guest->target = bid_target(&pairing->plan->bids[member], pairing->group, guest->storage);
        guest->usual[0] = 0;
    }
    return guest;
}

/* A company with its beams. */
typedef struct {
    Company company;
    Target targets[MAX_SHARERS];
    Beams beams;
    float loss_db[MAX_SHARERS][MAX_SHARED_RANK];
    double worth;
} Trial;

/* The beams only say how a UE's SINR changes, which in a cluster may be a gain. The SINR itself is the forecast's, with
 * all that is in that. */
static void find_loss(const Pairing *pairing, Trial *trial, int seat)
{
    const Bid *bid = &pairing->plan->bids[trial->company.members[seat]];
    Guest *guest = guest_of(pairing, trial->company.members[seat]);
    float sinr[MAX_SHARED_RANK];
    if (guest->usual[0] == 0)
        beams_usual_sinr(pairing->aperture, guest->target, bid->user->point, guest->usual);
    beams_sinr(&trial->beams, seat, sinr);
    for (int codeword = 0; codeword < MAX_SHARED_RANK; codeword++) {
        Mask layers = bid->entry->nti->codeword_symbols[MIN(codeword, bid->entry->nti->codewords - 1)] &
                      mask_of_first(guest->target.layers);
        float kept = 0;
        FOR_EACH_BIT (layer, layers)
            kept += sinr[layer] / guest->usual[layer] / (float)mask_count(layers);
        trial->loss_db[seat][codeword] = -10 * log10f(kept);
        if (trial->company.count > 1)
            trial->loss_db[seat][codeword] -=
                outlook_shared_offset_db(&bid->user->outlook, bid->choice.entry, codeword);
    }
}

/* No one is pushed out of range. */
static void try_company(const Pairing *pairing, Trial *trial)
{
    Company *company = &trial->company;
    for (int seat = 0; seat < company->count; seat++)
        trial->targets[seat] = guest_of(pairing, company->members[seat])->target;
    beams_aim(&trial->beams, pairing->aperture, trial->targets, company->count);
    trial->worth = 0;
    for (int seat = 0; seat < company->count; seat++) {
        const Bid *bid = &pairing->plan->bids[company->members[seat]];
        const float *loss_db = memset(trial->loss_db[seat], 0, sizeof trial->loss_db[seat]);
        gboolean as_usual = company->count == 1 && pairing->aperture.points == 1;
        if (!as_usual)
            find_loss(pairing, trial, seat);
        company->shares[seat] = as_usual ? 1 : bid_share(bid, pairing->group, loss_db);
        gboolean lost =
            loss_db[0] > HARMLESS_DB && bid->choice.forecast.sinr_db[0][bid_band(bid, pairing->group)] - loss_db[0] <
                                            pairing->mac->scale.sinr_db[1];
        trial->worth +=
            lost ? -INFINITY : pairing->plan->requests[company->members[seat]].priority * company->shares[seat];
    }
}

/* The UEs at a bid's point, if there is room for it there; otherwise -1. On the cell's pilots an assignment can tell of
 * half the power, but of no less. */
static int neighbours_of(const Pairing *pairing, const Trial *trial, int candidate)
{
    const Plan *plan = pairing->plan;
    const Entry *entry = plan->bids[candidate].entry;
    int users = 0, most = plan->max_users, layers = entry->open_loop ? 1 : entry->nti->symbols;
    int all_layers = layers + trial->beams.first_layer[trial->company.count];
    for (int seat = -1; seat < trial->company.count; seat++) {
        int member = seat < 0 ? candidate : trial->company.members[seat];
        if (seat >= 0 && member == candidate)
            return -1;
        if (plan->requests[member].point != plan->requests[candidate].point)
            continue;
        entry = plan->bids[member].entry;
        most = MIN(most, entry->open_loop ? 1 : entry->pilots == PILOTS_OF_CELL ? 2 : most);
        users += seat >= 0;
        layers += seat >= 0 ? trial->targets[seat].layers : 0;
    }
    return users < most && layers <= MIN(pairing->aperture.antennas, MAX_CELL_LAYERS) && all_layers <= MAX_PORTS ? users
                                                                                                                 : -1;
}

/* A rough figure for the shortlist: the priority, times the share of the UE's direction that the beams leave free. */
static double promise_of(const Pairing *pairing, const Trial *trial, int candidate)
{
    const Plan *plan = pairing->plan;
    if (!(plan->requests[candidate].usable & BIT(pairing->group)) || !bid_can_share(&plan->bids[candidate]))
        return 0;
    int neighbours = neighbours_of(pairing, trial, candidate),
        n = pairing->aperture.points * pairing->aperture.antennas;
    if (neighbours < 0)
        return 0;
    const float complex *direction = bid_direction(&plan->bids[candidate], pairing->group);
    float overlap = 0;
    for (int layer = 0; layer < trial->beams.first_layer[trial->company.count]; layer++)
        overlap += power_of(vector_product(direction, trial->beams.weights[layer], n)) /
                   MAX(vector_power(trial->beams.weights[layer], n), 1e-30F);
    return plan->requests[candidate].priority * MAX(1 - overlap / MAX(vector_power(direction, n), 1e-30F), 0.1F) /
           (1 + neighbours);
}

/* The most promising first. Returns how many there are. */
static int shortlist(const Pairing *pairing, const Trial *trial, int candidates[SHORTLIST + 1])
{
    double promises[SHORTLIST + 1];
    int count = 0;
    for (int candidate = 0; candidate < pairing->plan->count; candidate++) {
        double promise = promise_of(pairing, trial, candidate);
        if (!(promise > 0))
            continue;
        int place = count;
        for (; place > 0 && promises[place - 1] < promise; place--) {
            promises[place] = promises[place - 1];
            candidates[place] = candidates[place - 1];
        }
        promises[place] = promise;
        candidates[place] = candidate;
        count = MIN(count + 1, SHORTLIST);
    }
    return count;
}

static void invite(void *data, int group, Company *company)
{
    Pairing *pairing = data;
    if (!bid_can_share(&pairing->plan->bids[company->members[0]]))
        return;
    turn_to(pairing, pairing->plan, group);
    Trial trials[2], *best = &trials[0], *next = &trials[1];
    best->company = *company;
    try_company(pairing, best);
    do {
        int candidates[SHORTLIST + 1],
            count = best->company.count < MAX_SHARERS ? shortlist(pairing, best, candidates) : 0;
        *company = best->company;
        for (int i = 0; i < count; i++) {
            next->company = *company;
            next->company.members[next->company.count++] = candidates[i];
            try_company(pairing, next);
            if (next->worth > best->worth) {
                Trial *beaten = best;
                best = next;
                next = beaten;
            }
        }
    } while (best->company.count > company->count);
}

void pairing_allocate(Pairing *pairing, Plan *plan)
{
    const MacConfig *config = &pairing->mac->config;
    pairing->plan = plan;
    Sharing sharing = {plan->companies, plan->max_users > 1 || pairing->aperture.points > 1 ? invite : NULL,
                       .data = pairing};
    if (config->air.grid.uplink)
        sharing = (Sharing){plan->companies, .overlay = plan->max_users > 1 ? overlay_shares : NULL, plan->bids};
    allocate(&config->air, config->policy, plan->requests, plan->count, &sharing);
    for (int group = 0; group < config->air.groups; group++)
        for (int seat = 0, count = plan->companies[group].count; count > 1 && seat < count; seat++) {
            Bid *bid = &plan->bids[plan->companies[group].members[seat]];
            bid->shared |= BIT(group);
            bid->partners = MAX(bid->partners, count - 1);
        }
}

/* On the cell's pilots, the one bit that tells of half the power holds for all of a grant's PRBs. */
static gboolean is_halved_alone(const Bid *bid, int group)
{
    return bid->shared && !(bid->shared & BIT(group)) && bid->entry->pilots == PILOTS_OF_CELL && !bid->entry->open_loop;
}

double pairing_worth(const Pairing *pairing, const Plan *plan, const Plan *reference)
{
    const MacConfig *config = &pairing->mac->config;
    double worth = 0;
    for (int group = 0; group < config->air.groups; group++)
        for (int seat = 0; seat < plan->companies[group].count; seat++) {
            int member = plan->companies[group].members[seat];
            const Bid *bid = &plan->bids[member];
            float share = is_halved_alone(bid, group) ? bid_share(bid, group, (float[]){HALF_POWER_DB, HALF_POWER_DB})
                                                      : plan->companies[group].shares[seat];
            worth += request_priority(&config->air, config->policy, &reference->requests[member], group) * share *
                     bid->prb_bits[group] / reference->bids[member].prb_bits[group] *
                     air_group_prbs(&config->air, group);
        }
    return worth;
}

static Nti *spare_scheme(Pairing *pairing, const Nti *like, gboolean joint)
{
    Pool *pool = &pairing->pools[(joint * MAX_ANTENNAS + like->symbols - 1) * 4 + (like->codeword_symbols[0] & 3)];
    pool->schemes = pool->schemes ? pool->schemes : scheme_list_new();
    if (pool->used == pool->schemes->len)
        g_ptr_array_add(pool->schemes,
                        nti_new_steered(like, pairing->aperture.antennas * (joint ? pairing->aperture.points : 1)));
    return pool->schemes->pdata[pool->used++];
}

static void steer_seat(Pairing *pairing, const Trial *trial, int seat)
{
    int group = pairing->group, first_layer = trial->beams.first_layer[seat];
    const Target *target = &trial->targets[seat];
    Bid *bid = &pairing->plan->bids[trial->company.members[seat]];
    gboolean joint = target->aim == AIM_JOINTLY, halved = is_halved_alone(bid, group);
    bid->steered |= BIT(group);
    bid->first_ports[group] =
        (uint8_t)(first_layer % MAX_PORTS + target->layers > MAX_PORTS ? 0 : first_layer % MAX_PORTS);
    for (int codeword = 0; codeword < MAX_SHARED_RANK; codeword++)
        bid->loss_db[codeword][group] = halved ? HALF_POWER_DB : trial->loss_db[seat][codeword];
    bid->schemes[group] = bid->entry->nti;
    if (target->aim == AIM_NOWHERE)
        return;
    Nti *nti = spare_scheme(pairing, bid->entry->nti, joint);
    float complex weights[MAX_ANTENNAS * MAX_JOINT_ANTENNAS];
    int first = joint ? 0 : target->point * pairing->aperture.antennas;
    for (int i = 0; i < target->layers * nti->antennas; i++)
        weights[i] = trial->beams.weights[first_layer + i / nti->antennas][first + i % nti->antennas] *
                     (halved ? (float)M_SQRT1_2 : 1) * sqrtf(zone_level(&bid->user->zone, group));
    nti_steer(nti, weights);
    bid->schemes[group] = nti;
}

void pairing_steer(Pairing *pairing, Plan *plan)
{
    for (Pool *pool = pairing->pools; pool < pairing->pools + POOLS; pool++)
        pool->used = 0;
    for (int group = 0; group < pairing->mac->config.air.groups; group++) {
        Trial trial;
        trial.company = plan->companies[group];
        const Bid *first = trial.company.count > 0 ? &plan->bids[trial.company.members[0]] : NULL;
        if (!first || (trial.company.count == 1 && !first->entry->steered && !is_halved_alone(first, group)))
            continue;
        if (pairing->mac->config.air.grid.uplink) {
            overlay_settle(plan->bids, group, &trial.company);
            continue;
        }
        turn_to(pairing, plan, group);
        try_company(pairing, &trial);
        for (int seat = 0; seat < trial.company.count; seat++)
            steer_seat(pairing, &trial, seat);
    }
}
