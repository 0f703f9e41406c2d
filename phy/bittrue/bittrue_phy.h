/* The bit-true PHY: every block is encoded, sent through the channel among its neighbours' real symbols, detected and
 * decoded. */
#pragma once

#include "phy/phy.h"

Phy *bittrue_phy_new(const PhySetup *setup);
