/* The precoding field of an assignment: 3 bits for two antennas and 6 for four (TS 36.212 Tables 5.3.3.1.5-4 and -5).
 * It names one precoder for the whole grant, confirms those that the UE reported, or calls for transmit diversity. */
#pragma once

#include "mac/codebook.h"

enum { NO_TPMI = -1, AS_REPORTED = -1 };

int tpmi_bits(int antennas);

/* For all of an entry's codewords; if `confirmed`, on the reported precoders of its rank. */
int tpmi_encode(const Codebook *codebook, int entry, gboolean confirmed);

/* The entry, or AS_REPORTED. */
int tpmi_decode(const Codebook *codebook, int tpmi, int codewords);
