#include "net/clusters.h"

#include "core/error.h"
#include "core/units.h"
#include "net/nodes.h"

/* The kinds of key lie apart. */
enum { OWN_KEY, SITE_KEY, NUMBERED_KEY, KEY_KINDS };

void cluster_free(CellCluster *cluster)
{
    emission_free(cluster->now);
    for (int set = 0; set < SUBFRAME_SETS; set++)
        emission_free(cluster->on_average[set]);
    roster_clear(&cluster->roster);
    g_array_unref(cluster->agenda);
    g_free(cluster);
}

static gboolean is_hexagonal(const Params *params)
{
    return params_choice(params, "layout.kind") == LAYOUT_HEX;
}

static int usual_size(const Params *params)
{
    return is_hexagonal(params) ? params_int(params, "layout.sectors") : 3;
}

int clusters_csi_cells(const Params *params)
{
    return params_is_set(params, "comp.csi_cells") ? params_int(params, "comp.csi_cells") : usual_size(params);
}

gboolean clusters_check(const Params *params, GError **error)
{
    if (params_choice(params, "comp.scheme") == COORDINATE_NOT)
        return TRUE;
    if (params_choice(params, "comp.cluster") == CLUSTER_BY_CORNER &&
        (!is_hexagonal(params) || usual_size(params) != 3))
        return params_refuse(params, "comp.cluster layout.kind layout.sectors", error,
                             "only the cells of a hexagonal grid with three sectors meet at corners; elsewhere give "
                             "each eNB its own cluster");
    int antennas = usual_size(params) * params_int(params, "enb.antennas");
    return antennas <= MAX_JOINT_ANTENNAS ||
           params_refuse(params, "enb.antennas layout.sectors comp.scheme", error,
                         "that makes clusters of %d antennas; at most %d are allowed", antennas, MAX_JOINT_ANTENNAS);
}

/* A site's sector that points north meets the one at 120 degrees of the site to its north, and the one at 240 degrees
 * of the site at a bearing of 60. Gives the first of the three sites, or -1 if the grid ends there. */
static int corner_site(const Network *network, const Enb *enb)
{
    const HexGrid *grid = &network->surroundings.grid;
    int sector = (int)lround(fmod(enb->azimuth_deg + 360, 360) / 120) % 3;
    double bearing = to_radians(120 + 60 * sector), distance_m = sector ? grid->isd_m : 0;
    Point first = {enb->node.place.x_m + distance_m * sin(bearing), enb->node.place.y_m + distance_m * cos(bearing)};
    for (int site = 0; site < hex_site_count(grid); site++) {
        Point way = hex_displacement(grid, first, hex_site(grid, site));
        if (hypot(way.x_m, way.y_m) < 1e-3 * grid->isd_m)
            return site;
    }
    return -1;
}

static int64_t key_of(const Network *network, const Enb *enb)
{
    int64_t own = (int64_t)enb->node.id * KEY_KINDS + OWN_KEY;
    if (network->sides[DOWNLINK]->mac->config.coordination == COORDINATE_NOT)
        return own;
    if (params_is_set(enb->node.params, "enb.cluster"))
        return (int64_t)params_int(enb->node.params, "enb.cluster") * KEY_KINDS + NUMBERED_KEY;
    int site =
        params_choice(network->params, "comp.cluster") == CLUSTER_BY_CORNER ? corner_site(network, enb) : enb->site;
    return site < 0 ? own : (int64_t)random_pair(enb->carrier, site) * KEY_KINDS + SITE_KEY;
}

static int largest_size(const Network *network)
{
    g_autoptr(GHashTable) sizes = g_hash_table_new(NULL, NULL);
    int largest = 0;
    for (int cell = 0; cell < network_count(network, NODE_ENB); cell++) {
        void *key = GSIZE_TO_POINTER(key_of(network, network_enb(network, cell)));
        int size = GPOINTER_TO_INT(g_hash_table_lookup(sizes, key)) + 1;
        g_hash_table_insert(sizes, key, GINT_TO_POINTER(size));
        largest = MAX(largest, size);
    }
    return MIN(largest, MAX_POINTS);
}

/* The MAC and the PHYs each have a copy of the grid. So far a side has only been offered data. */
static void renew_downlink(Network *network)
{
    Side *old = network->sides[DOWNLINK], *side = side_new(network, DOWNLINK);
    side->has_queues = old->has_queues;
    side->offered_bits = old->offered_bits;
    for (guint i = 0; i < network->nodes[NODE_UE]->len; i++) {
        const Ue *ue = network->nodes[NODE_UE]->pdata[i];
        if (ue->flows[DOWNLINK])
            ue->flows[DOWNLINK]->side = side;
    }
    network->sides[DOWNLINK] = side;
    side_free(old);
}

void clusters_fit_pilots(Network *network)
{
    const Side *side = network->sides[DOWNLINK];
    if (!side || side->mac->config.coordination == COORDINATE_NOT || params_is_set(network->params, "comp.csi_cells"))
        return;
    g_autoptr(Value) size = value_number(largest_size(network));
    if (size->number == 0 || size->number == usual_size(network->params))
        return;
    params_set(network->params, "comp.csi_cells", size, NULL, NULL);
    renew_downlink(network);
}

