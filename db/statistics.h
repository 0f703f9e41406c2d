/* Statistics of a sample. Each is NaN where the sample is too small to give it. */
#pragma once

/* A GArray of doubles, as two arguments. */
#define SAMPLE(array) (double *)(void *)(array)->data, (int)(array)->len

void sample_sort(double values[], int count);

double sample_mean(const double values[], int count);

/* With count - 1 degrees of freedom. */
double sample_stddev(const double values[], int count);

/* Half the width of the Student-t 95% confidence interval of the mean. */
double sample_ci95(const double values[], int count);

/* The same for an estimate made from all the data, of which `values` are the estimates from equal parts. This is the
 * method of sectioning, which also serves for a percentile. */
double sample_ci95_about(const double values[], int count, double centre);

/* Interpolates between the two nearest values, as NumPy and R do by default. `share` is from 0 to 1. */
double sample_quantile(const double sorted[], int count, double share);

/* Jain's fairness index: (sum x)^2 / (n sum x^2). */
double sample_jain(const double values[], int count);
