#include "mac/steering.h"

#include "core/units.h"

Target steering_target(const User *user, int band, int rank, float freshness)
{
    static const Aim aims[] = {AIM_AROUND, AIM_JOINTLY, AIM_AROUND, AIM_AT_UE}; /* by Coordination */
    const Outlook *outlook = &user->outlook;
    /* The phases between points never outlast the fading. */
    float stale = user->aperture.points > 1 ? 1 - freshness : outlook_stale_beam(outlook, freshness);
    return (Target){directions_in(&outlook->directions, band),
                    outlook->directions.count,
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

/* The SINR that carries as much as those whose log1p have this mean. */
static float equal_db(float mean_log)
{
    return 10 * log10f(MAX(expm1f(mean_log), 1e-10F));
}

/* With the rest of the cluster silent, or else sending as if there were no cluster. Returns the rate. */
static float appraise(const User *user, int entry, gboolean crowded, Report *report)
{
    const Entry *steered = &user->outlook.codebook->entries[entry];
    int bands = user->outlook.directions.bands;
    float logs[MAX_CODEWORDS] = {0}, rate = 0;
    for (int band = 0; band < bands; band++) {
        Target target = steering_target(user, band, steered->nti->symbols, 1);
        Beams beams;
        float sinr[MAX_ANTENNAS];
        target.aim = crowded ? AIM_AT_UE : target.aim;
        beams_aim(&beams, user->aperture, &target, 1);
        beams_sinr(&beams, 0, crowded ? ~BIT(target.point) : 0, sinr);
        for (int codeword = 0; codeword < steered->nti->codewords; codeword++) {
            float mean_log = 0, layers = (float)steered->layers[codeword];
            FOR_EACH_BIT (layer, steered->nti->codeword_symbols[codeword])
                mean_log += log1pf(sinr[layer]) / layers;
            report->band_db[codeword][band] = equal_db(mean_log);
            logs[codeword] += mean_log / (float)bands;
            rate += layers * cqi_efficiency(&user->mac->scale, report->band_db[codeword][band]);
        }
        report->band_entry[band] = entry;
    }
    report->entry = entry;
    for (int codeword = 0; codeword < steered->nti->codewords; codeword++)
        report->wide_db[codeword] = equal_db(logs[codeword]);
    return rate * steered->elements;
}

static int best_entry(const User *user)
{
    const Codebook *codebook = user->outlook.codebook;
    Report scratch;
    float most = 0;
    int best = 0;
    for (int entry = 0; codebook->count > 1 && entry < codebook->count && entry <= best + 2; entry++) {
        float rate = appraise(user, entry, user->aperture.points > 1, &scratch);
        best = rate > most ? entry : best;
        most = MAX(most, rate);
    }
    return best;
}

static void steer(User *user, Time measured)
{
    Outlook *outlook = &user->outlook;
    const Directions *directions = &outlook->directions;
    const Codebook *codebook = outlook->codebook;
    float least_db = (float)user->mac->scale.sinr_db[1], mean_log = 0;
    Report report = {measured, .open_entry = codebook->falls_back ? codebook->diversity : -1};
    outlook->point = user->mac->config.coordination == COORDINATE_POINTS ? strongest_point(user) : user->point;
    outlook_follow_beams(outlook, measured,
                         directions_in(directions, directions->bands / 2) + user->point * user->aperture.antennas, 1,
                         user->aperture.antennas, 1);
    appraise(user, best_entry(user), FALSE, &report);
    for (int band = 0; band < directions->bands; band++) {
        mean_log += log1pf(directions->diversity_gain[band]) / (float)directions->bands;
        report.usable_bands |= MAX(report.band_db[0][band], report.wide_db[0]) >= least_db ? BIT(band) : 0;
    }
    report.open_db = equal_db(mean_log);
    outlook_hear_report(outlook, &report);
}

void steering_from_explicit(User *user, Time measured)
{
    Directions *directions = &user->outlook.directions;
    const Grid *grid = &user->mac->config.air.grid;
    int each = user->aperture.antennas, ports = grid_cell_ports(grid, each);
    for (int band = 0; band < directions->bands; band++) {
        const float complex *own = directions_in(directions, band) + user->point * each;
        float sum = 0;
        for (int d = 0; d < directions->count; d++)
            for (int port = 0; port < ports; port++)
                sum += power_of(own[d * directions->antennas + grid_port_antenna(grid, each, port)]);
        directions->diversity_gain[band] = sum / (float)ports;
    }
    steer(user, measured);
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
            directions->diversity_gain[band] *= scale;
        for (float complex *element = directions_in(directions, first); element < directions_in(directions, end);
             element++)
            *element *= amplitude;
    }
    /* A covariance has no age, and the CQI is then all that follows the fading. */
    steer(user, user->mac->config.sounding.averaging > 0 ? diversity->measured : measured);
    /* CQI 0 sets no lower limit. A beam may yet reach such a UE, so it is tried until the outer loop says otherwise. */
    Report *report = &user->outlook.report;
    FOR_EACH_BIT (band, report->usable_bands & ~diversity->usable_bands)
        if (report->band_db[0][band] + outlook_offset_db(&user->outlook, report->entry, 0) <
            user->mac->scale.sinr_db[3])
            report->usable_bands &= ~BIT(band);
}
