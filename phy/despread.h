/* Frequency-domain equalisation of one DFT's outputs, and the SINR of its inputs after the inverse DFT. For both PHYs.
 *
 * The receiver has an unbiased estimate of each output, with an SINR g, and gives it a weight w. The inputs then have
 * the gain mean(w). They disturb each other with the variance of w, and the noise is mean(w^2 / g). */
#pragma once

#include "phy/mimo/receiver.h"

#define LEAST_SINR 1e-12F

typedef struct {
    double weights, squares, noise;
    int count;
} Despread;

static inline float despread_weight(Filter filter, float believed_sinr)
{
    float sinr = MAX(believed_sinr, LEAST_SINR);
    return filter == FILTER_MMSE ? sinr / (1 + sinr) : filter == FILTER_MATCHED ? sinr : 1;
}

static inline void despread_add(Despread *despread, double weight, float sinr)
{
    despread->weights += weight;
    despread->squares += weight * weight;
    despread->noise += weight * weight / MAX(sinr, LEAST_SINR);
    despread->count++;
}

/* The believed SINR behind a weight is off by a share whose variance is `scatter`. */
static inline void despread_scatter(Despread *despread, Filter filter, double weight, float sinr, double scatter)
{
    double change = weight * (filter == FILTER_MMSE ? 1 - weight : filter == FILTER_MATCHED);
    despread->noise += scatter * change * change * (1 + 1 / MAX(sinr, LEAST_SINR));
}

static inline double despread_gain(const Despread *despread)
{
    return despread->weights / despread->count;
}

static inline float despread_sinr(const Despread *despread)
{
    double wanted = despread->weights * despread_gain(despread);
    return (float)(wanted / (MAX(despread->squares - wanted, 0) + despread->noise));
}
