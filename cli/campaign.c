#include "cli/campaign.h"

#include <stdio.h>

#include "cli/progress.h"
#include "db/summary.h"

/* So many runs in a row that could not be stored mean a full disk, on which the rest would be done in vain. */
enum { MOST_UNSTORED = 3 };

/* With so many, the writer's time for each run starts to count. */
enum { MANY_WORKERS = 32 };

typedef struct {
    int drops, unstored; /* the last that is planned, and how many of those planned are not in the file */
} Standing;

typedef struct {
    const CampaignSetup *setup;
    GQueue waiting;        /* of Job */
    GHashTable *standings; /* of each Point */
    Progress progress;
    GHashTable *warnings, *errors; /* what has been said once */
    int kept, under_way, most_under_way, finished, failed, unstored_in_a_row;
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

static void add_job(Campaign *campaign, const Job *job)
{
    Standing *standing = g_hash_table_lookup(campaign->standings, job->point);
    if (!standing)
        g_hash_table_insert(campaign->standings, (void *)job->point, standing = g_new0(Standing, 1));
    standing->drops = job->drop_index;
    standing->unstored += !job->stored;
    campaign->kept += job->stored;
    campaign->progress.total += !job->stored;
    if (!job->stored)
        g_queue_push_tail(&campaign->waiting, g_memdup2(job, sizeof *job));
}

static void add_drops_for_precision(Campaign *campaign, const Point *point)
{
    const CampaignSetup *setup = campaign->setup;
    const Standing *standing = g_hash_table_lookup(campaign->standings, point);
    while (setup->precision && standing->unstored == 0) {
        g_autofree char *warning = NULL;
        int wanted = precision_drops(setup->precision, setup->database, point, standing->drops, &warning);
        if (warning)
            on_warning(campaign, warning, warning);
        if (wanted == standing->drops)
            return;
        for (int drop = standing->drops + 1; drop <= wanted; drop++)
            add_job(campaign, &(Job){point, drop, runs_has(setup->database, point->revision.point_id, drop)});
    }
}

static void note_stored(Campaign *campaign, const Job *job)
{
    campaign->finished++;
    ((Standing *)g_hash_table_lookup(campaign->standings, job->point))->unstored--;
    add_drops_for_precision(campaign, job->point);
    g_autofree char *title = point_title(job->point);
    if (!campaign->setup->quiet && !campaign->progress.enabled)
        complain("finished %s, drop %d (%d of %d)", title, job->drop_index, campaign->finished + campaign->failed,
                 campaign->progress.total);
}

static void note_failed(Campaign *campaign, const Job *job, const GError *error)
{
    campaign->failed++;
    if (campaign->status != STATUS_FAILED)
        campaign->status = status_of(error);
    progress_clear(&campaign->progress);
    g_autofree char *title = point_title(job->point);
    if (g_hash_table_add(campaign->errors, g_strdup(error->message)))
        complain("%s, drop %d failed: %s", title, job->drop_index, error->message);
    else
        complain("%s, drop %d failed in a way shown above", title, job->drop_index);
}

static void on_end(void *data, const Job *job, const RunRecord *times, int spool, const GError *error)
{
    Campaign *campaign = data;
    campaign->under_way--;
    g_autoptr(GError) unstored = NULL;
    if (!error) {
        RunRecord record = *times;
        record.point_id = job->point->revision.point_id;
        record.drop_index = job->drop_index;
        record.seed = (uint32_t)params_number(job->point->params, "seed");
        StoreFlags flags = (campaign->setup->replace ? STORE_REPLACE : 0) |
                           (campaign->most_under_way >= MANY_WORKERS ? STORE_HURRIED : 0);
        runs_store(campaign->setup->database, &record, spool, flags, &unstored);
        campaign->unstored_in_a_row = unstored ? campaign->unstored_in_a_row + 1 : 0;
    }
    if (error || unstored)
        note_failed(campaign, job, error ? error : unstored);
    else
        note_stored(campaign, job);
}

/* Returns whether any run is under way. */
static gboolean hand_out(Campaign *campaign, Crew *crew)
{
    Ranks *ranks = campaign->setup->ranks;
    while (campaign->waiting.length > 0 && campaign->unstored_in_a_row < MOST_UNSTORED) {
        const Job *job = g_queue_peek_head(&campaign->waiting);
        if (!(ranks && ranks_start(ranks, job)) &&
            !crew_start(crew, job, campaign->under_way + (int)campaign->waiting.length))
            break;
        campaign->under_way++;
        g_free(g_queue_pop_head(&campaign->waiting));
    }
    campaign->most_under_way = MAX(campaign->most_under_way, campaign->under_way);
    return campaign->under_way > 0;
}

static void run_all(Campaign *campaign)
{
    const RunListener listener = {on_print, on_warning, on_end, campaign};
    g_autoptr(Crew) crew = crew_new(&campaign->setup->crew, listener);
    Ranks *ranks = campaign->setup->ranks;
    int patience_ms = ranks ? WORLD_POLL_MS : campaign->progress.enabled ? PROGRESS_PERIOD_MS : -1;
    while (hand_out(campaign, crew)) {
        gboolean news = ranks && ranks_attend(ranks, &listener);
        if (!crew_wait(crew, news ? 0 : patience_ms)) {
            campaign->status = STATUS_INTERRUPTED;
            break;
        }
        progress_draw(&campaign->progress, campaign->finished + campaign->failed, crew_progress(crew));
    }
    progress_clear(&campaign->progress);
}

static void tell_shortfall(const Campaign *campaign)
{
    int stored = campaign->kept + campaign->finished, total = campaign->kept + campaign->progress.total;
    if (campaign->status == STATUS_INTERRUPTED)
        complain("interrupted with %d of %d runs stored; the same command does the rest", stored, total);
    else if (campaign->waiting.length > 0)
        complain("stopped with %d of %d runs stored, as no more can be; the same command does the rest", stored, total);
    else if (campaign->failed > 0)
        complain("%d of %d runs failed, and %d are stored", campaign->failed, total, stored);
}

Status campaign_run(const CampaignSetup *setup, const GArray *jobs)
{
    g_autoptr(GHashTable) standings = g_hash_table_new_full(NULL, NULL, NULL, g_free);
    g_autoptr(GHashTable) warnings = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    g_autoptr(GHashTable) errors = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    g_autoptr(GError) error = NULL;
    if (!ledger_keep_inputs(setup->database, setup->crew.script, &error))
        return report_error(error);
    Campaign campaign = {setup, G_QUEUE_INIT, standings, progress_start(setup->quiet), warnings, .errors = errors};
    for (guint i = 0; i < jobs->len; i++) {
        const Job *job = &g_array_index(jobs, Job, i);
        add_job(&campaign, job);
        if (i + 1 == jobs->len || job[1].point != job->point)
            add_drops_for_precision(&campaign, job->point);
    }
    if (campaign.kept > 0 && !setup->quiet)
        complain("%d of %d runs are already stored, and are kept", campaign.kept,
                 campaign.kept + campaign.progress.total);
    run_all(&campaign);
    tell_shortfall(&campaign);
    g_queue_clear_full(&campaign.waiting, g_free);
    if (!summary_settle(setup->database, &error) && campaign.status == STATUS_DONE)
        return report_error(error);
    return campaign.status;
}
