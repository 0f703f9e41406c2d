#include "tests/phy/clusters.h"

#include <string.h>

#include "core/units.h"
#include "core/words.h"
#include "phy/abstract/abstract_phy.h"
#include "phy/mimo/schemes.h"

enum { CARRIER_PRBS = 50, GROUP_PRBS = 3 };

static void add_cells(Clusters *clusters, const Layout *layout, Isa isa)
{
    static const double below_db[CELLS] = {3, 0, 7, 2, 12, 0};
    FadingConfig fading = {.profile = profile_at(words_index(FADING_NAMES, layout->profile))};
    for (int cell = 0; cell < CELLS; cell++) {
        int point = cell % CLUSTER_POINTS;
        clusters->emissions[cell] =
            point > 0 ? clusters->emissions[cell - 1]
                      : emission_new(CLUSTER_POINTS, (int[]){cell, cell + 1, cell + 2}, layout->antennas);
        clusters->powers[cell] = &clusters->emissions[cell]->power[point];
        clusters->models[cell] = fading_model_new(&fading, layout->receivers, layout->antennas[point], isa);
        double gain = from_db((cell < CLUSTER_POINTS ? layout->snr_db : layout->inr_db) - below_db[cell]);
        clusters->paths[cell] = (Path){.gain = gain, .transmitter = cell};
        clusters->scene.full_load += cell == SERVING_CELL ? 0 : gain;
    }
    clusters->white_gains[WHITE_CELL] = (float)(clusters->paths[WHITE_CELL].gain / clusters->scene.full_load);
}

Clusters *clusters_new(const Layout *layout, Isa isa)
{
    Clusters *clusters = g_new0(Clusters, 1);
    Grid grid = {CARRIER_PRBS, 0.015, 1e-3 / 14, 2, layout->cell_ports, layout->csi_elements, .csi_period = 1};
    clusters->information = information_new(isa);
    clusters->setup = (PhySetup){.grid = grid,
                                 .isa = isa,
                                 .key = {5, 1},
                                 .information = clusters->information,
                                 .wiener = layout->pilots ? wiener_new(grid) : NULL,
                                 .time_domain = layout->time_domain};
    clusters->random = seeded(11);
    clusters->schemes = g_ptr_array_new_with_free_func((GDestroyNotify)nti_unref);
    clusters->ether = (Ether){CELLS, clusters->emissions, clusters->powers, .subframe = 1};
    clusters->scene = (Scene){.antennas = layout->receivers,
                              .receiver = receiver_at(words_index(RECEIVER_NAMES, layout->receiver)),
                              .moment = {0, layout->doppler_hz},
                              .interferers = clusters->interferers,
                              .full_load = 1,
                              .white_gains = clusters->white_gains};
    add_cells(clusters, layout, isa);
    return clusters;
}

static void take_off_air(Clusters *clusters)
{
    for (int cell = 0; cell < CELLS; cell++) {
        fading_free(clusters->paths[cell].fading);
        emission_clear(clusters->emissions[cell]);
    }
    for (int i = 0; i < clusters->count; i++)
        for (int codeword = 0; codeword < MAX_CODEWORDS; codeword++)
            soft_state_clear(&clusters->soft[i][codeword]);
    memset(clusters->soft, 0, sizeof clusters->soft);
    g_ptr_array_set_size(clusters->schemes, 0);
    clusters->count = 0;
}

void clusters_free(Clusters *clusters)
{
    take_off_air(clusters);
    for (int cell = 0; cell < CELLS; cell++)
        fading_model_free(clusters->models[cell]);
    emission_free(clusters->emissions[0]);
    emission_free(clusters->emissions[CLUSTER_POINTS]);
    g_ptr_array_unref(clusters->schemes);
    wiener_free(clusters->setup.wiener);
    information_free(clusters->information);
    g_free(clusters);
}

void clusters_draw(Clusters *clusters)
{
    static const int order[] = {2, 0, CLUSTER_POINTS + 2, CLUSTER_POINTS};
    take_off_air(clusters);
    for (int cell = 0; cell < CELLS; cell++)
        clusters->paths[cell].fading = fading_new(clusters->models[cell], &clusters->random);
    clusters->scene.serving = clusters->paths[SERVING_CELL];
    clusters->scene.interferer_count = G_N_ELEMENTS(order);
    for (size_t i = 0; i < G_N_ELEMENTS(order); i++)
        clusters->interferers[i] = clusters->paths[order[i]];
    clusters->ether.subframe += FRAME_SUBFRAMES;
}

