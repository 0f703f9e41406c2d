/* The radio world as one receiver has it. Gains are received power over the receiver's noise power, on a resource
 * element that is sent at full power. */
#pragma once

#include "phy/channel/fading.h"
#include "phy/emission.h"
#include "phy/loads.h"
#include "phy/mimo/combiner_kernel.h"
#include "phy/mimo/receiver.h"
#include "phy/wiener.h"

typedef struct Path Path;
struct Path {
    Fading *fading;
    double gain;
    int transmitter;      /* the cell's place in the Ether, or in the uplink the UE's */
    const Moment *moment; /* of a transmitter that moves; NULL for the scene's */
    const Path *further;  /* to each receiving point after the first, where there are several */
};

typedef struct Scene Scene;
struct Scene {
    int antennas; /* at most MAX_RECEIVERS */
    Receiver receiver;
    Moment moment; /* the middle of this subframe */
    Path serving;
    /* The other cells that arrive through their own matrices. The points of one transmitter stand together. First come
     * all the other points of the serving cell's own, which are counted in `full_load` like any other. */
    Path *interferers;
    int interferer_count;
    double full_load;   /* noise and interference with every transmitter at full power */
    float *white_gains; /* over `full_load`, for each cell of the Ether; zero for those above */

    /* In the uplink, where only the transmitters of `serving` and `interferers` need have an emission. */
    int points;         /* that receive as one, each with an equal share of `antennas`; 0 stands for 1 */
    const Plane *white; /* in place of `white_gains`: for each point, their sum on each PRB */

    /* The one that is likely to be looked at next, or NULL. Fetching its links one by one, between this one's, hides
     * the wait for them. */
    const Scene *upcoming;
    int fading_bytes; /* for fading_prefetch */
};

/* What all transmitters send, by cell. The points of one transmitter all show its one emission. */
typedef struct {
    int count;
    Emission *const *emissions;
    const Plane *const *powers; /* each cell's own */
    int64_t subframe;
    const Loads *loads; /* the same powers, quicker to sum, and then `white_gains` has their stride; or NULL */
} Ether;

/* Of one cell. */
static inline int ether_antennas(const Ether *ether, int cell)
{
    return emission_point_antennas(ether->emissions[cell], emission_point_of(ether->emissions[cell], cell));
}

static inline const Emission *scene_own_emission(const Scene *scene, const Ether *ether)
{
    return ether->emissions[scene->serving.transmitter];
}

/* The serving path for -1, then each interferer. */
static inline const Path *scene_path(const Scene *scene, int index)
{
    return index < 0 ? &scene->serving : &scene->interferers[index];
}

/* Of the upcoming scene, if it has such a path: its link, and a share of the white gains. */
static inline void scene_prefetch_path(const Scene *scene, const Ether *ether, int index)
{
    enum { SHARES = 8 };
    const Scene *upcoming = scene->upcoming;
    if (!upcoming || index >= upcoming->interferer_count)
        return;
    fading_prefetch(scene_path(upcoming, index)->fading, upcoming->fading_bytes);
    for (int cell = (index + 1) * PLANE_STEP; index + 1 < SHARES && cell < ether->count; cell += SHARES * PLANE_STEP)
        prefetch(upcoming->white_gains + cell);
}

/* Whether an interferer is the other UE of an uplink transmission's pair. */
static inline gboolean ether_is_paired(const Ether *ether, const Transmission *own, const Path *path)
{
    if (!own || own->pilots != PILOTS_UPLINK)
        return FALSE;
    const GPtrArray *sent = ether->emissions[path->transmitter]->transmissions;
    return sent->len > 0 && ((const Transmission *)sent->pdata[0])->cell == own->cell;
}

/* Of a cell that arrives through its own matrix. */
const Path *scene_path_from(const Scene *scene, int cell);

/* A path's amplitude and the noise's power, scaled as `white_gains` is. */
float scene_amplitude(const Scene *scene, const Path *path);
float scene_noise(const Scene *scene);

static inline int scene_points(const Scene *scene)
{
    return MAX(scene->points, 1);
}

/* The part of a path that ends at one receiving point. */
static inline const Path *path_to_point(const Path *path, int point)
{
    return point > 0 ? &path->further[point - 1] : path;
}

/* Of a path, some time after the middle of the subframe. */
static inline Moment scene_path_moment(const Scene *scene, const Path *path, double later_s)
{
    const Moment *middle = path->moment ? path->moment : &scene->moment;
    return (Moment){middle->wavelengths + middle->doppler_hz * later_s, middle->doppler_hz};
}

/* Sets `covariance` to that of the noise, and of all that arrives without a matrix of its own. */
void scene_start_white(const Scene *scene, const Ether *ether, const CombinerKernels *kernels, int points,
                       const PointMap *map, Plane covariance[]);

/* So many symbols after the middle of the subframe. */
static inline Moment scene_moment(const Scene *scene, const Grid *grid, double symbols)
{
    return (Moment){scene->moment.wavelengths + scene->moment.doppler_hz * symbols * grid->symbol_s,
                    scene->moment.doppler_hz};
}

/* The mean power that a path brings to one antenna on some PRBs, without fading or beams. */
double scene_path_power(const Scene *scene, const Ether *ether, const Path *path, const uint8_t prbs[], int prb_count);

/* The mean power of noise and interference on some PRBs, without fading or beams: from all cells but the one that is
 * `wanted`, or with NULL from all other transmitters. */
double scene_disturbance(const Scene *scene, const Ether *ether, const Path *wanted, const uint8_t prbs[],
                         int prb_count);

ChannelStatistics scene_statistics(const Scene *scene, const Path *path, double disturbance);
