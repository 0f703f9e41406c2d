#include "db/statistics.h"

#include <math.h>
#include <stdlib.h>

#include "core/order.h"

void sample_sort(double values[], int count)
{
    if (count > 1)
        qsort(values, count, sizeof *values, compare_doubles);
}

double sample_mean(const double values[], int count)
{
    double sum = 0;
    for (int i = 0; i < count; i++)
        sum += values[i];
    return count > 0 ? sum / count : NAN;
}

static double squares_about(const double values[], int count, double centre)
{
    double sum = 0;
    for (int i = 0; i < count; i++)
        sum += (values[i] - centre) * (values[i] - centre);
    return sum;
}

/* P(|T| < sqrt(freedom) tan(angle)), by Abramowitz and Stegun 26.7.3 and 26.7.4. */
static double student_within(double angle, int freedom)
{
    double cosine = cos(angle), term = freedom % 2 ? cosine : 1, series = 0;
    for (int power = freedom % 2; power <= freedom - 2; power += 2) {
        series += term;
        term *= cosine * cosine * (power + 1) / (power + 2);
    }
    return freedom % 2 ? (angle + sin(angle) * series) / M_PI_2 : sin(angle) * series;
}

static double student_t95(int freedom)
{
    double low = 0, high = M_PI_2;
    for (int step = 0; step < 60; step++) {
        double middle = (low + high) / 2;
        *(student_within(middle, freedom) < 0.95 ? &low : &high) = middle;
    }
    return sqrt(freedom) * tan(low);
}

double sample_stddev(const double values[], int count)
{
    return count > 1 ? sqrt(squares_about(values, count, sample_mean(values, count)) / (count - 1)) : NAN;
}

double sample_ci95_about(const double values[], int count, double centre)
{
    return count > 1 ? student_t95(count - 1) * sqrt(squares_about(values, count, centre) / (count - 1) / count) : NAN;
}

double sample_ci95(const double values[], int count)
{
    return sample_ci95_about(values, count, sample_mean(values, count));
}

double sample_quantile(const double sorted[], int count, double share)
{
    if (count == 0)
        return NAN;
    double place = share * (count - 1);
    int below = (int)place, above = (int)ceil(place);
    return sorted[below] + (place - below) * (sorted[above] - sorted[below]);
}

double sample_jain(const double values[], int count)
{
    double mean = sample_mean(values, count), squares = squares_about(values, count, 0);
    return squares > 0 ? count * mean * mean / squares : NAN;
}
