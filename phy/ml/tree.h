/* The search of a group of three or more symbols, which is too large to enumerate. */
#pragma once

#include "phy/ml/ml_detector.h"
#include "phy/ml/pair.h"

/* Symbols that disturb each other, with their part of the block's `gain` and `matched`. */
typedef struct {
    int symbols;
    const Constellation *points[ML_MAX_SYMBOLS];
    float complex gain[ML_MAX_SYMBOLS][ML_MAX_SYMBOLS], matched[ML_MAX_SYMBOLS];
} Group;

/* Both return FALSE if they ran out of ML_NODE_BUDGET. An LLR beyond ML_LLR_LIMIT has only its sign right. */
gboolean tree_decide(const PairKernels *kernels, const Group *group, int labels[]);
gboolean tree_detect(const PairKernels *kernels, const Group *group, float llr[][MODEM_MAX_QM]);
