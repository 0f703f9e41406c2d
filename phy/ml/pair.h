/* The vector kernel at the foot of the ML search: it tries every point for one symbol, and for each of them finds the
 * best point for a second symbol in closed form. */
#pragma once

#include "core/isa.h"
#include "phy/modem/modem.h"

enum { MAX_LABELS = 1 << MODEM_MAX_QM };

/* By label. The points repeat to the end of the arrays, so that a small constellation fills a vector. */
typedef struct {
    float re[MAX_LABELS], im[MAX_LABELS], power[MAX_LABELS];
    int qm;
    float peak_power;
    float half_step; /* between the levels of QAM */
} Constellation;

static inline float complex point_at(const Constellation *points, int label)
{
    return __builtin_complex(points->re[label], points->im[label]);
}

typedef struct {
    const Constellation *points;
    float gain;
    float complex matched;
} PairSymbol;

/* With s the tried symbol and t the sliced one, the metric is
 * tried.gain |s|^2 - 2 Re(s* tried.matched) + sliced.gain |t|^2 - 2 Re(t* (sliced.matched - coupling s)). */
typedef struct {
    PairSymbol tried, sliced; /* a lone symbol has no sliced points */
    float complex coupling;
} Pair;

typedef struct {
    /* The least metric for each label of the tried symbol, and the least of them all. */
    float (*metrics)(const Pair *pair, float metrics[MAX_LABELS]);
    /* A label whose metric is `least`. */
    int (*find)(int qm, const float metrics[MAX_LABELS], float least);
    /* For each bit, the least metric where it is 1 less the least where it is 0. */
    void (*soften)(int qm, const float metrics[MAX_LABELS], float llr[]);
} PairKernels;

ISA_DECLARE(PairKernels, pair_kernels);

/* The best label for the tried symbol. */
static inline int pair_decide(const PairKernels *kernels, const Pair *pair)
{
    float metrics[MAX_LABELS];
    return kernels->find(pair->tried.points->qm, metrics, kernels->metrics(pair, metrics));
}

/* The best label for the sliced symbol, given that of the tried one. */
static inline int pair_decide_sliced(const PairKernels *kernels, const Pair *pair, int label)
{
    Pair rest = {.tried = pair->sliced};
    rest.tried.matched -= pair->coupling * point_at(pair->tried.points, label);
    return pair_decide(kernels, &rest);
}
