/* The kernels on whole planes, on every instruction set, against the same arithmetic point by point. */
#include "core/planes_kernel.h"
#include "tests/planes.h"

static void test_accumulate(gconstpointer data)
{
    const PlaneKernels *kernels = ISA_PICK(isa_of(data), plane_kernels);
    Random random = seeded(1);
    for (int points = 1; points <= PLANE_POINTS; points++)
        for (int first = 0; first < 2; first++) {
            Plane added[2], before[2];
            draw_planes(&random, 2, points, added);
            draw_planes(&random, 2, first ? 0 : points, before);
            Plane real = before[0], both[2] = {before[0], before[1]};
            float complex weight = (float complex)random_complex_normal(&random);
            kernels->accumulate(added, crealf(weight), first, points, &real);
            kernels->accumulate_complex(added, weight, first, points, both);
            for (int at = 0; at < points; at++) {
                double complex start = first ? 0 : element_at(before, 0, at);
                assert_near(real.at[at], creal(start) + creal(weight) * added[0].at[at], 1e-5);
                assert_complex_near(element_at(both, 0, at), start + weight * element_at(added, 0, at), 1e-5);
            }
        }
}

static void test_total(gconstpointer data)
{
    Random random = seeded(2);
    for (int points = 0; points <= PLANE_POINTS; points++) {
        Plane plane;
        draw_planes(&random, 1, points, &plane);
        double sum = 0;
        for (int at = 0; at < points; at++)
            sum += plane.at[at];
        assert_near(ISA_PICK(isa_of(data), plane_kernels)->total(&plane, points), sum, 2e-5);
    }
}

/* Each PLANE_STEP points take so many words for their radii, and then as many for their phases. */
static double complex plain_gaussian(const int32_t words[], int at)
{
    const int32_t *own = words + at / PLANE_STEP * 2 * PLANE_STEP + at % PLANE_STEP;
    float uniform = ((float)(own[0] & INT32_MAX) + 0.5F) / 0x1p31F;
    return sqrt(-log((double)uniform)) * cexp(2 * G_PI * I * own[PLANE_STEP] / 0x1p32);
}

static void test_gaussian(gconstpointer data)
{
    static const int32_t extremes[] = {0, 1, -1, INT32_MAX, INT32_MIN};
    Random random = seeded(3);
    for (int points = 1; points <= PLANE_POINTS; points++) {
        int32_t words[2 * PLANE_POINTS];
        for (int i = 0; i < 2 * PLANE_POINTS; i++)
            words[i] = (int32_t)random_bits(&random);
        words[0] = extremes[points % 5];
        words[PLANE_STEP] = extremes[points / 5 % 5];
        Plane power, unit[2], scaled[2];
        for (int at = 0; at < PLANE_POINTS; at++)
            power.at[at] = (float)(4 * random_uniform(&random));
        ISA_PICK(isa_of(data), plane_kernels)->gaussian(words, NULL, points, unit);
        ISA_PICK(isa_of(data), plane_kernels)->gaussian(words, &power, points, scaled);
        for (int at = 0; at < points; at++) {
            assert_complex_near(element_at(unit, 0, at), plain_gaussian(words, at), 2e-5);
            assert_complex_near(element_at(scaled, 0, at), sqrtf(power.at[at]) * plain_gaussian(words, at), 4e-5);
        }
    }
}

static void test_multiply(gconstpointer data)
{
    enum { MOST = 8 };
    Random random = seeded(4);
    for (int shape = 0; shape < MOST * MOST; shape++) {
        int rows = 1 + shape / MOST, cols = 1 + shape % MOST, points = draw_between(&random, 1, PLANE_POINTS);
        float sign = draw_between(&random, 0, 1) ? 1 : -1;
        Plane h[2 * MOST * MOST], x[2 * MOST], before[2 * MOST], y[2 * MOST];
        draw_planes(&random, 2 * rows * cols, points, h);
        draw_planes(&random, 2 * cols, points, x);
        draw_planes(&random, 2 * MOST, points, before);
        memcpy(y, before, sizeof y);
        ISA_PICK(isa_of(data), plane_kernels)->multiply(rows, cols, h, x, sign, points, y);
        for (int at = 0; at < points; at++) {
            g_autoptr(Matrix) channel = matrix_at(h, rows, cols, at), sent = matrix_at(x, cols, 1, at);
            g_autoptr(Matrix) product = matrix_product(channel, sent);
            for (int row = 0; row < MOST; row++)
                assert_complex_near(element_at(y, row, at),
                                    element_at(before, row, at) + (row < rows ? sign * product->at[row] : 0), 2e-5);
        }
    }
}

static void test_inner_product(gconstpointer data)
{
    Random random = seeded(5);
    for (int count = 0; count <= PLANE_POINTS; count += PLANE_STEP) {
        Plane planes[2];
        draw_planes(&random, 2, count, planes);
        double sum = 0;
        for (int at = 0; at < count; at++)
            sum += (double)planes[0].at[at] * planes[1].at[at];
        assert_near(ISA_PICK(isa_of(data), plane_kernels)->inner_product(planes[0].at, planes[1].at, count), sum, 2e-5);
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    add_on_each_isa("/planes/accumulate", test_accumulate);
    add_on_each_isa("/planes/total", test_total);
    add_on_each_isa("/planes/gaussian", test_gaussian);
    add_on_each_isa("/planes/multiply", test_multiply);
    add_on_each_isa("/planes/inner-product", test_inner_product);
    return g_test_run();
}
