#include "phy/abstract/reception.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "phy/source.h"

/* The serving channel at some offset from the sample points. */
typedef struct {
    int symbols, subcarriers;
    Matched matched;
} Probe;

struct Reception {
    Frequencies at_points, at_probe;
    Plane channel[JOINT_CHANNEL_PLANES], beams[2 * MAX_ANTENNAS * MAX_ANTENNAS];
    Plane covariance[MAX_ANTENNAS * MAX_ANTENNAS], sinr[NTI_MAX_SYMBOLS];
    Plane believed[MAX_ANTENNAS * MAX_ANTENNAS], nearby[MAX_ANTENNAS * MAX_ANTENNAS];
    Plane pilots[MAX_ANTENNAS * MAX_ANTENNAS]; /* one interferer's covariance on them */
    PointMap map;
    const CombinerKernels *combiner;
    const PlaneKernels *planes;
    Wiener *wiener;
    Source serving; /* the antennas of the schemes, less the loss of estimating their channel */
    const Ether *ether;
    const Transmission *transmission; /* NULL for a report */
    Nti *ports[MAX_ANTENNAS];
    gboolean beamed;
    Plane *gain; /* made when first asked for */
    Observed observed;
    const ReceiverKernels *kernels;
    Grid grid;
    const Scene *scene;
    int prb_count, points, probes_in_use;
    uint8_t prbs[MAX_PRBS];
    GArray *probes; /* kept from one receiver to the next for their planes */
};

Reception *reception_new(Grid grid, Isa isa)
{
    Reception *reception = planes_allocate(sizeof(Reception));
    reception->kernels = ISA_PICK(isa, receiver_kernels);
    reception->combiner = ISA_PICK(isa, combiner_kernels);
    reception->planes = ISA_PICK(isa, plane_kernels);
    reception->grid = grid;
    reception->map.carrier_prbs = grid.prbs;
    reception->probes = g_array_new(FALSE, FALSE, sizeof(Probe));
    for (int i = 0; i < MAX_ANTENNAS; i++)
        reception->ports[i] = nti_new_ports(i + 1);
    return reception;
}

void reception_free(Reception *reception)
{
    for (guint i = 0; i < reception->probes->len; i++)
        free(g_array_index(reception->probes, Probe, i).matched.gain);
    g_array_unref(reception->probes);
    for (int i = 0; i < MAX_ANTENNAS; i++)
        nti_unref(reception->ports[i]);
    free(reception->gain);
    free(reception);
}

void reception_estimate_with(Reception *reception, Wiener *wiener)
{
    reception->wiener = wiener;
}

int reception_points_per_prb(int prb_count)
{
    return CLAMP(PLANE_STEP / prb_count, 1, 4);
}

/* The sample points, moved by some subcarriers. Units less than a PRB apart are mapped side by side; others lie as far
 * along the allocation, which is taken to be cyclic. */
static void tune(const Reception *reception, int subcarriers, Frequencies *frequencies)
{
    int per_prb = reception_points_per_prb(reception->prb_count), spacing = PRB_SUBCARRIERS / per_prb;
    int width = reception->prb_count * PRB_SUBCARRIERS, beside = ABS(subcarriers) < PRB_SUBCARRIERS ? subcarriers : 0;
    int along = (subcarriers - beside) % width + width;
    for (int sample = 0; sample < per_prb; sample++) {
        int offset = sample * spacing + (spacing - 1) / 2 + along, within = offset % PRB_SUBCARRIERS + beside;
        int place = offset / PRB_SUBCARRIERS % reception->prb_count;
        for (int point = sample; point < reception->points; point += per_prb) {
            frequencies->frequency_mhz.at[point] =
                (float)grid_frequency_mhz(&reception->grid, reception->prbs[place] * PRB_SUBCARRIERS + within);
            place = place + 1 < reception->prb_count ? place + 1 : 0;
        }
    }
    frequencies_changed(frequencies, reception->points);
}

static void place_points(Reception *reception, const uint8_t prbs[], int prb_count)
{
    if (prb_count == reception->prb_count && memcmp(prbs, reception->prbs, prb_count) == 0)
        return;
    int per_prb = reception_points_per_prb(prb_count), point = 0;
    memcpy(reception->prbs, prbs, prb_count);
    reception->prb_count = prb_count;
    reception->points = prb_count * per_prb;
    for (int i = 0; i < prb_count; i++)
        for (int sample = 0; sample < per_prb; sample++)
            reception->map.prb[point++] = prbs[i];
    for (; point % PLANE_STEP; point++)
        reception->map.prb[point] = prbs[0];
    tune(reception, 0, &reception->at_points);
}

