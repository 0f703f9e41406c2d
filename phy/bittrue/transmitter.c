#include "phy/bittrue/transmitter.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "phy/bittrue/sequence.h"
#include "phy/coding/block_encoder.h"
#include "phy/mimo/receiver_kernel.h"
#include "phy/modem/modem.h"

/* Signals pass from sender to sender, since few of a network's UEs send in any one subframe. */
typedef struct {
    Signal signal;
    int sender;
    GArray *storage;
} Slot;

struct Transmitter {
    Plane values[2 * NTI_MAX_SYMBOLS], antennas[2 * MAX_JOINT_ANTENNAS];
    PhySetup setup;
    const ReceiverKernels *kernels;
    BlockEncoder *encoder;
    Modem *modem;
    Spreader *spreader;
    GPtrArray *slots;
    guint slots_in_use;
    int64_t subframe; /* of those */
    GArray *slot_of;  /* by sender; stale unless that slot is in use and says the same */
    GArray *payload, *coded, *interleaved, *scrambling, *streams[MAX_CODEWORDS];
    Mapping mapping;
    OwnPilots pilots;
};

static void slot_free(void *data)
{
    g_array_unref(((Slot *)data)->storage);
    g_free(data);
}

Transmitter *transmitter_new(const PhySetup *setup)
{
    Transmitter *transmitter = planes_allocate(sizeof(Transmitter));
    transmitter->setup = *setup;
    transmitter->kernels = ISA_PICK(setup->isa, receiver_kernels);
    transmitter->encoder = block_encoder_new();
    transmitter->modem = modem_new(setup->isa);
    transmitter->spreader = spreader_new();
    transmitter->slots = g_ptr_array_new_with_free_func(slot_free);
    transmitter->slot_of = g_array_new(FALSE, TRUE, sizeof(guint));
    transmitter->interleaved = g_array_new(FALSE, TRUE, 1);
    transmitter->payload = g_array_new(FALSE, TRUE, 1);
    transmitter->coded = g_array_new(FALSE, TRUE, 1);
    transmitter->scrambling = g_array_new(FALSE, TRUE, 1);
    for (int codeword = 0; codeword < MAX_CODEWORDS; codeword++)
        transmitter->streams[codeword] = g_array_new(FALSE, TRUE, sizeof(float));
    return transmitter;
}

void transmitter_free(Transmitter *transmitter)
{
    block_encoder_free(transmitter->encoder);
    modem_free(transmitter->modem);
    spreader_free(transmitter->spreader);
    g_ptr_array_unref(transmitter->slots);
    g_array_unref(transmitter->slot_of);
    g_array_unref(transmitter->interleaved);
    g_array_unref(transmitter->payload);
    g_array_unref(transmitter->coded);
    g_array_unref(transmitter->scrambling);
    for (int codeword = 0; codeword < MAX_CODEWORDS; codeword++)
        g_array_unref(transmitter->streams[codeword]);
    free(transmitter);
}

void transmitter_payload(const Transmitter *transmitter, const Transmission *transmission, int codeword,
                         uint8_t payload[])
{
    const Codeword *own = &transmission->codewords[codeword];
    Random random = random_stream(transmitter->setup.key, RANDOM_PAYLOAD, random_pair(transmission->user, own->serial));
    random_fill_bits(&random, own->format.tbs, payload);
}

static void scramble(uint8_t *restrict bits, const uint8_t *restrict sequence, int count)
{
    int whole = count & ~15; /* a multiple of the vector length, which lets the compiler use vectors */
    for (int i = 0; i < whole; i++)
        bits[i] ^= sequence[i];
    for (int i = whole; i < count; i++)
        bits[i] ^= sequence[i];
}

void transmitter_scrambling(const Ether *ether, const Emission *emission, const Transmission *transmission,
                            int codeword, uint8_t bits[])
{
    int cell = transmission->pilots == PILOTS_UPLINK ? transmission->cell : emission->cells[transmission->home_point];
    sequence_bits(sequence_scrambling_seed(transmission->user, codeword, ether->subframe, cell),
                  transmission->codewords[codeword].format.coded_bits, bits);
}

static uint8_t *interleave(const int interleaver[], const BlockFormat *format, const uint8_t coded[], uint8_t sent[])
{
    for (int i = 0, qm = format->qm; i < format->coded_bits / qm; i++)
        for (int bit = 0; bit < qm; bit += 2)
            memcpy(sent + interleaver[i] * qm + bit, coded + i * qm + bit, MIN(2, qm - bit));
    return sent;
}

