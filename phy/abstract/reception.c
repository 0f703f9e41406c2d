#include "phy/abstract/reception.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/prefetch.h"
#include "phy/abstract/cell_pilots.h"
#include "phy/abstract/own_pilots.h"

/* The serving channel at some offset from the sample points. */
typedef struct {
    int symbols, subcarriers;
    Matched matched;
    Frequencies *frequencies;
    int64_t placing; /* that they were tuned for, or 0 */
} Probe;

struct Reception {
    Interference at; /* the sample points */
    Plane sinr[NTI_MAX_SYMBOLS];
    Plane *gain; /* made when first asked for */
    const ReceiverKernels *kernels;
    Wiener *wiener;
    Nti *ports[MAX_ANTENNAS];
    Observed observed;
    int prb_count, probes_in_use;
    uint8_t prbs[MAX_PRBS];
    gboolean finely;
    int64_t placing;           /* counts the changes to those */
    int columns[PLANE_POINTS]; /* each point's subcarrier, counted along the allocation; in a layout, of the carrier */
    GArray *probes;            /* kept from one receiver to the next for their planes */

    /* The loss of estimation lowers the amplitudes of the serving paths, or with a UE's own pilots those of the ports.
     */
    Source serving;
    gboolean beamed, on_own_pilots;
    float port_amplitudes[MAX_ANTENNAS];
};

Reception *reception_new(Grid grid, Isa isa)
{
    Reception *reception = planes_allocate(sizeof(Reception));
    reception->kernels = ISA_PICK(isa, receiver_kernels);
    reception->at.combiner = ISA_PICK(isa, combiner_kernels);
    reception->at.planes = ISA_PICK(isa, plane_kernels);
    reception->at.setup = (PhySetup){.grid = grid, .isa = isa};
    reception->at.map.carrier_prbs = grid.prbs;
    reception->probes = g_array_new(FALSE, FALSE, sizeof(Probe));
    for (int i = 0; i < MAX_ANTENNAS; i++)
        reception->ports[i] = nti_new_ports(i + 1);
    return reception;
}

void reception_free(Reception *reception)
{
    for (guint i = 0; i < reception->probes->len; i++) {
        free(g_array_index(reception->probes, Probe, i).matched.gain);
        free(g_array_index(reception->probes, Probe, i).frequencies);
    }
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
    return CLAMP(PLANE_STEP / prb_count, 1, MAX_PRB_POINTS);
}

int reception_sample_prb(int prb_count, gboolean finely, int prb, int subcarriers[MAX_PRB_POINTS])
{
    int count = finely ? MIN(PLANE_POINTS / prb_count, MAX_PRB_POINTS) : reception_points_per_prb(prb_count);
    int spacing = PRB_SUBCARRIERS / count;
    for (int i = 0; i < count; i++)
        subcarriers[i] = finely && count == 1 ? 5 * prb % PRB_SUBCARRIERS : i * spacing + (spacing - 1) / 2;
    return count;
}

/* An element that the layout takes elsewhere meets the channel of another point: one as far along if slots keep
 * together, and otherwise an unrelated one. */
static int laid_out_subcarrier(const Reception *reception, int point, int symbols, int subcarriers)
{
    const Grid *grid = &reception->at.setup.grid;
    int points = reception->at.points;
    if (!layout_parts(grid, symbols, subcarriers))
        return reception->columns[point] + subcarriers;
    int other = grid->layout == LAYOUT_ADJACENT
                    ? point + subcarriers * points / (reception->prb_count * PRB_SUBCARRIERS)
                    : 7 * point + 11 * (subcarriers + 5 * symbols);
    return reception->columns[(other % points + points) % points];
}

static void tune_layout(const Reception *reception, int symbols, int subcarriers, Frequencies *frequencies)
{
    for (int point = 0; point < reception->at.points; point++)
        frequencies->frequency_mhz.at[point] = (float)grid_frequency_mhz(
            &reception->at.setup.grid, laid_out_subcarrier(reception, point, symbols, subcarriers));
    frequencies_changed(frequencies, reception->at.points);
}

