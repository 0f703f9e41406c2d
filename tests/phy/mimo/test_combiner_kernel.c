/* Each kernel that faces the antennas, on every instruction set, against matrices in double precision. */
#include <stdlib.h>

#include "phy/mimo/combiner_kernel.h"
#include "tests/planes.h"

enum { MOST_PLANES = MAX_JOINT_ANTENNAS * MAX_JOINT_ANTENNAS };

/* A channel on some points of a carrier, and a covariance for kernels to change. */
typedef struct {
    Plane channel[MOST_PLANES], before[MOST_PLANES], after[MOST_PLANES];
    Plane given[MOST_PLANES], out[3][MOST_PLANES]; /* for a check's own use */
    const CombinerKernels *kernels;
    Random random;
    Shape shape;
    PointMap map;
} Rig;

static void draw_rig(Rig *rig, int rx, int tx)
{
    static const int carriers[] = {6, 25, 50, 64, 75, 100};
    int points = draw_between(&rig->random, 1, PLANE_POINTS), prbs = carriers[draw_between(&rig->random, 0, 5)];
    int first = draw_between(&rig->random, 0, prbs - 1), span = draw_between(&rig->random, 1, prbs - first);
    rig->shape = (Shape){rx, tx, points};
    rig->map.carrier_prbs = prbs;
    for (int at = 0; at < PLANE_POINTS; at++)
        rig->map.prb[at] = first + MIN(at, points - 1) * span / points;
    draw_planes(&rig->random, 2 * rx * tx, points, rig->channel);
    draw_covariances(&rig->random, rx, points, rig->before);
    memcpy(rig->after, rig->before, rx * rx * sizeof(Plane));
}

static void with_each_shape(gconstpointer data, int most_rx, int most_tx, void (*check)(Rig *))
{
    Rig *rig = planes_allocate(sizeof *rig);
    rig->kernels = ISA_PICK(isa_of(data), combiner_kernels);
    rig->random = seeded(1);
    for (int rx = 1; rx <= most_rx; rx++)
        for (int tx = 1; tx <= most_tx; tx += tx < MAX_ANTENNAS ? 1 : MAX_ANTENNAS) {
            draw_rig(rig, rx, tx);
            check(rig);
        }
    free(rig);
}

static Matrix *channel_at(const Rig *rig, int at)
{
    return matrix_at(rig->channel, rig->shape.receivers, rig->shape.transmitters, at);
}

/* The covariance grew by h c h^H. */
static void assert_added(const Rig *rig, int at, const Matrix *h, const Matrix *c)
{
    g_autoptr(Matrix) left = matrix_product(h, c), added = times_adjoint(left, h);
    g_autoptr(Matrix) sum = hermitian_at(rig->before, h->rows, at), actual = hermitian_at(rig->after, h->rows, at);
    for (int i = 0; i < h->rows * h->rows; i++)
        sum->at[i] += added->at[i];
    assert_matrix_close(actual, sum, 1e-5);
}

static void check_interferer(Rig *rig)
{
    draw_covariances(&rig->random, rig->shape.transmitters, rig->map.carrier_prbs, rig->given);
    rig->kernels->add_interferer(rig->shape, rig->channel, rig->given, &rig->map, rig->after);
    for (int at = 0; at < rig->shape.points; at++) {
        g_autoptr(Matrix) channel = channel_at(rig, at);
        g_autoptr(Matrix) sent = hermitian_at(rig->given, channel->cols, rig->map.prb[at]);
        assert_added(rig, at, channel, sent);
    }
}

static void check_joint_interferer(Rig *rig)
{
    int tx = rig->shape.transmitters;
    Columns columns = {tx, MIN(tx + draw_between(&rig->random, 0, 3), MAX_JOINT_ANTENNAS), {0}};
    for (int a = 0; a < columns.antennas; a++) {
        int place = draw_between(&rig->random, 0, a);
        columns.antenna[a] = columns.antenna[place];
        columns.antenna[place] = a;
    }
    draw_covariances(&rig->random, columns.antennas, rig->map.carrier_prbs, rig->given);
    rig->kernels->add_joint_interferer(rig->shape, rig->channel, &columns, rig->given, &rig->map, rig->after);
    g_autoptr(Matrix) picking = matrix_new(tx, columns.antennas);
    for (int a = 0; a < tx; a++)
        MATRIX_AT(picking, a, columns.antenna[a]) = 1;
    for (int at = 0; at < rig->shape.points; at++) {
        g_autoptr(Matrix) channel = channel_at(rig, at), whole = matrix_product(channel, picking);
        g_autoptr(Matrix) sent = hermitian_at(rig->given, columns.antennas, rig->map.prb[at]);
        assert_added(rig, at, whole, sent);
    }
}