Stream transmitter_modulate(Transmitter *transmitter, Spreader *spreader, int codeword, const BlockFormat *format,
                            const uint8_t payload[], const uint8_t scrambling[])
{
    int symbols = format->coded_bits / format->qm;
    uint8_t *coded = room_for(transmitter->coded, format->coded_bits);
    float *parts = room_for(transmitter->streams[codeword], 2 * symbols);
    block_encoder_encode(transmitter->encoder, format, payload, coded);
    if (spreader)
        coded = interleave(spreader_interleaver(spreader, codeword), format, coded,
                           room_for(transmitter->interleaved, format->coded_bits));
    scramble(coded, scrambling, format->coded_bits);
    modem_map(transmitter->modem, format->qm, coded, symbols, parts, parts + symbols);
    Stream stream = {parts, parts + symbols};
    if (spreader)
        spreader_spread(spreader, codeword, stream);
    return stream;
}

/* NULL if it has none in this subframe. */
static Signal *signal_of(const Transmitter *transmitter, int sender)
{
    guint index = g_array_index(transmitter->slot_of, guint, sender);
    Slot *slot = index < transmitter->slots_in_use ? transmitter->slots->pdata[index] : NULL;
    return slot && slot->sender == sender ? &slot->signal : NULL;
}

/* Where each antenna of a scheme is: in which point's signal, and which of that one's antennas. */
typedef struct {
    Signal *signals[MAX_JOINT_ANTENNAS];
    int antennas[MAX_JOINT_ANTENNAS];
} Outlets;

static void put(Signal *signal, Element element, int antenna, float re, float im)
{
    float *row = signal_row(signal, element.symbol, antenna);
    row[element.subcarrier] += re;
    row[signal->subcarriers + element.subcarrier] += im;
}

static void put_batch(Transmitter *transmitter, const Batch *batch, Mask symbols, const Outlets *outlets)
{
    const Mapping *mapping = &transmitter->mapping;
    const Plane *planes = transmitter->antennas;
    for (int unit = 0; unit < batch->nti->length; unit++) {
        transmitter->kernels->precode(batch->nti, unit, symbols, transmitter->values, batch->count,
                                      transmitter->antennas);
        for (int i = 0; i < batch->count; i++) {
            int index = batch->trams[i] * batch->nti->length + unit;
            for (int a = 0; a < batch->nti->antennas && unit < mapping_units(mapping, batch->trams[i]); a++)
                put(outlets->signals[a], mapping->places[index], outlets->antennas[a], planes[2 * a].at[i],
                    planes[2 * a + 1].at[i]);
        }
    }
}

static void put_data(Transmitter *transmitter, const Transmission *transmission, const Ether *ether,
                     const Emission *emission, const Outlets *outlets)
{
    mapping_build(&transmitter->mapping, &transmitter->setup.grid, ether->subframe,
                  emission_point_antennas(emission, transmission->home_point), transmission);
    mapping_lay_out(&transmitter->mapping, &transmitter->setup.grid, ether->subframe, emission->antennas,
                    emission->cells[0]);
    Spreader *spreader = transmission->spreading == SPREAD_NOT ? NULL : transmitter->spreader;
    if (spreader)
        spreader_plan(spreader, &transmitter->mapping);
    Stream streams[MAX_CODEWORDS];
    FOR_EACH_BIT (codeword, transmission->sent) {
        const BlockFormat *format = &transmission->codewords[codeword].format;
        uint8_t *payload = room_for(transmitter->payload, format->tbs);
        uint8_t *scrambling = room_for(transmitter->scrambling, format->coded_bits);
        transmitter_payload(transmitter, transmission, codeword, payload);
        transmitter_scrambling(ether, emission, transmission, codeword, scrambling);
        streams[codeword] = transmitter_modulate(transmitter, spreader, codeword, format, payload, scrambling);
    }

    for (Batch batch = {0}; mapping_next_batch(&transmitter->mapping, &batch);) {
        mapping_load(&transmitter->mapping, &batch, transmission->sent, streams, transmitter->values);
        put_batch(transmitter, &batch, nti_symbols_of(batch.nti, transmission->sent), outlets);
    }
}