/* The sample points, moved by some subcarriers. Units less than a PRB apart are mapped side by side; others lie as far
 * along the allocation, which is taken to be cyclic. */
static void tune(const Reception *reception, int subcarriers, Frequencies *frequencies)
{
    int width = reception->prb_count * PRB_SUBCARRIERS, beside = ABS(subcarriers) < PRB_SUBCARRIERS ? subcarriers : 0;
    int along = ((subcarriers - beside) % width + width) % width;
    const Grid *grid = &reception->at.setup.grid;
    double lowest_mhz = grid_frequency_mhz(grid, beside), step_mhz = grid->subcarrier_mhz;
    for (int point = 0; point < reception->at.points; point++) {
        unsigned column = reception->columns[point] + along;
        column -= column < (unsigned)width ? 0 : width;
        unsigned index = column / PRB_SUBCARRIERS;
        int subcarrier = (int)(column + (reception->prbs[index] - index) * PRB_SUBCARRIERS);
        frequencies->frequency_mhz.at[point] = (float)(lowest_mhz + subcarrier * step_mhz);
    }
    frequencies_changed(frequencies, reception->at.points);
}

/* Emissions are the same on all PRBs, so the map stays at the first. */
static void place_layout_points(Reception *reception)
{
    Interference *at = &reception->at;
    at->points = layout_sample(&at->setup.grid, reception->prbs, reception->prb_count, reception->columns);
    tune_layout(reception, 0, 0, &at->at_points);
}

static void place_points(Reception *reception, const uint8_t prbs[], int prb_count, gboolean finely)
{
    if (finely == reception->finely && prb_count == reception->prb_count &&
        memcmp(prbs, reception->prbs, prb_count) == 0)
        return;
    memcpy(reception->prbs, prbs, prb_count);
    reception->prb_count = prb_count;
    reception->finely = finely;
    reception->placing++;
    if (reception->at.setup.grid.layout) {
        place_layout_points(reception);
        return;
    }
    int point = 0, per_prb = 0, subcarriers[MAX_PRB_POINTS];
    for (int i = 0; i < prb_count; i++) {
        if (i == 0 || finely)
            per_prb = reception_sample_prb(prb_count, finely, prbs[i], subcarriers);
        for (int sample = 0; sample < per_prb; sample++) {
            reception->columns[point] = i * PRB_SUBCARRIERS + subcarriers[sample];
            reception->at.map.prb[point++] = prbs[i];
        }
    }
    reception->at.points = point;
    for (; point % PLANE_STEP; point++)
        reception->at.map.prb[point] = prbs[0];
    tune(reception, 0, &reception->at.at_points);
}

/* The uplink's scenes are made on the spot, so none is upcoming. */
static void prefetch_senders(const Scene *scene, const Ether *ether, int prb)
{
    int busy_bytes = fading_busy_bytes(scene->serving.fading);
    for (const Path *path = scene->interferers; path < scene->interferers + scene->interferer_count; path++) {
        prefetch(&ether->emissions[path->transmitter]->covariance->at[prb]);
        fading_prefetch(path->fading, busy_bytes);
    }
}

static void begin(Reception *reception, const Scene *scene, const Ether *ether, const Transmission *transmission)
{
    Interference *at = &reception->at;
    if (at->setup.grid.uplink && transmission)
        prefetch_senders(scene, ether, transmission->prbs[0]);
    scene_prefetch_path(scene, ether, -1);
    at->scene = scene;
    at->ether = ether;
    at->transmission = transmission;
    at->weighed = NULL;
    at->setup.wiener = at->setup.grid.uplink && !transmission ? NULL : reception->wiener;
    reception->probes_in_use = 0;
    reception->beamed = transmission && transmission_is_beamed(transmission);
    reception->on_own_pilots = transmission && at->setup.wiener && transmission->pilots != PILOTS_OF_CELL;
    reception->observed = (Observed){reception->beamed ? at->scratch : at->channel, at->covariance,
                                     scene->receiver.whitens ? at->covariance : NULL, NULL};
}

