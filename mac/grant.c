#include "mac/grant.h"

#include <string.h>

#include "core/units.h"
#include "mac/backlog.h"
#include "mac/power.h"
#include "mac/runs.h"
#include "mac/tpmi.h"
#include "phy/coding/channel_code.h"

typedef struct {
    Mask groups;
    int prbs, elements;
    double loss_db; /* of power on each PRB, in the uplink */
    int planned;    /* transmissions of new blocks */
} Extent;

/* Only in the uplink can a grant be less than a group. */
static Extent extent_of(const Bid *bid, Mask groups)
{
    const Mac *mac = bid->user->mac;
    Extent extent = {groups, air_prbs_of(&mac->config.air, groups), .planned = 1};
    if (!mac->config.air.grid.uplink) {
        FOR_EACH_BIT (group, groups)
            extent.elements += bid->space->elements[group];
        return extent;
    }
    if (mask_count(groups) == 1)
        extent.prbs = bid->process->alive ? bid->process->prbs : MIN(bid->max_prbs, extent.prbs);
    extent.elements = spreading_elements(&mac->config.air.grid, bid->entry->nti, mac_subframe(mac), extent.prbs);
    return extent;
}

/* After a DFT every symbol has the mean of the MMSE's errors, 1 / (1 + SINR), over the subcarriers. */
static float spread_db(const float sinr_db[], const int prbs[], int parts)
{
    double errors = 0, total = 0;
    for (int part = 0; part < parts; part++) {
        errors += prbs[part] / (1 + from_db(sinr_db[part]));
        total += prbs[part];
    }
    return (float)to_db(MAX(total / errors - 1, 1e-10));
}

static gboolean choose_rate(const Bid *bid, Extent extent, int codeword, Rate *rate)
{
    const Mac *mac = bid->user->mac;
    float sinr_db[MAX_GROUPS];
    int prbs[MAX_GROUPS], parts = 0;
    FOR_EACH_BIT (group, extent.groups) {
        float expected_db = bid->choice.forecast.sinr_db[codeword][bid_band(bid, group)] - (float)extent.loss_db -
                            zone_loss_db(&bid->user->zone, group) -
                            (bid->steered & BIT(group) ? bid->loss_db[codeword][group] : 0);
        if (parts == 0 || sinr_db[parts - 1] != expected_db) {
            sinr_db[parts] = expected_db;
            prbs[parts++] = 0;
        }
        prbs[parts - 1] += air_group_prbs(&mac->config.air, group);
    }
    if (mac->config.air.spreading != SPREAD_NOT && parts > 1) {
        sinr_db[0] = spread_db(sinr_db, prbs, parts);
        parts = 1;
    }
    Room room = room_of(bid->entry, codeword, extent.prbs, extent.elements);
    room.planned = extent.planned;
    return adaptation_choose(mac->adaptation, mac->config.mcs[mac_subframe(mac) % FRAME_SUBFRAMES], room, sinr_db, prbs,
                             parts, rate);
}

/* All codewords share a plan, since the PRBs are held until the last has decoded. A miss costs about one more
 * transmission. Of equal plans the longer has more chances to end early. Padding counts for nothing, nor does what
 * would come too late. */
static int plan_transmissions(const Bid *bid, Extent extent)
{
    const User *user = bid->user;
    const MacConfig *config = &user->mac->config;
    int best = config->air.most_planned;
    double most = 0;
    for (extent.planned = best; config->mcs[0] == ADAPTIVE_MCS && extent.planned > 0; extent.planned--) {
        double bits = 0;
        FOR_EACH_BIT (codeword, bid->choice.forecast.codewords) {
            Rate rate;
            bits += choose_rate(bid, extent, codeword, &rate) && !rate.forced ? rate.tbs : 0;
        }
        bits = MIN(bits, backlog_bits(user)) / (extent.planned + config->target_bler);
        if (extent.planned > 1 && user->queue.budget > 0 &&
            backlog_delay(user) + (extent.planned - 1) * config->air.harq_round_trip + config->air.tti >
                user->queue.budget)
            bits = 0;
        best = bits > most ? extent.planned : best;
        most = MAX(most, bits);
    }
    return best;
}

static gboolean start_block(const Bid *bid, Extent extent, int codeword)
{
    User *user = bid->user;
    Rate rate;
    if (!(bid->choice.forecast.codewords & BIT(codeword)) || backlog_bits(user) == 0 ||
        !choose_rate(bid, extent, codeword, &rate))
        return FALSE;
    harq_start_block(bid->process, codeword, rate, bid->entry->layers[codeword], &user->queue);
    backlog_grant(user, rate.tbs);
    user->average_bps += bid->process->blocks[codeword].payload_bits / time_to_s(user->mac->config.averaging);
    return TRUE;
}

