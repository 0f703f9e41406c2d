#include "mac/steering.h"

#include <string.h>

#include "core/units.h"

Target steering_target(const User *user, const Directions *directions, int band, int rank, float freshness)
{
    static const Aim aims[] = {AIM_AROUND, AIM_JOINTLY, AIM_AROUND, AIM_AT_UE}; /* by Coordination */
    const Outlook *outlook = &user->outlook;
    /* The phases between points never outlast the fading. */
    float stale = user->aperture.points > 1 ? 1 - freshness : outlook_stale_beam(outlook, freshness);
    return (Target){directions_in(directions, band),
                    directions->residuals + band * user->aperture.points,
                    directions->count,
                    rank,
                    outlook->point,
                    aims[user->mac->config.coordination],
                    .stale = stale};
}

static int strongest_point(const User *user)
{
    const Directions *directions = &user->outlook.directions;
    float gains[MAX_POINTS] = {0};
    int best = user->point;
    for (int i = 0; i < directions->bands * directions->count * user->aperture.points; i++)
        gains[i % user->aperture.points] +=
            vector_power(directions->at + i * user->aperture.antennas, user->aperture.antennas);
    for (int point = 0; point < user->aperture.points; point++)
        best = gains[point] > gains[best] ? point : best;
    return best;
}

float steering_equal_db(float mean_log)
{
    return 10 * log10f(MAX(expm1f(mean_log), 1e-10F));
}

/* Returns the rate. */
static float appraise(const User *user, const Entry *entry, Judge judge, const void *data, float band_db[][MAX_GROUPS])
{
    float rate = 0;
    for (int band = 0; band < user->mac->selection.bands; band++) {
        float logs[MAX_ANTENNAS] = {0};
        judge(data, band, entry->nti->symbols, logs);
        for (int codeword = 0; codeword < entry->nti->codewords; codeword++) {
            float mean_log = 0, layers = (float)entry->layers[codeword];
            FOR_EACH_BIT (layer, entry->nti->codeword_symbols[codeword])
                mean_log += logs[layer] / layers;
            band_db[codeword][band] = steering_equal_db(mean_log);
            rate += layers * cqi_efficiency(&user->mac->scale, band_db[codeword][band]);
        }
    }
    return rate * entry->elements;
}

/* The rate rises with the rank and then falls, but for the step in pilots above rank 2. */
void steering_choose_rank(const User *user, Judge judge, const void *data, Report *report)
{
    const Codebook *codebook = user->outlook.codebook;
    float most = -1, band_db[2][MAX_GROUPS] = {{0}};
    report->entry = 0;
    for (int entry = 0; entry < codebook->count && entry <= report->entry + 2; entry++) {
        float rate = appraise(user, &codebook->entries[entry], judge, data, band_db);
        if (rate > most) {
            most = rate;
            report->entry = entry;
            memcpy(report->band_db, band_db, sizeof band_db);
        }
    }
}

/* In a cluster a UE may be in range that its own cell alone does not reach. */
void steering_hear(User *user, Report *report)
{
    Outlook *outlook = &user->outlook;
    const Directions *directions = &outlook->directions;
    int each = user->aperture.antennas;
    for (int codeword = 0; codeword < outlook->codebook->entries[report->entry].nti->codewords; codeword++) {
        float mean_log = 0;
        for (int band = 0; band < directions->bands; band++)
            mean_log += log1pf((float)from_db(report->band_db[codeword][band])) / (float)directions->bands;
        report->wide_db[codeword] = steering_equal_db(mean_log);
    }
    for (int band = 0; band < directions->bands; band++) {
        float best_db = 10 * log10f(vector_power(directions_in(directions, band), directions->antennas));
        report->usable_bands |= MAX(best_db, report->wide_db[0]) >= user->mac->scale.sinr_db[1] ? BIT(band) : 0;
        report->band_entry[band] = report->entry;
    }
    report->open_entry = outlook->codebook->falls_back ? outlook->codebook->diversity : -1;
    outlook->point = user->mac->config.coordination == COORDINATE_POINTS ? strongest_point(user) : user->point;
    outlook_follow_beams(outlook, report->measured,
                         directions_in(directions, directions->bands / 2) + user->point * each, 1, each, 1);
    outlook_hear_report(outlook, report);
}

static void judge_by_directions(const void *data, int band, int rank, float logs[])
{
    const User *user = data;
    float sinr[MAX_ANTENNAS];
    beams_usual_sinr(user->aperture, steering_target(user, &user->outlook.directions, band, rank, 1), user->point,
                     sinr);
    for (int layer = 0; layer < rank; layer++)
        logs[layer] += log1pf(sinr[layer]);
}

void steering_from_sounding(User *user, const Directions *sounded, Time measured, const Report *diversity, int groups)
{
    Directions *directions = &user->outlook.directions;
    directions_copy(directions, sounded);
    for (int first = 0; first < directions->bands; first += groups) {
        int end = MIN(first + groups, directions->bands);
        float mean = 1e-30F;
        for (int band = first; band < end; band++)
            mean += sounded->diversity_gain[band] / (float)(end - first);
        float scale = (float)from_db(diversity->band_db[0][first]) / mean, amplitude = sqrtf(scale);
        for (int band = first; band < end; band++)
            directions->residuals[band] *= scale;
        for (float complex *element = directions_in(directions, first); element < directions_in(directions, end);
             element++)
            *element *= amplitude;
    }
    /* A covariance has no age, and the CQI is then all that follows the fading. */
    Report derived = {user->mac->config.sounding.averaging > 0 ? diversity->measured : measured,
                      .open_db = diversity->wide_db[0]};
    steering_choose_rank(user, judge_by_directions, user, &derived);
    steering_hear(user, &derived);
    /* CQI 0 sets no lower limit. A beam may yet reach such a UE, so it is tried until the outer loop says otherwise. */
    Report *report = &user->outlook.report;
    FOR_EACH_BIT (band, report->usable_bands & ~diversity->usable_bands)
        if (report->band_db[0][band] + outlook_offset_db(&user->outlook, report->entry, 0) <
            user->mac->scale.sinr_db[3])
            report->usable_bands &= ~BIT(band);
}
