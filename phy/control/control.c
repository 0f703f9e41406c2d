#include "phy/control/control.h"

#include <string.h>

#include "core/units.h"
#include "phy/control/equaliser.h"
#include "phy/mimo/schemes.h"
#include "phy/modem/modem.h"

enum { MAX_SYMBOLS = DCI_MAX_CCES * CCE_BITS / 2, SQUARE_PORTS = MAX_CELL_PORTS * MAX_CELL_PORTS };

/* How a cell with some number of pilot ports sends its control region. */
typedef struct {
    Plane covariance[SQUARE_PORTS];
    Nti *scheme; /* of one quadruplet */
    Region region;
} Sender;

/* Each point of a plane is one of the assignment's quadruplets. */
struct Control {
    Equaliser equaliser;
    struct {
        Plane received[2 * MAX_ANTENNAS], channel[2 * MAX_ANTENNAS * MAX_CELL_PORTS];
        Plane covariance[MAX_ANTENNAS * MAX_ANTENNAS];
    } storage[QUADRUPLET];
    Sender senders[MAX_CELL_PORTS];
    Frequencies frequencies[QUADRUPLET];
    Plane response[2 * MAX_ANTENNAS * MAX_ANTENNAS], values[2 * QUADRUPLET], sent[2 * MAX_CELL_PORTS];
    PointMap map; /* all in one PRB, since the region is the same on each */
    Observed units[QUADRUPLET];
    PhySetup setup;
    PhyKind kind;
    Modem *modem;

    /* Of the assignment being received. */
    const Scene *scene;
    const Ether *ether;
    Random random;
    int points, elements; /* the abstract kind looks at one element of each quadruplet */
};

Control *control_new(const PhySetup *setup, PhyKind kind)
{
    Control *control = planes_allocate(sizeof(Control));
    control->setup = *setup;
    control->kind = kind;
    control->elements = kind == PHY_BIT_TRUE ? QUADRUPLET : 1;
    control->modem = modem_new(setup->isa);
    control->map.carrier_prbs = 1;
    control->equaliser.isa = setup->isa;
    for (int i = 0; i < QUADRUPLET; i++)
        control->units[i] = (Observed){.channel = control->storage[i].channel,
                                       .covariance = control->storage[i].covariance,
                                       .received = control->storage[i].received};
    for (int ports = 1; ports <= MAX_CELL_PORTS; ports++) {
        Sender *sender = &control->senders[ports - 1];
        int used = ports == 3 ? 2 : ports;
        sender->scheme = scheme_switched("pdcch", used, QUADRUPLET / 2, (const int[]){0, used == 4});
        for (int port = 0; port < used; port++)
            sender->covariance[port * used + port].at[0] = 1.0F / (float)used;
        region_lay_out(&sender->region, &setup->grid, ports);
    }
    return control;
}

void control_free(Control *control)
{
    if (!control)
        return;
    for (int i = 0; i < MAX_CELL_PORTS; i++)
        nti_unref(control->senders[i].scheme);
    modem_free(control->modem);
    free(control);
}

int control_cces(const Grid *grid, int antennas)
{
    Region region;
    region_lay_out(&region, grid, grid_cell_ports(grid, antennas));
    return region.cces;
}

static const Sender *sender_with(const Control *control, int antennas)
{
    return &control->senders[grid_cell_ports(&control->setup.grid, antennas) - 1];
}

int control_level(const Control *control, int antennas, int payload_bits, double sinr_db)
{
    int most = MIN(sender_with(control, antennas)->region.cces, DCI_MAX_CCES), level = MIN(most, 1);
    while (level > 0 && 2 * level <= most && dci_error(payload_bits, level, from_db(sinr_db)) > CONTROL_TARGET_LOSS)
        level *= 2;
    return level;
}

static Shape shape_of(const Control *control, const Nti *scheme)
{
    return (Shape){control->scene->antennas, scheme->antennas, control->points};
}

