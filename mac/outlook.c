#include "mac/outlook.h"

#include "core/units.h"

#define MAX_OFFSET_DB 15.0
enum { REMEMBERED_REPORTS = 16, SETTLING_STEPS = 100, FIRST_STEP_FACTOR = 5 };

void outlook_init(Outlook *outlook, const Codebook *codebook, double offset_db)
{
    outlook->codebook = codebook;
    outlook->candidate_count = 0;
    outlook->offset = (Offset){(float)offset_db, 0};
    outlook->families = g_new0(History, codebook->families);
}

void outlook_clear(Outlook *outlook)
{
    g_clear_pointer(&outlook->families, g_free);
    outlook->candidate_count = 0;
}

static History *history_of(const Outlook *outlook, int entry)
{
    return &outlook->families[outlook->codebook->entries[entry].family];
}

static Candidate *add_candidate(Outlook *outlook, int entry)
{
    Candidate *candidate = &outlook->candidates[outlook->candidate_count++];
    *candidate = (Candidate){.entry = entry, .closeness = 1};
    return candidate;
}

/* With `shared`, one CQI stands for all codewords. */
static Candidate *add_reported(Outlook *outlook, int entry, const float sinr_db[], gboolean shared)
{
    Candidate *candidate = add_candidate(outlook, entry);
    History *history = history_of(outlook, entry);
    history->reports = MIN(history->reports + 1, REMEMBERED_REPORTS);
    for (int codeword = 0; codeword < outlook->codebook->entries[entry].nti->codewords; codeword++) {
        candidate->follows[codeword] = shared ? 0 : codeword;
        candidate->sinr_db[codeword] = sinr_db[shared ? 0 : codeword];
        history->usual_db[codeword] +=
            (candidate->sinr_db[codeword] - history->usual_db[codeword]) / (float)history->reports;
        candidate->usual_db[codeword] = history->usual_db[codeword];
    }
    return candidate;
}

/* The beams of the suggestion's best codeword, with the power of the rest. They also lose the rest's interference,
 * which the report does not tell, so this errs low. */
static void add_nested(Outlook *outlook)
{
    const Candidate *suggestion = &outlook->candidates[0];
    const Entry *entry = &outlook->codebook->entries[suggestion->entry];
    int best = -1;
    for (int codeword = 0; codeword < entry->nti->codewords; codeword++)
        if (entry->nested[codeword] >= 0 && (best < 0 || suggestion->sinr_db[codeword] > suggestion->sinr_db[best]))
            best = codeword;
    if (best < 0)
        return;
    const Nti *whole = entry->nti, *part = outlook->codebook->entries[entry->nested[best]].nti;
    float own_power = 0;
    for (int a = 0, n = whole->antennas; a < n; a++)
        own_power += whole->covariances[(best * n + a) * n + a];
    float gain_db = 10 * log10f((float)part->power / own_power);
    Candidate *candidate = add_candidate(outlook, entry->nested[best]);
    candidate->follows[0] = best;
    candidate->sinr_db[0] = suggestion->sinr_db[best] + gain_db;
    candidate->usual_db[0] = suggestion->usual_db[best] + gain_db;
}

void outlook_hear_report(Outlook *outlook, const Report *report)
{
    outlook->report = *report;
    outlook->candidate_count = 0;
    add_reported(outlook, report->entry, report->wide_db, FALSE);
    /* An open-loop entry spreads over at least two directions, and the band CQIs speak for one of them. */
    if (report->open_entry >= 0 && report->open_entry != report->entry)
        add_reported(outlook, report->open_entry, &report->open_db, TRUE)->closeness = 0.5F;
    add_nested(outlook);
}

/* The first steps are larger, and shrink as 1/n, so that the loop settles within a warm-up and then jitters little. */
static void move(Offset *offset, double step_db)
{
    double factor = (double)SETTLING_STEPS / (offset->steps + (double)SETTLING_STEPS / FIRST_STEP_FACTOR);
    offset->db = (float)CLAMP(offset->db + step_db * MAX(factor, 1), -MAX_OFFSET_DB, MAX_OFFSET_DB);
    offset->steps += factor > 1;
}

/* Half of a step goes to all families, since much of the error is the UE's or its neighbours'. */
void outlook_correct(Outlook *outlook, int entry, int codeword, double step_db)
{
    move(&history_of(outlook, entry)->offsets[codeword], step_db / 2);
    move(&outlook->offset, step_db / 2);
}

/* The correlation of a fading power is J0(x)^2, x = 2 pi f_d t. Past its first zero it is too small to use. */
float outlook_freshness(const Outlook *outlook, Time now)
{
    float x = (float)(2 * G_PI * outlook->doppler_hz * time_to_s(now - outlook->report.measured)), q = x * x / 4;
    float bessel = 1 - q * (1 - q / 4 * (1 - q / 9 * (1 - q / 16)));
    return x < 2.4F ? bessel * bessel : 0;
}

void outlook_forecast(const Outlook *outlook, const Candidate *candidate, float freshness, const CqiScale *scale,
                      int bands, Forecast *forecast)
{
    const Report *report = &outlook->report;
    const Entry *entry = &outlook->codebook->entries[candidate->entry];
    const History *history = history_of(outlook, candidate->entry);
    forecast->codewords = 0;
    forecast->mean_efficiency = 0;
    for (int band = 0; band < bands; band++)
        forecast->efficiency[band] = 0;
    for (int codeword = 0; codeword < entry->nti->codewords; codeword++) {
        if (codeword > 0 && candidate->sinr_db[codeword] < (float)scale->sinr_db[1])
            continue;
        forecast->codewords |= BIT(codeword);
        float layers = (float)entry->layers[codeword], usual_db = candidate->usual_db[codeword];
        float level_db = usual_db + freshness * (candidate->sinr_db[codeword] - usual_db) + outlook->offset.db +
                         history->offsets[codeword].db;
        forecast->mean_efficiency += layers * cqi_efficiency(scale, level_db);
        for (int band = 0, followed = candidate->follows[codeword]; band < bands; band++) {
            float swing_db = report->band_db[followed][band] - report->wide_db[followed];
            float sinr_db = level_db + freshness * candidate->closeness * swing_db;
            forecast->sinr_db[codeword][band] = sinr_db;
            forecast->efficiency[band] += layers * cqi_efficiency(scale, sinr_db);
        }
    }
}