static Arrival arrive(Reception *reception, const Source *source, Frequencies *frequencies, const PointMap *map)
{
    const Scene *scene = reception->scene;
    source_response(source, scene->antennas, scene->moment, frequencies, reception->beams, reception->channel);
    return (Arrival){reception->combiner, source, reception->channel, map, scene->antennas, reception->points};
}

static void find_covariance(Reception *reception, const Ether *ether, gboolean of_pilots, Frequencies *frequencies,
                            const PointMap *map, Plane covariance[])
{
    const Scene *scene = reception->scene;
    reception->combiner->start_white((Shape){scene->antennas, 0, reception->points}, scene_noise(scene),
                                     scene->white_gains, ether->powers, ether->count, map, covariance);
    Source source;
    for (int next = 0; !of_pilots && source_next_interferer(&source, scene, ether, &next);) {
        Arrival arrival = arrive(reception, &source, frequencies, map);
        arrival_add_emission(&arrival, covariance);
    }
    for (const Path *path = scene->interferers; of_pilots && path < scene->interferers + scene->interferer_count;
         path++) {
        const Emission *emission = ether->emissions[path->transmitter];
        if (!emission->active)
            continue;
        int n = emission_point_antennas(emission, emission_point_of(emission, path->transmitter));
        for (int plane = 0; plane < n * n; plane++)
            reception->planes->accumulate(ether->powers[path->transmitter], plane % (n + 1) == 0 ? 1.0F / (float)n : 0,
                                          TRUE, reception->grid.prbs, &reception->pilots[plane]);
        fading_response(path->fading, scene->moment, frequencies, scene_amplitude(scene, path), reception->channel);
        reception->combiner->add_interferer((Shape){scene->antennas, n, reception->points}, reception->channel,
                                            reception->pilots, map, covariance);
    }
}

/* A covariance from pilots is that of the interferers' pilots, and the mean over a PRB and its neighbours, across which
 * their channels change. */
static void find_believed(Reception *reception, const Ether *ether)
{
    static const int subcarriers[] = {-7, 2, 9,
                                      18}; /* from the PRB's start: two within it, for one in each neighbour */
    PointMap map = reception->map;
    for (size_t i = 0; i < G_N_ELEMENTS(subcarriers); i++) {
        for (int point = 0; point < reception->points; point++) {
            int subcarrier = reception->map.prb[point] * PRB_SUBCARRIERS + subcarriers[i];
            subcarrier = CLAMP(subcarrier, 0, reception->grid.prbs * PRB_SUBCARRIERS - 1);
            map.prb[point] = subcarrier / PRB_SUBCARRIERS;
            reception->at_probe.frequency_mhz.at[point] = (float)grid_frequency_mhz(&reception->grid, subcarrier);
        }
        frequencies_changed(&reception->at_probe, reception->points);
        find_covariance(reception, ether, TRUE, &reception->at_probe, &map, reception->nearby);
        for (int plane = 0; plane < reception->scene->antennas * reception->scene->antennas; plane++)
            reception->planes->accumulate(&reception->nearby[plane], 0.25F, i == 0, reception->points,
                                          &reception->believed[plane]);
    }
    reception->observed.believed = reception->believed;
}

static void begin(Reception *reception, const Scene *scene, const Ether *ether, const uint8_t prbs[], int prb_count)
{
    gboolean whitens = scene->receiver.whitens;
    for (int i = 0; i < scene->interferer_count; i++)
        fading_prefetch(scene->interferers[i].fading);
    fading_prefetch(scene->serving.fading);
    place_points(reception, prbs, prb_count);
    reception->scene = scene;
    reception->ether = ether;
    reception->probes_in_use = 0;
    reception->observed =
        (Observed){reception->channel, reception->covariance, whitens ? reception->covariance : NULL, NULL};
    find_covariance(reception, ether, FALSE, &reception->at_points, &reception->map, reception->covariance);
    if (!reception->wiener)
        return;
    for (int i = 0; i < reception->serving.paths; i++)
        reception->serving.amplitudes[i] *= sqrtf((float)wiener_loss(
            reception->wiener, scene_statistics(scene, ether, prbs, prb_count),
            grid_cell_ports(&reception->grid, reception->serving.columns.count), whitens ? scene->antennas : 1));
    if (whitens)
        find_believed(reception, ether);
}

int reception_begin(Reception *reception, const Scene *scene, const Ether *ether, const uint8_t prbs[], int prb_count)
{
    const Emission *emission = ether->emissions[scene->serving.transmitter];
    int point = emission_point_of(emission, scene->serving.transmitter);
    source_serving(&reception->serving, scene, ether, point, emission_point_antennas(emission, point));
    reception->transmission = NULL;
    reception->beamed = FALSE;
    begin(reception, scene, ether, prbs, prb_count);
    return reception->points;
}

