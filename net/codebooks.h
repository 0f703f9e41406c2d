/* From parameters to the codebook of a link between two antenna counts. */
#pragma once

#include "core/params.h"
#include "mac/mac.h"

/* NULL for schemes of the user's own. */
const Mode *config_mode(const Params *params);

/* NULL if the link cannot work; the error then cites the keys that clash. */
Codebook *config_codebook(const Params *params, int transmitters, int receivers, GError **error);

/* The same in a network that is already set up; `mac` is NULL without a code. */
Codebook *config_codebook_on(const Params *params, const MacConfig *mac, int transmitters, int receivers,
                             GError **error);

/* A codebook is made once for all nodes with as many antennas. This tells whether another's receiver suits it too. */
gboolean config_check_reception(const Params *params, Receiver receiver, const Codebook *codebook, GError **error);

/* Whether the PHY has the receiver that `key` names. */
gboolean config_check_receiver(const Params *params, const char *key, GError **error);