enum { BEAMS = 2 };
typedef float complex Weights[BEAMS * MAX_JOINT_ANTENNAS];

/* Some gaps between the runs are longer than a vector. */
static void draw_precoding(Rig *rig, Precoding *precoding, Weights weights[PLANE_POINTS])
{
    Random *random = &rig->random;
    *precoding = (Precoding){.first_column = draw_between(random, 0, rig->shape.transmitters - 1)};
    precoding->antennas = draw_between(random, 1, rig->shape.transmitters - precoding->first_column);
    for (int first = draw_between(random, 0, 2), end; first < rig->shape.points; precoding->count++) {
        end = draw_between(random, first + 1, MIN(first + 20, rig->shape.points));
        for (int i = 0; i < BEAMS * precoding->antennas; i++)
            weights[precoding->count][i] = (float complex)random_complex_normal(random);
        precoding->runs[precoding->count] = (PrecodedRun){first, end, weights[precoding->count]};
        first = end + draw_between(random, 0, 1) * draw_between(random, 1, 35);
    }
}

static Matrix *beam_at(const Rig *rig, const Precoding *precoding, int column, int at)
{
    g_autoptr(Matrix) channel = channel_at(rig, at), w = matrix_new(channel->cols, 1);
    for (const PrecodedRun *run = precoding->runs; run < precoding->runs + precoding->count; run++)
        for (int a = 0; run->first <= at && at < run->end && a < precoding->antennas; a++)
            w->at[precoding->first_column + a] = run->weights[column * precoding->antennas + a];
    return matrix_product(channel, w);
}

static void check_beams(Rig *rig)
{
    Weights weights[PLANE_POINTS];
    Precoding precoding;
    draw_precoding(rig, &precoding, weights);
    for (int column = 0; column < BEAMS; column++)
        rig->kernels->steer(rig->shape, rig->channel, &precoding, column, BEAMS, rig->out[0] + 2 * column);
    g_autoptr(Matrix) power = matrix_identity(1, 0.375);
    rig->kernels->add_beam(rig->shape, rig->channel, &precoding, 1, 0.375F, rig->after);
    for (int at = 0; at < rig->shape.points; at++)
        for (int column = 0; column < BEAMS; column++) {
            g_autoptr(Matrix) beam = beam_at(rig, &precoding, column, at);
            for (int r = 0; r < beam->rows; r++)
                assert_complex_near(element_at(rig->out[0], r * BEAMS + column, at), beam->at[r], 2e-5);
            if (column == 1)
                assert_added(rig, at, beam, power);
        }
}

/* The transmitters count the sets of antennas here. */
static void check_white(Rig *rig)
{
    int rx = rig->shape.receivers, sets = rig->shape.transmitters;
    for (int set = 0; set < sets; set++)
        draw_covariances(&rig->random, 1, rig->map.carrier_prbs, &rig->given[set]);
    for (int disturbed = 0; rx % sets == 0 && disturbed < 2; disturbed++) {
        rig->kernels->start_white(rig->shape, 0.25F, disturbed ? rig->given : NULL, sets, &rig->map, rig->after);
        for (int at = 0; at < rig->shape.points; at++) {
            g_autoptr(Matrix) actual = hermitian_at(rig->after, rx, at), expected = matrix_identity(rx, 0.25);
            for (int r = 0; disturbed && r < rx; r++)
                MATRIX_AT(expected, r, r) += rig->given[r * sets / rx].at[rig->map.prb[at]];
            assert_matrix_close(actual, expected, 1e-6);
        }
    }
}

