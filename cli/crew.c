#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier): for sched_getaffinity */
#include "cli/crew.h"

#include <sched.h>
#include <signal.h>
#include <sys/signalfd.h>
#include <unistd.h>

#include "cli/command.h"
#include "core/error.h"

enum { MAX_JOBS = 4096 };

enum { MAX_THREADS = 64, MOST_SPARE_THREADS = 4 };

struct Crew {
    CrewSetup setup;
    RunListener listener;
    GPtrArray *workers; /* at work */
    int signals;
    sigset_t blocked_before;
};

/* A batch system gives a job only some of a machine's cores. */
static int usable_cores(void)
{
    cpu_set_t cores;
    return sched_getaffinity(0, sizeof cores, &cores) == 0 ? CPU_COUNT(&cores) : (int)g_get_num_processors();
}

gboolean crew_setup(CrewSetup *setup, const char *jobs, const char *threads, GError **error)
{
    setup->threads = 0;
    if (threads && !parse_count(threads, MAX_THREADS, &setup->threads))
        return refuse(error, "--threads %s is not allowed; it must be a whole number from 1 to %d", threads,
                      MAX_THREADS);
    setup->size = MAX(usable_cores() / MAX(setup->threads, 1), 1);
    if (jobs && !parse_count(jobs, MAX_JOBS, &setup->size))
        return refuse(error, "--jobs %s is not allowed; it must be a whole number from 1 to %d", jobs, MAX_JOBS);
    return isa_choose(&setup->isa, error);
}

int crew_threads(const CrewSetup *setup, int runs)
{
    return setup->threads > 0 ? setup->threads : CLAMP(setup->size / MAX(runs, 1), 1, MOST_SPARE_THREADS);
}

Crew *crew_new(const CrewSetup *setup, RunListener listener)
{
    Crew *crew = g_new(Crew, 1);
    *crew = (Crew){*setup, listener, .workers = g_ptr_array_new_with_free_func((GDestroyNotify)worker_free)};
    sigset_t stopping;
    sigemptyset(&stopping);
    sigaddset(&stopping, SIGINT);
    sigaddset(&stopping, SIGTERM);
    sigprocmask(SIG_BLOCK, &stopping, &crew->blocked_before);
    crew->signals = signalfd(-1, &stopping, SFD_NONBLOCK | SFD_CLOEXEC);
    return crew;
}

void crew_free(Crew *crew)
{
    g_ptr_array_unref(crew->workers);
    close(crew->signals);
    sigprocmask(SIG_SETMASK, &crew->blocked_before, NULL);
    g_free(crew);
}

gboolean crew_start(Crew *crew, const Job *job, int runs)
{
    if ((int)crew->workers->len == crew->setup.size)
        return FALSE;
    g_autoptr(GError) error = NULL;
    Worker *worker = worker_start(crew->setup.script, job, crew_threads(&crew->setup, runs), &error);
    if (worker)
        g_ptr_array_add(crew->workers, worker);
    else if (crew->workers->len > 0)
        return FALSE; /* out of processes or files, of which a worker that ends gives some back */
    else
        crew->listener.end(crew->listener.data, job, NULL, -1, error);
    return TRUE;
}

static void collect(const Crew *crew, Worker *worker)
{
    g_autoptr(GError) error = NULL;
    RunRecord record;
    int spool = worker_result(worker, &record, &error);
    record.isa = isa_name(crew->setup.isa);
    crew->listener.end(crew->listener.data, worker_job(worker), &record, spool, error);
}

gboolean crew_wait(Crew *crew, int timeout_ms)
{
    size_t count = 1 + WORKER_PIPES * crew->workers->len;
    g_autofree struct pollfd *files = g_new(struct pollfd, count);
    files[0] = (struct pollfd){.fd = crew->signals, .events = POLLIN};
    for (guint i = 0; i < crew->workers->len; i++)
        worker_watch(crew->workers->pdata[i], &files[1 + WORKER_PIPES * i]);
    poll(files, count, timeout_ms);
    struct signalfd_siginfo received;
    if (read(crew->signals, &received, sizeof received) > 0)
        return FALSE;
    for (guint i = 0; i < crew->workers->len;) {
        if (worker_read(crew->workers->pdata[i], &crew->listener)) {
            i++;
        } else {
            collect(crew, crew->workers->pdata[i]);
            g_ptr_array_remove_index(crew->workers, i);
        }
    }
    return TRUE;
}

double crew_progress(const Crew *crew)
{
    double sum = 0;
    for (guint i = 0; i < crew->workers->len; i++)
        sum += worker_progress(crew->workers->pdata[i]);
    return sum;
}
