/* What a transmitter puts on the air in one subframe, as its neighbours meet it. */
#pragma once

#include "core/planes.h"
#include "phy/transmission.h"

/* By PRB, and relative to full power. */
typedef struct {
    int antennas;
    gboolean active;
    Plane *covariance; /* across antennas, packed (core/planes.h) */
    Plane *power;      /* its trace */
    GPtrArray *transmissions;
} Emission;

Emission *emission_new(int antennas); /* silent */
void emission_free(Emission *emission);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Emission, emission_free)

void emission_clear(Emission *emission);
/* The transmission must last until the next emission_clear. */
void emission_add(Emission *emission, const Transmission *transmission);

/* Full power on every PRB, favouring no direction. */
void emission_fill(Emission *emission);

/* Moves a running average toward `latest`, by a share `weight` of the way. */
void emission_follow(Emission *average, const Emission *latest, float weight);
