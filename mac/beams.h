/* Precoders for the UEs that share a group of PRBs, and the SINR that the eNB expects of them, from what it knows of
 * their directions (mac/directions.h). */
#pragma once

#include "mac/directions.h"

enum { MAX_SHARERS = 8, MAX_SHARED_RANK = 2, MAX_SHARED_LAYERS = MAX_SHARERS * MAX_SHARED_RANK };

typedef enum {
    AIM_NOWHERE,  /* an open-loop scheme, which takes all the power of its point */
    AIM_AS_GIVEN, /* a precoder from the codebook */
    AIM_AT_UE,    /* from its point, with no regard for the others */
    AIM_AROUND,   /* from its point, by regularised zero forcing on all the UEs */
    AIM_JOINTLY,  /* the same from all points together */
} Aim;

typedef struct {
    const float complex *directions; /* over all the aperture's antennas; the first `layers` of them are sent on */
    const float *residuals;          /* for each point, or NULL */
    int direction_count, layers, point;
    Aim aim;
    const float complex *given; /* by layer, over one point's antennas */
    float stale;                /* the share of the channel that has left those directions since */
} Target;

typedef struct {
    Aperture aperture;
    const Target *targets;
    int count, first_layer[MAX_SHARERS + 1];
    float complex weights[MAX_SHARED_LAYERS][MAX_JOINT_ANTENNAS]; /* by layer, target after target */
    float power[MAX_SHARERS][MAX_POINTS];                         /* that each takes of each point's */
} Beams;

/* A point shares its power evenly among its UEs. Joint beams are then scaled together, until one point is at its limit.
 * `targets` outlive the result. */
void beams_aim(Beams *beams, Aperture aperture, const Target targets[], int count);

/* For each layer of one target, after an MMSE receiver. */
void beams_sinr(const Beams *beams, int target, float sinr[]);

/* With no partner and no coordination: from the UE's `home` point, while the others send at full power in no known
 * direction. A UE's CQIs stand for this. The first changes its target to that. */
void beams_aim_as_usual(Beams *beams, Aperture aperture, Target *target, int home);
void beams_usual_sinr(Aperture aperture, Target target, int home, float sinr[]);
