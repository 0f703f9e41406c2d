/* A transmitter as one receiver meets it: the paths from some of its points, whose antennas stand side by side as the
 * columns of one channel, and the beams that its transmissions make of that channel. For both PHYs. */
#pragma once

#include "phy/mimo/combiner_kernel.h"
#include "phy/scene.h"

/* Only one end of a channel is ever joint. */
enum {
    JOINT_CHANNEL_PLANES = 2 * MAX_ANTENNAS * MAX_JOINT_ANTENNAS,
    CHANNEL_PLANES = 2 * MAX_RECEIVERS * MAX_ANTENNAS,
    COVARIANCE_PLANES = MAX_RECEIVERS * MAX_RECEIVERS,
};

typedef struct {
    const Scene *scene;
    const Emission *emission;
    int paths;
    const Path *path[MAX_POINTS];
    float amplitudes[MAX_POINTS];
    int first_columns[MAX_POINTS + 1];
    Columns columns;
} Source;

/* So many antennas of the serving transmitter, in its own order, from the first of a point. */
void source_serving(Source *source, const Scene *scene, const Ether *ether, int first_point, int antennas);
void source_serving_all(Source *source, const Scene *scene, const Ether *ether);

/* Starting from a `*next` of 0, gives each other transmitter that is on the air. Points that send nothing together
 * come one at a time. FALSE when there are no more. */
gboolean source_next_interferer(Source *source, const Scene *scene, const Ether *ether, int *next);

/* The receivers x columns channel, some time after the middle of the subframe. Each receiving point has its rows in
 * turn. `scratch` has room for the channel of one transmitting point. */
void source_response(const Source *source, double later_s, Frequencies *frequencies, Plane scratch[], Plane channel[]);

/* Whether a receiver works on the beams H W, and so never meets the antennas. */
static inline gboolean transmission_is_beamed(const Transmission *transmission)
{
    const Nti *nti = transmission->schemes[0];
    return nti->length == 1 && (transmission->pilots != PILOTS_OF_CELL || nti->antennas > MAX_ANTENNAS);
}

/* The columns of the channel that its receiver works on. */
static inline int transmission_ports(const Transmission *transmission)
{
    const Nti *nti = transmission->schemes[0];
    return transmission_is_beamed(transmission) ? nti->symbols : nti->antennas;
}

/* Whether another transmission of the same transmitter may share PRBs with this one. */
static inline gboolean transmission_is_partner(const Transmission *own, const Transmission *other)
{
    return other->user != own->user && other->prbs[0] <= own->prbs[own->prb_count - 1] &&
           own->prbs[0] <= other->prbs[other->prb_count - 1];
}

/* Moves `*index` up through a transmission's PRBs to `prb`, and says whether that is one of them. */
static inline gboolean transmission_seek(const Transmission *transmission, int prb, int *index)
{
    while (*index + 1 < transmission->prb_count && transmission->prbs[*index] < prb)
        ++*index;
    return transmission->prbs[*index] == prb;
}

/* A source's channel at some points, whose PRBs rise. */
typedef struct {
    const CombinerKernels *kernels;
    const Source *source;
    const Plane *channel;
    const PointMap *map;
    int receivers, points;
} Arrival;

/* covariance += what all that the source sends causes. */
void arrival_add_emission(const Arrival *arrival, Plane covariance[]);

/* The receivers x ports channel of a transmission: its beams, which are zero outside its PRBs, or its antennas. */
void arrival_ports(const Arrival *arrival, const Transmission *transmission, Plane ports[]);

/* The mean power of port `k` of such a channel, at one receive antenna. */
double arrival_power(const Arrival *arrival, const Plane channel[], int ports, int k);

/* Those that clash are the ones whose pilots are not orthogonal to the transmission's own. */
typedef enum { PARTNERS_ALL, PARTNERS_CLASHING } Partners;

/* covariance += what the transmitter's other transmissions cause. The source has all its points. It goes beam by beam,
 * which keeps a null as deep as it is. */
void arrival_add_partners(const Arrival *arrival, const Transmission *own, Partners which, Plane covariance[]);