static gboolean measures_csi_pilots(const Reception *reception)
{
    return !reception->at.transmission && reception->at.setup.grid.csi_elements > 0;
}

/* For pilots that are not precoded. A report meets none from its own transmitter's other points. In a layout
 * the pilots also take power from the data.  */
static void lower_amplitudes(const Reception *reception, Source *source)
{
    const Interference *at = &reception->at;
    if (at->setup.grid.layout)
        source->amplitudes[0] *= (float)sqrt(layout_powers(&at->setup.grid, source->columns.count).data);
    for (int i = 0; at->setup.wiener && i < source->paths; i++) {
        const Path *path = source->path[i];
        ChannelStatistics statistics =
            scene_statistics(at->scene, path,
                             scene_disturbance(at->scene, at->ether, at->transmission ? path : NULL, reception->prbs,
                                               reception->prb_count));
        int ports = grid_cell_ports(&at->setup.grid, ether_antennas(at->ether, path->transmitter));
        double loss = measures_csi_pilots(reception)
                          ? wiener_csi_loss(at->setup.wiener, statistics)
                          : wiener_loss(at->setup.wiener, statistics, ports,
                                        at->scene->receiver.whitens ? at->scene->antennas : 1);
        source->amplitudes[i] *= sqrtf((float)loss);
    }
}

/* Then it is not the channel that the Wiener filter was made for. */
static gboolean has_own_delays(const Fading *fading)
{
    const Profile *profile = fading_model_profile(fading_model_of(fading));
    const double *delay_ns;
    return fading_delays(fading, &delay_ns) != profile->taps ||
           memcmp(delay_ns, profile->delay_ns, profile->taps * sizeof *delay_ns) != 0;
}

static void find_interference(Reception *reception)
{
    Interference *at = &reception->at;
    gboolean believes = at->setup.wiener && at->scene->receiver.whitens && !measures_csi_pilots(reception);
    if (believes)
        reception->observed.believed = at->believed;
    if (reception->on_own_pilots) {
        interference_find_on_own_pilots(at, reception->port_amplitudes);
        return;
    }
    /* The loss stands for more noise, so it leaves the ratio of signal to partner as it is. */
    Source *serving = &reception->serving;
    float known = serving->amplitudes[0];
    lower_amplitudes(reception, serving);
    interference_find(at, serving->amplitudes[0] / known);
    if (at->setup.wiener && at->transmission && serving->paths == 1 &&
        (serving->emission->shared || has_own_delays(serving->path[0]->fading)))
        interference_add_distortion(at, serving);
    if (believes || (at->setup.wiener && interference_misleads(at)))
        interference_believe_cell_pilots(at, serving->path[0], serving->amplitudes[0] / known);
}

int reception_begin(Reception *reception, const Scene *scene, const Ether *ether, const uint8_t prbs[], int prb_count)
{
    int cell = scene->serving.transmitter;
    begin(reception, scene, ether, NULL);
    place_points(reception, prbs, prb_count, FALSE);
    source_serving(&reception->serving, scene, ether, emission_point_of(ether->emissions[cell], cell),
                   ether_antennas(ether, cell));
    find_interference(reception);
    return reception->at.points;
}

const Plane *reception_gain(Reception *reception)
{
    Interference *at = &reception->at;
    Source all;
    source_serving_all(&all, at->scene, at->ether);
    lower_amplitudes(reception, &all);
    interference_arrive(at, &all);
    if (!reception->gain)
        reception->gain = planes_new(MAX_JOINT_ANTENNAS * MAX_JOINT_ANTENNAS);
    at->combiner->match_joint((Shape){at->scene->antennas, all.columns.count, at->points}, &reception->observed,
                              reception->gain);
    return reception->gain;
}

/* A DFT spreads the narrow nulls of a receiver without a spare antenna over all its symbols, and a scheme's clusters
 * may part within a PRB. */
static gboolean needs_fine_points(const Scene *scene, const Ether *ether, const Transmission *transmission)
{
    const Nti *nti = transmission->schemes[0];
    if (transmission->pilots != PILOTS_UPLINK)
        return scene_own_emission(scene, ether)->shared;
    return scene->antennas * nti->length <= nti->symbols || nti->clusters > 1;
}

