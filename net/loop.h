/* The closed loop of an uncoded link. The receiver picks what suits the channel, and its index reaches the transmitter
 * late, and perhaps wrong. The receiver always knows what was sent. */
#pragma once

#include "net/medium.h"

/* All choices of a link have the same units, and carry as many bits. */
typedef struct {
    const Nti *nti;
    int qm[NTI_MAX_SYMBOLS];
} LoopChoice;

/* `schemes` holds Nti, and `qm` is their symbols' unless the loop controls the rate. */
gboolean loop_check(const Params *params, const GPtrArray *schemes, int qm, GError **error);

typedef struct Loop Loop;

/* The schemes have passed loop_check, and outlive the loop. */
Loop *loop_new(const Trial *trial, const GPtrArray *schemes, int qm);
void loop_free(Loop *loop);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Loop, loop_free)

/* What is sent in the next TRAMs, which start at these times. It looks at the medium. */
void loop_choose(Loop *loop, Medium *medium, const double times_s[PLANE_POINTS],
                 const LoopChoice *chosen[PLANE_POINTS]);
