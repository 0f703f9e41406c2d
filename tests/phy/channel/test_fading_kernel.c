/* The fading's kernels, on every instruction set, against plain sums. test_arrays.c has the rays that are steered. */
#include "phy/channel/fading_kernel.h"
#include "phy/channel/profiles.h"
#include "tests/planes.h"

enum { MOST_PAIRS = 9, MOST_RAYS = 16, MOST_SET = 2 * MOST_PAIRS * MAX_TAPS };

static void draw_levels(Random *random, int count, int16_t levels[])
{
    for (int i = 0; i < count; i++)
        levels[i] = (int16_t)draw_between(random, -INT16_MAX, INT16_MAX);
}

static void check_rays(const FadingKernels *kernels, const Waves *waves, double wavelengths)
{
    float set[MOST_SET + PLANE_STEP];
    int taps = waves->taps;
    kernels->sum_rays(waves, wavelengths, set);
    for (int pair = 0; pair < waves->pairs; pair++)
        for (int tap = 0; tap < taps; tap++) {
            int real = 2 * pair * taps + tap;
            double complex sum = 0;
            for (int ray = 0; ray < waves->rays; ray++) {
                const int16_t *levels = waves->levels + ray * waves_set_size(waves);
                sum +=
                    (levels[real] + I * levels[real + taps]) * phasor(waves->cosines[ray * taps + tap] * wavelengths);
            }
            assert_complex_near(set[real] + I * set[real + taps], sum * waves->level, 3e-5);
        }
}

static void test_sum_rays(gconstpointer data)
{
    Random random = seeded(1);
    int16_t levels[MOST_RAYS * MOST_SET + PLANE_STEP];
    float cosines[MOST_RAYS * MAX_PROFILE_TAPS + PLANE_STEP];
    draw_levels(&random, G_N_ELEMENTS(levels), levels);
    for (size_t i = 0; i < G_N_ELEMENTS(cosines); i++)
        cosines[i] = (float)(2 * random_uniform(&random) - 1);
    for (int taps = 1; taps <= MAX_PROFILE_TAPS; taps++)
        for (int pairs = 1; pairs <= MOST_PAIRS; pairs++) {
            Waves waves = {taps, pairs, draw_between(&random, 1, MOST_RAYS), .cosines = cosines, .levels = levels};
            waves.receiver.slants = 1;
            waves.transmitter.slants = pairs;
            waves.level = 1.0F / INT16_MAX;
            check_rays(ISA_PICK(isa_of(data), fading_kernels), &waves, pairs % 2 ? -0.37 : 1e7 + 0.37);
        }
}

/* What lies past the end is far larger, and must neither set the level nor be written. Some arrays are all zeros. */
static void test_quantise(gconstpointer data)
{
    Random random = seeded(2);
    for (int count = 1; count < PLANE_POINTS; count++) {
        float values[PLANE_POINTS], peak = 0;
        int16_t levels[PLANE_POINTS];
        double scale = count % 10 ? pow(10, draw_between(&random, -9, 3)) : 0;
        for (int i = 0; i < PLANE_POINTS; i++) {
            values[i] = i < count ? (float)(scale * random_normal(&random)) : 1e9F;
            peak = i < count ? fmaxf(peak, fabsf(values[i])) : peak;
            levels[i] = 77;
        }
        float level = ISA_PICK(isa_of(data), fading_kernels)->quantise(values, count, levels);
        assert_near(level * INT16_MAX, peak, 1e-6 * peak + 1e-19);
        for (int i = 0; i < PLANE_POINTS; i++)
            assert_near(levels[i], i < count ? (double)values[i] / level : 77, 0.51);
    }
}

static void test_blend(gconstpointer data)
{
    static const float weights[4] = {-0.06F, 0.71F, 0.39F, -0.04F};
    Random random = seeded(3);
    for (int count = 1; count <= PLANE_POINTS; count++) {
        int16_t knots[4 * PLANE_POINTS + PLANE_STEP];
        Plane out;
        draw_levels(&random, G_N_ELEMENTS(knots), knots);
        ISA_PICK(isa_of(data), fading_kernels)->blend(knots, weights, count, out.at);
        for (int i = 0; i < count; i++) {
            double sum = 0;
            for (int knot = 0; knot < 4; knot++)
                sum += (double)weights[knot] * knots[knot * count + i];
            assert_near(out.at[i], sum, 0.01);
        }
    }
}

/* A phase of a hundred turns has single precision's error of 4e-6 turns. */
static void test_phasors(gconstpointer data)
{
    Random random = seeded(4);
    for (int points = 1; points <= PLANE_POINTS; points++) {
        Plane frequency_mhz, out[2];
        draw_planes(&random, 1, points, &frequency_mhz);
        float delay_us = (float)(20 * random_uniform(&random));
        ISA_PICK(isa_of(data), fading_kernels)->phasors(&frequency_mhz, points, delay_us, out);
        for (int at = 0; at < points; at++)
            assert_complex_near(element_at(out, 0, at), phasor(-(double)frequency_mhz.at[at] * delay_us), 4e-5);
    }
}

static void test_response(gconstpointer data)
{
    Random random = seeded(5);
    float set[MOST_SET];
    for (int i = 0; i < MOST_SET; i++)
        set[i] = (float)random_normal(&random);
    for (int shape = 0; shape < MAX_TAPS * MOST_PAIRS; shape++) {
        int taps = 1 + shape / MOST_PAIRS, pairs = 1 + shape % MOST_PAIRS;
        int points = draw_between(&random, 1, PLANE_POINTS);
        Plane turned[2 * MAX_TAPS], channel[2 * MOST_PAIRS];
        draw_planes(&random, 2 * taps, points, turned);
        ISA_PICK(isa_of(data), fading_kernels)->response(set, taps, pairs, turned, points, 0.75F, channel);
        for (int at = 0; at < points; at++)
            for (int pair = 0; pair < pairs; pair++) {
                const float *own = set + 2 * pair * taps;
                double complex sum = 0;
                for (int tap = 0; tap < taps; tap++)
                    sum += (own[tap] + I * own[taps + tap]) * element_at(turned, tap, at);
                assert_complex_near(element_at(channel, pair, at), 0.75 * sum, 3e-5);
            }
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    add_on_each_isa("/fading-kernel/sum-rays", test_sum_rays);
    add_on_each_isa("/fading-kernel/quantise", test_quantise);
    add_on_each_isa("/fading-kernel/blend", test_blend);
    add_on_each_isa("/fading-kernel/phasors", test_phasors);
    add_on_each_isa("/fading-kernel/response", test_response);
    return g_test_run();
}
