/* The abstract PHY: whether a block decodes, from each symbol's SINR, mutual information and the error curves. */
#pragma once

#include "phy/abstract/information.h"
#include "phy/scene.h"

typedef struct AbstractPhy AbstractPhy;

/* `information` outlives it. */
AbstractPhy *abstract_phy_new(Grid grid, const Information *information, Isa isa);
void abstract_phy_free(AbstractPhy *phy);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(AbstractPhy, abstract_phy_free)

/* Adds the transmission to its soft buffers. `random` is drawn from once for each new block. The outcome has SINRs
 * only if asked `with_sinr`. */
Outcome abstract_phy_receive(AbstractPhy *phy, const Scene *scene, const Ether *ether, const Transmission *transmission,
                             Random *random, gboolean with_sinr);
