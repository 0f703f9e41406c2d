#include "mac/adaptation.h"

#include "core/memo.h"
#include "core/units.h"

/* Every MCS in one room. */
typedef struct {
    int tbs[MAX_MCS];        /* 0 where the code rate is too high */
    float required[MAX_MCS]; /* information per coded bit */
} Menu;

struct Adaptation {
    const Air *air;
    const Information *information;
    double target_bler;
    Memo *menus; /* a run meets a few hundred rooms at most */
};

/* Whole TRAMs fill the elements, and then those of the next one's blocks that still fit. */
Room room_of(const Entry *entry, int codeword, int prbs, int elements)
{
    const Nti *nti = entry->nti;
    Mask own = nti->codeword_symbols[codeword];
    int symbols =
        elements / nti->length * mask_count(own) + mask_count(own & nti_symbols_within(nti, elements % nti->length));
    Room room = {prbs, symbols, 1, 1, entry->layers[codeword]};
    int together = mask_count(nti->blocks[0].symbols & own);
    if (together > 1 && together <= 4 && room.symbols % together == 0)
        room.matched_layers = together;
    return room;
}

/* Of an MCS's planned transmissions, each at the same SINR. */
static double planned_error(const Adaptation *adaptation, Room room, int mcs, BlockFormat format, double sinr)
{
    BlockModel model = {0};
    for (int transmission = 0; transmission < room.planned; transmission++) {
        format.qm = air_qm(adaptation->air, mcs, transmission);
        format.coded_bits = format.qm * room.symbols;
        block_model_add(&model, adaptation->information, &format,
                        information_per_bit(adaptation->information, format.qm, sinr));
        format.sent_bits += format.coded_bits;
    }
    return block_model_error(&model, adaptation->information);
}

/* Information per coded bit of the first transmission. */
static double required_by(const Adaptation *adaptation, Room room, int mcs, const BlockFormat *format)
{
    if (room.planned == 1)
        return block_model_required(adaptation->information, format, adaptation->target_bler);
    double too_little_db = -30, enough_db = 40;
    while (enough_db - too_little_db > 0.01) {
        double middle_db = (too_little_db + enough_db) / 2;
        gboolean fails = planned_error(adaptation, room, mcs, *format, from_db(middle_db)) > adaptation->target_bler;
        *(fails ? &too_little_db : &enough_db) = middle_db;
    }
    return information_per_bit(adaptation->information, format->qm, from_db(enough_db));
}

static void *menu_new(const void *key, const void *data)
{
    const Adaptation *adaptation = data;
    Room room = *(const Room *)key;
    const Air *air = adaptation->air;
    Menu *menu = g_new0(Menu, 1);
    for (int mcs = 0; room.symbols > 0 && mcs < air->mcs_count; mcs++) {
        int qm = air->mcs[mcs].qm, coded_bits = 0;
        int tbs = air->block_bits(air->mcs[mcs].size_index, room.prbs, room.layers, room.symbols);
        BlockFormat format = {tbs, qm, room.matched_layers, qm * room.symbols, .code = air->code};
        for (int transmission = 0; transmission < room.planned; transmission++)
            coded_bits += air_qm(air, mcs, transmission) * room.symbols;
        if (tbs == 0 || air->code_rate(tbs, coded_bits) > air->max_code_rate)
            continue;
        menu->tbs[mcs] = tbs;
        menu->required[mcs] = (float)required_by(adaptation, room, mcs, &format);
    }
    return menu;
}

Adaptation *adaptation_new(const Air *air, const Information *information, double target_bler)
{
    Adaptation *adaptation = g_new(Adaptation, 1);
    *adaptation = (Adaptation){air, information, target_bler, memo_new(sizeof(Room), menu_new, adaptation, g_free)};
    return adaptation;
}

void adaptation_free(Adaptation *adaptation)
{
    memo_free(adaptation->menus);
    g_free(adaptation);
}

static const Menu *menu_of(Adaptation *adaptation, Room room)
{
    return memo_get(adaptation->menus, &room);
}

/* Whether a better channel could not bring a larger block, or the same one sooner. */
static gboolean is_peak(Adaptation *adaptation, Room room, int mcs)
{
    int last = adaptation->air->mcs_count - 1;
    room.planned--;
    return mcs == last && (room.planned == 0 || menu_of(adaptation, room)->tbs[last] == 0);
}

static double mean_information(const Adaptation *adaptation, int qm, const float sinr[], const int prbs[], int parts)
{
    double sum = 0;
    int total = 0;
    for (int part = 0; part < parts; part++) {
        sum += prbs[part] * information_per_bit(adaptation->information, qm, sinr[part]);
        total += prbs[part];
    }
    return sum / total;
}

/* -1 if none meets the target. Of two with one size, the lower modulation needs less. */
static int largest_within(const Adaptation *adaptation, const Menu *menu, const float sinr_db[], const int prbs[],
                          int parts)
{
    float sinr[MAX_GROUPS];
    for (int part = 0; part < parts; part++)
        sinr[part] = expf(sinr_db[part] * (float)(G_LN10 / 10));
    double per_bit = 0;
    int best = -1;
    for (int mcs = adaptation->air->mcs_count - 1, qm = 0; mcs >= 0; mcs--) {
        if (menu->tbs[mcs] == 0 || (best >= 0 && menu->tbs[mcs] < menu->tbs[best]))
            continue;
        if (adaptation->air->mcs[mcs].qm != qm) {
            qm = adaptation->air->mcs[mcs].qm;
            per_bit = mean_information(adaptation, qm, sinr, prbs, parts);
        }
        best = per_bit >= menu->required[mcs] ? mcs : best;
    }
    return best;
}

gboolean adaptation_choose(Adaptation *adaptation, int fixed_mcs, Room room, const float sinr_db[], const int prbs[],
                           int parts, Rate *rate)
{
    const Menu *menu = menu_of(adaptation, room);
    gboolean adaptive = fixed_mcs == ADAPTIVE_MCS;
    int highest = adaptive ? adaptation->air->mcs_count - 1 : fixed_mcs, lowest = 0;
    while (highest >= 0 && menu->tbs[highest] == 0)
        highest--;
    if (highest < 0)
        return FALSE;
    while (menu->tbs[lowest] == 0)
        lowest++;
    int met = adaptive ? largest_within(adaptation, menu, sinr_db, prbs, parts) : highest, mcs = MAX(met, lowest);
    *rate = (Rate){mcs,
                   adaptation->air->mcs[mcs].qm,
                   menu->tbs[mcs],
                   room.planned,
                   adaptation->air->most_planned > 1 ? is_peak(adaptation, room, mcs)
                                                     : menu->tbs[mcs] >= menu->tbs[highest],
                   met < 0,
                   mcs < fixed_mcs};
    return TRUE;
}
