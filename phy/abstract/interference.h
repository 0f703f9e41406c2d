/* Noise and interference at the sample points of one reception: as they are, and as the receiver believes them. */
#pragma once

#include "core/planes_kernel.h"
#include "phy/survey.h"

typedef struct {
    Plane covariance[COVARIANCE_PLANES], believed[COVARIANCE_PLANES];
    Plane *weighed; /* what soft bits are weighed by, if that is not `covariance` */
    double scatter; /* as reception_scatter gives it */

    /* Anyone's, between calls. */
    Plane channel[JOINT_CHANNEL_PLANES], scratch[CHANNEL_PLANES];
    Frequencies at_probe;

    Plane nearby[COVARIANCE_PLANES];
    Plane pilots[MAX_ANTENNAS * MAX_ANTENNAS]; /* one cell's covariance on them */
    SurveyPlanes surveyed;

    /* The caller's to set. */
    Frequencies at_points;
    PointMap map;
    int points;
    PhySetup setup;
    const CombinerKernels *combiner;
    const PlaneKernels *planes;
    const Scene *scene;
    const Ether *ether;
    const Transmission *transmission; /* NULL for a report */
} Interference;

/* A source's channel at the sample points, in `channel`. */
Arrival interference_arrive(Interference *interference, const Source *source);

/* Finds `covariance`: of the other transmitters' data, and of the transmission's partners, whose amplitude is
 * lowered by a factor. */
void interference_find(Interference *interference, float partner_factor);

/* Whether a cell's pilots show a transmission other interference than its data meets: they hide partners, the
 * neighbours' precoders, and how a neighbour fades within the wide window of a layout. */
gboolean interference_misleads(const Interference *interference);

/* Finds `believed` from the pilots of one cell. Those of its transmitter's other points count only in a transmission.
 * They show no partner, which a receiver is taken to measure on the data, for `weighed` alone. That is
 * found only where they mislead. */
void interference_believe_cell_pilots(Interference *interference, const Path *wanted, float partner_factor);

/* Adds to `covariance` what a transmission on a cell's pilots suffers beyond wiener_loss, where the filter follows
 * the link's taps, with the beam's gain on them, less well than its model's. */
void interference_add_distortion(Interference *interference, const Source *serving);

/* In place of interference_find, for a receiver that has only the UE's own pilots: `covariance` with the errors of the
 * estimate, `believed` and `weighed`. Gives the factor by which each port's amplitude is as good as lowered. */
void interference_find_on_own_pilots(Interference *interference, float amplitudes[MAX_ANTENNAS]);
