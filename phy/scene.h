/* The radio world as one receiver has it. Gains are received power over the receiver's noise power, on a resource
 * element that is sent at full power. */
#pragma once

#include "phy/channel/fading.h"
#include "phy/emission.h"
#include "phy/mimo/receiver.h"

typedef struct {
    Fading *fading;
    double gain;
    int transmitter; /* its place in the Ether */
} Path;

typedef struct {
    int antennas;
    Receiver receiver;
    Moment moment; /* the middle of this subframe */
    Path serving;
    Path *interferers; /* those that arrive through their own matrices */
    int interferer_count;
    double full_load;   /* noise and interference with every transmitter at full power */
    float *white_gains; /* over `full_load`, for each transmitter of the Ether; zero for those above */
} Scene;

/* What all transmitters send. */
typedef struct {
    int count;
    Emission *const *emissions;
    const Plane *const *powers; /* each emission's, side by side */
} Ether;

typedef struct {
    int prbs;
    double subcarrier_mhz, symbol_s;
} Grid;
