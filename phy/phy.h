/* The one question that the MAC has of a PHY: given all that is on the air, did these blocks decode? */
#pragma once

#include "phy/abstract/information.h"
#include "phy/scene.h"
#include "phy/wiener.h"

#define PHY_NAMES "abstract bit-true"
typedef enum { PHY_ABSTRACT, PHY_BIT_TRUE } PhyKind;

#define ESTIMATION_NAMES "ideal pilots"
enum { ESTIMATION_IDEAL, ESTIMATION_PILOTS };

#define DOMAIN_NAMES "frequency time"
enum { DOMAIN_FREQUENCY, DOMAIN_TIME };

#define ML_CUT_SHORT_WARNING \
    "some ML searches ran out of their budget and gave the best that they had found, so errors may be too many"

/* What it points to outlives the PHY. */
typedef struct {
    Grid grid;
    Isa isa;
    RandomKey key;
    const Information *information;
    Wiener *wiener; /* NULL if receivers know the channel */

    /* Of the bit-true PHY. */
    gboolean time_domain;
    DecoderAlgorithm decoder;
    int iterations; /* 0 leaves the decoder's own limit */
} PhySetup;

typedef struct Phy Phy;
struct Phy {
    /* Adds the transmission to its blocks' soft state. The outcome has SINRs only if asked `with_sinr`. All randomness
     * is keyed by what is received, so no call changes the outcome of another. */
    Outcome (*receive)(Phy *phy, const Scene *scene, const Ether *ether, const Transmission *transmission,
                       gboolean with_sinr);
    void (*free)(Phy *phy);
};

static inline void phy_free(Phy *phy)
{
    if (phy)
        phy->free(phy);
}

/* Before a second thread uses any PHY or waveform. */
void phy_allow_threads(void);

/* The order of successive cancellation, for both PHYs. `attempt` tries one codeword while those in `present` are still
 * on the air, and says whether it decoded. Returns those that did. */
typedef gboolean (*Attempt)(void *data, int codeword, Mask present);
Mask phy_decode_in_turn(const Transmission *transmission, gboolean cancels, Attempt attempt, void *data);
