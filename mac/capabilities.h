/* What an 802.16e station says it can do, and the mode that it asks for (Chae et al., sections 2 and 3.3). Schemes are
 * classed by their structure, so a typed one has its place too. */
#pragma once

#include "mac/codebook.h"
#include "mac/wire.h"

/* In the order of their bits. */
#define DEMODULATOR_NAMES "td2 td4 sm2 sm4 hybrid svd weights"
#define MODULATOR_NAMES "td2 sm2"

/* Type, length and value. */
enum { TLV_DEMODULATOR = 155, TLV_MODULATOR = 156, TLV_BYTES = 3 };

/* From names, or from the field itself in hexadecimal. */
gboolean capabilities_encode(int type, const char *text, uint8_t field[TLV_BYTES], GError **error);

/* Gives the value, or -1. */
int capabilities_decode(int type, const uint8_t field[TLV_BYTES], GError **error);

/* The name of what the scheme needs and the value lacks; NULL if the station can use it. */
const char *capabilities_lack(int type, int value, const Nti *nti);

/* Writes or reads an entry as the four bits of Table 296, and its place among the entries of that mode. Weights, for
 * which the table has no value, are a message of their own; a first bit tells the two apart. */
int mode_selection_code(Wire *wire, const Codebook *codebook, gboolean adjacent, int entry);