static void put_port(const OwnPilots *pilots, int index, int k, const Outlets *outlets)
{
    const Transmission *transmission = pilots->transmission;
    const Nti *nti = transmission->schemes[index];
    Port port = pilots_port(transmission, index, k);
    for (int symbol = 0; symbol < GRID_SYMBOLS; symbol++)
        FOR_EACH_BIT (subcarrier, pilots_port_elements(transmission->pilots, port, symbol)) {
            Element element = {symbol, transmission->prbs[index] * PRB_SUBCARRIERS + subcarrier};
            float complex pilot = sequence_own_pilot(pilots, index, k, symbol, subcarrier);
            for (int a = 0; a < nti->antennas; a++) {
                float complex sent = pilot * (nti->length == 1 ? nti->weights[k * nti->antennas + a] : (float)(a == k));
                put(outlets->signals[a], element, outlets->antennas[a], crealf(sent), cimagf(sent));
            }
        }
}

static void put_transmission(Transmitter *transmitter, const Ether *ether, const Emission *emission,
                             const Transmission *transmission)
{
    Outlets outlets;
    for (int a = 0, point = transmission->first_point; a < MAX_JOINT_ANTENNAS; a++) {
        int antenna = emission->first_antennas[transmission->first_point] + a;
        point += point + 1 < emission->points && antenna == emission->first_antennas[point + 1];
        outlets.signals[a] = signal_of(transmitter, emission->cells[point]);
        outlets.antennas[a] = antenna - emission->first_antennas[point];
    }
    put_data(transmitter, transmission, ether, emission, &outlets);
    if (transmission->pilots == PILOTS_OF_CELL)
        return;
    sequence_own_pilots(&transmitter->pilots, transmission, emission->cells[transmission->first_point],
                        ether->subframe);
    for (int i = 0; i < transmission->prb_count; i++)
        FOR_EACH_BIT (k, pilots_ports_sent(transmission))
            put_port(&transmitter->pilots, i, k, &outlets);
}

/* Control, broadcast and synchronisation are random QPSK. They matter only to a neighbour with more pilot ports.
 * CSI-RS lie alike in all cells and no receiver here reads them, so their elements stay empty. */
static void put_filler(const Grid *grid, int symbol, Random *random, Signal *signal)
{
    float level = sqrtf(0.5F / (float)signal->antennas);
    unsigned pilots = grid_pilot_elements(grid_cell_ports(grid, signal->antennas), symbol);
    Grid plain = *grid;
    plain.csi_elements = 0;
    for (int prb = 0; prb < grid->prbs; prb++) {
        unsigned data = grid_data_elements(&plain, signal->antennas, PILOTS_OF_CELL, signal->subframe, symbol, prb);
        Mask others = mask_of_first(PRB_SUBCARRIERS) & ~(data | pilots);
        for (int a = 0; others && a < signal->antennas; a++) {
            uint64_t bits = random_bits(random);
            FOR_EACH_BIT (k, others)
                put(signal, (Element){symbol, prb * PRB_SUBCARRIERS + k}, a, bits >> k & 1 ? level : -level,
                    bits >> (k + 32) & 1 ? level : -level);
        }
    }
}

/* A pilot has the power of all antennas' data together, which is the rho_A of TS 36.101 8.2. */
static void put_pilots(const Grid *grid, int cell, int symbol, Signal *signal)
{
    int ports = grid_cell_ports(grid, signal->antennas);
    if (!grid_pilot_elements(ports, symbol))
        return;
    float complex pilots[2 * MAX_PRBS];
    sequence_pilots(grid, cell, signal->subframe, symbol, pilots);
    for (int port = 0; port < ports; port++)
        for (int m = 0, offset = grid_pilot_offset(port, symbol); offset >= 0 && m < 2 * grid->prbs; m++)
            put(signal, (Element){symbol, m * PILOT_SPACING + offset}, grid_port_antenna(grid, signal->antennas, port),
                crealf(pilots[m]), cimagf(pilots[m]));
}

