/* The half of a receiver that faces the antennas, in single precision and across many points: the covariance of the
 * interference, and the channel as weighed against it. Matrices are planes, and covariances packed (core/planes.h). */
#pragma once

#include <stdint.h>

#include "core/isa.h"
#include "core/planes.h"

typedef struct {
    int receivers, transmitters, points;
} Shape;

/* Which PRB each point lies in. */
typedef struct {
    int32_t prb[PLANE_POINTS]; /* valid in the lanes that run over, too */
    int carrier_prbs;
} PointMap;

/* One transmission unit at the antennas. */
typedef struct {
    Plane *channel, *covariance; /* H, and R of the noise and interference */
    Plane *believed;             /* Q, which may be `covariance` itself; NULL for white noise of R's power */
    Plane *received;             /* y, or NULL */
} Observed;

/* The same as the receiver weighs it, with a row for each transmit antenna. */
typedef struct {
    Plane *gain;     /* H^H Q^-1 H */
    Plane *noise;    /* H^H Q^-1 R Q^-1 H; unused where Q is R */
    Plane *received; /* H^H Q^-1 y */
} Matched;

typedef struct {
    /* covariance += H C H^H, where `sent` holds C for each PRB. */
    void (*add_interferer)(Shape shape, const Plane channel[], const Plane sent[], const PointMap *map,
                           Plane covariance[]);
    /* covariance = I times (noise + the sum of gain times power), where each power is given for each PRB. */
    void (*start_white)(Shape shape, float noise, const float gains[], const Plane *const powers[], int count,
                        const PointMap *map, Plane covariance[]);
    void (*match)(Shape shape, const Observed *observed, Matched out);
} CombinerKernels;

ISA_DECLARE(CombinerKernels, combiner_kernels);
