/* What an eNB learns of the downlink from a UE's sounding, on all of the UE's antennas. The channel of the moment is
 * the same both ways only in TDD; its long-term covariance is in FDD too. */
#pragma once

#include "mac/directions.h"
#include "phy/phy.h"

#define WEIGHTS_NAMES "sounding covariance"

typedef struct {
    Time period, delay;
    double snr_db;  /* of the estimate for each PRB and pair of antennas */
    Time averaging; /* of the covariance over the whole band; 0 to follow the channel in each group of PRBs */
} SoundingConfig;

/* One UE's. All zeros at first. */
typedef struct {
    double complex mean[MAX_ANTENNAS * MAX_ANTENNAS];
    int samples;
} Covariance;

typedef struct Sounder Sounder;

/* `air` outlives it. */
Sounder *sounder_new(const Air *air, const SoundingConfig *config, Isa isa);
void sounder_free(Sounder *sounder);

/* The directions are over the eNB's antennas, and are those of the fading alone, with no path loss or interference. In
 * the uplink, where they tell which UEs can be paired, the scene is the eNB's and the UE has so many `transmitters`. */
void sounder_measure(Sounder *sounder, const Scene *scene, int transmitters, Random *random, Covariance *covariance,
                     Directions *directions);
