#include "phy/survey.h"

#include <string.h>

#include "core/planes_kernel.h"

static int last_cover(const Transmission *transmission, int index)
{
    int cover = 0;
    FOR_EACH_BIT (k, pilots_ports_sent(transmission))
        cover = MAX(cover, pilots_port(transmission, index, k).cover);
    return cover;
}

static int find_spread(const Emission *emission, const Transmission *own)
{
    int cover = 0;
    for (int i = 0; i < own->prb_count; i++)
        if (i == 0 || own->first_ports[i] != own->first_ports[i - 1])
            cover = MAX(cover, last_cover(own, i));
    for (guint t = 0; emission->shared && t < emission->transmissions->len; t++) {
        const Transmission *other = emission->transmissions->pdata[t];
        for (int i = 0, at = 0; transmission_is_partner(own, other) && i < own->prb_count; i++)
            if (transmission_seek(other, own->prbs[i], &at) && pilots_are_orthogonal(own, i, other, at))
                cover = MAX(cover, last_cover(other, at));
    }
    return cover < 2 ? cover + 1 : COVER_LENGTH;
}

static double clashing_power(const PhySetup *setup, const Arrival *arrival, const Transmission *own, Plane clashing[])
{
    int n = arrival->receivers;
    memset(clashing, 0, sizeof(Plane) * n * n);
    arrival_add_partners(arrival, own, PARTNERS_CLASHING, clashing);
    double sum = 0;
    for (int r = 0; r < n; r++)
        sum += ISA_PICK(setup->isa, plane_kernels)->total(&clashing[r * n + r], arrival->points);
    return sum / (n * arrival->points);
}

/* Of the PRBs at one position in windows of one size: their share of the allocation, and that times the number of PRBs
 * that give their covariance. */
typedef struct {
    double share, pooled;
} Seat;

static void count_seats(const Grid *grid, const Transmission *transmission, int antennas,
                        Seat seats[WINDOW_PRBS + 1][WINDOW_PRBS])
{
    double share = 1.0 / transmission->prb_count;
    for (int i = 0; i < transmission->prb_count; i++) {
        Window window = pilots_own_window(grid, transmission, i);
        Seat *seat = &seats[window.count][transmission->prbs[i] - window.first];
        seat->share += share;
        seat->pooled += share * pilots_pooled_prbs(transmission, window, antennas);
    }
}

/* The covers keep the other UE of a pair off the estimate. */
static void survey_uplink(Survey *survey, const Scene *scene, const Ether *ether, const Transmission *own)
{
    survey->spread = 1;
    survey->shifts = survey->ports > 3 ? UPLINK_PORTS : survey->ports > 1 ? 2 : 1;
    for (const Path *path = scene->interferers; path < scene->interferers + scene->interferer_count; path++) {
        double power =
            ether_is_paired(ether, own, path) ? scene_path_power(scene, ether, path, own->prbs, own->prb_count) : 0;
        survey->spread = power > 0 ? 2 : survey->spread;
        survey->noise = MAX(survey->noise - power, scene_noise(scene));
    }
}

PilotPattern survey_pattern(const Survey *survey, const Transmission *transmission, int index, int k, int prbs)
{
    PilotPattern pattern =
        pilots_own_pattern(transmission->pilots, pilots_port(transmission, index, k), survey->spread, prbs);
    pattern.shifts = survey->shifts;
    return pattern;
}

static int count_elements(const Survey *survey, const Transmission *transmission)
{
    int count = 0;
    for (int symbol = 0; symbol < GRID_SYMBOLS; symbol++) {
        unsigned elements = 0;
        FOR_EACH_BIT (k, survey->ports)
            elements |= pilots_port_elements(transmission->pilots, pilots_port(transmission, 0, k), symbol);
        count += mask_count(elements);
    }
    return count;
}

static void add_errors(Survey *survey, Wiener *wiener, const Transmission *transmission, int prbs, const Seat seats[])
{
    double share = 0;
    for (int position = 0; position < prbs; position++) {
        share += seats[position].share;
        survey->pooled_prbs += seats[position].pooled;
    }
    FOR_EACH_BIT (k, share > 0 ? survey->ports : 0) {
        PilotPattern pattern = survey_pattern(survey, transmission, 0, k, prbs);
        for (int position = 0; position < prbs; position++) {
            const WienerFilter *filter = wiener_filter(wiener, survey->statistics[k], &pattern, position);
            survey->noise_gains[k] += seats[position].share * filter->noise_gain;
            survey->distortions[k] += seats[position].share * filter->distortion;
            survey->samples -= seats[position].pooled * (1 - filter->residual) * filter->pilots / prbs;
        }
    }
}

Survey survey_take(const PhySetup *setup, const Scene *scene, const Ether *ether, const Transmission *transmission,
                   const Arrival *arrival, SurveyPlanes *planes)
{
    Survey survey = {.ports = pilots_ports_sent(transmission),
                     .spread = find_spread(arrival->source->emission, transmission),
                     .data_share = pilots_data_power(transmission) / pilots_power(transmission),
                     .noise = scene_disturbance(scene, ether, NULL, transmission->prbs, transmission->prb_count) +
                              clashing_power(setup, arrival, transmission, planes->clashing)};
    if (transmission->pilots == PILOTS_UPLINK)
        survey_uplink(&survey, scene, ether, transmission);
    arrival_ports(arrival, transmission, planes->ports);
    FOR_EACH_BIT (k, survey.ports) {
        double power = arrival_power(arrival, planes->ports, transmission_ports(transmission), k);
        survey.statistics[k] = scene_statistics(scene, arrival->source->path[transmission->first_point], survey.noise);
        survey.statistics[k].sinr = MAX(power * pilots_power(transmission) / survey.noise, 1e-9);
    }
    Seat seats[WINDOW_PRBS + 1][WINDOW_PRBS] = {0};
    count_seats(&setup->grid, transmission, scene->antennas, seats);
    for (int prbs = 1; prbs <= WINDOW_PRBS; prbs++)
        add_errors(&survey, setup->wiener, transmission, prbs, seats[prbs]);
    survey.samples = MAX(survey.samples + survey.pooled_prbs * count_elements(&survey, transmission), 0);
    return survey;
}

/* Passed noise has the directions of the interference, so what suppresses the one suppresses the other. */
EstimateErrors survey_errors(const Survey *survey, const double whitened[])
{
    EstimateErrors errors = {0};
    FOR_EACH_BIT (k, survey->ports) {
        double sinr = survey->statistics[k].sinr;
        errors.kept[k] = 1 / (1 + survey->noise_gains[k] / (whitened ? whitened[k] : sinr) + survey->distortions[k]);
        errors.passed += errors.kept[k] * survey->data_share * survey->noise_gains[k];
        errors.blurred += errors.kept[k] * survey->data_share * survey->distortions[k] * sinr * survey->noise;
    }
    return errors;
}
