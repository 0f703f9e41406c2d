#include "mac/outlook.h"

#include "core/units.h"

#define MAX_OFFSET_DB 15.0
#define MOVED_ON 0.2F /* the freshness below which the fading counts as new */
enum { REMEMBERED_REPORTS = 16, SETTLING_STEPS = 100, FIRST_STEP_FACTOR = 5 };

void outlook_init(Outlook *outlook, const Codebook *codebook, double offset_db)
{
    outlook->codebook = codebook;
    outlook->candidate_count = 0;
    outlook->offset = (Offset){(float)offset_db, 0};
    outlook->families = g_new0(History, codebook->family_count);
    outlook->persistence = (Persistence){0};
}

void outlook_clear(Outlook *outlook)
{
    g_clear_pointer(&outlook->families, g_free);
    directions_clear(&outlook->directions);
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

/* The correlation of a fading power is J0(x)^2, x = 2 pi f_d t. Past its first zero it is too small to use. */
static float freshness_after(const Outlook *outlook, Time age)
{
    float x = (float)(2 * G_PI * outlook->doppler_hz * time_to_s(age)), q = x * x / 4;
    float bessel = 1 - q * (1 - q / 4 * (1 - q / 9 * (1 - q / 16)));
    return x < 2.4F ? bessel * bessel : 0;
}

/* By chance alone, an earlier beam would have count / antennas of its power within the new ones. */
void outlook_follow_beams(Outlook *outlook, Time measured, const float complex beams[], int count, int antennas,
                          int stride)
{
    Persistence *persistence = &outlook->persistence;
    float chance = (float)count / (float)antennas, within = 0, length = sqrtf(vector_power(beams, antennas));
    if (count >= antennas || !(length > 0) ||
        (persistence->samples > 0 && freshness_after(outlook, measured - persistence->anchored) > MOVED_ON))
        return;
    for (const float complex *beam = beams; beam < beams + count * stride; beam += stride)
        within +=
            power_of(vector_product(persistence->anchor, beam, antennas)) / MAX(vector_power(beam, antennas), 1e-30F);
    persistence->samples = MIN(persistence->samples + 1, REMEMBERED_REPORTS);
    if (persistence->samples > 1)
        persistence->share +=
            ((MIN(within, 1) - chance) / (1 - chance) - persistence->share) / (float)persistence->samples;
    for (int a = 0; a < antennas; a++)
        persistence->anchor[a] = beams[a] / length;
    persistence->anchored = measured;
}

/* A precoder gains up to the number of antennas over diversity: all of that if its beam persists, and about a third of
 * it in dB where it follows the fading. Diversity also has the power of all the layers. */
static float diversity_from_precoder_db(const Outlook *outlook)
{
    const Entry *entry = &outlook->codebook->entries[outlook->candidates[0].entry];
    float rank = (float)nti_rank(entry->nti), persists = MAX(outlook->persistence.share, 0);
    return 10 * log10f(rank) -
           (entry->open_loop ? 0 : 10 * log10f((float)entry->nti->antennas / rank) * (1 + 2 * persists) / 3);
}

float outlook_diversity_db(const Outlook *outlook)
{
    if (outlook->codebook->knowledge != KNOWS_INDEX)
        return outlook->report.open_db;
    return outlook->candidates[0].usual_db[0] + diversity_from_precoder_db(outlook);
}

static void add_diversity(Outlook *outlook)
{
    const Candidate *suggestion = &outlook->candidates[0];
    float gain_db = diversity_from_precoder_db(outlook);
    Candidate *candidate = add_candidate(outlook, outlook->codebook->diversity);
    candidate->closeness = 0.5F;
    candidate->sinr_db[0] = suggestion->sinr_db[0] + gain_db;
    candidate->usual_db[0] = suggestion->usual_db[0] + gain_db;
}

void outlook_hear_report(Outlook *outlook, const Report *report)
{
    const Entry *entry = &outlook->codebook->entries[report->entry];
    outlook->report = *report;
    outlook->candidate_count = 0;
    if (!entry->open_loop && !entry->steered)
        outlook_follow_beams(outlook, report->measured, entry->nti->weights, entry->nti->symbols, entry->nti->antennas,
                             entry->nti->antennas);
    add_reported(outlook, report->entry, report->wide_db, FALSE);
    /* An open-loop entry spreads over at least two directions, and the band CQIs speak for one of them. */
    if (report->open_entry >= 0 && report->open_entry != report->entry)
        add_reported(outlook, report->open_entry, &report->open_db, TRUE)->closeness = 0.5F;
    else if (outlook->codebook->falls_back)
        add_diversity(outlook);
    add_nested(outlook);
}

/* The first steps are larger, and shrink as 1/n, so that the loop settles within a warm-up and then jitters little. */
static void move(Offset *offset, double step_db)
{
    double factor = (double)SETTLING_STEPS / (offset->steps + (double)SETTLING_STEPS / FIRST_STEP_FACTOR);
    offset->db = (float)CLAMP(offset->db + step_db * MAX(factor, 1), -MAX_OFFSET_DB, MAX_OFFSET_DB);
    offset->steps += factor > 1;
}

/* Half of a step goes to all families, since much of the error is the UE's or its neighbours'. What partners cause
 * says nothing of the UE alone. */
void outlook_correct(Outlook *outlook, int entry, int codeword, gboolean shared, double step_db)
{
    History *history = history_of(outlook, entry);
    if (shared) {
        move(&history->shared[codeword], step_db);
        return;
    }
    move(&history->offsets[codeword], step_db / 2);
    move(&outlook->offset, step_db / 2);
}

float outlook_offset_db(const Outlook *outlook, int entry, int codeword)
{
    return outlook->offset.db + history_of(outlook, entry)->offsets[codeword].db;
}

float outlook_shared_offset_db(const Outlook *outlook, int entry, int codeword)
{
    return history_of(outlook, entry)->shared[codeword].db;
}

float outlook_freshness(const Outlook *outlook, Time now)
{
    return freshness_after(outlook, now - outlook->report.measured);
}

void outlook_forecast(const Outlook *outlook, const Candidate *candidate, float freshness, const CqiScale *scale,
                      int bands, Forecast *forecast)
{
    const Report *report = &outlook->report;
    const Entry *entry = &outlook->codebook->entries[candidate->entry];
    forecast->codewords = 0;
    forecast->mean_efficiency = 0;
    for (int band = 0; band < bands; band++)
        forecast->efficiency[band] = 0;
    for (int codeword = 0; codeword < entry->nti->codewords; codeword++) {
        gboolean worthy = codeword == 0 || candidate->sinr_db[codeword] >= (float)scale->sinr_db[1];
        forecast->codewords |= worthy ? BIT(codeword) : 0;
        float layers = worthy ? (float)entry->layers[codeword] * entry->elements : 0,
              usual_db = candidate->usual_db[codeword];
        float level_db = usual_db + freshness * (candidate->sinr_db[codeword] - usual_db) +
                         outlook_offset_db(outlook, candidate->entry, codeword);
        forecast->level_db = codeword == 0 ? level_db : forecast->level_db;
        forecast->mean_efficiency += layers * cqi_efficiency(scale, level_db);
        for (int band = 0, followed = candidate->follows[codeword]; band < bands; band++) {
            float swing_db = report->band_db[followed][band] - report->wide_db[followed];
            float sinr_db = level_db + freshness * candidate->closeness * swing_db;
            forecast->sinr_db[codeword][band] = sinr_db;
            forecast->efficiency[band] += layers * cqi_efficiency(scale, sinr_db);
        }
    }
}
