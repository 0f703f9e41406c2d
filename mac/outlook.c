#include "mac/outlook.h"

#include "core/units.h"

#define MAX_OFFSET_DB 15.0
enum { REMEMBERED_REPORTS = 16 };

void outlook_init(Outlook *outlook, const Codebook *codebook)
{
    outlook->codebook = codebook;
    outlook->informed = FALSE;
    outlook->offset_db = 0;
    outlook->families = g_new0(History, codebook->families);
}

void outlook_clear(Outlook *outlook)
{
    g_clear_pointer(&outlook->families, g_free);
    outlook->informed = FALSE;
}

static History *history_of(const Outlook *outlook, int entry)
{
    return &outlook->families[outlook->codebook->entries[entry].family];
}

static void remember(Outlook *outlook, int entry, const float sinr_db[], int stride)
{
    History *history = history_of(outlook, entry);
    history->reports = MIN(history->reports + 1, REMEMBERED_REPORTS);
    for (int codeword = 0; codeword < outlook->codebook->entries[entry].nti->codewords; codeword++)
        history->usual_db[codeword] +=
            (sinr_db[codeword * stride] - history->usual_db[codeword]) / (float)history->reports;
}

void outlook_hear_report(Outlook *outlook, const Report *report)
{
    outlook->report = *report;
    outlook->informed = TRUE;
    remember(outlook, report->entry, report->wide_db, 1);
    if (report->open_entry >= 0 && report->open_entry != report->entry)
        remember(outlook, report->open_entry, &report->open_db, 0);
}

/* Half of a step goes to all families, since much of the error is the UE's or its neighbours'. */
void outlook_correct(Outlook *outlook, int entry, int codeword, double step_db)
{
    float *own_db = &history_of(outlook, entry)->offset_db[codeword];
    *own_db = (float)CLAMP(*own_db + step_db / 2, -MAX_OFFSET_DB, MAX_OFFSET_DB);
    outlook->offset_db = (float)CLAMP(outlook->offset_db + step_db / 2, -MAX_OFFSET_DB, MAX_OFFSET_DB);
}

/* The correlation of a fading power is J0(x)^2, x = 2 pi f_d t. Past its first zero it is too small to use. */
float outlook_freshness(const Outlook *outlook, Time now)
{
    float x = (float)(2 * G_PI * outlook->doppler_hz * time_to_s(now - outlook->report.measured)), q = x * x / 4;
    float bessel = 1 - q * (1 - q / 4 * (1 - q / 9 * (1 - q / 16)));
    return x < 2.4F ? bessel * bessel : 0;
}

/* The wideband SINR of one codeword of an entry, were the report new; and the reported codeword that it follows. */
static float reported_db(const Outlook *outlook, int entry, int codeword)
{
    const Report *report = &outlook->report;
    if (entry == report->entry)
        return report->wide_db[codeword];
    if (entry == report->open_entry)
        return report->open_db;
    /* The first codeword's beams, with the power of the rest. It also loses their interference, which is not counted.
     */
    const Entry *suggested = &outlook->codebook->entries[report->entry];
    return report->wide_db[0] + (float)to_db(nti_rank(suggested->nti) / suggested->layers[0]);
}

void outlook_expect(const Outlook *outlook, int entry, float freshness, const CqiScale *scale, int bands,
                    Option *option)
{
    const Report *report = &outlook->report;
    const Entry *own = &outlook->codebook->entries[entry];
    const History *history = history_of(outlook, entry);
    gboolean suggested = entry == report->entry, nested = !suggested && entry != report->open_entry;
    option->entry = entry;
    option->overridden = !suggested;
    option->codewords = 0;
    option->mean_efficiency = 0;
    for (int band = 0; band < bands; band++)
        option->efficiency[band] = 0;
    for (int codeword = 0; codeword < own->nti->codewords; codeword++) {
        int followed = suggested ? codeword : 0;
        float now_db = reported_db(outlook, entry, codeword), usual_db = nested ? now_db : history->usual_db[codeword];
        float level_db = usual_db + freshness * (now_db - usual_db) + outlook->offset_db + history->offset_db[codeword];
        if (codeword == 0 || now_db >= (float)scale->sinr_db[1])
            option->codewords |= BIT(codeword);
        float layers = option->codewords & BIT(codeword) ? (float)own->layers[codeword] : 0;
        for (int band = 0; band < bands; band++) {
            float sinr_db = level_db + freshness * (report->band_db[followed][band] - report->wide_db[followed]);
            option->sinr_db[codeword][band] = sinr_db;
            option->efficiency[band] += layers * cqi_efficiency(scale, sinr_db);
        }
        option->mean_efficiency += layers * cqi_efficiency(scale, level_db);
    }
}
