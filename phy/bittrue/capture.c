#include "phy/bittrue/capture.h"

#include <stdlib.h>
#include <string.h>

#include "phy/bittrue/ofdm.h"
#include "phy/source.h"

struct Antenna {
    Frequencies frequencies;
    Plane channel[JOINT_CHANNEL_PLANES], scratch[CHANNEL_PLANES];
    Plane sent[2 * MAX_JOINT_ANTENNAS], white[COVARIANCE_PLANES];
    PointMap map;
    PhySetup setup;
    const CombinerKernels *combiner;
    const PlaneKernels *planes;
    Transmitter *transmitter;
    Ofdm *ofdm; /* NULL in the frequency domain */
    Capture capture;

    const Scene *scene;
    const Ether *ether;
    const Transmission *transmission;
    Source serving, all; /* the points of its schemes, and all of that transmitter */
};

Antenna *antenna_new(const PhySetup *setup, Transmitter *transmitter)
{
    Antenna *antenna = planes_allocate(sizeof(Antenna));
    antenna->setup = *setup;
    antenna->map.carrier_prbs = grid_bands(&setup->grid);
    antenna->combiner = ISA_PICK(setup->isa, combiner_kernels);
    antenna->planes = ISA_PICK(setup->isa, plane_kernels);
    antenna->transmitter = transmitter;
    g_assert(!setup->time_domain || setup->grid.layout == LAYOUT_LTE);
    antenna->ofdm = setup->time_domain ? ofdm_new(setup->grid) : NULL;
    return antenna;
}

void antenna_free(Antenna *antenna)
{
    ofdm_free(antenna->ofdm);
    free(antenna->capture.planes);
    free(antenna);
}

static gboolean needs_cell_pilots(const Antenna *antenna)
{
    return antenna->setup.wiener && antenna->transmission->pilots == PILOTS_OF_CELL;
}

static void mark_listened(const Antenna *antenna, gboolean listened[MAX_PRBS])
{
    const Grid *grid = &antenna->setup.grid;
    gboolean has_data[MAX_PRBS] = {0};
    for (int i = 0; i < antenna->transmission->prb_count; i++)
        if (grid->layout)
            layout_mark_bands(grid, antenna->transmission->prbs[i], has_data);
        else
            has_data[antenna->transmission->prbs[i]] = TRUE;
    for (int prb = 0; prb < grid_bands(grid); prb++) {
        Window window = needs_cell_pilots(antenna) ? pilots_cell_window(grid, prb) : (Window){prb, 1};
        for (int k = 0; has_data[prb] && k < window.count; k++)
            listened[window.first + k] = TRUE;
    }
}

static void choose_prbs(Antenna *antenna, const Transmission *transmission)
{
    Capture *capture = &antenna->capture;
    gboolean listened[MAX_PRBS] = {0};
    mark_listened(antenna, listened);
    capture->receivers = antenna->scene->antennas;
    capture->transmitters = transmission_ports(transmission);
    capture->hides_partners = needs_cell_pilots(antenna) && antenna->all.emission->shared;
    capture->depth =
        capture_believed_plane(capture) + (capture->hides_partners ? capture->receivers * capture->receivers : 0);
    capture->prb_count = 0;
    for (int prb = 0, i = 0; prb < grid_bands(&antenna->setup.grid); prb++)
        if (listened[prb]) {
            capture->offsets[prb] = i / TILE_PRBS * capture->depth * PLANE_POINTS + i % TILE_PRBS * PRB_SUBCARRIERS;
            capture->prbs[i] = prb;
            capture->prb_count = ++i;
        }
    capture->tiles = (capture->prb_count + TILE_PRBS - 1) / TILE_PRBS;
    if (GRID_SYMBOLS * capture->tiles * capture->depth > capture->capacity) {
        free(capture->planes);
        capture->capacity = GRID_SYMBOLS * capture->tiles * capture->depth;
        capture->planes = planes_new(capture->capacity);
    }
}

