/* What a transmitter puts on the air in one subframe, as its neighbours meet it. */
#pragma once

#include "core/planes.h"
#include "core/prefetch.h"
#include "phy/layouts.h"
#include "phy/transmission.h"

enum { MAX_POINTS = 6 };

/* A transmitter is one cell, or several that send as one. Those are its points, and its antennas are theirs in a row.
 * Planes are by PRB, and relative to one point's full power. */
typedef struct {
    int antennas, points;
    gboolean active;
    gboolean shared;   /* some PRB carries more than one transmission */
    gboolean coherent; /* some transmission spans its points */
    Plane *covariance; /* across antennas, packed (core/planes.h) */
    Matrix
        *virtual_antennas; /* of a cell that is laid out, in its antennas' place in channels and covariances; or NULL */
    int first_antennas[MAX_POINTS + 1]; /* and then `antennas` */
    int cells[MAX_POINTS];              /* each point's place in the Ether */
    Plane *power;                       /* for each point, the trace over its antennas */
    GPtrArray *transmissions;

    /* Of a cell that is laid out. */
    int ports, units;
    float unit_power;
    const PlaneKernels *kernels;
} Emission;

static inline int emission_point_antennas(const Emission *emission, int point)
{
    return emission->first_antennas[point + 1] - emission->first_antennas[point];
}

/* Of a cell that is one of its points. */
static inline int emission_point_of(const Emission *emission, int cell)
{
    int point = 0;
    while (point + 1 < emission->points && emission->cells[point] != cell)
        point++;
    return point;
}

/* Of a small covariance, from one PRB to another. */
static inline void emission_prefetch(const Emission *emission, int first_prb, int last_prb)
{
    for (int plane = 0; emission->antennas <= 2 && plane < emission->antennas * emission->antennas; plane++)
        for (int line = first_prb / PLANE_STEP; line <= last_prb / PLANE_STEP; line++)
            prefetch(&emission->covariance[plane].at[line * PLANE_STEP]);
}

/* Silent. */
Emission *emission_new(int points, const int cells[], const int antennas[]);
void emission_free(Emission *emission);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Emission, emission_free)

/* For a new emission; it does nothing in LTE. In other layouts a neighbour's element may meet any of this cell's, so
 * every point of a plane holds their mean, with the pilots and the control that it always sends. */
void emission_lay_out(Emission *emission, const Grid *grid, Isa isa, RandomKey key);

/* Those of the grid's PRBs on which a point sends data. */
int emission_used_prbs(const Emission *emission, int point, const Grid *grid);

void emission_clear(Emission *emission);
/* The transmission must last until the next emission_clear. */
void emission_add(Emission *emission, const Transmission *transmission);

/* Full power from each point on every PRB, favouring no direction. */
void emission_fill(Emission *emission);

/* Moves a running average toward `latest`, by a share `weight` of the way. */
void emission_follow(Emission *average, const Emission *latest, float weight);