static Emission *emission_of(const Clusters *clusters, int cluster)
{
    return clusters->emissions[cluster * CLUSTER_POINTS];
}

Matrix *clusters_channel(const Clusters *clusters, int cluster, double subcarrier)
{
    const Emission *emission = emission_of(clusters, cluster);
    Matrix *channel = matrix_new(clusters->scene.antennas, emission->antennas);
    for (int point = 0; point < CLUSTER_POINTS; point++) {
        const Path *path = &clusters->paths[emission->cells[point]];
        g_autoptr(Matrix) own =
            fading_matrix(path->fading, 0, (subcarrier - (CARRIER_PRBS * PRB_SUBCARRIERS - 1) / 2.0) * 0.015);
        for (int r = 0; path->transmitter != WHITE_CELL && r < own->rows; r++)
            for (int a = 0; a < own->cols; a++)
                MATRIX_AT(channel, r, emission->first_antennas[point] + a) = MATRIX_AT(own, r, a) * sqrt(path->gain);
    }
    return channel;
}

static void aim_beam(Clusters *clusters, Plan plan, const double complex row[], int antennas, float complex weights[])
{
    g_autoptr(Matrix) beam = draw_matrix(&clusters->random, antennas, 1);
    double complex along = 0;
    double gain = 0;
    for (int a = 0; row && a < antennas; a++) {
        along += row[a] * beam->at[a];
        gain += squared_magnitude(row[a]);
    }
    for (int a = 0; row && a < antennas; a++)
        beam->at[a] = plan.aim == AIM_AT_UE ? conj(row[a]) : beam->at[a] - conj(row[a]) * along / gain;
    matrix_scale(beam, sqrt(plan.power / plan.layers / matrix_energy(beam)));
    for (int a = 0; a < antennas; a++)
        weights[a] = (float complex)beam->at[a];
}

static Nti *steer(Clusters *clusters, Plan plan, int prb)
{
    const Emission *emission = emission_of(clusters, plan.cluster);
    int first = emission->first_antennas[MAX(plan.point, 0)];
    int antennas = plan.point == ALL_POINTS ? emission->antennas : emission_point_antennas(emission, plan.point);
    int centre = (prb / GROUP_PRBS * GROUP_PRBS + 1) * PRB_SUBCARRIERS + 5;
    g_autoptr(Matrix) channel = plan.aim == AIM_ANYWHERE ? NULL : clusters_channel(clusters, plan.cluster, centre);
    float complex weights[MAX_ANTENNAS * MAX_JOINT_ANTENNAS];
    for (int k = 0; k < plan.layers; k++)
        aim_beam(clusters, plan, channel ? &MATRIX_AT(channel, plan.aim == AIM_AT_UE ? k : 0, first) : NULL, antennas,
                 weights + k * antennas);
    g_autoptr(Nti) like = nti_new_ports(plan.layers);
    Nti *nti = nti_new_steered(like, antennas);
    nti_steer(nti, weights);
    return nti;
}

int clusters_block_bits(double bits)
{
    int with_crc = (int)CLAMP(bits + 24, 40, 6144);
    int step = with_crc <= 512 ? 8 : with_crc <= 1024 ? 16 : with_crc <= 2048 ? 32 : 64;
    return with_crc / step * step - 24;
}

static void fill_codewords(Clusters *clusters, Plan plan, Transmission *transmission)
{
    const Nti *nti = transmission->schemes[0];
    int antennas = emission_point_antennas(emission_of(clusters, plan.cluster), transmission->home_point), elements = 0;
    for (int i = 0; i < plan.prbs; i++)
        for (int symbol = 0; symbol < GRID_SYMBOLS; symbol++)
            elements += mask_count(grid_data_elements(&clusters->setup.grid, antennas, plan.pilots,
                                                      clusters->ether.subframe, symbol, transmission->prbs[i]));
    transmission->sent = mask_of_first(nti->codewords);
    for (int codeword = 0; codeword < nti->codewords; codeword++) {
        int qm = plan.qm ? plan.qm : 2,
            bits = elements * mask_count(nti->codeword_symbols[codeword]) / nti->length * qm;
        transmission->codewords[codeword] =
            (Codeword){.format = {clusters_block_bits(bits / 3.0), qm, 1, bits, .rv = 0},
                       .serial = (uint32_t)clusters->ether.subframe + codeword,
                       .soft = &clusters->soft[clusters->count][codeword]};
    }
}