/* Like the data, these are at first relative to the data's power. */
static void put_combs(const Grid *grid, int cell, Signal *signal)
{
    Combs combs = layout_combs(grid, signal->antennas, cell, signal->subframe);
    LayoutPowers powers = layout_powers(grid, signal->antennas);
    float amplitude = (float)sqrt(powers.pilot / powers.data);
    for (int symbol = 0; symbol < grid->symbols; symbol++) {
        float complex pilots[2 * MAX_PRBS];
        sequence_pilots(grid, cell, signal->subframe, symbol, pilots);
        for (int port = 0; port < grid_cell_ports(grid, signal->antennas); port++)
            FOR_EACH_BIT (first, combs.elements[port][symbol])
                for (int k = first; k < grid->subcarriers; k += combs.period)
                    put(signal, (Element){symbol, k}, port, amplitude * crealf(pilots[k / PILOT_SPACING]),
                        amplitude * cimagf(pilots[k / PILOT_SPACING]));
    }
}

/* Random QPSK from every port. */
static void put_control_tones(const Grid *grid, const Tones *tones, Random *random, Signal *signal)
{
    float level = sqrtf(0.5F / (float)tones->ports);
    for (int symbol = 0; symbol < grid->symbols; symbol++)
        for (int i = grid->prbs * layout_unit_width(grid, signal->antennas); i < tones->counts[symbol]; i++) {
            uint64_t bits = random_bits(random);
            for (int port = 0; port < tones->ports; port++, bits >>= 2)
                put(signal, (Element){symbol, tones->subcarriers[symbol][i]}, port, bits & 1 ? level : -level,
                    bits & 2 ? level : -level);
        }
}

static void scale_to_data_power(const Grid *grid, Signal *signal)
{
    float amplitude = (float)sqrt(layout_powers(grid, signal->antennas).data);
    for (float *value = signal->values; value < signal_row(signal, grid->symbols, 0); value++)
        *value *= amplitude;
}

static Signal *take_silent_signal(Transmitter *transmitter, const Ether *ether, int sender)
{
    if (transmitter->slots_in_use == transmitter->slots->len) {
        Slot *added = g_new(Slot, 1);
        added->storage = g_array_new(FALSE, FALSE, sizeof(float));
        g_ptr_array_add(transmitter->slots, added);
    }
    g_array_index(transmitter->slot_of, guint, sender) = transmitter->slots_in_use;
    Slot *slot = transmitter->slots->pdata[transmitter->slots_in_use++];
    int antennas = ether_antennas(ether, sender), subcarriers = grid_subcarriers(&transmitter->setup.grid);
    size_t floats = (size_t)grid_symbols(&transmitter->setup.grid) * antennas * 2 * subcarriers;
    slot->sender = sender;
    slot->signal = (Signal){antennas, subcarriers, ether->subframe,
                            memset(room_for(slot->storage, floats), 0, floats * sizeof(float))};
    return &slot->signal;
}

/* What a cell sends whoever is scheduled. A UE sends nothing of the kind: no receiver here reads its soundings. */
static void start_signal(Transmitter *transmitter, const Ether *ether, int sender)
{
    const Grid *grid = &transmitter->setup.grid;
    Signal *signal = take_silent_signal(transmitter, ether, sender);
    Random random =
        random_stream(transmitter->setup.key, RANDOM_FILLER, random_pair(sender, (uint32_t)ether->subframe));
    if (grid->layout) {
        layout_tones(grid, signal->antennas, sender, ether->subframe, &transmitter->mapping.tones);
        put_control_tones(grid, &transmitter->mapping.tones, &random, signal);
        put_combs(grid, sender, signal);
        return;
    }
    for (int symbol = 0; !grid->uplink && symbol < GRID_SYMBOLS; symbol++) {
        put_filler(grid, symbol, &random, signal);
        put_pilots(grid, sender, symbol, signal);
    }
}

const Signal *transmitter_signal(Transmitter *transmitter, const Ether *ether, int cell)
{
    const Emission *emission = ether->emissions[cell];
    room_for(transmitter->slot_of, ether->count);
    if (transmitter->subframe != ether->subframe)
        transmitter->slots_in_use = 0;
    transmitter->subframe = ether->subframe;
    const Signal *signal = signal_of(transmitter, cell);
    if (signal)
        return signal;
    for (int point = 0; point < emission->points; point++)
        start_signal(transmitter, ether, emission->cells[point]);
    for (guint i = 0; i < emission->transmissions->len; i++)
        put_transmission(transmitter, ether, emission, emission->transmissions->pdata[i]);
    if (transmitter->setup.grid.layout)
        scale_to_data_power(&transmitter->setup.grid, signal_of(transmitter, cell));
    return signal_of(transmitter, cell);
}
