#include "mac/beams.h"
#include "tests/numeric.h"

enum { ANTENNAS = 4, DIRECTIONS = 2, USERS = 3 };

/* What a layer's beam brings to each of a UE's directions. */
static void arrive(const Beams *beams, const Target *target, int layer, double complex arrival[DIRECTIONS])
{
    for (int d = 0; d < DIRECTIONS; d++) {
        arrival[d] = 0;
        for (int a = 0; a < ANTENNAS; a++)
            arrival[d] += conj(target->directions[d * ANTENNAS + a]) * beams->weights[layer][a];
    }
}

/* h^H R^-1 h, where R is the noise and the other layers, with the 2 x 2 inverse written out. */
static double mmse_sinr(const Beams *beams, const Target *target, int own)
{
    double complex h[DIRECTIONS], cross = 0;
    double first = 1, second = 1;
    for (int layer = 0; layer < beams->first_layer[USERS]; layer++) {
        if (layer == own)
            continue;
        arrive(beams, target, layer, h);
        first += pow(cabs(h[0]), 2);
        second += pow(cabs(h[1]), 2);
        cross += h[0] * conj(h[1]);
    }
    arrive(beams, target, own, h);
    return (second * pow(cabs(h[0]), 2) + first * pow(cabs(h[1]), 2) - 2 * creal(conj(h[0]) * cross * h[1])) /
           (first * second - pow(cabs(cross), 2));
}

static void test_expected_sinr(void)
{
    Random random = seeded(1);
    for (Aim aim = AIM_AT_UE; aim <= AIM_JOINTLY; aim++) {
        float complex directions[USERS][DIRECTIONS * ANTENNAS];
        Target targets[USERS];
        for (int t = 0; t < USERS; t++) {
            for (int i = 0; i < DIRECTIONS * ANTENNAS; i++)
                directions[t][i] = (float complex)(3 * random_complex_normal(&random));
            targets[t] = (Target){directions[t], .direction_count = DIRECTIONS, .layers = 1 + (t == 1), .aim = aim};
        }
        Beams beams;
        beams_aim(&beams, (Aperture){1, ANTENNAS}, targets, USERS);
        for (int t = 0; t < USERS; t++) {
            float sinr[MAX_SHARED_RANK];
            beams_sinr(&beams, t, sinr);
            for (int layer = 0; layer < targets[t].layers; layer++)
                assert_near(sinr[layer] / mmse_sinr(&beams, &targets[t], beams.first_layer[t] + layer), 1, 1e-4);
        }
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/beams/expected-sinr-is-that-of-mmse", test_expected_sinr);
    return g_test_run();
}
