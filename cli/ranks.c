/* Rank 0 sends only messages that are too short to wait for their receiver, so two ranks never wait for each other. */
#include "cli/ranks.h"

#include <string.h>
#include <unistd.h>

#include "core/error.h"
#include "db/spool.h"

typedef enum {
    /* From rank 0 */
    TAG_SUMMONS,
    TAG_ORDER,
    TAG_DISMISSAL,
    /* To it */
    TAG_OFFER,
    TAG_REFUSAL, /* text */
    TAG_PRINT,   /* text */
    TAG_WARNING, /* two texts */
    TAG_ENDING,  /* and then the error's text, or else the spool in pieces up to an empty one */
    TAG_PIECE,
} Tag;

enum { PIECE_BYTES = 1 << 20 };

typedef struct {
    int workers;
    char fingerprint[65];
} Offer;

typedef struct {
    int point, drop_index; /* the first is a place in plan_by_name */
} Order;

typedef struct {
    Order order;
    gboolean failed;
    NtisimError code;
    Isa isa;
    double simulated_s, cpu_s, wall_s;
} Ending;

typedef struct {
    GPtrArray *points;  /* by name */
    GHashTable *places; /* of the Points there */
} Roll;

static Roll roll_of(const GPtrArray *points)
{
    Roll roll = {plan_by_name(points), g_hash_table_new(NULL, NULL)};
    for (guint i = 0; i < roll.points->len; i++)
        g_hash_table_insert(roll.places, roll.points->pdata[i], GUINT_TO_POINTER(i));
    return roll;
}

static void roll_clear(Roll *roll)
{
    g_ptr_array_unref(roll->points);
    g_hash_table_unref(roll->places);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Roll, roll_clear)

static Order order_for(const Roll *roll, const Job *job)
{
    return (Order){GPOINTER_TO_INT(g_hash_table_lookup(roll->places, job->point)), job->drop_index};
}

static Job job_for(const Roll *roll, Order order)
{
    return (Job){roll->points->pdata[order.point], order.drop_index, FALSE};
}

struct Ranks {
    Roll roll;
    GQueue free; /* a rank for each worker that has no run */
};

static void take_offer(Ranks *ranks, const Message *message, const char *fingerprint, GError **error)
{
    const Offer *offer = (const void *)message->bytes;
    if (message->tag == TAG_REFUSAL)
        refuse(error, "on MPI rank %d: %s", message->rank, message->bytes);
    else if (message->size != sizeof *offer || !g_str_equal(offer->fingerprint, fingerprint))
        refuse(error, "MPI rank %d has another script, input file, parameter, shard or version of ntisim than rank 0",
               message->rank);
    else
        for (int i = 0; i < offer->workers; i++)
            g_queue_push_tail(&ranks->free, GINT_TO_POINTER(message->rank));
}

Ranks *ranks_summon(const World *world, const GPtrArray *points, const char *fingerprint, GError **error)
{
    g_autoptr(Ranks) ranks = g_new(Ranks, 1);
    *ranks = (Ranks){roll_of(points), G_QUEUE_INIT};
    for (int rank = 1; rank < world->size; rank++)
        world_send(rank, TAG_SUMMONS, NULL, 0);
    for (int rank = 1; rank < world->size; rank++) {
        g_auto(Message) message = {0};
        world_receive(rank, &message);
        if (!*error)
            take_offer(ranks, &message, fingerprint, error);
    }
    return *error ? NULL : g_steal_pointer(&ranks);
}

void ranks_free(Ranks *ranks)
{
    roll_clear(&ranks->roll);
    g_queue_clear(&ranks->free);
    g_free(ranks);
}

gboolean ranks_start(Ranks *ranks, const Job *job)
{
    if (ranks->free.length == 0)
        return FALSE;
    Order order = order_for(&ranks->roll, job);
    world_send(GPOINTER_TO_INT(g_queue_pop_head(&ranks->free)), TAG_ORDER, &order, sizeof order);
    return TRUE;
}

/* Takes every piece, even if there is no room for them. */
static int receive_spool(int rank, GError **error)
{
    int spool = spool_file_new(error);
    for (gboolean more = TRUE; more;) {
        g_auto(Message) piece = {0};
        world_receive(rank, &piece);
        more = piece.size > 0;
        if (!*error)
            spool_file_failed(spool_file_append(spool, piece.bytes, piece.size), error);
    }
    return spool;
}

