#include "cli/campaign.h"

#include <signal.h>
#include <stdio.h>
#include <sys/signalfd.h>
#include <unistd.h>

#include "cli/progress.h"
#include "cli/worker.h"

typedef struct {
    const CampaignSetup *setup;
    GQueue waiting;     /* of Job */
    GPtrArray *workers; /* at work */
    Progress progress;
    GHashTable *warnings, *errors; /* what has been said once */
    int finished, failed;
    Status status;
} Campaign;

static void on_print(void *data, const char *text, size_t size)
{
    progress_clear(&((Campaign *)data)->progress);
    fwrite(text, 1, size, stdout);
    fflush(stdout);
}

static void on_warning(void *data, const char *kind, const char *message)
{
    Campaign *campaign = data;
    if (!g_hash_table_add(campaign->warnings, g_strdup(kind)))
        return;
    progress_clear(&campaign->progress);
    complain("warning: %s", message);
}

/* `error` is NULL for a run that is stored. */
static void conclude(Campaign *campaign, const Job *job, const GError *error)
{
    g_autofree char *title = point_title(job->point);
    if (!error) {
        campaign->finished++;
        if (!campaign->setup->quiet && !campaign->progress.enabled)
            complain("finished %s, drop %d (%d of %d)", title, job->drop_index, campaign->finished + campaign->failed,
                     campaign->progress.total);
        return;
    }
    campaign->failed++;
    if (campaign->status != STATUS_FAILED)
        campaign->status = status_of(error);
    progress_clear(&campaign->progress);
    if (g_hash_table_add(campaign->errors, g_strdup(error->message)))
        complain("%s, drop %d failed: %s", title, job->drop_index, error->message);
    else
        complain("%s, drop %d failed in a way shown above", title, job->drop_index);
}

static void start_workers(Campaign *campaign)
{
    while ((int)campaign->workers->len < campaign->setup->workers && campaign->waiting.length > 0) {
        g_autoptr(GError) error = NULL;
        Worker *worker = worker_start(campaign->setup->script, g_queue_peek_head(&campaign->waiting), &error);
        if (!worker && campaign->workers->len > 0)
            return; /* out of processes or files, of which a worker that ends gives some back */
        const Job *job = g_queue_pop_head(&campaign->waiting);
        if (worker)
            g_ptr_array_add(campaign->workers, worker);
        else
            conclude(campaign, job, error);
    }
}

static void collect(Campaign *campaign, Worker *worker)
{
    const Job *job = worker_job(worker);
    g_autoptr(GError) error = NULL;
    RunRecord record;
    int spool = worker_result(worker, &record, &error);
    if (spool >= 0) {
        record.point_id = job->point->revision.point_id;
        record.drop_index = job->drop_index;
        record.seed = (uint32_t)params_number(job->point->params, "seed");
        record.isa = campaign->setup->isa;
        runs_store(campaign->setup->database, &record, spool, campaign->setup->replace, &error);
    }
    conclude(campaign, job, error);
}

/* Returns FALSE if a signal has come. */
static gboolean wait_for_news(const Campaign *campaign, int signals)
{
    size_t count = 1 + WORKER_PIPES * campaign->workers->len;
    g_autofree struct pollfd *files = g_new(struct pollfd, count);
    files[0] = (struct pollfd){.fd = signals, .events = POLLIN};
    for (guint i = 0; i < campaign->workers->len; i++)
        worker_watch(campaign->workers->pdata[i], &files[1 + WORKER_PIPES * i]);
    poll(files, count, campaign->progress.enabled ? PROGRESS_PERIOD_MS : -1);
    struct signalfd_siginfo received;
    return read(signals, &received, sizeof received) <= 0;
}

static void attend(Campaign *campaign)
{
    const WorkerListener listener = {on_print, on_warning, campaign};
    double under_way = 0;
    for (guint i = 0; i < campaign->workers->len;) {
        Worker *worker = campaign->workers->pdata[i];
        if (worker_read(worker, &listener)) {
            under_way += worker_progress(worker);
            i++;
        } else {
            collect(campaign, worker);
            g_ptr_array_remove_index(campaign->workers, i);
        }
    }
    progress_draw(&campaign->progress, campaign->finished + campaign->failed, under_way);
}

/* Signals are read from a file here, so that the workers are gone before the program is. */
static void run_all(Campaign *campaign)
{
    sigset_t stopping, before;
    sigemptyset(&stopping);
    sigaddset(&stopping, SIGINT);
    sigaddset(&stopping, SIGTERM);
    sigprocmask(SIG_BLOCK, &stopping, &before);
    int signals = signalfd(-1, &stopping, SFD_NONBLOCK | SFD_CLOEXEC);
    for (start_workers(campaign); campaign->workers->len > 0; start_workers(campaign)) {
        if (!wait_for_news(campaign, signals)) {
            campaign->status = STATUS_INTERRUPTED;
            break;
        }
        attend(campaign);
    }
    g_ptr_array_set_size(campaign->workers, 0);
    progress_clear(&campaign->progress);
    close(signals);
    sigprocmask(SIG_SETMASK, &before, NULL);
}

Status campaign_run(const CampaignSetup *setup, const GArray *jobs)
{
    g_autoptr(GPtrArray) workers = g_ptr_array_new_with_free_func((GDestroyNotify)worker_free);
    g_autoptr(GHashTable) warnings = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    g_autoptr(GHashTable) errors = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    Campaign campaign = {setup, G_QUEUE_INIT, workers, .warnings = warnings, .errors = errors};
    for (guint i = 0; i < jobs->len; i++)
        if (!g_array_index(jobs, Job, i).stored)
            g_queue_push_tail(&campaign.waiting, &g_array_index(jobs, Job, i));
    int total = campaign.waiting.length, kept = jobs->len - total;
    if (kept > 0 && !setup->quiet)
        complain("%d of %u runs are already stored, and are kept", kept, jobs->len);
    campaign.progress = progress_start(total, setup->quiet);
    run_all(&campaign);
    g_queue_clear(&campaign.waiting);
    if (campaign.status == STATUS_INTERRUPTED)
        complain("interrupted with %d of %u runs stored; the same command does the rest", kept + campaign.finished,
                 jobs->len);
    else if (campaign.failed > 0)
        complain("%d of %u runs failed, and %d are stored", campaign.failed, jobs->len, kept + campaign.finished);
    return campaign.status;
}