static void tune(Control *control, const Quadruplet quadruplets[])
{
    for (int element = 0; element < control->elements; element++) {
        Frequencies *frequencies = &control->frequencies[element];
        for (int point = 0; point < control->points; point++)
            frequencies->frequency_mhz.at[point] =
                (float)grid_frequency_mhz(&control->setup.grid, quadruplets[point].subcarriers[element]);
        frequencies_changed(frequencies, control->points);
    }
}

/* From the path's ports, in the middle of the control region. `channel` may be control->response. */
static void find_channel(Control *control, const Path *path, int element, float amplitude, Plane channel[])
{
    const Grid *grid = &control->setup.grid;
    int antennas = ether_antennas(control->ether, path->transmitter),
        ports = sender_with(control, antennas)->scheme->antennas;
    fading_response(path->fading, scene_moment(control->scene, grid, (grid->control_symbols - GRID_SYMBOLS) / 2.0),
                    &control->frequencies[element], amplitude, ports == antennas ? channel : control->response);
    for (int r = 0; ports < antennas && r < control->scene->antennas; r++)
        for (int port = 0; port < ports; port++)
            memmove(&channel[2 * (r * ports + port)],
                    &control->response[2 * (r * antennas + grid_port_antenna(grid, antennas, port))],
                    2 * sizeof(Plane));
}

static void modulate(Control *control, const uint8_t coded[])
{
    float re[MAX_SYMBOLS], im[MAX_SYMBOLS];
    modem_map(control->modem, 2, coded, QUADRUPLET * control->points, re, im);
    for (int i = 0; i < QUADRUPLET * control->points; i++) {
        control->values[2 * (i % QUADRUPLET)].at[i / QUADRUPLET] = re[i];
        control->values[2 * (i % QUADRUPLET) + 1].at[i / QUADRUPLET] = im[i];
    }
}

/* Adds what the antennas receive of `values`. */
static void propagate(Control *control, const Nti *scheme, int element, const Plane channel[])
{
    const ReceiverKernels *kernels = ISA_PICK(control->setup.isa, receiver_kernels);
    const PlaneKernels *planes = ISA_PICK(control->setup.isa, plane_kernels);
    kernels->precode(scheme, element, mask_of_first(QUADRUPLET), control->values, control->points, control->sent);
    planes->multiply(control->scene->antennas, scheme->antennas, channel, control->sent, 1, control->points,
                     control->units[element].received);
}

/* Starts with the noise, and the cells that count as noise. Returns their power. */
static double hear_noise(Control *control)
{
    const Scene *scene = control->scene;
    const CombinerKernels *combiner = ISA_PICK(control->setup.isa, combiner_kernels);
    float power = scene_noise(scene);
    for (int cell = 0; cell < control->ether->count; cell++)
        power += control->ether->emissions[cell]->active ? scene->white_gains[cell] : 0;
    for (int i = 0; i < control->elements; i++) {
        const Observed *element = &control->units[i];
        combiner->start_white((Shape){scene->antennas, 0, control->points}, power, NULL, 1, &control->map,
                              element->covariance);
        if (control->kind == PHY_BIT_TRUE)
            random_fill_gaussian(&control->random, ISA_PICK(control->setup.isa, plane_kernels), element->covariance,
                                 control->points, scene->antennas, element->received);
    }
    return power;
}

/* Returns its mean power. */
static double hear_interferer(Control *control, const Path *path)
{
    const CombinerKernels *combiner = ISA_PICK(control->setup.isa, combiner_kernels);
    const Sender *sender = sender_with(control, ether_antennas(control->ether, path->transmitter));
    float amplitude = scene_amplitude(control->scene, path);
    if (control->kind == PHY_BIT_TRUE) {
        uint8_t filler[2 * MAX_SYMBOLS];
        random_fill_bits(&control->random, 2 * QUADRUPLET * control->points, filler);
        modulate(control, filler);
    }
    for (int element = 0; element < control->elements; element++) {
        find_channel(control, path, element, amplitude, control->response);
        combiner->add_interferer(shape_of(control, sender->scheme), control->response, sender->covariance,
                                 &control->map, control->units[element].covariance);
        if (control->kind == PHY_BIT_TRUE)
            propagate(control, sender->scheme, element, control->response);
    }
    return amplitude * amplitude;
}

