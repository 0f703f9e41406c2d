#include "phy/bittrue/bittrue_phy.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "phy/abstract/effective.h"
#include "phy/bittrue/detector.h"
#include "phy/bittrue/estimator.h"
#include "phy/modem/modem.h"
#include "phy/source.h"

/* What the receiver holds of one codeword. */
typedef struct {
    GArray *llrs, *scrambling;
    GArray *equalised;    /* if it is spread */
    SoftBuffer *combined; /* earlier transmissions, and the last attempt at this one */
    Effective effective;
} Lane;

typedef struct {
    Phy phy;
    PhySetup setup;
    Transmitter *transmitter;
    Antenna *antenna;
    Estimator *estimator;
    Detector *detector;
    Nti *ports[2][MAX_ANTENNAS]; /* what a scheme is to a receiver that works on its beams: plain, and conjugated */
    BlockDecoder *decoder;
    Plane *known; /* the symbols that are cancelled */
    GArray *decided, *truth, *interleaved;
    Spreader *spreader;
    Modem *modem;
    Lane lanes[MAX_CODEWORDS];
    Stream encoded_again[MAX_CODEWORDS];
    Mapping mapping;

    /* Of the transmission being received. */
    const Scene *scene;
    const Transmission *transmission;
    const Capture *capture;
    Mask detected; /* the codewords that were on the air for the lanes' soft bits */
    gboolean with_sinr;
    Outcome outcome;
} BitTruePhy;

/* A spread codeword's symbols, by their positions in the mapping. */
typedef struct {
    Stream estimates;
    float *sinr;
    int count;
} Equalised;

static Spreader *spreader_of(const BitTruePhy *phy)
{
    return phy->transmission->spreading == SPREAD_NOT ? NULL : phy->spreader;
}

static void observe(BitTruePhy *phy, const Batch *batch)
{
    const Nti *seen = transmission_is_beamed(phy->transmission)
                          ? phy->ports[batch->nti->conjugated][batch->nti->symbols - 1]
                          : batch->nti;
    const Observed *units =
        detector_begin(phy->detector, phy->scene->receiver, seen, phy->scene->antennas, batch->count);
    if (phy->capture->hides_partners)
        detector_believe(phy->detector);
    for (int unit = 0; unit < batch->nti->length; unit++)
        for (int i = 0; i < batch->count; i++) {
            Element place = phy->mapping.places[batch->trams[i] * batch->nti->length + unit];
            const float *element = capture_at(phy->capture, place.symbol, place.subcarrier);
            for (int plane = 0; plane < phy->capture->depth; plane++)
                units[unit].received[plane].at[i] = element[plane * PLANE_POINTS];
        }
}

/* Descrambles, too. */
static void collect(BitTruePhy *phy, const Batch *batch, int codeword)
{
    Lane *lane = &phy->lanes[codeword];
    const uint8_t *scrambling = (const uint8_t *)lane->scrambling->data;
    Llr *llrs = (Llr *)(void *)lane->llrs->data;
    int qm = phy->transmission->codewords[codeword].format.qm, positions[PLANE_POINTS];
    FOR_EACH_BIT (symbol, batch->nti->codeword_symbols[codeword]) {
        const Llr *bits = detector_bits(phy->detector, symbol);
        int count = mapping_positions(&phy->mapping, batch, codeword, symbol, positions);
        for (int i = 0; i < count; i++)
            for (int bit = 0, at = positions[i] * qm; bit < qm; bit++, at++)
                llrs[at] = (Llr)(bits[i * qm + bit] * (1 - 2 * scrambling[at]));
        if (phy->with_sinr && detector_sinr(phy->detector, symbol))
            effective_add(&lane->effective, detector_sinr(phy->detector, symbol), count);
    }
}

static Equalised equalised_of(const BitTruePhy *phy, int codeword)
{
    const BlockFormat *format = &phy->transmission->codewords[codeword].format;
    int count = format->coded_bits / format->qm;
    float *parts = room_for(phy->lanes[codeword].equalised, 3 * (size_t)count);
    return (Equalised){{parts, parts + count}, parts + 2 * count, count};
}

static void collect_estimates(BitTruePhy *phy, const Batch *batch, int codeword)
{
    Equalised equalised = equalised_of(phy, codeword);
    int positions[PLANE_POINTS];
    FOR_EACH_BIT (symbol, batch->nti->codeword_symbols[codeword]) {
        const Plane *estimate = detector_estimate(phy->detector, symbol), *sinr = detector_sinr(phy->detector, symbol);
        int count = mapping_positions(&phy->mapping, batch, codeword, symbol, positions);
        for (int i = 0; i < count; i++) {
            equalised.estimates.re[positions[i]] = estimate[0].at[i];
            equalised.estimates.im[positions[i]] = estimate[1].at[i];
            equalised.sinr[positions[i]] = sinr->at[i];
        }
    }
}