/* H^H Q^-1 */
static Matrix *weighing_at(const Rig *rig, const Observed *observed, int at)
{
    int rx = rig->shape.receivers;
    double trace = 0;
    for (int r = 0; r < rx; r++)
        trace += observed->covariance[r * rx + r].at[at];
    g_autoptr(Matrix) believed =
        observed->believed ? hermitian_at(observed->believed, rx, at) : matrix_identity(rx, trace / rx);
    g_autoptr(Matrix) inverse = matrix_inverse(believed), channel = channel_at(rig, at);
    g_autoptr(Matrix) adjoint = matrix_adjoint(channel);
    return matrix_product(adjoint, inverse);
}

static void assert_gain(const Rig *rig, const Matrix *weighing, int at)
{
    g_autoptr(Matrix) channel = channel_at(rig, at), expected = matrix_product(weighing, channel);
    g_autoptr(Matrix) actual = hermitian_at(rig->out[0], channel->cols, at);
    assert_matrix_close(actual, expected, 1e-4);
}

/* The receiver believes in white noise, in the true covariance, and in another. */
static void check_match(Rig *rig)
{
    int rx = rig->shape.receivers, tx = rig->shape.transmitters;
    draw_covariances(&rig->random, rx, rig->shape.points, rig->given);
    draw_planes(&rig->random, 2 * rx, rig->shape.points, rig->after);
    Plane *beliefs[] = {NULL, rig->before, rig->given};
    for (int belief = 0; belief < 3; belief++) {
        Observed observed = {rig->channel, rig->before, beliefs[belief], rig->after};
        rig->kernels->match(rig->shape, &observed, (Matched){rig->out[0], rig->out[1], rig->out[2]});
        for (int at = 0; at < rig->shape.points; at++) {
            g_autoptr(Matrix) weighing = weighing_at(rig, &observed, at), y = matrix_at(rig->after, rx, 1, at);
            assert_gain(rig, weighing, at);
            g_autoptr(Matrix) received = matrix_at(rig->out[2], tx, 1, at), weighed = matrix_product(weighing, y);
            assert_matrix_near(received, weighed, 1e-4 * sqrt(matrix_energy(weighing) * matrix_energy(y)));
            if (observed.believed == observed.covariance)
                continue;
            g_autoptr(Matrix) truth = hermitian_at(rig->before, rx, at), left = matrix_product(weighing, truth);
            g_autoptr(Matrix) noise = hermitian_at(rig->out[1], tx, at), passed = times_adjoint(left, weighing);
            assert_matrix_close(noise, passed, 1e-4);
        }
    }
}

static void check_joint_match(Rig *rig)
{
    for (int whitens = 0; whitens < 2; whitens++) {
        Observed observed = {rig->channel, rig->before, whitens ? rig->before : NULL, NULL};
        rig->kernels->match_joint(rig->shape, &observed, rig->out[0]);
        for (int at = 0; at < rig->shape.points; at++) {
            g_autoptr(Matrix) weighing = weighing_at(rig, &observed, at);
            assert_gain(rig, weighing, at);
        }
    }
}

static void test_interferers(gconstpointer data)
{
    with_each_shape(data, MAX_RECEIVERS, MAX_ANTENNAS, check_interferer);
    with_each_shape(data, MAX_ANTENNAS, MAX_JOINT_ANTENNAS, check_joint_interferer);
}

static void test_beams(gconstpointer data)
{
    with_each_shape(data, MAX_RECEIVERS, MAX_JOINT_ANTENNAS, check_beams);
}

static void test_noise(gconstpointer data)
{
    with_each_shape(data, MAX_RECEIVERS, MAX_ANTENNAS, check_white);
}

static void test_match(gconstpointer data)
{
    with_each_shape(data, MAX_RECEIVERS, MAX_ANTENNAS, check_match);
    with_each_shape(data, MAX_ANTENNAS, MAX_JOINT_ANTENNAS, check_joint_match);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    add_on_each_isa("/combiner/interferers", test_interferers);
    add_on_each_isa("/combiner/beams", test_beams);
    add_on_each_isa("/combiner/noise", test_noise);
    add_on_each_isa("/combiner/match", test_match);
    return g_test_run();
}
