/* One run in a process of its own. The process is a fork of the one that loaded the script, so every run starts from
 * the Lua state that the top level left, and none sees what another has done to it. */
#pragma once

#include <poll.h>

#include "cli/ledger.h"
#include "db/runs.h"

/* What a worker says while it runs. */
typedef struct {
    void (*print)(void *data, const char *text, size_t size); /* its standard output, in whole lines */
    void (*warn)(void *data, const char *kind, const char *message);
    void *data;
} WorkerListener;

typedef struct Worker Worker;
enum { WORKER_PIPES = 2 };

/* `job` outlives the result. */
Worker *worker_start(Script *script, const Job *job, GError **error);

/* Kills it if it still runs. */
void worker_free(Worker *worker);

const Job *worker_job(const Worker *worker);
double worker_progress(const Worker *worker);

/* What to poll before worker_read. */
void worker_watch(const Worker *worker, struct pollfd pipes[WORKER_PIPES]);

/* Takes in what it has said so far. Returns FALSE once it has ended. */
gboolean worker_read(Worker *worker, const WorkerListener *listener);

/* Once it has ended: fills in the times of `record` and returns the spool, which stays the worker's. -1 if it failed.
 */
int worker_result(Worker *worker, RunRecord *record, GError **error);
