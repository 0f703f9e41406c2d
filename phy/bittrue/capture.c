#include "phy/bittrue/capture.h"

#include <stdlib.h>
#include <string.h>

#include "phy/bittrue/ofdm.h"

struct Antenna {
    Frequencies frequencies;
    Plane channel[2 * MAX_ANTENNAS * MAX_ANTENNAS], sent[2 * MAX_ANTENNAS], white[MAX_ANTENNAS * MAX_ANTENNAS];
    PointMap map;
    PhySetup setup;
    const CombinerKernels *combiner;
    const PlaneKernels *planes;
    Transmitter *transmitter;
    Ofdm *ofdm; /* NULL in the frequency domain */
    Capture capture;

    const Scene *scene;
    const Ether *ether;
};

Antenna *antenna_new(const PhySetup *setup, Transmitter *transmitter)
{
    Antenna *antenna = planes_allocate(sizeof(Antenna));
    antenna->setup = *setup;
    antenna->map.carrier_prbs = setup->grid.prbs;
    antenna->combiner = ISA_PICK(setup->isa, combiner_kernels);
    antenna->planes = ISA_PICK(setup->isa, plane_kernels);
    antenna->transmitter = transmitter;
    antenna->ofdm = setup->time_domain ? ofdm_new(setup->grid) : NULL;
    return antenna;
}

void antenna_free(Antenna *antenna)
{
    ofdm_free(antenna->ofdm);
    free(antenna->capture.planes);
    free(antenna);
}

static void choose_prbs(Antenna *antenna, const Transmission *transmission)
{
    Capture *capture = &antenna->capture;
    gboolean listened[MAX_PRBS] = {0};
    for (int i = 0; i < transmission->prb_count; i++) {
        int prb = transmission->prbs[i], first = antenna->setup.wiener ? wiener_window(&antenna->setup.grid, prb) : prb;
        for (int k = 0; k < (antenna->setup.wiener ? WINDOW_PRBS : 1); k++)
            listened[first + k] = TRUE;
    }
    capture->receivers = antenna->scene->antennas;
    capture->transmitters = transmission->schemes[0]->antennas;
    capture->depth = capture_covariance_plane(capture) + capture->receivers * capture->receivers;
    capture->prb_count = 0;
    for (int prb = 0, i = 0; prb < antenna->setup.grid.prbs; prb++)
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

/* `power` says which PRBs are heard; NULL for all. */
static void load_sent(Antenna *antenna, const Signal *signal, int symbol, const Plane *power)
{
    for (int point = 0; point < antenna->frequencies.points; point += PRB_SUBCARRIERS) {
        int prb = antenna->map.prb[point];
        for (int plane = 0; plane < 2 * signal->antennas; plane++) {
            const float *from = signal_row(signal, symbol, 0) + plane * signal->subcarriers + prb * PRB_SUBCARRIERS;
            if (power && power->at[prb] == 0)
                memset(antenna->sent[plane].at + point, 0, PRB_SUBCARRIERS * sizeof(float));
            else
                memcpy(antenna->sent[plane].at + point, from, PRB_SUBCARRIERS * sizeof(float));
        }
    }
}

static void hear_path(Antenna *antenna, const Path *path, int symbol, Shape shape, Plane planes[])
{
    const Scene *scene = antenna->scene;
    const Emission *emission = antenna->ether->emissions[path->transmitter];
    gboolean serving = path == &scene->serving;
    Plane *channel = serving ? planes + capture_channel_plane(&antenna->capture) : antenna->channel;
    fading_response(path->fading, scene_moment(scene, &antenna->setup.grid, symbol - (GRID_SYMBOLS - 1) / 2.0),
                    &antenna->frequencies, scene_amplitude(scene, path), channel);
    shape.transmitters = emission->antennas;
    if (!serving && !antenna->setup.wiener)
        antenna->combiner->add_interferer(shape, channel, emission->covariance, &antenna->map,
                                          planes + capture_covariance_plane(&antenna->capture));
    if (antenna->ofdm)
        return;
    load_sent(antenna, transmitter_signal(antenna->transmitter, antenna->ether, path->transmitter), symbol,
              serving ? NULL : emission->power);
    antenna->planes->multiply(shape.receivers, shape.transmitters, channel, antenna->sent, 1, shape.points, planes);
}

/* The serving path for -1, then each interferer; NULL if that is silent. */
static const Path *path_at(const Antenna *antenna, int index)
{
    const Path *path = index < 0 ? &antenna->scene->serving : &antenna->scene->interferers[index];
    return antenna->ether->emissions[path->transmitter]->active ? path : NULL;
}

static void hear_tile(Antenna *antenna, int tile, Random *random)
{
    const Scene *scene = antenna->scene;
    const Capture *capture = &antenna->capture;
    Shape shape = tune(antenna, tile);
    antenna->combiner->start_white(shape, scene_noise(scene), scene->white_gains, antenna->ether->powers,
                                   antenna->ether->count, &antenna->map, antenna->white);
    for (int symbol = 0; symbol < GRID_SYMBOLS; symbol++) {
        gboolean has_pilots = antenna->setup.wiener && grid_pilot_elements(capture->transmitters, symbol);
        if (symbol < antenna->setup.grid.control_symbols && !has_pilots)
            continue;
        Plane *planes = capture->planes + (symbol * capture->tiles + tile) * capture->depth;
        memcpy(planes + capture_covariance_plane(capture), antenna->white,
               sizeof(Plane) * shape.receivers * shape.receivers);
        random_fill_gaussian(random, antenna->planes, antenna->white, shape.points, shape.receivers, planes);
        for (int i = -1; i < scene->interferer_count; i++)
            if (path_at(antenna, i))
                hear_path(antenna, path_at(antenna, i), symbol, shape, planes);
    }
}

static void hear_in_time(Antenna *antenna, const Path *path)
{
    const Capture *capture = &antenna->capture;
    const Plane *power = path == &antenna->scene->serving ? NULL : antenna->ether->powers[path->transmitter];
    const Signal *arrived =
        ofdm_propagate(antenna->ofdm, antenna->scene, path,
                       transmitter_signal(antenna->transmitter, antenna->ether, path->transmitter), power);
    for (int symbol = 0; symbol < GRID_SYMBOLS; symbol++)
        for (int i = 0; i < capture->prb_count * PRB_SUBCARRIERS; i++) {
            int subcarrier = capture->prbs[i / PRB_SUBCARRIERS] * PRB_SUBCARRIERS + i % PRB_SUBCARRIERS;
            float *element = capture_at(capture, symbol, subcarrier);
            for (int plane = 0; plane < 2 * capture->receivers; plane++)
                element[plane * PLANE_POINTS] +=
                    signal_row(arrived, symbol, 0)[plane * arrived->subcarriers + subcarrier];
        }
}

Capture *antenna_listen(Antenna *antenna, const Scene *scene, const Ether *ether, const Transmission *transmission)
{
    antenna->scene = scene;
    antenna->ether = ether;
    choose_prbs(antenna, transmission);
    Random random =
        random_stream(antenna->setup.key, RANDOM_NOISE, random_pair(transmission->user, (uint32_t)ether->subframe));
    for (int tile = 0; tile < antenna->capture.tiles; tile++)
        hear_tile(antenna, tile, &random);
    for (int i = -1; antenna->ofdm && i < scene->interferer_count; i++)
        if (path_at(antenna, i))
            hear_in_time(antenna, path_at(antenna, i));
    return &antenna->capture;
}
