#include "tests/phy/senders.h"

#include <string.h>

#include "core/units.h"
#include "core/words.h"
#include "phy/abstract/abstract_phy.h"
#include "phy/bittrue/bittrue_phy.h"
#include "phy/mimo/schemes.h"
#include "tests/phy/clusters.h"

enum { CARRIER_PRBS = 25, FIRST_PRB = 2, GAP_PRBS = 7, FULL_LOAD = 4 };

static double gain_of(const Uplink *uplink, int sender, int point)
{
    double db = sender == WANTED ? uplink->snr_db : sender == PAIRED ? uplink->paired_db : uplink->foreign_db;
    return sender != WANTED && db == 0 ? 0 : from_db(db + (sender == FOREIGN ? 2 : -3) * point);
}

/* Over the noise. */
static double white_at(int point, int prb)
{
    return 0.2 * (point + prb % 2);
}

static void add_senders(Senders *senders, const Nti *nti)
{
    const Uplink *uplink = &senders->uplink;
    FadingConfig fading = {.profile = profile_at(words_index(FADING_NAMES, uplink->profile))};
    for (int sender = 0; sender < SENDERS; sender++) {
        senders->schemes[sender] = sender != WANTED ? nti_new_ports(1)
                                   : nti            ? nti_ref(nti)
                                                    : scheme_named(uplink->scheme, NULL);
        int antennas = senders->schemes[sender]->antennas;
        senders->models[sender] = fading_model_new(&fading, uplink->antennas, antennas, senders->setup.isa);
        senders->emissions[sender] = emission_new(1, &sender, &antennas);
        senders->powers[sender] = senders->emissions[sender]->power;
        senders->moments[sender] = (Moment){1.5 * sender, uplink->doppler_hz};
        for (int point = 0; point < scene_points(&senders->scene); point++)
            senders->paths[sender][point] = (Path){NULL, gain_of(uplink, sender, point), sender,
                                                   &senders->moments[sender], &senders->paths[sender][1]};
    }
}

Senders *senders_new(const Uplink *uplink, const Nti *nti)
{
    Senders *senders = planes_allocate(sizeof(Senders));
    Grid grid = {CARRIER_PRBS, 0.015, 1e-3 / 14, .csi_elements = PRB_SUBCARRIERS, .csi_period = 2, .uplink = TRUE};
    Isa isa;
    g_assert_true(isa_choose(&isa, NULL));
    senders->uplink = *uplink;
    senders->information = information_new(isa);
    senders->setup = (PhySetup){grid,
                                isa,
                                {5, 1},
                                senders->information,
                                uplink->pilots ? wiener_new(grid) : NULL,
                                .time_domain = uplink->time_domain};
    senders->model = abstract_phy_new(&senders->setup);
    senders->real = bittrue_phy_new(&senders->setup);
    senders->random = seeded(7);
    senders->ether = (Ether){SENDERS, senders->emissions, senders->powers, .subframe = 0};
    senders->scene = (Scene){uplink->antennas * MAX(uplink->points, 1),
                             receiver_at(words_index(RECEIVER_NAMES, uplink->receiver)),
                             .interferers = senders->interferers,
                             .full_load = FULL_LOAD,
                             .points = uplink->points,
                             .white = senders->white};
    for (int point = 0; point < MOST_POINTS; point++)
        for (int prb = 0; prb < CARRIER_PRBS; prb++)
            senders->white[point].at[prb] = (float)(white_at(point, prb) / FULL_LOAD);
    add_senders(senders, nti);
    return senders;
}

static void take_off_air(Senders *senders)
{
    for (int sender = 0; sender < SENDERS; sender++) {
        emission_clear(senders->emissions[sender]);
        for (int point = 0; point < MOST_POINTS; point++)
            fading_free(senders->paths[sender][point].fading);
    }
    for (int codeword = 0; codeword < MAX_CODEWORDS; codeword++)
        soft_state_clear(&senders->soft[codeword]);
    memset(senders->soft, 0, sizeof senders->soft);
    senders->scene.interferer_count = 0;
}

void senders_free(Senders *senders)
{
    take_off_air(senders);
    for (int sender = 0; sender < SENDERS; sender++) {
        nti_unref(senders->schemes[sender]);
        fading_model_free(senders->models[sender]);
        emission_free(senders->emissions[sender]);
    }
    phy_free(senders->model);
    phy_free(senders->real);
    wiener_free(senders->setup.wiener);
    information_free(senders->information);
    free(senders);
}

