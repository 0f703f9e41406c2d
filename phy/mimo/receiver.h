/* Linear receivers, with or without successive cancellation, and the SINR that they give each symbol of any NTI.
 *
 * With He the equivalent channel and Q the covariance that the receiver believes the noise to have, the matched
 * channel is A = He^H Q^-1 He. The receiver applies F He^H Q^-1, where F is I for MRC, A^-1 for ZF and (A + I)^-1
 * for MMSE. The SINR is that of this filter's output under the true covariance, and is unbiased. */
#pragma once

#include "phy/mimo/nti.h"

#define RECEIVER_NAMES "mrc zf mmse mmse-sic irc irc-sic ml mmse-osic"

typedef enum { FILTER_MATCHED, FILTER_ZERO_FORCING, FILTER_MMSE } Filter;

typedef struct {
    Filter filter;
    gboolean whitens;  /* Q is the true covariance across antennas, in place of white noise of the same power */
    gboolean cancels;  /* a codeword that has decoded is subtracted */
    gboolean searches; /* maximum likelihood (phy/ml) takes the filter's place, except in the UE's reports */
    gboolean orders;   /* symbols are decided and cancelled one by one (phy/bittrue/ordered.h), with that exception */
} Receiver;

/* By its place in RECEIVER_NAMES. */
Receiver receiver_at(int index);

/* The plain twin of the vector kernel. `channels` has an rx x antennas matrix for each unit, and `noise` is the
 * positive definite rx x rx covariance of noise and interference. Only the symbols in `present` are on the air,
 * and only theirs are written to `sinr`. */
void receiver_sinr(Receiver receiver, const Nti *nti, const Matrix *const channels[], const Matrix *noise, Mask present,
                   double sinr[]);

/* Every symbol's SINR, if codewords are taken in order and each one decodes. */
void receiver_sinr_in_order(Receiver receiver, const Nti *nti, const Matrix *const channels[], const Matrix *noise,
                            double sinr[]);

/* Whether that many antennas can separate the scheme's symbols. */
gboolean receiver_check(const Nti *nti, int antennas, GError **error);

/* Whether they can without cancellation: symbols that leave on the same beam stay mixed on any channel. */
gboolean receiver_check_filter(const Nti *nti, int antennas, GError **error);
