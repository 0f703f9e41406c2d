#include "mac/feedback.h"

#include "core/prefetch.h"
#include "mac/explicit.h"
#include "mac/listener.h"

struct Feedback {
    Message *messages; /* reused once they have arrived */
    int message_count;
    int rank_entry, wide_entry; /* as last sent on the PUCCH */
    int64_t turn;               /* where in the cycle of reports this UE is in subframe 0 */
    Time next_trigger;
    Listener listener;
    Random errors, losses, sounding_noise;
    Directions seen;
    Covariance *covariance;
};

Instruments instruments_new(const Mac *mac, const PhySetup *setup)
{
    const Air *air = &mac->config.air;
    return (Instruments){csi_meter_new(air, &mac->scale, setup),
                         mac->sounds ? sounder_new(air, &mac->config.sounding, setup->isa) : NULL};
}

void instruments_clear(Instruments *instruments)
{
    csi_meter_free(instruments->meter);
    sounder_free(instruments->sounder);
}

/* From one wideband report to the next, in reports (TS 36.213 7.2.2, with K = 1). */
static int wideband_period(const Mac *mac)
{
    return mac->format.parts + 1;
}

static int64_t cycle_of(const Mac *mac)
{
    const FeedbackConfig *config = &mac->config.feedback;
    return config->period / mac->config.air.tti * wideband_period(mac) * config->rank_period;
}

static int first_suggestible(const Codebook *codebook)
{
    int entry = 0;
    while (entry + 1 < codebook->total && !codebook->entries[entry].suggestible)
        entry++;
    return entry;
}

/* UEs take turns, as they would on the uplink, but all must measure when the CSI-RS are there. */
static int64_t first_turn(const User *user)
{
    const Mac *mac = user->mac;
    const Grid *grid = &mac->config.air.grid;
    int64_t start = user->id - 1;
    while (grid->csi_elements > 0 && !grid_has_csi_pilots(grid, start))
        start++;
    return cycle_of(mac) - start % cycle_of(mac);
}

Feedback *feedback_new(User *user)
{
    const Mac *mac = user->mac;
    const Codebook *codebook = user->outlook.codebook;
    uint64_t entity = random_pair(user->connection - 1, user->id);
    Feedback *feedback = g_new(Feedback, 1);
    *feedback = (Feedback){.rank_entry = first_suggestible(codebook),
                           .wide_entry = first_suggestible(codebook),
                           .turn = first_turn(user),
                           .next_trigger = events_now(mac->events) +
                                           (user->id - 1) * mac->config.air.tti % mac->config.feedback.trigger_period,
                           .errors = random_stream(mac->key, RANDOM_CSI, entity),
                           .losses = random_stream(mac->key, RANDOM_FEEDBACK, entity),
                           .sounding_noise = random_stream(mac->key, RANDOM_SOUNDING, entity),
                           .covariance = mac->sounds ? g_new0(Covariance, 1) : NULL};
    listener_init(&feedback->listener, user, feedback->rank_entry);
    const Directions *shape = &user->outlook.directions;
    if (codebook->knowledge == KNOWS_EXPLICITLY)
        directions_init(&feedback->seen, shape->aperture, shape->count, shape->bands);
    return feedback;
}

void feedback_free(Feedback *feedback)
{
    listener_clear(&feedback->listener);
    directions_clear(&feedback->seen);
    for (int i = 0; i < feedback->message_count; i++) {
        g_free(feedback->messages[i].bits.at);
        g_free(feedback->messages[i].exact);
        directions_clear(&feedback->messages[i].sounded);
    }
    g_free(feedback->messages);
    g_free(feedback->covariance);
    g_free(feedback);
}

void feedback_prefetch(const Feedback *feedback)
{
    prefetch_span(feedback, &feedback->listener.sounded);
}

gboolean feedback_is_lost(User *user, double probability)
{
    return probability > 0 && random_uniform(&user->feedback->losses) < probability;
}

static void on_arrival(User *user, const Letter *letter)
{
    Message *message = &user->feedback->messages[letter->ticket.index];
    message->in_flight = FALSE;
    listener_hear(&user->feedback->listener, message);
}

/* The caller fills it in at once. */
static Message *post(User *user, const ReportFormat *format, Time delay)
{
    Feedback *feedback = user->feedback;
    int index = 0;
    while (index < feedback->message_count && feedback->messages[index].in_flight)
        index++;
    if (index == feedback->message_count) {
        feedback->messages = g_renew(Message, feedback->messages, ++feedback->message_count);
        feedback->messages[index] = (Message){0};
    }
    Message *message = &feedback->messages[index];
    message->measured = events_now(user->mac->events);
    message->format = format;
    message->in_flight = TRUE;
    message->lost = format && feedback_is_lost(user, user->mac->config.feedback.report_loss);
    user_send(user, delay, on_arrival, (Ticket){.index = (uint16_t)index});
    return message;
}

static void sound(User *user, Sounder *sounder, const Scene *scene)
{
    const Directions *shape = &user->outlook.directions;
    Message *message = post(user, NULL, user->mac->config.sounding.delay);
    if (!message->sounded.at)
        directions_init(&message->sounded, shape->aperture, shape->count, shape->bands);
    sounder_measure(sounder, scene, user->aperture.antennas, &user->feedback->sounding_noise,
                    user->feedback->covariance, &message->sounded);
}

