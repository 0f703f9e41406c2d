/* The kernel that applies a Wiener filter, on every instruction set, against a plain sum. */
#include "phy/bittrue/estimator_kernel.h"
#include "tests/planes.h"

static WienerFilter *draw_filter(Random *random, int pilots, int elements)
{
    WienerFilter *filter = g_malloc0(sizeof *filter + (pilots + pilots % 2) * sizeof filter->weights[0]);
    filter->pilots = pilots;
    filter->elements = elements;
    for (int pilot = 0; pilot < pilots; pilot++)
        for (int part = 0; part < 2; part++)
            for (int element = 0; element < elements; element++)
                filter->weights[pilot][part][element] = (float)random_normal(random);
    return filter;
}

static void test_smooth(gconstpointer data)
{
    Random random = seeded(1);
    for (int pilots = 1; pilots <= WINDOW_PILOTS; pilots++) {
        int elements = pilots % 3 ? draw_between(&random, 1, PRB_ELEMENTS) : PRB_ELEMENTS;
        g_autofree WienerFilter *filter = draw_filter(&random, pilots, elements);
        float complex shown[WINDOW_PILOTS];
        for (int pilot = 0; pilot < WINDOW_PILOTS; pilot++)
            shown[pilot] = (float complex)random_complex_normal(&random);
        float channel[2][PADDED_ELEMENTS];
        ISA_PICK(isa_of(data), estimator_kernels)->smooth(filter, shown, channel);
        for (int element = 0; element < elements; element++) {
            double complex sum = 0;
            for (int pilot = 0; pilot < pilots; pilot++)
                sum += (filter->weights[pilot][0][element] + I * filter->weights[pilot][1][element]) * shown[pilot];
            assert_complex_near(channel[0][element] + I * channel[1][element], sum, 1e-4);
        }
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    add_on_each_isa("/estimator/smooth", test_smooth);
    return g_test_run();
}
