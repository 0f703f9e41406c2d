#include "mac/feedback.h"

#include "mac/explicit.h"
#include "mac/listener.h"

struct Feedback {
    int64_t turn;               /* where in the cycle of reports this UE is in subframe 0 */
    int rank_entry, wide_entry; /* as last sent on the PUCCH */
    Time next_trigger;
    Random errors, losses, sounding_noise;
    Directions seen;
    Covariance *covariance;
    GPtrArray *messages; /* reused once they have arrived */
    Listener listener;
};

static void message_free(void *data)
{
    Message *message = data;
    g_byte_array_unref(message->bits);
    g_free(message->exact);
    directions_clear(&message->sounded);
    g_free(message);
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
    *feedback = (Feedback){first_turn(user),
                           first_suggestible(codebook),
                           first_suggestible(codebook),
                           .next_trigger = events_now(mac->events) +
                                           (user->id - 1) * mac->config.air.tti % mac->config.feedback.trigger_period,
                           .errors = random_stream(mac->key, RANDOM_CSI, entity),
                           .losses = random_stream(mac->key, RANDOM_FEEDBACK, entity),
                           .sounding_noise = random_stream(mac->key, RANDOM_SOUNDING, entity),
                           .covariance = mac->sounder ? g_new0(Covariance, 1) : NULL,
                           .messages = g_ptr_array_new_with_free_func(message_free)};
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
    g_ptr_array_unref(feedback->messages);
    g_free(feedback->covariance);
    g_free(feedback);
}

gboolean feedback_is_lost(User *user, double probability)
{
    return probability > 0 && random_uniform(&user->feedback->losses) < probability;
}

static void on_arrival(void *object, int64_t argument)
{
    User *user = object;
    Ticket ticket = {.packed = argument};
    if (ticket.connection != user->connection)
        return;
    Message *message = user->feedback->messages->pdata[ticket.index];
    message->in_flight = FALSE;
    listener_hear(&user->feedback->listener, message);
}

/* The caller fills it in at once. */
static Message *post(User *user, const ReportFormat *format, Time delay)
{
    GPtrArray *messages = user->feedback->messages;
    guint index = 0;
    while (index < messages->len && ((Message *)messages->pdata[index])->in_flight)
        index++;
    if (index == messages->len)
        g_ptr_array_add(messages, g_memdup2(&(Message){.bits = g_byte_array_new()}, sizeof(Message)));
    Message *message = messages->pdata[index];
    message->measured = events_now(user->mac->events);
    message->format = format;
    message->in_flight = TRUE;
    message->lost = format && feedback_is_lost(user, user->mac->config.feedback.report_loss);
    user_send(user, delay, on_arrival, (Ticket){.index = (uint16_t)index});
    return message;
}

static void sound(User *user, const Scene *scene)
{
    const Directions *shape = &user->outlook.directions;
    Message *message = post(user, NULL, user->mac->config.sounding.delay);
    if (!message->sounded.at)
        directions_init(&message->sounded, shape->aperture, shape->count, shape->bands);
    sounder_measure(user->mac->sounder, scene, user->aperture.antennas, &user->feedback->sounding_noise,
                    user->feedback->covariance, &message->sounded);
}

/* In the uplink a report is a sounding too. */
gboolean feedback_sounds(const User *user, int64_t subframe)
{
    const MacConfig *config = &user->mac->config;
    int64_t turn = config->air.grid.uplink ? user->feedback->turn : 1 - user->id;
    return (subframe + turn) % (config->sounding.period / config->air.tti) == 0;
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

static CsiMeter *meter_of(const User *user)
{
    return user->zone.meter ? user->zone.meter : user->mac->meter;
}

static void write_report(User *user, Message *message, Report *told)
{
    Feedback *feedback = user->feedback;
    const Codebook *codebook = user->outlook.codebook;
    Premise premise = premise_of(user, message->fields);
    Wire wire = wire_writer(message->bits);
    message->premise = premise.entry;
    csi_report(meter_of(user), codebook, message->format, premise, message->part, told);
    if (message->format->exact) {
        message->exact = message->exact ? message->exact : g_new(Report, 1);
        *message->exact = *told;
        return;
    }
    report_code(&wire, message->format, codebook, message->fields, message->part, told);
    feedback->rank_entry = message->fields == FIELDS_RANK ? told->entry : feedback->rank_entry;
    feedback->wide_entry = message->fields == FIELDS_WIDEBAND ? told->entry : feedback->wide_entry;
}

const Message *feedback_send(User *user, const Scene *scene, const Ether *ether, Report *told)
{
    const Mac *mac = user->mac;
    const FeedbackConfig *config = &mac->config.feedback;
    Feedback *feedback = user->feedback;
    if (mac->sounder && feedback_sounds(user, ether->subframe))
        sound(user, scene);
    Occasion occasion = occasion_of(user, ether->subframe);
    if (!occasion.format)
        return NULL;
    Message *message = post(user, occasion.format, config->delay);
    *told = (Report){0};
    message->fields = occasion.fields;
    message->part = occasion.part;
    csi_look(meter_of(user), scene, ether,
             config->bias_db + (config->error_db > 0 ? config->error_db * random_normal(&feedback->errors) : 0));
    if (mac->config.knowledge != KNOWS_EXPLICITLY) {
        write_report(user, message, told);
        return message;
    }
    Wire wire = wire_writer(message->bits);
    explicit_write(&wire, user, csi_matched_channel(meter_of(user)), &feedback->seen, told);
    return message;
}