const Plane *reception_gain(Reception *reception)
{
    Source all;
    source_serving(&all, reception->scene, reception->ether, 0, reception->serving.emission->antennas);
    arrive(reception, &all, &reception->at_points, &reception->map);
    if (!reception->gain)
        reception->gain = planes_new(MAX_JOINT_ANTENNAS * MAX_JOINT_ANTENNAS);
    reception->combiner->match_joint((Shape){reception->scene->antennas, all.columns.count, reception->points},
                                     &reception->observed, reception->gain);
    return reception->gain;
}

int reception_receive(Reception *reception, const Scene *scene, const Ether *ether, const Transmission *transmission)
{
    source_serving(&reception->serving, scene, ether, transmission->first_point, transmission->schemes[0]->antennas);
    reception->transmission = transmission;
    reception->beamed = transmission_is_beamed(transmission);
    begin(reception, scene, ether, transmission->prbs, transmission->prb_count);
    if (reception->serving.emission->shared) {
        Source all;
        source_serving(&all, scene, ether, 0, reception->serving.emission->antennas);
        Arrival arrival = arrive(reception, &all, &reception->at_points, &reception->map);
        arrival_add_partners(&arrival, transmission, reception->covariance);
    }
    return reception->points;
}

const Nti *reception_scheme(const Reception *reception, int index)
{
    const Nti *nti = reception->transmission->schemes[index];
    return reception->beamed ? reception->ports[nti->symbols - 1] : nti;
}

static void measure(Reception *reception, const Probe *probe)
{
    const Scene *scene = reception->scene;
    Shape shape = {scene->antennas, reception->serving.columns.count, reception->points};
    if (probe->subcarriers != 0)
        tune(reception, probe->subcarriers, &reception->at_probe);
    source_response(&reception->serving, scene->antennas, scene_moment(scene, &reception->grid, probe->symbols),
                    probe->subcarriers ? &reception->at_probe : &reception->at_points, reception->beams,
                    reception->channel);
    if (reception->beamed) {
        arrival_steer(&(Arrival){reception->combiner, &reception->serving, reception->channel, &reception->map,
                                 shape.receivers, shape.points},
                      reception->transmission, reception->beams);
        reception->observed.channel = reception->beams;
        shape.transmitters = transmission_ports(reception->transmission);
    }
    reception->combiner->match(shape, &reception->observed, probe->matched);
}

static Matched probe_at(Reception *reception, int symbols, int subcarriers)
{
    for (int i = 0; i < reception->probes_in_use; i++) {
        const Probe *probe = &g_array_index(reception->probes, Probe, i);
        if (probe->symbols == symbols && probe->subcarriers == subcarriers)
            return probe->matched;
    }
    if (reception->probes_in_use == (int)reception->probes->len) {
        Plane *planes = planes_new(2 * MAX_ANTENNAS * MAX_ANTENNAS);
        Probe added = {.matched = {planes, planes + MAX_ANTENNAS * MAX_ANTENNAS, NULL}};
        g_array_append_val(reception->probes, added);
    }
    Probe *probe = &g_array_index(reception->probes, Probe, reception->probes_in_use++);
    probe->symbols = symbols;
    probe->subcarriers = subcarriers;
    measure(reception, probe);
    return probe->matched;
}

/* Blocks are received apart, so each can start at the sample point. Clusters are equal parts of the allocation. */
static void probe_block(Reception *reception, const Nti *nti, Mask units, Matched matched[])
{
    const Placement *origin = &nti->placement[mask_first(units)];
    int width = reception->prb_count * PRB_SUBCARRIERS;
    FOR_EACH_BIT (unit, units) {
        const Placement *place = &nti->placement[unit];
        int subcarriers = place->subcarrier - origin->subcarrier;
        if (place->cluster != origin->cluster)
            subcarriers += (place->cluster - origin->cluster) * width / nti->clusters;
        matched[unit] = probe_at(reception, place->symbol - origin->symbol, subcarriers);
    }
}

const Plane *reception_sinr(Reception *reception, const Nti *nti, Mask present, Mask wanted)
{
    Matched matched[NTI_MAX_UNITS];
    Receiver receiver = reception->scene->receiver;
    receiver.whitens = reception->observed.believed == reception->observed.covariance;
    for (const NtiBlock *block = nti->blocks; block < nti->blocks + nti->block_count; block++) {
        if (!(block->symbols & wanted))
            continue;
        probe_block(reception, nti, block->units, matched);
        reception->kernels->separate(receiver, nti, (NtiBlock){block->symbols & present, block->units}, matched,
                                     reception->points, (Separated){reception->sinr, NULL});
    }
    return reception->sinr;
}