Transmission *clusters_send(Clusters *clusters, Plan plan)
{
    g_assert(plan.prbs > 0);
    Transmission *transmission = &clusters->transmissions[clusters->count];
    *transmission = (Transmission){.user = clusters->count + 1,
                                   .prb_count = plan.prbs,
                                   .home_point = plan.point == ALL_POINTS ? SERVING_CELL : plan.point,
                                   .first_point = MAX(plan.point, 0),
                                   .pilots = plan.pilots};
    for (int i = 0; i < plan.prbs; i++) {
        int prb = transmission->prbs[i] = plan.first_prb + i;
        if (i == 0 || (!plan.scheme && prb % GROUP_PRBS == 0))
            g_ptr_array_add(clusters->schemes,
                            plan.scheme ? scheme_named(plan.scheme, NULL) : steer(clusters, plan, prb));
        transmission->schemes[i] = clusters->schemes->pdata[clusters->schemes->len - 1];
        transmission->first_ports[i] = plan.first_port;
    }
    fill_codewords(clusters, plan, transmission);
    emission_add(emission_of(clusters, plan.cluster), transmission);
    clusters->count++;
    return transmission;
}

Matrix *clusters_generator(const Clusters *clusters, const Transmission *transmission, int prb)
{
    int index = prb - transmission->prbs[0];
    if (index < 0 || index >= transmission->prb_count)
        return NULL;
    const Matrix *own = transmission->schemes[index]->generator;
    const Emission *emission = emission_of(clusters, OWN);
    Matrix *generator = matrix_new(emission->antennas, own->cols);
    memcpy(&MATRIX_AT(generator, emission->first_antennas[transmission->first_point], 0), own->at,
           sizeof *own->at * own->rows * own->cols);
    return generator;
}

static void add_transmission(const Clusters *clusters, int cluster, const Transmission *transmission, double subcarrier,
                             Matrix *covariance)
{
    g_autoptr(Matrix) generator = clusters_generator(clusters, transmission, (int)subcarrier / PRB_SUBCARRIERS);
    if (!generator)
        return;
    matrix_scale(generator, 1 / sqrt(transmission->schemes[0]->length));
    g_autoptr(Matrix) channel = clusters_channel(clusters, cluster, subcarrier);
    g_autoptr(Matrix) beams = matrix_product(channel, generator);
    g_autoptr(Matrix) own = times_adjoint(beams, beams);
    const int *first_antennas = emission_of(clusters, cluster)->first_antennas;
    for (int i = first_antennas[1] * generator->cols; cluster == NEIGHBOUR && i < first_antennas[2] * generator->cols;
         i++)
        for (int r = 0; r < own->rows; r++)
            MATRIX_AT(own, r, r) += clusters->paths[WHITE_CELL].gain * squared_magnitude(generator->at[i]);
    for (int i = 0; i < own->rows * own->cols; i++)
        covariance->at[i] += own->at[i];
}

Matrix *clusters_covariance(const Clusters *clusters, const Transmission *own, double subcarrier)
{
    Matrix *covariance = matrix_identity(clusters->scene.antennas, 1);
    for (int cluster = own ? OWN : NEIGHBOUR; cluster <= NEIGHBOUR; cluster++) {
        const GPtrArray *sent = emission_of(clusters, cluster)->transmissions;
        for (guint i = 0; i < sent->len; i++)
            if (sent->pdata[i] != own)
                add_transmission(clusters, cluster, sent->pdata[i], subcarrier, covariance);
    }
    return covariance;
}

void adapt_blocks(Phy *model, const Scene *scene, const Ether *ether, Transmission *own, Random *random)
{
    double least[MAX_CODEWORDS] = {0}, most[MAX_CODEWORDS], error[MAX_CODEWORDS];
    FOR_EACH_BIT (codeword, own->sent)
        most[codeword] = 0.9 * own->codewords[codeword].format.coded_bits;
    for (int step = 0; step < 7; step++) {
        FOR_EACH_BIT (codeword, own->sent)
            own->codewords[codeword].format.tbs = clusters_block_bits((least[codeword] + most[codeword]) / 2);
        abstract_phy_predict(model, scene, ether, own, error);
        FOR_EACH_BIT (codeword, own->sent)
            (error[codeword] < 0.5 ? least : most)[codeword] = (least[codeword] + most[codeword]) / 2;
    }
    FOR_EACH_BIT (codeword, own->sent)
        own->codewords[codeword].format.tbs =
            clusters_block_bits(least[codeword] * exp(0.15 * (random_normal(random) - 1.28)));
}