/* From those estimates to soft bits that are descrambled, and in the encoder's order. */
static void despread(BitTruePhy *phy, int codeword)
{
    Lane *lane = &phy->lanes[codeword];
    Equalised equalised = equalised_of(phy, codeword);
    int qm = phy->transmission->codewords[codeword].format.qm;
    Llr *interleaved = room_for(phy->interleaved, (size_t)equalised.count * qm),
        *llrs = (Llr *)(void *)lane->llrs->data;
    spreader_despread(phy->spreader, codeword, phy->scene->receiver.filter, equalised.estimates, equalised.sinr);
    Plane sinr = {{0}}, noise;
    for (int first = 0; first < equalised.count; first += PLANE_POINTS) {
        int points = MIN(equalised.count - first, PLANE_POINTS);
        memcpy(sinr.at, equalised.sinr + first, points * sizeof(float));
        for (int point = 0; point < PLANE_POINTS; point++)
            noise.at[point] = 1 / sinr.at[point];
        modem_demap(phy->modem, qm, equalised.estimates.re + first, equalised.estimates.im + first, noise.at, points,
                    interleaved + first * qm);
        if (phy->with_sinr)
            effective_add(&lane->effective, &sinr, points);
    }
    const uint8_t *scrambling = (const uint8_t *)lane->scrambling->data;
    const int *interleaver = spreader_interleaver(phy->spreader, codeword);
    for (int i = 0; i < equalised.count; i++)
        for (int bit = 0, at = interleaver[i] * qm; bit < qm; bit++, at++)
            llrs[i * qm + bit] = (Llr)(interleaved[at] * (1 - 2 * scrambling[at]));
}

static void detect(BitTruePhy *phy, Mask present)
{
    const Transmission *transmission = phy->transmission;
    const Nti *nti = transmission->schemes[0];
    Mask cancelled = transmission->sent & ~present;
    int qm[NTI_MAX_SYMBOLS];
    FOR_EACH_BIT (codeword, present) {
        int own = transmission->codewords[codeword].format.qm;
        phy->lanes[codeword].effective = (Effective){phy->setup.information, own, .with_sinr = TRUE};
        FOR_EACH_BIT (symbol, nti->codeword_symbols[codeword])
            qm[symbol] = own;
    }
    for (Batch batch = {0}; mapping_next_batch(&phy->mapping, &batch);) {
        observe(phy, &batch);
        if (cancelled) {
            mapping_load(&phy->mapping, &batch, cancelled, phy->encoded_again, phy->known);
            detector_cancel(phy->detector, nti_symbols_of(nti, cancelled), phy->known);
        }
        if (spreader_of(phy))
            detector_equalise(phy->detector, nti_symbols_of(nti, present));
        else
            detector_run(phy->detector, nti_symbols_of(nti, present), qm, FALSE);
        FOR_EACH_BIT (codeword, present)
            (spreader_of(phy) ? collect_estimates : collect)(phy, &batch, codeword);
    }
    FOR_EACH_BIT (codeword, spreader_of(phy) ? present : 0)
        despread(phy, codeword);
    phy->detected = present;
}

static int count_errors(BitTruePhy *phy, int codeword, const uint8_t decided[])
{
    int tbs = phy->transmission->codewords[codeword].format.tbs, errors = 0;
    uint8_t *truth = room_for(phy->truth, tbs);
    transmitter_payload(phy->transmitter, phy->transmission, codeword, truth);
    if (memcmp(decided, truth, tbs) == 0)
        return 0;
    for (int i = 0; i < tbs; i++)
        errors += decided[i] != truth[i];
    return errors;
}

static gboolean attempt(void *data, int index, Mask present)
{
    BitTruePhy *phy = data;
    const Codeword *codeword = &phy->transmission->codewords[index];
    Lane *lane = &phy->lanes[index];
    if (present != phy->detected)
        detect(phy, present);
    if (codeword->soft->bits)
        soft_buffer_copy(lane->combined, codeword->soft->bits);
    else
        soft_buffer_reset(lane->combined, codeword->format.tbs);
    uint8_t *decided = room_for(phy->decided, codeword->format.tbs);
    block_decoder_combine(phy->decoder, lane->combined, &codeword->format, (const Llr *)(void *)lane->llrs->data);
    gboolean decoded = block_decoder_decode(phy->decoder, lane->combined, decided);
    phy->outcome.bit_errors[index] = count_errors(phy, index, decided);
    phy->outcome.sinr_db[index] = lane->effective.count > 0 ? effective_sinr_db(&lane->effective) : NAN;
    /* In order, the later codewords gain what they will have when this one has decoded. */
    const uint8_t *payload = decoded ? decided : (const uint8_t *)phy->truth->data;
    if ((decoded || phy->transmission->in_order) && phy->scene->receiver.cancels && present != BIT(index))
        phy->encoded_again[index] = transmitter_modulate(phy->transmitter, spreader_of(phy), index, &codeword->format,
                                                         payload, (const uint8_t *)lane->scrambling->data);
    return decoded;
}

