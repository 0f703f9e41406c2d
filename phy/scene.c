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

double scene_disturbance(const Scene *scene, const Ether *ether, const Path *wanted, const uint8_t prbs[],
                         int prb_count)
{
    const Emission *left_out = wanted ? NULL : scene_own_emission(scene, ether);
    double disturbance = 0;
    for (int i = 0; i < prb_count; i++) {
        for (int cell = 0; cell < ether->count; cell++)
            disturbance += scene->white_gains[cell] * ether->powers[cell]->at[prbs[i]];
        for (int k = -1; k < scene->interferer_count; k++) {
            const Path *path = scene_path(scene, k);
            if (path != wanted && ether->emissions[path->transmitter] != left_out)
                disturbance += path->gain / scene->full_load * ether->powers[path->transmitter]->at[prbs[i]];
        }
    }
    return scene_noise(scene) + disturbance / prb_count;
}

ChannelStatistics scene_statistics(const Scene *scene, const Path *path, double disturbance)
{
    double amplitude = scene_amplitude(scene, path);
    return (ChannelStatistics){fading_model_of(path->fading), scene->moment.doppler_hz,
                               amplitude * amplitude / disturbance};
}