/* The highest modulation that the blocks have, or that new ones would have. */
static int modulation_of(const Bid *bid, Extent extent, gboolean with_new)
{
    int qm = 2;
    for (int codeword = 0; codeword < bid->entry->nti->codewords; codeword++) {
        Rate rate = {0};
        if (bid->choice.slots[codeword] >= 0)
            rate = bid->process->blocks[bid->choice.slots[codeword]].rate;
        else if (with_new && bid->choice.forecast.codewords & BIT(codeword))
            choose_rate(bid, extent, codeword, &rate);
        qm = MAX(qm, rate.qm);
    }
    return qm;
}

static double loss_with(const Bid *bid, Extent extent, int qm)
{
    return power_loss_db(bid->user, power_backoff_db(bid->user->mac, bid->entry->nti, qm, runs_count(extent.groups)),
                         extent.prbs);
}

/* The back-off follows the modulation, which follows the power. One round settles that on the safe side. */
static double planned_loss_db(const Bid *bid, Extent extent)
{
    extent.loss_db = loss_with(bid, extent, 2);
    return bid->user->mac->config.uplink.backs_off ? loss_with(bid, extent, modulation_of(bid, extent, TRUE))
                                                   : extent.loss_db;
}

/* Returns the codewords that have a block. */
static Mask seat_blocks(Bid *bid, Extent extent)
{
    Mask sent = 0;
    int8_t *slots = bid->choice.slots;
    for (int codeword = 0; codeword < bid->entry->nti->codewords; codeword++) {
        if (slots[codeword] < 0 && start_block(bid, extent, codeword))
            slots[codeword] = (int8_t)codeword;
        else if (slots[codeword] >= 0 && room_of(bid->entry, codeword, extent.prbs, extent.elements).symbols == 0)
            slots[codeword] = -1;
        sent |= slots[codeword] >= 0 ? BIT(codeword) : 0;
    }
    return sent;
}

/* Returns the codewords that have a block then. */
static Mask reseat_lone_block(Bid *bid, Mask sent)
{
    int codeword = mask_first(sent), entry = bid->entry->alone[codeword];
    if (mask_count(sent) > 1 || entry < 0)
        return sent;
    bid->choice.entry = entry;
    bid->choice.overridden = TRUE;
    bid->entry = &bid->user->outlook.codebook->entries[entry];
    bid->choice.slots[0] = bid->choice.slots[codeword];
    bid->choice.slots[1] = -1;
    return 1;
}

/* Where the assignment has a TPMI, the precoders are those that the UE reads from it. */
static int signal_precoding(const Bid *bid, Mask groups, Grant *grant)
{
    const Codebook *codebook = bid->user->outlook.codebook;
    int codewords = bid->entry->nti->codewords, first = bid_entry(bid, mask_first(groups));
    gboolean varies = FALSE;
    grant->tpmi = NO_TPMI;
    if (!codebook->has_tpmi || mask_count(grant->transmission.sent) < codewords)
        return AS_REPORTED;
    FOR_EACH_BIT (group, groups)
        varies |= bid_entry(bid, group) != first;
    grant->tpmi = tpmi_encode(codebook, first, varies);
    return tpmi_decode(codebook, grant->tpmi, codewords);
}

static void lay_out(const Bid *bid, Extent extent, Grant *grant)
{
    const Air *air = &bid->user->mac->config.air;
    const Codebook *codebook = bid->user->outlook.codebook;
    Transmission *transmission = &grant->transmission;
    int named = signal_precoding(bid, extent.groups, grant), at = 0;
    FOR_EACH_BIT (group, extent.groups) {
        gboolean steered = (bid->steered & BIT(group)) != 0;
        int entry = named != AS_REPORTED ? named : bid_entry(bid, group);
        const Nti *scheme = steered ? bid->schemes[group] : codebook->entries[entry].nti;
        if (air->blanks && !(transmission->sent & 1))
            scheme = codebook->entries[entry].boosted[mask_first(transmission->sent)];
        gboolean named_beam =
            steered && bid->entry->pilots != PILOTS_OF_CELL && codebook->steered[scheme->symbols] >= 0;
        /* A computed precoder has its power already. */
        if (!steered || scheme == bid->entry->nti)
            scheme = zone_scale(&bid->user->zone, group, scheme);
        for (int i = 0; i < air_group_prbs(air, group) && at < extent.prbs; i++, at++) {
            transmission->prbs[at] = air->prb_at[group * air->group_prbs + i];
            transmission->schemes[at] = scheme;
            grant->shared[at] = bid->shared >> group & 1;
            transmission->first_ports[at] = steered ? bid->first_ports[group] : 0;
            grant->entries[at] = named_beam ? codebook->steered[scheme->symbols] : entry;
        }
    }
    transmission->prb_count = at;
    transmission->pilots = bid->entry->pilots;
    transmission->spreading = air->spreading;
    transmission->in_order = air->blanks;
    transmission->cell = bid->user->cell;
}

