/* The state of a network, shared by the files of net/ and by no other. */
#pragma once

#include "mac/feedback.h"
#include "net/clusters.h"
#include "net/network.h"
#include "net/propagation.h"
#include "net/records.h"
#include "net/tally.h"
#include "phy/abstract/abstract_phy.h"

#define TRAFFIC_NAMES "full-buffer cbr none"
typedef enum { TRAFFIC_FULL_BUFFER, TRAFFIC_CBR, TRAFFIC_NONE } TrafficKind;

struct Node {
    Network *network;
    NodeKind kind;
    int id;
    Params *params; /* the experiment's, with the node's own over them; NULL once it is removed */
    gboolean on_air;
    Point place;
    double height_m;
    int antennas;
    Array array;
    int pose; /* counts the changes to its place, height and array */
};

typedef struct {
    Node node;
    double azimuth_deg, power_dbm;
    int site;

    CellCluster *cluster; /* once it is on the air */
    int point;            /* of that */
    int ues;              /* that it serves */

    int64_t delivered_bits, available_prbs, used_prbs; /* while measuring */
} Enb;

/* Of one entry of a codebook, while measuring. */
typedef struct {
    int64_t prbs, overridden_prbs, shared_prbs;
} Usage;

/* What all links between two antenna counts share. */
typedef struct {
    FadingModel *fading;
    FadingModel *uplink_fading; /* from so many of the UE's antennas */
    Codebook *codebook;         /* made when such a link first serves */
    Usage *usages;              /* by entry */
} LinkKind;

typedef struct {
    Node node;
    Receiver receiver;
    double speed_kmh, doppler_hz, noise_dbm;
    TrafficKind traffic;
    double traffic_bps, owed_bytes;

    Shelter shelter;
    double heading_deg;
    GArray *couplings; /* net/coupling.c keeps these two */
    GArray *routes;    /* a Route from each site */
    Enb *chosen;       /* by the script, or NULL */
    Enb *serving;      /* NULL until it is on the air and there is a cell */
    gboolean outdated; /* its scene no longer follows from its parameters */
    double coupling_loss_db, geometry_db;
    Scene scene;
    User user;

    int64_t delivered_bits, dropped_bits, feedback_bits, subframes; /* while measuring */
} Ue;

/* One set of emissions, as an Ether shows it. */
typedef struct {
    GPtrArray *emissions, *powers;
} Airwaves;

struct Network {
    Params *params;
    RandomKey key;
    Isa isa;
    Trace *trace;
    Events *events;
    GError *error; /* what stopped the run */
    GHashTable *warned;
    Time warmup, end;

    PropagationConfig surroundings;
    Propagation *propagation;
    FadingConfig fading;
    int max_interferers;
    double link_gain;                                        /* in a link, in place of all of that; otherwise 0 */
    LinkKind link_kinds[MAX_ANTENNAS + 1][MAX_ANTENNAS + 1]; /* by the eNB's antennas, then the UE's */

    Information *information;
    Mac *mac;
    Wiener *wiener;
    Phy *phys[2]; /* by PhyKind; NULL if it is not needed */
    Phy *phy;     /* the one that decides */
    double audit_share;
    double csi_weight;

    GPtrArray *nodes[2]; /* by kind, then id */
    GPtrArray *present;  /* the UEs on the air */
    GPtrArray *changed;  /* UEs that are outdated */
    gboolean enbs_changed;
    GPtrArray *clusters;
    Airwaves now, on_average; /* of each eNB on the air */

    /* While measuring. */
    Tally first; /* transmissions */
    int64_t subframes, ended_blocks, lost_blocks, sent_bits, audited_blocks, audited_errors;
    double predicted_errors;
};

static inline Enb *network_enb(const Network *network, guint index)
{
    return network->nodes[NODE_ENB]->pdata[index];
}

static inline const Air *network_air(const Network *network)
{
    return &network->mac->config.air;
}

/* network_run, without the rows of the results. */
gboolean network_simulate(Network *network, GError **error);

/* Once a run for each `kind`, which is a literal. */
void network_warn(Network *network, const char *kind, const char *format, ...) G_GNUC_PRINTF(3, 4);

void node_free(Node *node);