static Outcome receive(Phy *base, const Scene *scene, const Ether *ether, const Transmission *transmission,
                       gboolean with_sinr)
{
    BitTruePhy *phy = (BitTruePhy *)base;
    const Emission *emission = scene_own_emission(scene, ether);
    Capture *capture = antenna_listen(phy->antenna, scene, ether, transmission);
    if (phy->setup.wiener)
        estimator_run(phy->estimator, scene, ether, transmission, capture);
    mapping_build(&phy->mapping, &phy->setup.grid, ether->subframe,
                  emission_point_antennas(emission, transmission->home_point), transmission);
    mapping_lay_out(&phy->mapping, &phy->setup.grid, ether->subframe, emission->antennas, emission->cells[0]);
    phy->scene = scene;
    phy->transmission = transmission;
    phy->capture = capture;
    phy->detected = 0;
    phy->with_sinr = with_sinr;
    if (spreader_of(phy))
        spreader_plan(phy->spreader, &phy->mapping);
    FOR_EACH_BIT (index, transmission->sent) {
        int coded_bits = transmission->codewords[index].format.coded_bits;
        room_for(phy->lanes[index].llrs, coded_bits);
        transmitter_scrambling(ether, emission, transmission, index,
                               room_for(phy->lanes[index].scrambling, coded_bits));
    }
    phy->outcome.decoded = phy_decode_in_turn(transmission, scene->receiver.cancels, attempt, phy);
    FOR_EACH_BIT (index, transmission->sent & ~phy->outcome.decoded) {
        SoftState *soft = transmission->codewords[index].soft;
        soft->bits = soft->bits ? soft->bits : soft_buffer_new();
        soft_buffer_copy(soft->bits, phy->lanes[index].combined);
    }
    phy->outcome.cut_short = detector_cut_short(phy->detector);
    return phy->outcome;
}

static void destroy(Phy *base)
{
    BitTruePhy *phy = (BitTruePhy *)base;
    for (Lane *lane = phy->lanes; lane < phy->lanes + MAX_CODEWORDS; lane++) {
        g_array_unref(lane->llrs);
        g_array_unref(lane->equalised);
        g_array_unref(lane->scrambling);
        soft_buffer_free(lane->combined);
    }
    g_array_unref(phy->decided);
    g_array_unref(phy->truth);
    g_array_unref(phy->interleaved);
    spreader_free(phy->spreader);
    modem_free(phy->modem);
    free(phy->known);
    block_decoder_free(phy->decoder);
    for (int i = 0; i < 2 * MAX_ANTENNAS; i++)
        nti_unref(phy->ports[i % 2][i / 2]);
    estimator_free(phy->estimator);
    detector_free(phy->detector);
    antenna_free(phy->antenna);
    transmitter_free(phy->transmitter);
    g_free(phy);
}

Phy *bittrue_phy_new(const PhySetup *setup)
{
    BitTruePhy *phy = g_new0(BitTruePhy, 1);
    phy->phy = (Phy){receive, destroy};
    phy->setup = *setup;
    phy->transmitter = transmitter_new(setup);
    phy->antenna = antenna_new(setup, phy->transmitter);
    phy->estimator = estimator_new(setup);
    for (int i = 0; i < MAX_ANTENNAS; i++) {
        phy->ports[0][i] = nti_new_ports(i + 1);
        phy->ports[1][i] = nti_new(phy->ports[0][i]->generator, BIT(0), 1, &(NtiOptions){.power = i + 1}, NULL);
    }
    phy->detector = detector_new(setup->isa);
    if (setup->grid.layout)
        detector_part_groups(phy->detector);
    phy->decoder = block_decoder_new(setup->isa);
    block_decoder_set_algorithm(phy->decoder, setup->decoder);
    if (setup->iterations > 0)
        block_decoder_set_iterations(phy->decoder, setup->iterations);
    phy->spreader = spreader_new();
    phy->modem = modem_new(setup->isa);
    phy->interleaved = g_array_new(FALSE, TRUE, sizeof(Llr));
    phy->known = planes_new(2 * NTI_MAX_SYMBOLS);
    phy->decided = g_array_new(FALSE, TRUE, 1);
    phy->truth = g_array_new(FALSE, TRUE, 1);
    for (Lane *lane = phy->lanes; lane < phy->lanes + MAX_CODEWORDS; lane++)
        *lane = (Lane){g_array_new(FALSE, TRUE, sizeof(Llr)), g_array_new(FALSE, TRUE, 1),
                       g_array_new(FALSE, TRUE, sizeof(float)), .combined = soft_buffer_new()};
    return &phy->phy;
}
