#include "mac/adaptation.h"

#include "core/units.h"

/* Every MCS in one room. */
typedef struct {
    int64_t key;
    int tbs[MAX_MCS];        /* 0 where the code rate is too high */
    float required[MAX_MCS]; /* information per coded bit */
} Menu;

struct Adaptation {
    const Air *air;
    const Information *information;
    double target_bler;
    GHashTable *menus; /* a run meets a few hundred rooms at most */
};

Adaptation *adaptation_new(const Air *air, const Information *information, double target_bler)
{
    Adaptation *adaptation = g_new(Adaptation, 1);
    *adaptation =
        (Adaptation){air, information, target_bler, g_hash_table_new_full(g_int64_hash, g_int64_equal, NULL, g_free)};
    return adaptation;
}

void adaptation_free(Adaptation *adaptation)
{
    g_hash_table_unref(adaptation->menus);
    g_free(adaptation);
}

/* Whole TRAMs fill the elements, and then those of the next one's blocks that still fit. */
Room room_of(const Entry *entry, int codeword, int prbs, int elements)
{
    const Nti *nti = entry->nti;
    Mask own = nti->codeword_symbols[codeword];
    int symbols =
        elements / nti->length * mask_count(own) + mask_count(own & nti_symbols_within(nti, elements % nti->length));
    Room room = {prbs, symbols, 1, entry->layers[codeword]};
    int together = mask_count(nti->blocks[0].symbols & own);
    if (together > 1 && together <= 4 && room.symbols % together == 0)
        room.matched_layers = together;
    return room;
}

static const Menu *menu_of(Adaptation *adaptation, Room room)
{
    const Air *air = adaptation->air;
    int64_t key = ((int64_t)(room.layers * 4096) << 3 | room.matched_layers) << 28 | room.symbols << 7 | room.prbs;
    Menu *menu = g_hash_table_lookup(adaptation->menus, &key);
    if (menu)
        return menu;
    menu = g_new0(Menu, 1);
    menu->key = key;
    for (int mcs = 0; room.symbols > 0 && mcs < air->mcs_count; mcs++) {
        int qm = air->mcs[mcs].qm, tbs = air->block_bits(air->mcs[mcs].size_index, room.prbs, room.layers);
        BlockFormat format = {tbs, qm, room.matched_layers, qm * room.symbols, .rv = 0};
        if (air->code_rate(tbs, format.coded_bits) > air->max_code_rate)
            continue;
        menu->tbs[mcs] = tbs;
        menu->required[mcs] = (float)block_model_required(adaptation->information, &format, adaptation->target_bler);
    }
    g_hash_table_insert(adaptation->menus, &menu->key, menu);
    return menu;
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
                   menu->tbs[mcs] >= menu->tbs[highest],
                   met < 0,
                   mcs < fixed_mcs};
    return TRUE;
}
