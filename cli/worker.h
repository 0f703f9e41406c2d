/* One run in a process of its own. The process is a fork of the one that loaded the script, so every run starts from
 * the Lua state that the top level left, and none sees what another has done to it. */
#pragma once

#include <poll.h>

#include "cli/ledger.h"
#include "db/runs.h"

/* What is heard of runs, wherever they are done. */
typedef struct {
    void (*print)(void *data, const char *text, size_t size); /* standard output, in whole lines */
    void (*warn)(void *data, const char *kind, const char *message);
    /* With the run's times and kernels and its spool, or else with `error`. */
    void (*end)(void *data, const Job *job, const RunRecord *record, int spool, const GError *error);
    void *data;
} RunListener;

typedef struct Worker Worker;
enum { WORKER_PIPES = 2 };

Worker *worker_start(Script *script, const Job *job, int threads, GError **error);

/* Kills it if it still runs. */
void worker_free(Worker *worker);

const Job *worker_job(const Worker *worker);
double worker_progress(const Worker *worker);

/* What to poll before worker_read. */
void worker_watch(const Worker *worker, struct pollfd pipes[WORKER_PIPES]);

/* Takes in what it has said so far. Returns FALSE once it has ended. */
gboolean worker_read(Worker *worker, const RunListener *listener);

/* Once it has ended: fills in the times of `record` and returns the spool, which stays the worker's; or -1. */
int worker_result(Worker *worker, RunRecord *record, GError **error);