static Shape tune(Antenna *antenna, int tile)
{
    const Capture *capture = &antenna->capture;
    int points = MIN(TILE_PRBS, capture->prb_count - tile * TILE_PRBS) * PRB_SUBCARRIERS;
    for (int point = 0; point < PLANE_POINTS; point++) {
        int prb = antenna->map.prb[point] =
            capture->prbs[tile * TILE_PRBS + (point < points ? point / PRB_SUBCARRIERS : 0)];
        antenna->frequencies.frequency_mhz.at[point] =
            (float)grid_frequency_mhz(&antenna->setup.grid, prb * PRB_SUBCARRIERS + point % PRB_SUBCARRIERS);
    }
    frequencies_changed(&antenna->frequencies, points);
    return (Shape){capture->receivers, 0, points};
}

/* Not zero on the PRBs on which a cell is heard; NULL for all. */
static const Plane *heard_prbs(const Antenna *antenna, const Path *path)
{
    for (int i = 0; i < antenna->serving.paths; i++)
        if (antenna->serving.path[i] == path)
            return NULL;
    return antenna->ether->powers[path->transmitter];
}

static void load_sent(const Antenna *antenna, const Path *path, int symbol, Plane sent[])
{
    const Signal *signal = transmitter_signal(antenna->transmitter, antenna->ether, path->transmitter);
    const Plane *power = heard_prbs(antenna, path);
    for (int point = 0; point < antenna->frequencies.points; point += PRB_SUBCARRIERS) {
        int prb = antenna->map.prb[point];
        for (int plane = 0; plane < 2 * signal->antennas; plane++) {
            const float *from = signal_row(signal, symbol, 0) + plane * signal->subcarriers + prb * PRB_SUBCARRIERS;
            if (power && power->at[prb] == 0)
                memset(sent[plane].at + point, 0, PRB_SUBCARRIERS * sizeof(float));
            else
                memcpy(sent[plane].at + point, from, PRB_SUBCARRIERS * sizeof(float));
        }
    }
}

/* Adds to `received` in the frequency domain. */
static Arrival hear(Antenna *antenna, const Source *source, int symbol, Plane received[])
{
    const Scene *scene = antenna->scene;
    int points = antenna->frequencies.points;
    const Grid *grid = &antenna->setup.grid;
    source_response(source, (symbol - (grid_symbols(grid) - 1) / 2.0) * grid->symbol_s, &antenna->frequencies,
                    antenna->scratch, antenna->channel);
    if (!antenna->ofdm) {
        for (int i = 0; i < source->paths; i++)
            load_sent(antenna, source->path[i], symbol, antenna->sent + 2 * source->first_columns[i]);
        antenna->planes->multiply(scene->antennas, source->columns.count, antenna->channel, antenna->sent, 1, points,
                                  received);
    }
    return (Arrival){antenna->combiner, source, antenna->channel, &antenna->map, scene->antennas, points};
}

/* The channel that the data meets includes its power. */
static void know_channel(const Antenna *antenna, const Arrival *arrival, Plane channel[])
{
    const Capture *capture = &antenna->capture;
    arrival_ports(arrival, antenna->transmission, channel);
    if (antenna->setup.grid.layout == LAYOUT_LTE)
        return;
    float amplitude = (float)sqrt(layout_powers(&antenna->setup.grid, capture->transmitters).data);
    for (int i = 0; i < 2 * capture->receivers * capture->transmitters; i++)
        antenna->planes->accumulate(&channel[i], amplitude, TRUE, arrival->points, &channel[i]);
}