/* Everything but the assignment's own signal. */
static void hear_channels(Control *control, const Nti *scheme)
{
    const Scene *scene = control->scene;
    double disturbance = hear_noise(control);
    for (const Path *path = scene->interferers; path < scene->interferers + scene->interferer_count; path++)
        if (control->ether->emissions[path->transmitter]->active)
            disturbance += hear_interferer(control, path);
    float amplitude = scene_amplitude(scene, &scene->serving);
    if (control->setup.wiener) {
        ChannelStatistics statistics = scene_statistics(scene, &scene->serving, disturbance);
        amplitude *= sqrtf((float)wiener_loss(control->setup.wiener, statistics, scheme->antennas,
                                              scene->receiver.whitens ? scene->antennas : 1));
    }
    for (int element = 0; element < control->elements; element++)
        find_channel(control, &scene->serving, element, amplitude, control->units[element].channel);
}

static gboolean heard_by_curve(Control *control, const Nti *scheme, int bits, int level)
{
    float sinr[MAX_SYMBOLS];
    equaliser_predict(&control->equaliser, control->scene->receiver, scheme, control->units[0],
                      shape_of(control, scheme));
    for (int element = 0; element < QUADRUPLET; element++)
        for (int point = 0; point < control->points; point++)
            sinr[point * QUADRUPLET + element] = control->equaliser.sinr[element % scheme->antennas].at[point];
    return dci_error(bits, level, dci_effective_sinr(sinr, bits, level)) < random_uniform(&control->random);
}

/* Payloads are random, so scrambling would change nothing. */
static gboolean heard_by_decoding(Control *control, const Nti *scheme, uint16_t identity, int bits, int level)
{
    uint8_t payload[DCI_MAX_BITS], decided[DCI_MAX_BITS], coded[2 * MAX_SYMBOLS];
    float re[MAX_SYMBOLS], im[MAX_SYMBOLS], noise[MAX_SYMBOLS];
    Llr llrs[2 * MAX_SYMBOLS];
    Equaliser *equaliser = &control->equaliser;
    random_fill_bits(&control->random, bits, payload);
    dci_encode(payload, bits, identity, level, coded);
    modulate(control, coded);
    for (int element = 0; element < QUADRUPLET; element++)
        propagate(control, scheme, element, control->units[element].channel);
    equaliser_run(equaliser, control->scene->receiver, scheme, control->units, shape_of(control, scheme));
    for (int i = 0; i < QUADRUPLET * control->points; i++) {
        int symbol = i % QUADRUPLET, point = i / QUADRUPLET;
        re[i] = equaliser->estimates[2 * symbol].at[point];
        im[i] = equaliser->estimates[2 * symbol + 1].at[point];
        noise[i] = 1 / equaliser->sinr[symbol].at[point];
    }
    modem_demap(control->modem, 2, re, im, noise, QUADRUPLET * control->points, llrs);
    return dci_decode(llrs, bits, identity, level, decided) && memcmp(payload, decided, bits) == 0;
}

gboolean control_heard(Control *control, const Scene *scene, const Ether *ether, int user, int payload_bits, int level)
{
    if (level == 0 || !dci_fits(payload_bits, level))
        return FALSE;
    control->scene = scene;
    control->ether = ether;
    control->random = random_stream(control->setup.key, RANDOM_CONTROL, random_pair(user, (uint32_t)ether->subframe));
    control->points = level * CCE_QUADRUPLETS;
    const Sender *sender = sender_with(control, ether_antennas(ether, scene->serving.transmitter));
    g_assert(level <= sender->region.cces);
    /* TS 36.213 9.1.1: the first CCE is a multiple of the level, which hops from subframe to subframe. */
    int candidate = (int)(random_bits(&control->random) % (sender->region.cces / level));
    tune(control, &sender->region.pdcch[candidate * control->points]);
    hear_channels(control, sender->scheme);
    return control->kind == PHY_BIT_TRUE
               ? heard_by_decoding(control, sender->scheme, (uint16_t)user, dci_padded(payload_bits), level)
               : heard_by_curve(control, sender->scheme, payload_bits, level);
}
