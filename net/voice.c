#include "net/voice.h"

#include "core/units.h"
#include "net/coupling.h"

static void clear_reach(void *reach)
{
    fading_free(((Reach *)reach)->fading);
}

static GArray *reaches_new(void)
{
    GArray *reaches = g_array_new(FALSE, FALSE, sizeof(Reach));
    g_array_set_clear_func(reaches, clear_reach);
    return reaches;
}

Voice *voice_new(const Ue *ue)
{
    int antennas = params_int(ue->node.params, "ue.tx_antennas"), place = ue->node.id - 1;
    Voice *voice = g_new(Voice, 1);
    *voice = (Voice){antennas, emission_new(1, &place, &antennas), reaches_new(),
                     .white_gains = g_array_new(FALSE, FALSE, sizeof(double))};
    return voice;
}

void voice_free(Voice *voice)
{
    emission_free(voice->emission);
    g_array_unref(voice->reaches);
    g_array_unref(voice->white_gains);
    g_free(voice);
}

static Reach *find(const GArray *reaches, int cell)
{
    for (guint i = 0; i < reaches->len; i++)
        if (g_array_index(reaches, Reach, i).cell == cell)
            return &g_array_index(reaches, Reach, i);
    return NULL;
}

const Reach *voice_reach(const Voice *voice, int cell)
{
    return find(voice->reaches, cell);
}

/* Moves a cell from the white ones to those that it reaches, with its old fading if that still holds. */
static void add_reach(Voice *voice, const Ue *ue, int cell, GArray *old)
{
    const Enb *enb = network_enb(ue->node.network, cell);
    Reach *earlier = find(old, cell), *kept = coupling_keeps_uplink_fading(enb, ue) ? earlier : NULL,
          reach = {.cell = cell};
    if (find(voice->reaches, cell))
        return;
    reach.extra_loss_db = kept ? kept->extra_loss_db : 0;
    reach.fading = kept ? g_steal_pointer(&kept->fading)
                        : coupling_new_uplink_fading(enb, ue, voice->antennas, &reach.extra_loss_db);
    if (earlier && !kept)
        coupling_carry_on(ue, reach.fading, earlier->fading);
    reach.gain = g_array_index(voice->white_gains, double, cell) * from_db(-reach.extra_loss_db);
    g_array_append_val(voice->reaches, reach);
}

static void add_site(Voice *voice, const Ue *ue, int cell, gboolean by_site, GArray *old)
{
    const Network *network = ue->node.network;
    add_reach(voice, ue, cell, old);
    for (int other = 0; by_site && other < network_count(network, NODE_ENB); other++)
        if (network_enb(network, other)->site == network_enb(network, cell)->site &&
            network_enb(network, other)->carrier == ue->serving->carrier)
            add_reach(voice, ue, other, old);
}

static int strongest_first(const void *a, const void *b, void *gains)
{
    double first = ((const double *)gains)[*(const int *)a], second = ((const double *)gains)[*(const int *)b];
    return (first < second) - (first > second);
}

void voice_update(Voice *voice, const Ue *ue, gboolean by_site)
{
    const Network *network = ue->node.network;
    int cells = network_count(network, NODE_ENB), own = ue->serving->node.id - 1;
    double *gains = (double *)(void *)g_array_set_size(voice->white_gains, cells)->data;
    g_autoptr(GArray) others = g_array_sized_new(FALSE, FALSE, sizeof(int), cells);
    for (int cell = 0; cell < cells; cell++) {
        const Enb *enb = network_enb(network, cell);
        gains[cell] = 0;
        if (!enb->on || enb->carrier != ue->serving->carrier)
            continue;
        gains[cell] =
            network->link_gain > 0 ? network->link_gain : from_db(-coupling_loss_db(enb, ue) - enb->prb_noise_dbm);
        if (cell != own)
            g_array_append_val(others, cell);
    }
    g_array_sort_with_data(others, strongest_first, gains);
    g_autoptr(GArray) old = voice->reaches;
    voice->reaches = reaches_new();
    add_site(voice, ue, own, by_site, old);
    for (int i = 0; i < MIN((int)others->len, network->max_interferers); i++)
        add_site(voice, ue, g_array_index(others, int, i), by_site, old);
    for (guint i = 0; i < voice->reaches->len; i++)
        gains[g_array_index(voice->reaches, Reach, i).cell] = 0;
}
