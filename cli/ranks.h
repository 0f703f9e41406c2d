/* Runs on other MPI ranks. Rank 0 hands them out and stores what comes back, and has workers of its own too. Each other
 * rank loads the script itself, has a crew, and passes on all that it hears from that. */
#pragma once

#include "cli/command.h"
#include "cli/crew.h"
#include "cli/world.h"

/* On rank 0 */

typedef struct Ranks Ranks;

/* Has the others load the script, and refuses any whose ledger_fingerprint then differs. */
Ranks *ranks_summon(const World *world, const GPtrArray *points, const char *fingerprint, GError **error);
void ranks_free(Ranks *ranks);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Ranks, ranks_free)

/* Returns FALSE if none has room. */
gboolean ranks_start(Ranks *ranks, const Job *job);

/* Passes on one piece of news. Returns whether there was one. */
gboolean ranks_attend(Ranks *ranks, const RunListener *listener);

/* Ends the others' part, whether they were summoned or not. None may have a run under way. */
void ranks_dismiss(const World *world);

/* On the other ranks */

/* FALSE if this rank is dismissed instead. Otherwise one of the next two answers, and returns once it is dismissed. */
gboolean ranks_await_summons(void);
void ranks_decline(const char *reason);
Status ranks_serve(const CrewSetup *setup, const GPtrArray *points, const char *fingerprint);