/* What the eNB heard nothing of may never have arrived, so it goes again as it was. */
static int redundancy_version(const MacConfig *config, const Block *block)
{
    return config->chase ? 0 : config->air.redundancy_versions[(block->transmissions - block->unanswered) % 4];
}

static Codeword send_block(const MacConfig *config, Block *block, Room room)
{
    const Air *air = &config->air;
    gboolean continues = channel_codes[air->code].continues;
    int rv = redundancy_version(config, block), qm = air_qm(air, block->rate.mcs, block->transmissions++);
    BlockFormat format = {block->rate.tbs, qm, room.matched_layers, qm * room.symbols, rv, air->code, block->sent_bits};
    block->sent_bits += continues ? format.coded_bits : 0;
    return (Codeword){format, block->serial, !continues && redundancy_version(config, block) == rv, &block->soft};
}

static void note_in_process(const Bid *bid, Extent extent)
{
    const Mac *mac = bid->user->mac;
    Process *process = bid->process;
    process->ready = events_now(mac->events) + mac->config.air.harq_round_trip;
    process->entry = bid->choice.entry;
    process->overridden = bid->choice.overridden;
    process->shared = 2 * mask_count(bid->shared) > mask_count(extent.groups);
    process->was_protected = bid->user->turned;
    process->prbs = extent.prbs;
    process->groups = extent.groups;
    memcpy(process->slots, bid->choice.slots, sizeof bid->choice.slots);
}

gboolean grant_fill(Grant *grant, Bid *bid, const Request *request)
{
    User *user = bid->user;
    Transmission *transmission = &grant->transmission;
    Extent extent = extent_of(bid, request->granted);
    gboolean uplink = user->mac->config.air.grid.uplink;
    extent.loss_db = uplink ? planned_loss_db(bid, extent) : 0;
    extent.planned = user->mac->config.air.most_planned > 1 ? plan_transmissions(bid, extent) : 1;
    Mask sent = seat_blocks(bid, extent);
    if (!sent)
        return FALSE;
    transmission->user = user->id;
    transmission->sent = reseat_lone_block(bid, sent);
    lay_out(bid, extent, grant);
    transmission->home_point = request->point;
    transmission->first_point = transmission->schemes[0]->antennas > user->aperture.antennas ? 0 : request->point;
    FOR_EACH_BIT (codeword, transmission->sent)
        transmission->codewords[codeword] =
            send_block(&user->mac->config, &bid->process->blocks[bid->choice.slots[codeword]],
                       room_of(bid->entry, codeword, extent.prbs, extent.elements));
    grant->power_dbm =
        user->power.sends
            ? power_sounding_dbm(user) - loss_with(bid, extent, modulation_of(bid, extent, FALSE)) + to_db(extent.prbs)
            : NAN;
    note_in_process(bid, extent);
    user->last_served = events_now(user->mac->events);
    grant->user = bid->index;
    grant->process = bid->process;
    grant->partners = bid->partners;
    return TRUE;
}

/* After TS 36.212 5.3.3.1: a bitmap of groups, the process and power control, and 8 bits for each codeword that the
 * mode may have. Then what tells the precoder or the ports. */
int grant_assignment_bits(const Grant *grant, const User *user)
{
    enum { FIXED_BITS = 1 + 3 + 2, CODEWORD_BITS = 5 + 1 + 2, PORT_BITS = 3 };
    const Codebook *codebook = user->outlook.codebook;
    int precoding = codebook->has_tpmi                             ? 1 + tpmi_bits(user->aperture.antennas)
                    : grant->transmission.pilots != PILOTS_OF_CELL ? PORT_BITS
                                                                   : bits_for(codebook->count);
    return FIXED_BITS + user->mac->config.air.groups + CODEWORD_BITS * codebook->max_codewords + precoding;
}

double grant_radiated_mw(const Grant *grant)
{
    const Nti *nti = grant->transmission.schemes[0];
    double share = nti->power;
    FOR_EACH_BIT (codeword, mask_of_first(nti->codewords) & ~grant->transmission.sent)
        for (int a = 0, n = nti->antennas; a < n; a++)
            share -= nti->covariances[(codeword * n + a) * n + a];
    return from_db(grant->power_dbm) * share;
}
