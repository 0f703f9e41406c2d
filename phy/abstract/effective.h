/* The mean information of many symbols, and the one SINR that would give the same. */
#pragma once

#include "phy/abstract/information.h"

typedef struct {
    const Information *information;
    int qm;
    gboolean with_sinr; /* effective_sinr_db will be asked for */
    double sum;
    int count;
    float least, most;
} Effective;

void effective_add(Effective *effective, const Plane *sinr, int points);

static inline double effective_per_bit(const Effective *effective)
{
    return effective->sum / effective->count;
}

double effective_sinr_db(const Effective *effective);

/* Soft bits that are weighed by a `believed` SINR carry less than those weighed by the true one. Lowers `sinr` to what
 * would carry as much. */
void effective_mislead(const Plane *believed, int points, Plane *sinr);
