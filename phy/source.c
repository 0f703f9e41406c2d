#include "phy/source.h"

#include <string.h>

static void start(Source *source, const Scene *scene, const Emission *emission)
{
    source->scene = scene;
    source->emission = emission;
    source->paths = source->columns.count = source->first_columns[0] = 0;
    source->columns.antennas = emission->antennas;
}

static void add_path(Source *source, const Path *path)
{
    const Emission *emission = source->emission;
    int point = emission_point_of(emission, path->transmitter);
    for (int a = emission->first_antennas[point]; a < emission->first_antennas[point + 1]; a++)
        source->columns.antenna[source->columns.count++] = a;
    source->path[source->paths] = path;
    source->amplitudes[source->paths] = scene_amplitude(source->scene, path);
    source->first_columns[++source->paths] = source->columns.count;
}

void source_serving(Source *source, const Scene *scene, const Ether *ether, int first_point, int antennas)
{
    start(source, scene, scene_own_emission(scene, ether));
    for (int point = first_point; source->columns.count < antennas; point++)
        add_path(source, scene_path_from(scene, source->emission->cells[point]));
    g_assert(source->columns.count == antennas);
}

void source_serving_all(Source *source, const Scene *scene, const Ether *ether)
{
    source_serving(source, scene, ether, 0, scene_own_emission(scene, ether)->antennas);
}

gboolean source_next_interferer(Source *source, const Scene *scene, const Ether *ether, int *next)
{
    const Emission *own = scene_own_emission(scene, ether);
    while (*next < scene->interferer_count) {
        scene_prefetch_path(scene, ether, *next);
        const Path *path = &scene->interferers[(*next)++];
        const Emission *emission = ether->emissions[path->transmitter];
        if (emission == own || !emission->active)
            continue;
        start(source, scene, emission);
        add_path(source, path);
        while (emission->coherent && *next < scene->interferer_count &&
               ether->emissions[scene->interferers[*next].transmitter] == emission)
            add_path(source, &scene->interferers[(*next)++]);
        return TRUE;
    }
    return FALSE;
}

static void add_further_rows(const Source *source, Moment moment, Frequencies *frequencies, Plane channel[])
{
    const Scene *scene = source->scene;
    int planes = 2 * source->columns.count * scene->antennas / scene->points;
    for (int point = 1; point < scene->points; point++) {
        const Path *path = path_to_point(source->path[0], point);
        fading_response(path->fading, moment, frequencies, scene_amplitude(scene, path), channel + point * planes);
    }
}

/* Only the ports ever send, so the other columns stay empty. */
static void see_virtual_antennas(const Source *source, const Plane physical[], int points, Plane channel[])
{
    const Emission *emission = source->emission;
    int n = emission->antennas;
    for (int row = 0; row < source->scene->antennas * n; row += n) {
        for (int port = 0; port < emission->ports; port++)
            for (int a = 0; a < n; a++)
                emission->kernels->accumulate_complex(physical + 2 * (row + a),
                                                      (float complex)MATRIX_AT(emission->virtual_antennas, a, port),
                                                      a == 0, points, channel + 2 * (row + port));
        memset(channel + 2 * (row + emission->ports), 0, 2 * (n - emission->ports) * sizeof(Plane));
    }
}

void source_response(const Source *source, double later_s, Frequencies *frequencies, Plane scratch[], Plane channel[])
{
    int receivers = source->scene->antennas;
    Moment moment = scene_path_moment(source->scene, source->path[0], later_s);
    if (source->emission->virtual_antennas) {
        fading_response(source->path[0]->fading, moment, frequencies, source->amplitudes[0], scratch);
        see_virtual_antennas(source, scratch, frequencies->points, channel);
        return;
    }
    if (source->scene->points > 1)
        add_further_rows(source, moment, frequencies, channel);
    for (int i = 0; i < source->paths; i++) {
        fading_response(source->path[i]->fading, moment, frequencies, source->amplitudes[i],
                        source->paths == 1 ? channel : scratch);
        int first = source->first_columns[i], width = source->first_columns[i + 1] - first;
        for (int r = 0; source->paths > 1 && r < receivers; r++)
            memcpy(channel + 2 * (r * source->columns.count + first), scratch + 2 * r * width,
                   2 * width * sizeof(Plane));
    }
}