/* The cells from `first` on that have its key. Returns how many there are, or 0. */
static int gather(const Network *network, const int64_t keys[], int first, int cells[MAX_POINTS], GError **error)
{
    int points = 0, antennas = network_enb(network, first)->node.antennas;
    for (int cell = first; cell < network_count(network, NODE_ENB); cell++) {
        if (keys[cell] != keys[first])
            continue;
        if (network_enb(network, cell)->node.antennas != antennas)
            return refuse(error, "cells %d and %d are in one cluster, and so must have as many antennas", first + 1,
                          cell + 1);
        if (points == MAX_POINTS || (points + 1) * antennas > MAX_JOINT_ANTENNAS)
            return refuse(
                error, "cell %d does not fit in the cluster of cell %d: a cluster has at most %d cells and %d antennas",
                cell + 1, first + 1, MAX_POINTS, MAX_JOINT_ANTENNAS);
        cells[points++] = cell;
    }
    return points;
}

/* Until they learn better, UEs take a new cell to be fully loaded. */
static void add_cluster(Network *network, int64_t key, const int cells[], int points)
{
    Aperture aperture = {points, network_enb(network, cells[0])->node.antennas};
    int antennas[MAX_POINTS];
    for (int point = 0; point < points; point++)
        antennas[point] = aperture.antennas;
    CellCluster *cluster = g_new(CellCluster, 1);
    *cluster = (CellCluster){key, aperture, emission_new(points, cells, antennas),
                             .roster = roster_new(network->sides[DOWNLINK], aperture),
                             g_array_new(FALSE, FALSE, sizeof(Appointment))};
    emission_lay_out(cluster->now, &network_air(network)->grid, network->isa, network->key);
    for (int set = 0; set < SUBFRAME_SETS; set++) {
        cluster->on_average[set] = emission_new(points, cells, antennas);
        emission_lay_out(cluster->on_average[set], &network_air(network)->grid, network->isa, network->key);
        emission_fill(cluster->on_average[set]);
    }
    int paid = key % KEY_KINDS == OWN_KEY ? points : clusters_csi_cells(network->params);
    if (points > paid || (points < paid && key % KEY_KINDS == NUMBERED_KEY))
        network_warn(network, "cluster-size",
                     "a cluster has %d cell%s, but all cells make room for the CSI-RS of %d; comp.csi_cells sets that",
                     points, points > 1 ? "s" : "", paid);
    g_ptr_array_add(network->clusters, cluster);
    for (int point = 0; point < points; point++) {
        network_enb(network, cells[point])->cluster = cluster;
        network_enb(network, cells[point])->point = point;
    }
}

static gboolean check_new(const Network *network, int64_t key, int cell, GError **error)
{
    for (guint i = 0; key % KEY_KINDS != OWN_KEY && i < network->clusters->len; i++)
        if (((const CellCluster *)network->clusters->pdata[i])->key == key)
            return refuse(error,
                          "cell %d cannot join a cluster that is already on the air; give it an enb.cluster of its own",
                          cell + 1);
    return TRUE;
}

static gboolean check_alike(const Network *network, const Enb *enb, GError **error)
{
    const Enb *first = network_enb(network, enb->cluster->now->cells[0]);
    const char *what = enb->carrier != first->carrier                                      ? "carrier"
                       : enb->blank_subframes != first->blank_subframes                    ? "almost-blank subframes"
                       : !band_plans_equal(&enb->plans[DOWNLINK], &first->plans[DOWNLINK]) ? "power mask or reuse group"
                                                                                           : NULL;
    return !what ||
           refuse(error,
                  "cells %d and %d are in one cluster, whose UEs any of them may serve, and so must have the same %s",
                  first->node.id, enb->node.id, what);
}

static void show(Airwaves *airwaves, Emission *emission, int point)
{
    g_ptr_array_add(airwaves->emissions, emission);
    g_ptr_array_add(airwaves->powers, &emission->power[point]);
}

static void renew_loads(const Network *network, Airwaves *airwaves)
{
    const Air *air = network_air(network);
    g_clear_pointer(&airwaves->loads, loads_free);
    airwaves->loads = loads_new((int)airwaves->powers->len, air->prb_at, air->prbs, air->group_prbs, network->isa);
    for (guint cell = 0; cell < airwaves->powers->len; cell++)
        loads_set(airwaves->loads, (int)cell, airwaves->powers->pdata[cell]);
}

gboolean clusters_form(Network *network, GError **error)
{
    int first = (int)network->now.emissions->len, count = network_count(network, NODE_ENB);
    g_autofree int64_t *keys = first < count ? g_new0(int64_t, count) : NULL;
    for (int cell = first; cell < count; cell++)
        keys[cell] = key_of(network, network_enb(network, cell));
    for (int cell = first; cell < count; cell++) {
        Enb *enb = network_enb(network, cell);
        int cells[MAX_POINTS] = {0};
        if (!enb->cluster) {
            int points = check_new(network, keys[cell], cell, error) ? gather(network, keys, cell, cells, error) : 0;
            if (points == 0)
                return FALSE;
            add_cluster(network, keys[cell], cells, points);
        }
        g_assert(enb->cluster);
        show(&network->now, enb->cluster->now, enb->point);
        for (int set = 0; set < SUBFRAME_SETS; set++)
            show(&network->on_average[set], enb->cluster->on_average[set], enb->point);
    }
    renew_loads(network, &network->now);
    for (int set = 0; set < SUBFRAME_SETS; set++)
        renew_loads(network, &network->on_average[set]);
    for (int cell = 0; cell < count; cell++)
        if (!check_alike(network, network_enb(network, cell), error))
            return FALSE;
    return TRUE;
}
