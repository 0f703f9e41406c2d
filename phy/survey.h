/* What a receiver knows before it estimates a channel from a UE's own pilots, and the errors that it then expects. For
 * both PHYs. It knows each port's mean power over the allocation, and so the gain of the beam. */
#pragma once

#include "phy/phy.h"
#include "phy/source.h"

typedef struct {
    Mask ports;
    int spread;                                 /* the cover's length that tells all ports on its PRBs apart */
    int shifts;                                 /* as in a PilotPattern */
    double noise;                               /* on the pilots, at one antenna */
    ChannelStatistics statistics[MAX_ANTENNAS]; /* on each port's pilots */

    double noise_gains[MAX_ANTENNAS], distortions[MAX_ANTENNAS]; /* the means of each port's filters (phy/wiener.h) */
    double data_share;                                           /* a port's power on data, over that on its pilots */
    double samples, pooled_prbs; /* of noise, that the residuals behind one covariance hold, and of their window */
} Survey;

/* The estimate holds a share `kept` of a port's power. The errors of all ports act as noise, whose covariance is
 * `passed` times that on the pilots, and white noise of power `blurred` from between them. */
typedef struct {
    double kept[MAX_ANTENNAS], passed, blurred;
} EstimateErrors;

typedef struct {
    Plane ports[CHANNEL_PLANES];
    Plane clashing[COVARIANCE_PLANES]; /* the covariance of the partners that covers do not keep apart */
} SurveyPlanes;

/* `arrival` is from all the serving transmitter's points, on the transmission's PRBs. */
Survey survey_take(const PhySetup *setup, const Scene *scene, const Ether *ether, const Transmission *transmission,
                   const Arrival *arrival, SurveyPlanes *planes);

/* Of port `k` on the PRB at `index`, in a window of so many PRBs. */
PilotPattern survey_pattern(const Survey *survey, const Transmission *transmission, int index, int k, int prbs);

/* `whitened` has each port's SINR on its pilots as the combiner meets the interference; NULL if that is white. */
EstimateErrors survey_errors(const Survey *survey, const double whitened[]);

/* A covariance across so many antennas needs twice as many samples. What the residuals lack is made up with white
 * noise of the expected power. */
static inline double survey_lacking_samples(double samples, int antennas)
{
    return MAX(2 * antennas - samples, 0);
}
