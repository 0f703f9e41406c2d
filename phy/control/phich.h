/* One PHICH group (TS 36.211 6.9): each user's ACK or NACK is a BPSK symbol, spread over four elements by its own
 * orthogonal sequence, and repeated three times. A batch has a subframe at each point of a plane. */
#pragma once

#include "core/random.h"
#include "phy/control/region.h"
#include "phy/mimo/receiver_kernel.h"

enum { PHICH_CHIPS = PHICH_REPETITIONS * QUADRUPLET, PHICH_MAX_USERS = 8 };

/* On four antennas. Even groups have type 1 and odd ones type 2, which switch antennas only between repetitions. The
 * other channels' pattern switches within each, and is here for comparison. */
#define PHICH_PATTERN_NAMES "type-1 type-2 sfbc-fstd"
typedef enum { PHICH_TYPE_1, PHICH_TYPE_2, PHICH_SFBC_FSTD } PhichPattern;

/* For 1, 2 or 4 antennas, with a symbol and a unit for each chip. */
Nti *phich_scheme(int antennas, PhichPattern pattern);

typedef struct {
    int transmitters, receivers;
    PhichPattern pattern;
    Receiver receiver;
    int users;        /* with the first so many sequences; together they have a power of 1 on each element */
    double others_db; /* each other user's power over the first's */
} PhichConfig;

typedef struct Phich Phich;

Phich *phich_new(const PhichConfig *config, Isa isa, RandomKey key);
void phich_free(Phich *phich);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Phich, phich_free)

/* Sends random indicators to all users, and says at each point whether the first user mistook its own.
 * `chips` has their channels, and has received the noise so far. */
void phich_send(Phich *phich, int64_t first_subframe, const Observed chips[], gboolean mistaken[PLANE_POINTS]);
