/* One UE between two joint transmitters, with transmissions built by hand. */
#pragma once

#include "phy/phy.h"
#include "tests/numeric.h"

enum { CLUSTER_POINTS = 3, CELLS = 2 * CLUSTER_POINTS, MOST_TRANSMISSIONS = 8, OWN = 0, NEIGHBOUR = 1 };

/* The UE's cell is point 1 of its own cluster. The neighbour's points 2 and 0 arrive through their matrices, in that
 * order, and its point 1 as white noise. */
enum { SERVING_CELL = 1, WHITE_CELL = CLUSTER_POINTS + 1, ALL_POINTS = -1 };

typedef struct {
    int receivers, antennas[CLUSTER_POINTS];
    const char *receiver, *profile;
    double doppler_hz;
    double snr_db, inr_db; /* of the strongest point of each cluster */
    gboolean pilots, time_domain;
    int cell_ports, csi_elements;
} Layout;

typedef struct {
    PhySetup setup;
    Information *information;
    Random random;
    FadingModel *models[CELLS];
    Path paths[CELLS], interferers[CELLS];
    Emission *emissions[CELLS];
    const Plane *powers[CELLS];
    float white_gains[CELLS];
    Scene scene;
    Ether ether;
    GPtrArray *schemes;
    Transmission transmissions[MOST_TRANSMISSIONS];
    SoftState soft[MOST_TRANSMISSIONS][MAX_CODEWORDS];
    int count;
} Clusters;

/* On a carrier of 50 PRBs. */
Clusters *clusters_new(const Layout *layout, Isa isa);
void clusters_free(Clusters *clusters);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Clusters, clusters_free)

/* New channels, a new subframe, and nothing on the air. */
void clusters_draw(Clusters *clusters);

/* The plain twin of a cluster's channel over the noise, across all its antennas; zero for a point that is white. */
Matrix *clusters_channel(const Clusters *clusters, int cluster, double subcarrier);

typedef enum {
    AIM_ANYWHERE,
    AIM_AT_UE,   /* layer k is matched to receive antenna k */
    AIM_AT_NULL, /* away from receive antenna 0 */
} Aim;

/* Each three PRBs of the carrier get a precoder of their own, unless a scheme is named. */
typedef struct {
    int cluster, point, first_prb, prbs;
    const char *scheme;
    int layers;
    Aim aim;
    double power;
    Pilots pilots;
    int first_port, qm;
} Plan;

/* Puts it on the air. Its codewords have a code rate of a third. */
Transmission *clusters_send(Clusters *clusters, Plan plan);

/* The transmission's generator on a PRB, with a row for each antenna of its cluster; NULL if it is not there. */
Matrix *clusters_generator(const Clusters *clusters, const Transmission *transmission, int prb);

/* The covariance of noise and interference at the UE, over the noise: without its own cluster if `own` is NULL, and
 * otherwise with all but that transmission. */
Matrix *clusters_covariance(const Clusters *clusters, const Transmission *own, double subcarrier);

/* The largest size of one code block that is at most so many bits. */
int clusters_block_bits(double bits);

/* As link adaptation would: the size that fails half the time, less a margin that is wrong by 15% and is too small one
 * time in ten. A bias of 2.5% in the size, or about 0.15 dB, then moves the error rate by 3 points. */
void adapt_blocks(Phy *model, const Scene *scene, const Ether *ether, Transmission *own, Random *random);
