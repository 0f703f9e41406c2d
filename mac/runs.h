/* The allocator's way with new data where a grant must be one or two runs of adjacent groups, of a size that a DFT has.
 */
#pragma once

#include "mac/allocator.h"

static inline int runs_count(Mask groups)
{
    return mask_count(groups & ~(groups << 1));
}

gboolean runs_fit(const Air *air, Mask groups);

/* Again and again, the claim with the highest priority gets its group, with as many beside it as make a valid size. It
 * gives out the groups that no one holds or, with `over`, those that one UE holds to UEs that have none. */
void runs_grow(const Air *air, Policy policy, Request requests[], int count, Company companies[], const Sharing *over);
