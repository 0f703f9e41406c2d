/* The trace points of a network, and so the rows of its result tables. */
#pragma once

#include "core/trace.h"

typedef enum {
    TRACE_TB,       /* a transmission of a transport block */
    TRACE_CSI,      /* a report, when the UE makes it */
    TRACE_AUDIT,    /* a block that went through both PHYs */
    TRACE_TRANSFER, /* a file or a packet, once it has ended or the run has */
    TRACE_HANDOVER, /* a change of cell */
    TRACE_COVERAGE, /* a point of the map */
    TRACE_RECORD,   /* sim:record; its value is a number, a boolean or text */
    TRACE_WARNING,  /* each kind at most once a run */
    TRACE_PROGRESS, /* the share of the run that is done */
    TRACE_UE,       /* this one and those below are emitted when the run ends, or the UE has left */
    TRACE_CELL,
    TRACE_SCHEME,
    TRACE_TRANSFER_COUNT,
    TRACE_DROP,
    TRACE_LINK,      /* a link at one SNR */
    TRACE_THRESHOLD, /* the SNR that a link sought */
    TRACE_PAPR,      /* one level of an antenna's peaks */
    TRACE_ENVELOPE,  /* an antenna of a PAPR experiment */
} TraceIndex;

extern const TracePoint TRACE_POINTS[];
