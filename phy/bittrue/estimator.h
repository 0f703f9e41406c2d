/* Estimates the channel and the covariance of the interference from the pilots in a capture (phy/wiener.h). */
#pragma once

#include "phy/bittrue/capture.h"

typedef struct Estimator Estimator;

Estimator *estimator_new(const PhySetup *setup);
void estimator_free(Estimator *estimator);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Estimator, estimator_free)

/* Fills in H and R on the transmission's PRBs. R also holds the expected error of H, which acts as noise. */
void estimator_run(Estimator *estimator, const Scene *scene, const Ether *ether, const Transmission *transmission,
                   Capture *capture);
