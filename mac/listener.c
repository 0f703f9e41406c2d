#include "mac/listener.h"

#include "mac/explicit.h"
#include "mac/steering.h"

void listener_init(Listener *listener, User *user, int rank_entry)
{
    const Mac *mac = user->mac;
    const Codebook *codebook = user->outlook.codebook;
    *listener = (Listener){user, .rank_entry = rank_entry, .sounded_at = -1};
    if (mac->format.on_pucch)
        listener->periodic = g_new0(Report, 1);
    if (codebook->knowledge != KNOWS_INDEX)
        directions_init(&user->outlook.directions, user->aperture, codebook->directions, mac->selection.bands);
    else if (mac->sounds)
        directions_init(&user->outlook.directions, (Aperture){1, codebook->receivers}, 1, mac->selection.bands);
    if (codebook->knowledge == KNOWS_SOUNDING) {
        directions_init(&listener->sounded, user->aperture, codebook->directions, mac->selection.bands);
        listener->diversity = g_new0(Report, 1);
    }
}

void listener_clear(Listener *listener)
{
    g_free(listener->periodic);
    g_free(listener->diversity);
    directions_clear(&listener->sounded);
}

static void steer_by_sounding(Listener *listener)
{
    if (listener->sounded_at >= 0 && listener->diversity_groups > 0)
        steering_from_sounding(listener->user, &listener->sounded, listener->sounded_at, listener->diversity,
                               listener->diversity_groups);
}

static void pass_on(Listener *listener, const ReportFormat *format, Report *report)
{
    User *user = listener->user;
    const Mac *mac = user->mac;
    const Codebook *codebook = user->outlook.codebook;
    if (!format->exact)
        report_interpret(report, format, codebook, &mac->scale);
    if (format->band_groups != mac->band_groups)
        report_refine(report, format, codebook->entries[report->entry].nti->codewords, mac->band_groups,
                      mac->selection.bands);
    if (codebook->knowledge == KNOWS_INDEX) {
        outlook_hear_report(&user->outlook, report);
        return;
    }
    *listener->diversity = *report;
    listener->diversity_groups = format->band_cqi ? format->band_groups : mac->config.air.groups;
    steer_by_sounding(listener);
}

static gboolean same_rank(const Codebook *codebook, int a, int b)
{
    const Entry *first = &codebook->entries[a], *second = &codebook->entries[b];
    int seconds = codebook_family(codebook, a)->seconds;
    return first->family == second->family && first->pmi / seconds == second->pmi / seconds;
}

/* After a lost message the eNB expects other widths than the UE used, and what follows fails its check. */
static gboolean is_readable(const Listener *listener, const Message *message)
{
    const Codebook *codebook = listener->user->outlook.codebook;
    if (message->fields == FIELDS_SUBBAND)
        return listener->has_periodic && same_rank(codebook, message->premise, listener->periodic->entry);
    return message->fields == FIELDS_RANK || codebook->rank_bits <= 0 ||
           same_rank(codebook, message->premise, listener->rank_entry);
}

/* A band keeps a CQI of its own until its part is next reported, or the rank changes. The rest have the wideband one.
 */
static void hear_on_pucch(Listener *listener, const Message *message)
{
    const Codebook *codebook = listener->user->outlook.codebook;
    const ReportFormat *format = message->format;
    Report report = *listener->periodic;
    Wire wire = wire_reader(&message->bits);
    report.entry = message->fields == FIELDS_SUBBAND ? report.entry : listener->rank_entry;
    report_code(&wire, format, codebook, message->fields, message->part, &report);
    if (message->fields == FIELDS_RANK) {
        listener->rank_entry = report.entry;
        return;
    }
    if (message->fields == FIELDS_SUBBAND)
        listener->selected = (listener->selected & ~report_part(format, message->part)) | BIT(report.best_band);
    else
        report.measured = message->measured;
    if (!same_rank(codebook, report.entry, listener->periodic->entry))
        listener->selected = 0;
    FOR_EACH_BIT (band, mask_of_first(format->bands) & ~listener->selected)
        for (int codeword = 0; codeword < MAX_CODEWORDS; codeword++)
            report.band_cqi[codeword][band] = (int8_t)report.cqi[codeword];
    *listener->periodic = report;
    listener->has_periodic = TRUE;
    if (message->measured >= listener->detailed_until)
        pass_on(listener, format, &report);
}

static void hear_whole(Listener *listener, const Message *message)
{
    const Mac *mac = listener->user->mac;
    Report report = {0};
    Wire wire = wire_reader(&message->bits);
    if (message->format->exact)
        report = *message->exact;
    else
        report_code(&wire, message->format, listener->user->outlook.codebook, FIELDS_ALL, 0, &report);
    report.measured = message->measured;
    listener->detailed_until = message->measured + mac->config.feedback.trigger_period;
    pass_on(listener, message->format, &report);
}

/* On the cell's pilots an assignment can confirm only the UE's latest report. Without that, it names one precoder. */
static void miss(Listener *listener, const Message *message)
{
    Outlook *outlook = &listener->user->outlook;
    if (message->format->band_entry && outlook->candidate_count > 0 &&
        outlook->codebook->entries[outlook->report.entry].pilots == PILOTS_OF_CELL)
        for (int band = 0; band < MAX_GROUPS; band++)
            outlook->report.band_entry[band] = outlook->report.entry;
}

void listener_hear(Listener *listener, const Message *message)
{
    User *user = listener->user;
    if (!message->format && !listener->diversity) {
        directions_copy(&user->outlook.directions, &message->sounded);
    } else if (!message->format) {
        directions_copy(&listener->sounded, &message->sounded);
        listener->sounded_at = message->measured;
        steer_by_sounding(listener);
    } else if (message->lost) {
        miss(listener, message);
    } else if (user->mac->config.knowledge == KNOWS_EXPLICITLY) {
        Wire wire = wire_reader(&message->bits);
        Report report = {.measured = message->measured};
        explicit_read(&wire, user, &user->outlook.directions, &report);
        steering_hear(user, &report);
    } else if (message->fields == FIELDS_ALL) {
        hear_whole(listener, message);
    } else if (is_readable(listener, message)) {
        hear_on_pucch(listener, message);
    }
}
