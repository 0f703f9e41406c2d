#include "mac/user.h"

/* Feedback travels in an event's argument. */
typedef union {
    struct {
        int32_t connection;
        uint16_t index; /* of the process, or in the ring of reports */
        uint16_t decoded;
    };
    int64_t packed;
} Message;

void user_connect(User *user, const Mac *mac, const Codebook *codebook)
{
    const MacConfig *config = &mac->config;
    user_disconnect(user);
    user->mac = mac;
    harq_init(&user->harq, config->air.harq_processes, codebook->max_codewords, config->max_transmissions);
    /* A CQI is rounded down, by half a step on average, and the loop climbs far more slowly than it falls. */
    double half_step_db = (mac->scale.sinr_db[mac->scale.count] - mac->scale.sinr_db[1]) / (mac->scale.count - 1) / 2;
    outlook_init(&user->outlook, codebook, config->olla_step_db > 0 && !mac->format.exact ? half_step_db : 0);
    user->average_bps = 0;
    user->last_served = events_now(mac->events) - config->air.tti;
    user->ring_size = (int)(config->report_delay / config->report_period) + 1;
    user->next_report = 0;
    user->in_flight = g_new0(Report, user->ring_size);
}

void user_disconnect(User *user)
{
    harq_clear(&user->harq, &user->queue);
    outlook_clear(&user->outlook);
    g_clear_pointer(&user->in_flight, g_free);
    user->connection++;
}

static void send(User *user, Time delay, EventHandler on_arrival, int index, Mask decoded)
{
    Events *events = user->mac->events;
    Message message = {{user->connection, (uint16_t)index, (uint16_t)decoded}};
    events_at(events, events_now(events) + delay, PHASE_FEEDBACK, on_arrival, user, message.packed);
}

static void on_report(void *object, int64_t argument)
{
    User *user = object;
    Message message = {.packed = argument};
    if (message.connection == user->connection)
        outlook_hear_report(&user->outlook, &user->in_flight[message.index]);
}

Report *user_send_report(User *user)
{
    Report *report = &user->in_flight[user->next_report];
    report->measured = events_now(user->mac->events);
    send(user, user->mac->config.report_delay, on_report, user->next_report, 0);
    user->next_report = (user->next_report + 1) % user->ring_size;
    return report;
}

/* The steps balance when first transmissions fail at the target rate. At either end of the MCS table, a step that
 * could change nothing is not taken, or it would have to be undone first when the channel turns. */
static double outer_loop_step_db(const MacConfig *config, const Block *block, gboolean decoded)
{
    if (block->transmissions > 1 || config->mcs[0] != ADAPTIVE_MCS ||
        (decoded ? block->rate.highest : block->rate.forced))
        return 0;
    return decoded ? config->olla_step_db * config->target_bler / (1 - config->target_bler) : -config->olla_step_db;
}

static void on_acknowledgement(void *object, int64_t argument)
{
    User *user = object;
    Message message = {.packed = argument};
    if (message.connection != user->connection)
        return;
    Process *process = &user->harq.processes[message.index];
    int first_failure = -1;
    for (int codeword = 0; codeword < MAX_CODEWORDS; codeword++) {
        if (process->slots[codeword] < 0)
            continue;
        gboolean decoded = message.decoded >> codeword & 1;
        first_failure = !decoded && first_failure < 0 ? codeword : first_failure;
        /* A codeword that could not be cancelled takes later ones with it. Were they blamed for that, their rates would
         * sink until they no longer needed the cancellation. */
        int blamed = !decoded && user->outlook.cancels ? first_failure : codeword;
        const Block *block = &process->blocks[process->slots[codeword]];
        double step_db = outer_loop_step_db(&user->mac->config, block, decoded);
        if (step_db != 0)
            outlook_correct(&user->outlook, process->entry, blamed, step_db);
        harq_acknowledge(&user->harq, process, process->slots[codeword], decoded);
    }
}

void user_send_acknowledgement(User *user, const Process *process, Mask decoded)
{
    send(user, user->mac->config.air.ack_delay, on_acknowledgement, (int)(process - user->harq.processes), decoded);
}
