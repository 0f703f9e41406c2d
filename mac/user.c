#include "mac/user.h"

#include "core/prefetch.h"
#include "mac/backlog.h"
#include "mac/feedback.h"

void user_connect(User *user, const Mac *mac, const Codebook *codebook, Aperture aperture, int point)
{
    const MacConfig *config = &mac->config;
    user_disconnect(user);
    user->mac = mac;
    user->aperture = aperture;
    user->prb_elements = air_prb_elements(&config->air, aperture.antennas, PILOTS_OF_CELL);
    user->point = user->outlook.point = point;
    harq_init(&user->harq, config->air.harq_processes, codebook->max_codewords, config->max_transmissions);
    /* A CQI is rounded down, by half a step on average, and the loop climbs far more slowly than it falls. */
    double half_step_db = (mac->scale.sinr_db[mac->scale.count] - mac->scale.sinr_db[1]) / (mac->scale.count - 1) / 2;
    gboolean rounded = !mac->format.exact && config->knowledge != KNOWS_EXPLICITLY;
    outlook_init(&user->outlook, codebook, config->olla_step_db > 0 && rounded ? half_step_db : 0);
    user->average_bps = 0;
    user->last_served = events_now(mac->events) - config->air.tti;
    user->feedback = feedback_new(user);
    user->backlog = config->air.grid.uplink ? backlog_new(config) : NULL;
}

void user_disconnect(User *user)
{
    harq_clear(&user->harq, &user->queue);
    outlook_clear(&user->outlook);
    g_clear_pointer(&user->feedback, feedback_free);
    g_clear_pointer(&user->backlog, g_free);
    inbox_clear(&user->inbox);
    user->feedback_due = 0;
    user->connection++;
    if (user->twin)
        user_protect(user, FALSE);
}

/* Its connections are numbered apart, since they key random streams. */
static User *twin_new(const User *user)
{
    User *twin = g_new0(User, 1);
    twin->id = user->id;
    twin->connection = G_MAXINT32 / 2;
    return twin;
}

void user_protect(User *user, gboolean is_protected)
{
    user->twin = user->twin || !is_protected ? user->twin : twin_new(user);
    User *twin = user->twin;
    if (twin && !is_protected && twin->feedback)
        user_disconnect(twin);
    if (!is_protected)
        return;
    if (!twin->feedback)
        user_connect(twin, user->mac, user->outlook.codebook, user->aperture, user->point);
    twin->outlook.doppler_hz = user->outlook.doppler_hz;
    twin->outlook.cancels = user->outlook.cancels;
    twin->zone = user->zone;
    twin->power = user->power;
}

static gboolean has_twin(const User *user)
{
    return user->twin && user->twin->feedback;
}

void user_turn(User *user, gboolean turned)
{
    if (!has_twin(user) || user->turned == turned)
        return;
    Outlook own = user->outlook;
    user->outlook = user->twin->outlook;
    user->twin->outlook = own;
    user->turned = turned;
}

/* Of a report, it fetches two codewords. */
void user_prefetch(const User *user)
{
    const Report *report = &user->outlook.report;
    prefetch_span(user, report->band_cqi);
    prefetch_span(report->wide_db, report->band_db[2]);
    prefetch_span(&report->usable_bands, &user->outlook.candidates[MAX_CANDIDATES - 1]);
    prefetch(&user->outlook.offset);
    prefetch_span(&user->outlook.persistence.share, user->zone.levels);
    prefetch_span(&user->held_until, user + 1);
}

void user_prefetch_parts(const User *user)
{
    inbox_prefetch(&user->inbox);
    outlook_prefetch(&user->outlook);
    const Air *air = &user->mac->config.air;
    Time ready = events_now(user->mac->events) - air->ack_delay + air->harq_round_trip; /* if its ACK comes now */
    for (const Process *process = user->harq.processes; process < user->harq.processes + user->harq.count; process++)
        if (process->ready == ready)
            process_prefetch(process);
}

void user_hear(User *user)
{
    Time now = events_now(user->mac->events);
    inbox_read(&user->inbox, now, user);
    if (user->twin)
        inbox_read(&user->twin->inbox, now, user->twin);
}

void user_clear(User *user)
{
    queue_clear(&user->queue);
    g_clear_pointer(&user->twin, g_free);
}

/* The steps balance when blocks miss their plan at the target rate. At either end of the MCS table, a step that
 * could change nothing is not taken, or it would have to be undone first when the channel turns. */
static double outer_loop_step_db(const MacConfig *config, const Block *block, gboolean decoded)
{
    if ((decoded ? block->transmissions > block->rate.planned : block->transmissions != block->rate.planned) ||
        config->mcs[0] != ADAPTIVE_MCS || (decoded ? block->rate.highest : block->rate.forced))
        return 0;
    return decoded ? config->olla_step_db * config->target_bler / (1 - config->target_bler) : -config->olla_step_db;
}

/* The eNB can tell silence from a NACK. It sends the same again, and draws no conclusion about the rate. */
static void hear_silence(User *user, Process *process)
{
    FOR_EACH_BIT (index, process->alive) {
        process->blocks[index].unanswered++;
        harq_acknowledge(&user->harq, process, index, FALSE, &user->queue);
    }
}

static void hear_answer(User *user, Process *process, Mask decoded_codewords)
{
    int first_failure = -1;
    Outlook *outlook = process->was_protected && has_twin(user) ? &user->twin->outlook : &user->outlook;
    for (int codeword = 0; codeword < MAX_CODEWORDS; codeword++) {
        if (process->slots[codeword] < 0)
            continue;
        gboolean decoded = decoded_codewords >> codeword & 1;
        first_failure = !decoded && first_failure < 0 ? codeword : first_failure;
        /* A codeword that could not be cancelled takes later ones with it. Were they blamed for that, their rates would
         * sink until they no longer needed the cancellation. */
        int blamed = !decoded && user->outlook.cancels ? first_failure : codeword;
        const Block *block = &process->blocks[process->slots[codeword]];
        double step_db = outer_loop_step_db(&user->mac->config, block, decoded);
        if (step_db != 0)
            outlook_correct(outlook, process->entry, blamed, process->shared, step_db);
        harq_acknowledge(&user->harq, process, process->slots[codeword], decoded, &user->queue);
    }
}

static void on_acknowledgement(User *user, const Letter *letter)
{
    Ticket ticket = letter->ticket;
    if (ticket.silent)
        hear_silence(user, &user->harq.processes[ticket.index]);
    else
        hear_answer(user, &user->harq.processes[ticket.index], ticket.decoded);
}

void user_send_acknowledgement(User *user, const Process *process, Mask decoded, gboolean missed)
{
    const MacConfig *config = &user->mac->config;
    gboolean silent = missed || feedback_is_lost(user, config->feedback.ack_loss);
    if (silent && config->air.blanks) {
        silent = FALSE;
        decoded = 0;
    }
    user_send(user, config->air.ack_delay, on_acknowledgement,
              (Ticket){.index = (uint16_t)(process - user->harq.processes),
                       .decoded = (uint8_t)decoded,
                       .silent = (uint8_t)silent});
}