static Shape shape_of(const Arrival *arrival)
{
    return (Shape){arrival->receivers, arrival->source->columns.count, arrival->points};
}

void arrival_add_emission(const Arrival *arrival, Plane covariance[])
{
    const Source *source = arrival->source;
    const Plane *sent = source->emission->covariance;
    if (source->emission->points == 1)
        arrival->kernels->add_interferer(shape_of(arrival), arrival->channel, sent, arrival->map, covariance);
    else
        arrival->kernels->add_joint_interferer(shape_of(arrival), arrival->channel, &source->columns, sent,
                                               arrival->map, covariance);
}

static int first_column(const Source *source, const Transmission *transmission)
{
    return source->emission->first_antennas[transmission->first_point] - source->columns.antenna[0];
}

/* With a `victim`, only where the two clash. */
static void find_precoding(const Arrival *arrival, const Transmission *transmission, const Transmission *victim,
                           Precoding *precoding)
{
    precoding->first_column = first_column(arrival->source, transmission);
    precoding->antennas = transmission->schemes[0]->antennas;
    precoding->count = 0;
    PrecodedRun *run = NULL;
    for (int point = 0, i = 0, at = 0; point < arrival->points; point++) {
        int prb = arrival->map->prb[point];
        if (!transmission_seek(transmission, prb, &i) ||
            (victim && transmission_seek(victim, prb, &at) && pilots_are_orthogonal(victim, at, transmission, i)))
            continue;
        if (!run || run->end != point || run->weights != transmission->schemes[i]->weights) {
            run = &precoding->runs[precoding->count++];
            *run = (PrecodedRun){point, point, transmission->schemes[i]->weights};
        }
        run->end++;
    }
}

static void arrival_beams(const Arrival *arrival, const Transmission *transmission, Plane beams[])
{
    Precoding precoding;
    find_precoding(arrival, transmission, NULL, &precoding);
    int count = transmission->schemes[0]->symbols;
    for (int k = 0; k < count; k++)
        arrival->kernels->steer(shape_of(arrival), arrival->channel, &precoding, k, count, beams + 2 * k);
}

void arrival_ports(const Arrival *arrival, const Transmission *transmission, Plane ports[])
{
    if (transmission_is_beamed(transmission)) {
        arrival_beams(arrival, transmission, ports);
        return;
    }
    int count = transmission_ports(transmission);
    const Plane *first = arrival->channel + 2 * first_column(arrival->source, transmission);
    for (int r = 0; r < arrival->receivers; r++)
        memcpy(ports + 2 * r * count, first + 2 * r * arrival->source->columns.count, 2 * count * sizeof(Plane));
}

double arrival_power(const Arrival *arrival, const Plane channel[], int ports, int k)
{
    float sum = 0;
    for (int r = 0; r < arrival->receivers; r++) {
        const Plane *parts = channel + 2 * (r * ports + k);
        for (int point = 0; point < arrival->points; point++)
            sum += parts[0].at[point] * parts[0].at[point] + parts[1].at[point] * parts[1].at[point];
    }
    return sum / (double)(arrival->receivers * arrival->points);
}

static void add_partner(const Arrival *arrival, const Transmission *partner, const Transmission *victim,
                        Plane covariance[])
{
    Precoding precoding;
    find_precoding(arrival, partner, victim, &precoding);
    const Nti *nti = partner->schemes[0];
    for (int unit = 0; precoding.count > 0 && unit < nti->length; unit++)
        FOR_EACH_BIT (k, nti_symbols_of(nti, partner->sent))
            arrival->kernels->add_beam(shape_of(arrival), arrival->channel, &precoding, unit * nti->symbols + k,
                                       1.0F / (float)nti->length, covariance);
}

void arrival_add_partners(const Arrival *arrival, const Transmission *own, Partners which, Plane covariance[])
{
    const Emission *emission = arrival->source->emission;
    for (guint i = 0; emission->shared && i < emission->transmissions->len; i++)
        if (transmission_is_partner(own, emission->transmissions->pdata[i]))
            add_partner(arrival, emission->transmissions->pdata[i], which == PARTNERS_CLASHING ? own : NULL,
                        covariance);
}