static void fill_codewords(Senders *senders, Transmission *transmission)
{
    const Nti *nti = transmission->schemes[0];
    g_assert(nti);
    int elements = spreading_elements(&senders->setup.grid, nti, senders->ether.subframe, transmission->prb_count);
    int qm = senders->uplink.qm;
    transmission->sent = mask_of_first(nti->codewords);
    FOR_EACH_BIT (codeword, transmission->sent) {
        Mask own = nti->codeword_symbols[codeword];
        int bits = qm * (elements / nti->length * mask_count(own) +
                         mask_count(own & nti_symbols_within(nti, elements % nti->length)));
        transmission->codewords[codeword] =
            (Codeword){.format = {clusters_block_bits(bits / 3.0), qm, 1, bits, .rv = 0},
                       .serial = (uint32_t)senders->ether.subframe * MAX_CODEWORDS + codeword,
                       .soft = &senders->soft[codeword]};
    }
}

/* The other two start earlier, so their sequences have other lengths, and the foreign one misses a second cluster. */
static void send(Senders *senders, int sender)
{
    const Uplink *uplink = &senders->uplink;
    Transmission *transmission = &senders->transmissions[sender];
    *transmission = (Transmission){.user = sender + 1,
                                   .pilots = PILOTS_UPLINK,
                                   .spreading = uplink->spreading,
                                   .cell = sender == FOREIGN ? draw_between(&senders->random, 4, 56) : 3};
    int first_count = uplink->prbs[0] + sender;
    transmission->prb_count = first_count + (sender == FOREIGN ? 0 : uplink->prbs[1]);
    for (int i = 0; i < transmission->prb_count; i++) {
        transmission->prbs[i] = FIRST_PRB - sender + i + (i < first_count ? 0 : GAP_PRBS);
        transmission->schemes[i] = senders->schemes[sender];
        transmission->first_ports[i] = sender == PAIRED ? UPLINK_PORTS : 0;
    }
    fill_codewords(senders, transmission);
    emission_add(senders->emissions[sender], transmission);
}

Transmission *senders_draw(Senders *senders)
{
    take_off_air(senders);
    senders->ether.subframe++;
    for (int sender = 0; sender < SENDERS; sender++) {
        if (senders->paths[sender][0].gain == 0)
            continue;
        for (int point = 0; point < scene_points(&senders->scene); point++)
            senders->paths[sender][point].fading = fading_new(senders->models[sender], &senders->random);
        send(senders, sender);
        *(sender == WANTED ? &senders->scene.serving : &senders->interferers[senders->scene.interferer_count++]) =
            senders->paths[sender][0];
    }
    return &senders->transmissions[WANTED];
}

Matrix *senders_channel(const Senders *senders, int sender, int subcarrier)
{
    Matrix *channel = matrix_new(senders->scene.antennas, senders->schemes[sender]->antennas);
    for (int point = 0; point < scene_points(&senders->scene); point++) {
        const Path *path = &senders->paths[sender][point];
        g_autoptr(Matrix) own = fading_matrix(path->fading, senders->moments[sender].wavelengths,
                                              grid_frequency_mhz(&senders->setup.grid, subcarrier));
        for (int i = 0; i < own->rows * own->cols; i++)
            channel->at[point * own->rows * own->cols + i] = own->at[i] * sqrt(path->gain);
    }
    return channel;
}

Matrix *senders_covariance(const Senders *senders, int subcarrier)
{
    int prb = subcarrier / PRB_SUBCARRIERS;
    Matrix *covariance = matrix_identity(senders->scene.antennas, 1);
    for (int r = 0; r < covariance->rows; r++)
        MATRIX_AT(covariance, r, r) += white_at(r / senders->uplink.antennas, prb);
    for (int sender = PAIRED; sender < SENDERS; sender++) {
        if (senders->powers[sender]->at[prb] == 0)
            continue;
        g_autoptr(Matrix) channel = senders_channel(senders, sender, subcarrier);
        g_autoptr(Matrix) own = times_adjoint(channel, channel);
        for (int i = 0; i < own->rows * own->cols; i++)
            covariance->at[i] += own->at[i];
    }
    return covariance;
}
