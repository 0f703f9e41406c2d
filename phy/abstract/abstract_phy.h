/* The abstract PHY: whether a block decodes, from each symbol's SINR, mutual information and the error curves. */
#pragma once

#include "phy/phy.h"

Phy *abstract_phy_new(const PhySetup *setup);

/* The probability that each codeword fails. `phy` is an abstract one. No soft state changes. */
void abstract_phy_predict(Phy *phy, const Scene *scene, const Ether *ether, const Transmission *transmission,
                          double error[MAX_CODEWORDS]);
