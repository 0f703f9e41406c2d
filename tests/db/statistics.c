#include "db/statistics.h"

#include <glib.h>
#include <math.h>

/* The t that sample_ci95 has used. A one among n - 1 zeros has a variance of 1 / n, so its half-width is t / n. */
static double t_for(int freedom)
{
    g_autofree double *values = g_new0(double, freedom + 1);
    values[0] = 1;
    return sample_ci95(values, freedom + 1) * (freedom + 1);
}

/* Simpson's rule on Student's density. */
static double probability_within(double t, int freedom)
{
    enum { STEPS = 20000 };
    double sum = 0, step = t / STEPS;
    for (int i = 0; i <= STEPS; i++)
        sum += (i % STEPS == 0 ? 1 : 2 + 2 * (i % 2)) * pow(1 + pow(i * step, 2) / freedom, -(freedom + 1) / 2.0);
    return 2 * sum * step / 3 * exp(lgamma((freedom + 1) / 2.0) - lgamma(freedom / 2.0)) / sqrt(freedom * G_PI);
}

static void test_interval(void)
{
    g_assert_cmpfloat_with_epsilon(t_for(1), tan(0.475 * G_PI), 1e-9); /* Cauchy's distribution */
    static const int freedoms[] = {2, 3, 4, 9, 30, 999};
    for (size_t i = 0; i < G_N_ELEMENTS(freedoms); i++)
        g_assert_cmpfloat_with_epsilon(probability_within(t_for(freedoms[i]), freedoms[i]), 0.95, 1e-9);
    g_assert_true(isnan(sample_ci95((double[]){1}, 1)));
}

static void test_quantile(void)
{
    static const double sorted[] = {0, 10, 30, 70, 150};
    g_assert_cmpfloat_with_epsilon(sample_quantile(sorted, 5, 0.05), 2, 1e-12);
    g_assert_cmpfloat(sample_quantile(sorted, 5, 0.5), ==, 30);
    g_assert_cmpfloat(sample_quantile(sorted, 5, 1), ==, 150);
    g_assert_cmpfloat(sample_quantile(sorted + 1, 1, 0.05), ==, 10);
    g_assert_true(isnan(sample_quantile(NULL, 0, 0.05)));
}

static void test_fairness(void)
{
    g_assert_cmpfloat(sample_jain((double[]){3, 3, 3}, 3), ==, 1);
    g_assert_cmpfloat(sample_jain((double[]){0, 0, 0, 8}, 4), ==, 0.25);
    g_assert_true(isnan(sample_jain((double[]){0, 0}, 2)));
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/statistics/interval", test_interval);
    g_test_add_func("/statistics/quantile", test_quantile);
    g_test_add_func("/statistics/fairness", test_fairness);
    return g_test_run();
}
