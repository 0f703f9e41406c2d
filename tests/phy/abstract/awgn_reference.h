/* Es/N0 at 10% block errors on 50 resource blocks in Gaussian noise, from srsRAN 4G's max-log decoder at 8
 * iterations. The index is the MCS. A resource block has 120 resource elements, but 138 for MCS 28. */
#pragma once

#include "phy/coding/transport_block.h"

typedef struct {
    int qm, tbs, coded_bits;
    double threshold_db;
} AwgnReference;

static const AwgnReference awgn_references[] = {
    {2, 1384, 12000, -5.49},  {2, 1800, 12000, -4.41},  {2, 2216, 12000, -3.46},  {2, 2856, 12000, -2.40},
    {2, 3624, 12000, -1.41},  {2, 4392, 12000, -0.49},  {2, 5160, 12000, 0.44},   {2, 6200, 12000, 1.69},
    {2, 6968, 12000, 2.49},   {2, 7992, 12000, 3.52},   {4, 7992, 24000, 3.85},   {4, 8760, 24000, 4.46},
    {4, 9912, 24000, 5.34},   {4, 11448, 24000, 6.40},  {4, 12960, 24000, 7.45},  {4, 14112, 24000, 8.21},
    {4, 15264, 24000, 8.95},  {6, 15264, 36000, 9.71},  {6, 16416, 36000, 10.38}, {6, 18336, 36000, 11.44},
    {6, 19848, 36000, 12.26}, {6, 21384, 36000, 13.12}, {6, 22920, 36000, 13.93}, {6, 25456, 36000, 15.28},
    {6, 27376, 36000, 16.11}, {6, 28336, 36000, 16.62}, {6, 30576, 36000, 17.86}, {6, 31704, 36000, 18.61},
    {6, 36696, 41400, 18.81},
};

static inline BlockFormat awgn_reference_format(const AwgnReference *reference)
{
    return (BlockFormat){reference->tbs, reference->qm, 1, reference->coded_bits, .rv = 0};
}
