/* An uplink scene built by hand: a UE, the other UE of its pair, and one of another cell. */
#pragma once

#include "phy/phy.h"
#include "tests/numeric.h"

enum { WANTED, PAIRED, FOREIGN, SENDERS, MOST_POINTS = 3 };

typedef struct {
    const char *name, *scheme, *receiver, *profile;
    int antennas, qm; /* at each point */
    int prbs[2];      /* of each cluster */
    double snr_db;
    double paired_db, foreign_db; /* over the noise; 0 for a UE that is not there */
    Spreading spreading;
    int points;
    double doppler_hz;
    gboolean pilots, time_domain;
} Uplink;

typedef struct {
    Plane white[MOST_POINTS];
    Uplink uplink;
    PhySetup setup;
    Information *information;
    Phy *model, *real;
    Random random;
    Nti *schemes[SENDERS];
    FadingModel *models[SENDERS];
    Path paths[SENDERS][MOST_POINTS], interferers[SENDERS];
    Moment moments[SENDERS];
    Emission *emissions[SENDERS];
    const Plane *powers[SENDERS];
    Transmission transmissions[SENDERS];
    SoftState soft[MAX_CODEWORDS];
    Scene scene;
    Ether ether;
} Senders;

/* `nti` stands in for the named scheme, unless it is NULL. Every second subframe has soundings. */
Senders *senders_new(const Uplink *uplink, const Nti *nti);
void senders_free(Senders *senders);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Senders, senders_free)

/* New channels, and the next subframe. Gives the wanted UE's transmission, whose code rate is a third. */
Transmission *senders_draw(Senders *senders);

/* The plain twins, over the noise and at all points: a UE's channel, and the covariance of all but the wanted one. */
Matrix *senders_channel(const Senders *senders, int sender, int subcarrier);
Matrix *senders_covariance(const Senders *senders, int subcarrier);