static void hear_symbol(Antenna *antenna, int symbol, Plane planes[])
{
    gboolean knows = !antenna->setup.wiener;
    Plane *covariance = planes + capture_covariance_plane(&antenna->capture);
    Arrival arrival = hear(antenna, &antenna->all, symbol, planes);
    size_t size = sizeof(Plane) * arrival.receivers * arrival.receivers;
    if (knows) {
        know_channel(antenna, &arrival, planes + capture_channel_plane(&antenna->capture));
        memcpy(covariance, antenna->white, size);
    } else {
        memset(covariance, 0, size);
    }
    if (knows || antenna->capture.hides_partners)
        arrival_add_partners(&arrival, antenna->transmission, PARTNERS_ALL, covariance);
    Source source;
    for (int next = 0; source_next_interferer(&source, antenna->scene, antenna->ether, &next);) {
        arrival = hear(antenna, &source, symbol, planes);
        if (knows)
            arrival_add_emission(&arrival, covariance);
    }
}

static gboolean has_pilots(const Antenna *antenna, int symbol)
{
    if (needs_cell_pilots(antenna))
        return grid_pilot_elements(grid_cell_ports(&antenna->setup.grid, antenna->capture.transmitters), symbol) != 0;
    return antenna->setup.wiener && grid_ue_pilot_elements(antenna->transmission->pilots, symbol);
}

static void hear_tile(Antenna *antenna, int tile, Random *random)
{
    const Scene *scene = antenna->scene;
    const Capture *capture = &antenna->capture;
    Shape shape = tune(antenna, tile);
    scene_start_white(scene, antenna->ether, antenna->combiner, shape.points, &antenna->map, antenna->white);
    for (int symbol = 0; symbol < grid_symbols(&antenna->setup.grid); symbol++) {
        if (symbol < antenna->setup.grid.control_symbols && !has_pilots(antenna, symbol))
            continue;
        Plane *planes = capture->planes + (symbol * capture->tiles + tile) * capture->depth;
        for (int r = 0; r < shape.receivers; r++)
            random_fill_gaussian(random, antenna->planes, &antenna->white[r * shape.receivers + r], shape.points, 1,
                                 planes + 2 * r);
        hear_symbol(antenna, symbol, planes);
    }
}

static void hear_in_time(Antenna *antenna, const Path *path, int point)
{
    const Capture *capture = &antenna->capture;
    const Signal *arrived = ofdm_propagate(antenna->ofdm, antenna->scene, path, point,
                                           transmitter_signal(antenna->transmitter, antenna->ether, path->transmitter),
                                           heard_prbs(antenna, path));
    for (int symbol = 0; symbol < GRID_SYMBOLS; symbol++)
        for (int i = 0; i < capture->prb_count * PRB_SUBCARRIERS; i++) {
            int subcarrier = capture->prbs[i / PRB_SUBCARRIERS] * PRB_SUBCARRIERS + i % PRB_SUBCARRIERS;
            float *element = capture_at(capture, symbol, subcarrier) + 2 * point * arrived->antennas * PLANE_POINTS;
            for (int plane = 0; plane < 2 * arrived->antennas; plane++)
                element[plane * PLANE_POINTS] +=
                    signal_row(arrived, symbol, 0)[plane * arrived->subcarriers + subcarrier];
        }
}

Capture *antenna_listen(Antenna *antenna, const Scene *scene, const Ether *ether, const Transmission *transmission)
{
    antenna->scene = scene;
    antenna->ether = ether;
    antenna->transmission = transmission;
    source_serving(&antenna->serving, scene, ether, transmission->first_point, transmission->schemes[0]->antennas);
    source_serving_all(&antenna->all, scene, ether);
    choose_prbs(antenna, transmission);
    Random random =
        random_stream(antenna->setup.key, RANDOM_NOISE, random_pair(transmission->user, (uint32_t)ether->subframe));
    for (int tile = 0; tile < antenna->capture.tiles; tile++)
        hear_tile(antenna, tile, &random);
    for (int i = -1; antenna->ofdm && i < scene->interferer_count; i++)
        if (ether->emissions[scene_path(scene, i)->transmitter]->active)
            for (int point = 0; point < scene_points(scene); point++)
                hear_in_time(antenna, scene_path(scene, i), point);
    return &antenna->capture;
}
