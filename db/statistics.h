/* Statistics of a sample. Each is NaN where the sample is too small to give it. */
#pragma once

double sample_mean(const double values[], int count);

/* Half the width of the Student-t 95% confidence interval of the mean. */
double sample_ci95(const double values[], int count);

/* Interpolates between the two nearest values, as NumPy and R do by default. `share` is from 0 to 1. */
double sample_quantile(const double sorted[], int count, double share);

/* Jain's fairness index: (sum x)^2 / (n sum x^2). */
double sample_jain(const double values[], int count);