static void take_ending(Ranks *ranks, int rank, const Ending *ending, const RunListener *listener)
{
    g_autoptr(GError) error = NULL;
    int spool = ending->failed ? -1 : receive_spool(rank, &error);
    if (ending->failed) {
        g_auto(Message) cause = {0};
        world_receive(rank, &cause);
        g_set_error_literal(&error, NTISIM_ERROR, ending->code, cause.bytes);
    }
    Job job = job_for(&ranks->roll, ending->order);
    RunRecord record = {.isa = isa_name(ending->isa),
                        .simulated_s = ending->simulated_s,
                        .cpu_s = ending->cpu_s,
                        .wall_s = ending->wall_s};
    g_queue_push_tail(&ranks->free, GINT_TO_POINTER(rank));
    listener->end(listener->data, &job, &record, spool, error);
    if (spool >= 0)
        close(spool);
}

gboolean ranks_attend(Ranks *ranks, const RunListener *listener)
{
    g_auto(Message) message = {0};
    if (!world_poll(ANY_RANK, &message))
        return FALSE;
    if (message.tag == TAG_PRINT)
        listener->print(listener->data, message.bytes, message.size);
    else if (message.tag == TAG_WARNING)
        listener->warn(listener->data, message.bytes, message.bytes + strlen(message.bytes) + 1);
    else
        take_ending(ranks, message.rank, (const void *)message.bytes, listener);
    return TRUE;
}

void ranks_dismiss(const World *world)
{
    for (int rank = 1; rank < world->size; rank++)
        world_send(rank, TAG_DISMISSAL, NULL, 0);
}

gboolean ranks_await_summons(void)
{
    g_auto(Message) message = {0};
    world_receive(0, &message);
    return message.tag == TAG_SUMMONS;
}

void ranks_decline(const char *reason)
{
    world_send(0, TAG_REFUSAL, reason, strlen(reason));
    ranks_await_summons();
}

typedef struct {
    const CrewSetup *setup;
    const Roll *roll;
} Relay;

static void relay_print(void *data G_GNUC_UNUSED, const char *text, size_t size)
{
    world_send(0, TAG_PRINT, text, size);
}

static void relay_warning(void *data G_GNUC_UNUSED, const char *kind, const char *message)
{
    g_autoptr(GString) both = g_string_append(g_string_new_len(kind, strlen(kind) + 1), message);
    world_send(0, TAG_WARNING, both->str, both->len);
}

/* A spool that cannot be read to its end arrives cut short, and is not stored. */
static void send_spool(int spool)
{
    g_autofree char *piece = g_malloc(PIECE_BYTES);
    ssize_t size;
    for (off_t at = 0; (size = pread(spool, piece, PIECE_BYTES, at)) > 0; at += size)
        world_send(0, TAG_PIECE, piece, size);
    world_send(0, TAG_PIECE, NULL, 0);
}

static void relay_end(void *data, const Job *job, const RunRecord *record, int spool, const GError *error)
{
    const Relay *relay = data;
    Ending ending = {order_for(relay->roll, job), error != NULL, .isa = relay->setup->isa};
    if (error) {
        ending.code = status_of(error) == STATUS_WRONG_INPUT ? NTISIM_ERROR_INPUT : NTISIM_ERROR_FAILED;
    } else {
        ending.simulated_s = record->simulated_s;
        ending.cpu_s = record->cpu_s;
        ending.wall_s = record->wall_s;
    }
    world_send(0, TAG_ENDING, &ending, sizeof ending);
    if (error)
        world_send(0, TAG_PIECE, error->message, strlen(error->message));
    else
        send_spool(spool);
}

Status ranks_serve(const CrewSetup *setup, const GPtrArray *points, const char *fingerprint)
{
    g_auto(Roll) roll = roll_of(points);
    Relay relay = {setup, &roll};
    g_autoptr(Crew) crew = crew_new(setup, (RunListener){relay_print, relay_warning, relay_end, &relay});
    Offer offer = {.workers = setup->size};
    g_strlcpy(offer.fingerprint, fingerprint, sizeof offer.fingerprint);
    world_send(0, TAG_OFFER, &offer, sizeof offer);
    Job job = {NULL};
    for (gboolean news = TRUE; crew_wait(crew, news ? 0 : WORLD_POLL_MS);) {
        g_auto(Message) message = {0};
        news = !job.point && world_poll(0, &message);
        if (news && message.tag == TAG_DISMISSAL)
            return STATUS_DONE;
        if (news)
            job = job_for(&roll, *(const Order *)(const void *)message.bytes);
        if (job.point && crew_start(crew, &job, G_MAXINT))
            job.point = NULL;
    }
    return STATUS_INTERRUPTED;
}
