/* What the abstract PHY expects of the ML detector. docs/ml.md gives the method and how near it comes. */
#pragma once

#include "phy/abstract/information.h"

/* The information per coded bit in the LLRs of each of `symbols` symbols that are detected together, at most
 * ML_MAX_SYMBOLS, at `points` channels. `mmse_sinr` is a symbol's unbiased SINR after an MMSE filter, and
 * `alone_sinr` that without the other symbols. Where the two are equal, the result is information_map's. A symbol's
 * `per_bit` may be one of the planes given. The model is measured for up to four symbols. */
void ml_model_information(Isa isa, const Information *information, int symbols, const int qm[],
                          const Plane *const mmse_sinr[], const Plane *const alone_sinr[], int points,
                          Plane *const per_bit[]);
