/* The closed loop of an uncoded link. The UE picks what suits the channel, and its index reaches the eNB late, and
 * perhaps wrong. The UE always knows what the eNB did send. */
#pragma once

#include "mac/codebook.h"
#include "net/medium.h"

/* All choices of a link have the same units, and carry as many bits. */
typedef struct {
    const Nti *nti;
    int qm[NTI_MAX_SYMBOLS];
} LoopChoice;

gboolean loop_check(const Params *params, const Codebook *codebook, GError **error);

typedef struct Loop Loop;

/* The codebook has passed loop_check, and outlives the loop. */
Loop *loop_new(const Trial *trial, const Codebook *codebook);
void loop_free(Loop *loop);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Loop, loop_free)

/* What the eNB sends in the next TRAMs, which start at these times. It looks at the medium. */
void loop_choose(Loop *loop, Medium *medium, const double times_s[PLANE_POINTS],
                 const LoopChoice *chosen[PLANE_POINTS]);
