/* The half of a receiver that faces the antennas, in single precision and across many points: the covariance of the
 * interference, and the channel as weighed against it. Matrices are planes, and covariances packed (core/planes.h). */
#pragma once

#include <stdint.h>

#include "core/isa.h"
#include "core/planes.h"
#include "phy/mimo/nti.h"

typedef struct {
    int receivers, transmitters, points;
} Shape;

/* Which PRB each point lies in. */
typedef struct {
    int32_t prb[PLANE_POINTS]; /* valid in the lanes that run over, too */
    int carrier_prbs;
} PointMap;

/* Which of a transmitter's antennas each column of a channel is. */
typedef struct {
    int count, antennas;
    int antenna[MAX_JOINT_ANTENNAS];
} Columns;

/* The schemes of one transmission, by runs of points that rise. They leave from some columns in a row. */
typedef struct {
    int first, end;
    const float complex *weights; /* as in an Nti */
} PrecodedRun;

typedef struct {
    int first_column, antennas, count;
    PrecodedRun runs[PLANE_POINTS];
} Precoding;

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
    /* The same where H has only some of the antennas, in any order, and up to MAX_JOINT_ANTENNAS. */
    void (*add_joint_interferer)(Shape shape, const Plane channel[], const Columns *columns, const Plane sent[],
                                 const PointMap *map, Plane covariance[]);
    /* H w, for one column w of the generators, as a column of a matrix that has `stride` of them. */
    void (*steer)(Shape shape, const Plane channel[], const Precoding *precoding, int column, int stride, Plane beam[]);
    /* covariance += power times (H w) (H w)^H */
    void (*add_beam)(Shape shape, const Plane channel[], const Precoding *precoding, int column, float power,
                     Plane covariance[]);
    /* covariance = I times (noise + white), for equal sets of antennas. `white` has a plane by PRB for each, or is
     * NULL. */
    void (*start_white)(Shape shape, float noise, const Plane white[], int sets, const PointMap *map,
                        Plane covariance[]);
    void (*match)(Shape shape, const Observed *observed, Matched out);
    /* Its `gain` alone, for up to MAX_JOINT_ANTENNAS. */
    void (*match_joint)(Shape shape, const Observed *observed, Plane gain[]);
} CombinerKernels;

ISA_DECLARE(CombinerKernels, combiner_kernels);
