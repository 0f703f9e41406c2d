/* Estimates the channel and the covariance of the interference from the pilots in a capture (phy/wiener.h). */
#pragma once

#include "phy/bittrue/capture.h"

/* Fills in H and R on the transmission's PRBs. R also holds the expected error of H, which acts as noise. */
void estimate_from_pilots(const PhySetup *setup, const Scene *scene, const Ether *ether,
                          const Transmission *transmission, Capture *capture);