/* In the uplink a report is a sounding too. */
static int64_t sounding_turn(const User *user)
{
    return user->mac->config.air.grid.uplink ? user->feedback->turn : 1 - user->id;
}

gboolean feedback_sounds(const User *user, int64_t subframe)
{
    const MacConfig *config = &user->mac->config;
    return (subframe + sounding_turn(user)) % (config->sounding.period / config->air.tti) == 0;
}

/* From a turn to the next that is a multiple of the period. */
static int64_t wait_from(int64_t turn, int64_t period)
{
    int64_t past = turn % period;
    return past < 0 ? -past : period - past;
}

static int64_t next_due(const User *user, int64_t subframe)
{
    const Mac *mac = user->mac;
    const MacConfig *config = &mac->config;
    int64_t turn = subframe + user->feedback->turn, wait = wait_from(turn, config->feedback.period / config->air.tti);
    if (mac->format.on_pucch)
        wait = MIN(wait, wait_from(turn + 1, cycle_of(mac)));
    if (mac->sounds)
        wait = MIN(wait, wait_from(subframe + sounding_turn(user), config->sounding.period / config->air.tti));
    return subframe + (config->feedback.triggered < 0 ? wait : 1);
}

typedef struct {
    const ReportFormat *format; /* NULL if nothing is due */
    Fields fields;
    int part;
} Occasion;

static gboolean triggers(User *user)
{
    const FeedbackConfig *config = &user->mac->config.feedback;
    Time now = events_now(user->mac->events);
    if (config->triggered < 0 || now < user->feedback->next_trigger || !queue_has_data(&user->queue) ||
        (!user->queue.full && (double)user->queue.waiting_bits < config->trigger_bits))
        return FALSE;
    user->feedback->next_trigger = now + config->trigger_period;
    return TRUE;
}

/* A triggered report displaces any other, and an RI a CQI. The RI goes one subframe before a wideband report. */
static Occasion occasion_of(User *user, int64_t subframe)
{
    const Mac *mac = user->mac;
    int64_t turn = subframe + user->feedback->turn, period = mac->config.feedback.period / mac->config.air.tti;
    if (triggers(user))
        return (Occasion){&mac->triggered_format, FIELDS_ALL, 0};
    if (mac->format.on_pucch && user->outlook.codebook->rank_bits > 0 && (turn + 1) % cycle_of(mac) == 0)
        return (Occasion){&mac->format, FIELDS_RANK, 0};
    if (turn % period != 0)
        return (Occasion){0};
    int place = mac->format.parts ? (int)(turn / period % wideband_period(mac)) : 0;
    if (place > 0)
        return (Occasion){&mac->format, FIELDS_SUBBAND, place - 1};
    return (Occasion){&mac->format, mac->format.on_pucch ? FIELDS_WIDEBAND : FIELDS_ALL, 0};
}

static Premise premise_of(const User *user, Fields fields)
{
    const Codebook *codebook = user->outlook.codebook;
    if (fields == FIELDS_SUBBAND || codebook->knowledge == KNOWS_SOUNDING)
        return (Premise){FIXES_ENTRY, user->feedback->wide_entry};
    return (Premise){fields == FIELDS_WIDEBAND && codebook->rank_bits > 0 ? FIXES_RANK : FIXES_NOTHING,
                     user->feedback->rank_entry};
}

static void write_report(User *user, CsiMeter *meter, Message *message, Report *told)
{
    Feedback *feedback = user->feedback;
    const Codebook *codebook = user->outlook.codebook;
    Premise premise = premise_of(user, message->fields);
    Wire wire = wire_writer(&message->bits);
    message->premise = premise.entry;
    csi_report(meter, codebook, message->format, premise, message->part, told);
    if (message->format->exact) {
        message->exact = message->exact ? message->exact : g_new(Report, 1);
        *message->exact = *told;
        return;
    }
    report_code(&wire, message->format, codebook, message->fields, message->part, told);
    feedback->rank_entry = message->fields == FIELDS_RANK ? told->entry : feedback->rank_entry;
    feedback->wide_entry = message->fields == FIELDS_WIDEBAND ? told->entry : feedback->wide_entry;
}

const Message *feedback_send(User *user, Instruments instruments, const Scene *scene, const Ether *ether, Report *told)
{
    const Mac *mac = user->mac;
    const FeedbackConfig *config = &mac->config.feedback;
    Feedback *feedback = user->feedback;
    if (mac->sounds && feedback_sounds(user, ether->subframe))
        sound(user, instruments.sounder, scene);
    user->feedback_due = next_due(user, ether->subframe);
    Occasion occasion = occasion_of(user, ether->subframe);
    if (!occasion.format)
        return NULL;
    Message *message = post(user, occasion.format, config->delay);
    prefetch(message->bits.at);
    *told = (Report){0};
    message->fields = occasion.fields;
    message->part = occasion.part;
    csi_look(instruments.meter, scene, ether, user->zone.measured_prbs,
             config->bias_db + (config->error_db > 0 ? config->error_db * random_normal(&feedback->errors) : 0));
    if (mac->config.knowledge != KNOWS_EXPLICITLY) {
        write_report(user, instruments.meter, message, told);
        return message;
    }
    Wire wire = wire_writer(&message->bits);
    explicit_write(&wire, user, csi_matched_channel(instruments.meter), &feedback->seen, told);
    return message;
}
