/* What the abstract PHY keeps in place of a transport block's soft buffer, and the error rate that follows from it.
 * docs/coding.md gives the method and its limits. */
#pragma once

#include "phy/abstract/information.h"
#include "phy/coding/segmentation.h"

enum { BLOCK_MODEL_TRANSMISSIONS = 8 };

/* The stretch of each code block's circular buffer that one transmission filled, or several that block_model_repeat
 * has merged. Their effective number is in sixteenths. */
typedef struct {
    float per_bit, length;
    uint16_t start;
    uint8_t qm, copies_16ths;
} BlockArc;

/* All zeros is an empty buffer. It may be copied. */
typedef struct {
    int tbs, arc_count;
    Segmentation segmentation;
    BlockArc arcs[BLOCK_MODEL_TRANSMISSIONS];
} BlockModel;

/* Takes in a transmission whose coded bits carry a mean of `per_bit` bits of information. All but `tbs` and `code`
 * may change from one transmission to the next. */
void block_model_add(BlockModel *model, const Information *information, const BlockFormat *format, double per_bit);

/* Whether `format` sends the very symbols of the last transmission again (Chase combining). */
gboolean block_model_repeats(const BlockModel *model, const BlockFormat *format);

/* Use this in place of block_model_add for such a repeat on a channel that is not flat. Two means cannot say whether
 * the same symbols faded both times, which is worth decibels. So the caller sums each symbol's SINR over this run of
 * repeats, its first transmission included, and `summed_per_bit` is the mean information at those sums. */
void block_model_repeat(BlockModel *model, const Information *information, double per_bit, double summed_per_bit);

/* The probability that any code block fails, given all transmissions so far. It is not conditional on the failure
 * of earlier attempts: draw one uniform number for a transport block, and compare it after each transmission. */
double block_model_error(const BlockModel *model, const Information *information);

/* The `per_bit` at which a first transmission fails with probability `bler`, or a value above 1 if none does.
 * It costs about 25 calls of block_model_error. */
double block_model_required(const Information *information, const BlockFormat *format, double bler);
