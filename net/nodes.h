/* The state of a network, shared by the files of net/ and by no other. */
#pragma once

#include "net/bands.h"
#include "net/clusters.h"
#include "net/mobility.h"
#include "net/network.h"
#include "net/propagation.h"
#include "net/records.h"
#include "net/side.h"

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
    double azimuth_deg, power_dbm, prb_noise_dbm;
    int site;
    gboolean on;
    int carrier; /* cells meet only those with the same */
    PathLoss path_loss;
    const Rule *loss_rule; /* in place of that, or NULL */
    double bias_db, edge_db;
    int blank_subframes;
    BandPlan plans[WAYS];

    CellCluster *cluster; /* once it is on the air */
    int point;            /* of that */
    int ues;              /* that it serves */

    struct Ear *ear; /* its part in the uplink, once it is on the air (net/ear.h) */

    struct {
        int64_t delivered_bits, available_prbs, used_prbs;
        double predicted_errors; /* of the audit */
    } loads[WAYS];               /* while measuring */
    double rise;                 /* of the uplink's interference and noise over the noise, summed over those PRBs */
} Enb;

/* What all links between two antenna counts share. */
typedef struct {
    FadingModel *fading;
    FadingModel *uplink_fading; /* from so many of the UE's antennas */
} LinkKind;

typedef enum { CAUSE_SCRIPT, CAUSE_A3, CAUSE_RULE, CAUSE_FAILURE, CAUSE_CELL_OFF } Cause;

/* A change of cell that has been decided, and is not yet on the air. */
typedef struct {
    Enb *to; /* NULL if there is none */
    Cause cause;
    Time interruption;
} Move;

struct Ue {
    Node node;
    Receiver receiver;
    double speed_kmh, noise_dbm;

    Shelter shelter;
    double heading_deg;
    GArray *couplings; /* net/coupling.c keeps these two */
    GArray *routes;    /* a Route from each site */
    Course course;
    struct Scout *scout; /* NULL without a rule for handover (net/handover.h) */
    Move move;
    Enb *serving;                                     /* NULL until it is on the air and there is a cell */
    gboolean outdated;                                /* its scene no longer follows from its parameters */
    double coupling_loss_db, geometry_db, quality_db; /* see Budget (net/links.h) */
    gboolean at_edge;
    gboolean visits;   /* it leaves once it has no data */
    Time joined, left; /* its cell, and the network */
    struct {
        int64_t first, end;
    } stay;                           /* on the air, by the network's count of measured subframes */
    int64_t handovers, link_failures; /* while measuring */

    struct Voice *voice; /* its part in the uplink, while it has a cell (net/voice.h) */
    Flow *flows[WAYS];   /* NULL for a direction that is not simulated */
    double doppler_hz;
    double wavelengths, since_s; /* that it had travelled when the network's `passed_s` was that */
    Scene scene;                 /* of the downlink */
};

/* One set of emissions, as an Ether shows it. */
typedef struct {
    GPtrArray *emissions, *powers;
    Loads *loads; /* NULL in the uplink */
} Airwaves;

static inline Ether airwaves_ether(const Airwaves *airwaves, int64_t subframe)
{
    return (Ether){(int)airwaves->emissions->len, (Emission *const *)airwaves->emissions->pdata,
                   (const Plane *const *)airwaves->powers->pdata, subframe, airwaves->loads};
}

struct Network {
    Params *params;
    RandomKey key;
    Isa isa;
    Trace *trace;
    Events *events;
    Team *team;
    GError *error; /* what stopped the run */
    GHashTable *warned;
    GArray *suspects; /* net/idle.c keeps it while a network runs; NULL in a link */
    Time warmup, end;
    double passed_s; /* of the subframes that have been received */

    PropagationConfig surroundings;
    Propagation *propagation;
    FadingConfig fading;
    int max_interferers;
    double link_gain;                                        /* in a link, in place of all of that; otherwise 0 */
    LinkKind link_kinds[MAX_ANTENNAS + 1][MAX_ANTENNAS + 1]; /* by the eNB's antennas, then the UE's */

    Information *information;
    Side *sides[WAYS]; /* NULL for a direction that is not simulated */
    struct Uplink *uplink;
    double audit_share;
    double csi_weight;

    struct {
        const LayoutShape *shape; /* or NULL */
        int cells, sites;         /* without those of hotspots or of the script */
        GArray *hotspots;         /* of Point */
    } layout;
    GHashTable *carriers; /* from a name to its number */
    GHashTable *traces;   /* net/mobility.c keeps it */
    gboolean roams;       /* some UE has moved, or has had a rule for handover */
    Time update_period;
    double step_m;
    int protected_subframes; /* of each period */

    /* By kind, in the order of their ids. A UE that has been removed stays only until it is off the air. */
    GPtrArray *nodes[2];
    int last_ue, ues;   /* the highest id, and how many have not been removed */
    Node *ghost;        /* stands for any UE that is no longer there */
    GPtrArray *present; /* the UEs on the air */
    GPtrArray *changed; /* UEs that are outdated */
    gboolean enbs_changed;
    GPtrArray *clusters;
    Airwaves now, on_average[SUBFRAME_SETS]; /* of each eNB on the air */

    int64_t subframes, ue_subframes, handovers, link_failures; /* while measuring */
};

static inline Enb *network_enb(const Network *network, guint index)
{
    return network->nodes[NODE_ENB]->pdata[index];
}

/* The downlink, if there is one. */
static inline Side *network_first_side(const Network *network)
{
    return network->sides[network->sides[DOWNLINK] ? DOWNLINK : UPLINK];
}

/* A link has one thread, and so these are all its counts. */
static inline BlockCounts *network_link_counts(const Network *network)
{
    return &network_first_side(network)->desks[0]->counts;
}

/* For what both directions have in common. */
static inline const Air *network_air(const Network *network)
{
    return &network_first_side(network)->mac->config.air;
}

static inline Asker network_asker(Network *network)
{
    return (Asker){network->events, &network->error};
}

static inline int network_set_of(const Network *network, int64_t subframe)
{
    return subframe_is_among(subframe, network->protected_subframes) ? PROTECTED : ORDINARY;
}

/* Over the whole carrier. */
double ue_noise_dbm(const Network *network, const Params *params);

/* Flows are most of a UE's memory, so it has none until it needs them: at the latest on the air. A script that adds UEs
 * without end then meets the limit while it is still small. */
void ue_open_flows(Ue *ue);

/* Its links are worked out again before the next subframe. */
void ue_outdate(Ue *ue);

static inline Moment ue_moment(const Ue *ue, const Network *network)
{
    return (Moment){ue->wavelengths + ue->doppler_hz * (network->passed_s - ue->since_s), ue->doppler_hz};
}

static inline void ue_set_doppler(Ue *ue, double doppler_hz)
{
    const Network *network = ue->node.network;
    ue->wavelengths = ue->node.on_air ? ue_moment(ue, network).wavelengths : 0;
    ue->since_s = network->passed_s;
    ue->doppler_hz = doppler_hz;
}

/* network_run, without the rows of the results. */
gboolean network_simulate(Network *network, GError **error);

/* Once a run for each `kind`, which is a literal. */
void network_warn(Network *network, const char *kind, const char *format, ...) G_GNUC_PRINTF(3, 4);

/* Stops the run with that error, which it takes over, unless there has been one before. */
void network_fail(Network *network, GError *error);

/* Frees a UE that has been removed, and to which nothing refers any more. */
void network_forget(Ue *ue);
void node_free(Node *node);
