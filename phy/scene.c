#include "phy/scene.h"

#include <math.h>

/* Powers are held within this factor of the interference at full load, to fit single precision. */
#define RANGE 1e8

const Path *scene_path_from(const Scene *scene, int cell)
{
    for (int i = 0; cell != scene->serving.transmitter && i < scene->interferer_count; i++)
        if (scene->interferers[i].transmitter == cell)
            return &scene->interferers[i];
    g_assert(cell == scene->serving.transmitter);
    return &scene->serving;
}

float scene_amplitude(const Scene *scene, const Path *path)
{
    return sqrtf((float)CLAMP(path->gain / scene->full_load, 1 / (RANGE * RANGE), RANGE));
}

float scene_noise(const Scene *scene)
{
    return (float)MAX(1 / scene->full_load, 1 / RANGE);
}

/* Keeps the last answer, since PRBs come in runs of one group. */
typedef struct {
    int group;
    float power;
} FarCells;

static inline float far_cells_power(const Scene *scene, const Ether *ether, int prb, FarCells *last)
{
    const Loads *loads = ether->loads;
    if (!scene->white_gains)
        return 0;
    if (loads && loads->group_of[prb] != last->group)
        *last = (FarCells){loads->group_of[prb], loads_heard(loads, scene->white_gains, prb)};
    if (loads)
        return last->power;
    float power = 0;
    for (int cell = 0; cell < ether->count; cell++)
        power += scene->white_gains[cell] * ether->powers[cell]->at[prb];
    return power;
}

void scene_start_white(const Scene *scene, const Ether *ether, const CombinerKernels *kernels, int points,
                       const PointMap *map, Plane covariance[])
{
    Plane far = {{0}};
    FarCells last = {-1, 0};
    for (int point = 0; !scene->white && point < points; point++)
        far.at[map->prb[point]] = far_cells_power(scene, ether, map->prb[point], &last);
    kernels->start_white((Shape){scene->antennas, 0, points}, scene_noise(scene), scene->white ? scene->white : &far,
                         scene_points(scene), map, covariance);
}

double scene_path_power(const Scene *scene, const Ether *ether, const Path *path, const uint8_t prbs[], int prb_count)
{
    double gain = 0, power = 0;
    for (int point = 0; point < scene_points(scene); point++)
        gain += path_to_point(path, point)->gain;
    for (int i = 0; i < prb_count; i++)
        power += ether->powers[path->transmitter]->at[prbs[i]];
    return gain * power / (scene->full_load * scene_points(scene) * prb_count);
}

static double white_power(const Scene *scene, const Ether *ether, int prb, FarCells *last)
{
    double power = far_cells_power(scene, ether, prb, last);
    for (int point = 0; scene->white && point < scene_points(scene); point++)
        power += (double)scene->white[point].at[prb] / scene_points(scene);
    return power;
}

double scene_disturbance(const Scene *scene, const Ether *ether, const Path *wanted, const uint8_t prbs[],
                         int prb_count)
{
    const Emission *left_out = wanted ? NULL : scene_own_emission(scene, ether);
    double disturbance = scene_noise(scene);
    FarCells last = {-1, 0};
    for (int i = 0; i < prb_count; i++)
        disturbance += white_power(scene, ether, prbs[i], &last) / prb_count;
    for (int k = -1; k < scene->interferer_count; k++) {
        const Path *path = scene_path(scene, k);
        if (path != wanted && ether->emissions[path->transmitter] != left_out)
            disturbance += scene_path_power(scene, ether, path, prbs, prb_count);
    }
    return disturbance;
}

ChannelStatistics scene_statistics(const Scene *scene, const Path *path, double disturbance)
{
    double amplitude = scene_amplitude(scene, path);
    return (ChannelStatistics){fading_model_of(path->fading), scene_path_moment(scene, path, 0).doppler_hz,
                               amplitude * amplitude / disturbance};
}
