#include "phy/channel/profiles.h"

#include <math.h>

static const Profile PROFILES[] = {
    /* TS 45.005 Annex C: TU6 */
    {6, {0, 200, 500, 1600, 2300, 5000}, {-3, 0, -2, -6, -8, -10}, STEADY_NONE},
    /* TS 36.101 B.2.1: EPA, EVA, ETU */
    {7, {0, 30, 70, 90, 110, 190, 410}, {0, -1, -2, -3, -8, -17.2, -20.8}, STEADY_NONE},
    {9, {0, 30, 150, 310, 370, 710, 1090, 1730, 2510}, {0, -1.5, -1.4, -3.6, -0.6, -9.1, -7, -12, -16.9}, STEADY_NONE},
    {9, {0, 50, 120, 200, 230, 500, 1600, 2300, 5000}, {-1, -1, -1, 0, 0, 0, -3, -5, -7}, STEADY_NONE},
    /* ITU-R M.1225: pedestrian A and B, vehicular A and B */
    {4, {0, 110, 190, 410}, {0, -9.7, -19.2, -22.8}, STEADY_NONE},
    {6, {0, 200, 800, 1200, 2300, 3700}, {0, -0.9, -4.9, -8, -7.8, -23.9}, STEADY_NONE},
    {6, {0, 310, 710, 1090, 1730, 2510}, {0, -1, -9, -10, -15, -20}, STEADY_NONE},
    {6, {0, 300, 8900, 12900, 17100, 20000}, {-2.5, 0, -12.8, -10, -25.2, -16}, STEADY_NONE},
    /* Flat fading has four taps at one delay, because the rays of a single tap are too few to be Gaussian. */
    {4, {0}, {0}, STEADY_NONE},
    {4, {0}, {0}, STEADY_LINE_OF_SIGHT},
    {1, {0}, {0}, STEADY_ONLY},
};

const Profile *profile_at(int index)
{
    g_assert(index >= 0 && index < (int)G_N_ELEMENTS(PROFILES));
    return &PROFILES[index];
}

const Profile *profile_of_rays(void)
{
    static const Profile none = {.steady = STEADY_NONE};
    return &none;
}

Profile profile_exponential(double decay_ns)
{
    Profile profile = {.taps = MAX_PROFILE_TAPS};
    for (int tap = 0; tap < profile.taps; tap++) {
        double decays = tap / 2.0;
        profile.delay_ns[tap] = decays * decay_ns;
        profile.power_db[tap] = -decays * 10 / G_LN10 - (tap == 0 ? 3 : 0); /* the first has half an interval */
    }
    return profile;
}

static double between(double outermost, int a, int b, int antennas)
{
    return a == b ? 1 : pow(outermost, pow((double)(a - b) / (antennas - 1), 2));
}

Matrix *profile_correlation(int level, int ue_antennas, int enb_antennas)
{
    static const double alpha[] = {0, 0.3, 0.9}, beta[] = {0, 0.9, 0.9};
    if (level == 0)
        return NULL;
    int size = ue_antennas * enb_antennas;
    Matrix *covariance = matrix_new(size, size);
    for (int i = 0; i < size; i++)
        for (int k = 0; k < size; k++)
            MATRIX_AT(covariance, i, k) = between(beta[level], i / enb_antennas, k / enb_antennas, ue_antennas) *
                                          between(alpha[level], i % enb_antennas, k % enb_antennas, enb_antennas);
    return covariance;
}