int reception_receive(Reception *reception, const Scene *scene, const Ether *ether, const Transmission *transmission)
{
    begin(reception, scene, ether, transmission);
    place_points(reception, transmission->prbs, transmission->prb_count, needs_fine_points(scene, ether, transmission));
    source_serving(&reception->serving, scene, ether, transmission->first_point, transmission->schemes[0]->antennas);
    find_interference(reception);
    return reception->at.points;
}

const Nti *reception_scheme(const Reception *reception, int index)
{
    const Nti *nti = reception->at.transmission->schemes[index];
    return reception->beamed ? reception->ports[nti->symbols - 1] : nti;
}

gboolean reception_is_misled(const Reception *reception)
{
    return reception->at.weighed != NULL;
}

void reception_take_belief(Reception *reception, gboolean believed)
{
    reception->observed.covariance = believed ? reception->at.weighed : reception->at.covariance;
    reception->probes_in_use = 0;
}

double reception_scatter(const Reception *reception)
{
    return reception->at.scatter;
}

static void measure(Reception *reception, Probe *probe)
{
    Interference *at = &reception->at;
    Shape shape = {at->scene->antennas, reception->serving.columns.count, at->points};
    gboolean moves = probe->subcarriers != 0 || (at->setup.grid.layout && probe->symbols != 0);
    if (moves && probe->placing != reception->placing && at->setup.grid.layout)
        tune_layout(reception, probe->symbols, probe->subcarriers, probe->frequencies);
    else if (moves && probe->placing != reception->placing)
        tune(reception, probe->subcarriers, probe->frequencies);
    probe->placing = reception->placing;
    source_response(&reception->serving, probe->symbols * at->setup.grid.symbol_s,
                    moves ? probe->frequencies : &at->at_points, at->scratch, at->channel);
    Plane *ports = reception->observed.channel;
    if (reception->beamed) {
        Arrival arrival = {at->combiner, &reception->serving, at->channel, &at->map, shape.receivers, shape.points};
        arrival_ports(&arrival, at->transmission, ports);
        shape.transmitters = transmission_ports(at->transmission);
    }
    for (int i = 0; reception->on_own_pilots && i < 2 * shape.receivers * shape.transmitters; i++)
        at->planes->accumulate(&ports[i], reception->port_amplitudes[i / 2 % shape.transmitters], TRUE, shape.points,
                               &ports[i]);
    at->combiner->match(shape, &reception->observed, probe->matched);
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
        Probe added = {.matched = {planes, planes + MAX_ANTENNAS * MAX_ANTENNAS, NULL},
                       planes_allocate(sizeof(Frequencies))};
        g_array_append_val(reception->probes, added);
    }
    Probe *probe = &g_array_index(reception->probes, Probe, reception->probes_in_use++);
    probe->placing = probe->symbols == symbols && probe->subcarriers == subcarriers ? probe->placing : 0;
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

static const Plane *find_sinr(Reception *reception, const Nti *nti, Mask present, gboolean in_turn)
{
    Matched matched[NTI_MAX_UNITS];
    Receiver receiver = reception->at.scene->receiver;
    receiver.whitens = reception->observed.believed == reception->observed.covariance;
    for (const NtiBlock *block = nti->blocks; block < nti->blocks + nti->block_count; block++) {
        if (!(block->symbols & present))
            continue;
        probe_block(reception, nti, block->units, matched);
        reception->kernels->separate(receiver, nti, (NtiBlock){block->symbols & present, block->units}, matched,
                                     reception->at.points, (Separated){reception->sinr, .in_turn = in_turn});
    }
    return reception->sinr;
}

const Plane *reception_sinr(Reception *reception, const Nti *nti, Mask present)
{
    return find_sinr(reception, nti, present, FALSE);
}

const Plane *reception_expected_sinr(Reception *reception, const Nti *nti)
{
    return find_sinr(reception, nti, mask_of_first(nti->symbols), reception->at.scene->receiver.cancels);
}
