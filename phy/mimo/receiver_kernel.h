/* The receivers of receiver.h in single precision, across many points in frequency. Matrices are planes, and
 * covariances are packed (core/planes.h). */
#pragma once

#include "core/isa.h"
#include "core/planes.h"
#include "phy/mimo/receiver.h"

enum { MAX_BLOCK_SYMBOLS = 16 };

typedef struct {
    int receivers, transmitters, points;
} Shape;

/* Which PRB each point lies in. */
typedef struct {
    int32_t prb[PLANE_POINTS]; /* valid in the lanes that run over, too */
    int carrier_prbs;
} PointMap;

/* The channel of one transmission unit as the receiver weighs it, both transmitters x transmitters. */
typedef struct {
    Plane *gain;  /* H^H Q^-1 H */
    Plane *noise; /* H^H Q^-1 R Q^-1 H; unused where Q is R */
} Matched;

typedef struct {
    /* covariance += H C H^H, where `sent` holds C for each PRB. */
    void (*add_interferer)(Shape shape, const Plane channel[], const Plane sent[], const PointMap *map,
                           Plane covariance[]);
    /* covariance = I times (noise + the sum of gain times power), where each power is given for each PRB. */
    void (*start_white)(Shape shape, float noise, const float gains[], const Plane *const powers[], int count,
                        const PointMap *map, Plane covariance[]);
    void (*match)(Shape shape, const Plane channel[], const Plane covariance[], gboolean whitens, Matched out);
    /* The SINR of `symbols`, which lie in one block, into their planes. `units` has an element for each unit. */
    void (*separate)(Receiver receiver, const Nti *nti, NtiBlock symbols, const Matched units[], int points,
                     Plane sinr[]);
    /* sum += weight times `plane`, from zero if it is the `first` */
    void (*accumulate)(const Plane *plane, float weight, gboolean first, int points, Plane *sum);
    float (*total)(const Plane *plane, int points);
} ReceiverKernels;

ISA_DECLARE(ReceiverKernels, receiver_kernels);
