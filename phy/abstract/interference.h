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

/* The steps of that, for the receivers that estimate (cell_pilots.h, own_pilots.h). */

/* A covariance from pilots is the mean over a window, across which the interferers' channels change. */
enum { WINDOW_PROBES = 4 };

/* Where a covariance is taken. */
typedef struct {
    Frequencies *frequencies;
    const PointMap *map;
} Places;

static inline Places interference_samples(Interference *interference)
{
    return (Places){&interference->at_points, &interference->map};
}

static inline gboolean interference_has_partners(const Interference *interference)
{
    return interference->transmission && scene_own_emission(interference->scene, interference->ether)->shared;
}

/* Of the other transmitters: all, the other UE of an uplink pair, or all but that. */
typedef enum { OTHERS_ALL, OTHERS_PAIRED, OTHERS_UNPAIRED } Others;

void interference_start_white(const Interference *interference, Places places, Plane covariance[]);
void interference_add_others(Interference *interference, Places places, Others which, Plane covariance[]);
void interference_add_partners(Interference *interference, Places places, float factor, Plane covariance[]);
void interference_find_at(Interference *interference, Places places, float partner_factor, Plane covariance[]);

/* Moves a point of the probe, and of a copy of the map. */
void interference_move_probe(Interference *interference, PointMap *map, int point, int subcarrier);

/* sum += weight times `planes`, from zero if it is the `first` */
void interference_accumulate(const Interference *interference, const Plane planes[], double weight, gboolean first,
                             Plane sum[]);

/* Adds white noise: of a power, and a share of the mean that is there. */
void interference_add_white(const Interference *interference, double power, float share, Plane covariance[]);
