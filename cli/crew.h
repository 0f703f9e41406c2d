/* The workers of one process. While it has a crew, a process takes SIGINT and SIGTERM only in crew_wait, so that the
 * workers are gone before it is. */
#pragma once

#include "cli/worker.h"
#include "core/isa.h"

typedef struct {
    Script *script;
    Isa isa;
    int size;    /* runs at a time */
    int threads; /* of each; 0 to share out the places that too few runs leave empty */
} CrewSetup;

/* All but the script. It takes the texts of --jobs and --threads, or NULL; by default all cores are used. */
gboolean crew_setup(CrewSetup *setup, const char *jobs, const char *threads, GError **error);

/* Of a run, when so many are left. */
int crew_threads(const CrewSetup *setup, int runs);

typedef struct Crew Crew;

Crew *crew_new(const CrewSetup *setup, RunListener listener);

/* Kills those that still run. */
void crew_free(Crew *crew);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Crew, crew_free)

/* `runs` are under way or waiting, with this one. Returns FALSE if the job must wait for another to end. */
gboolean crew_start(Crew *crew, const Job *job, int runs);

/* Waits for news and passes it to the listener. A negative time has no limit. Returns FALSE if a signal has come. */
gboolean crew_wait(Crew *crew, int timeout_ms);

/* The sum of the shares done of the runs under way. */
double crew_progress(const Crew *crew);
