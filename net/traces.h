/* The rows of single blocks and reports. */
#pragma once

#include "net/nodes.h"

#define EMIT(network, point, ...) \
    trace_emit((network)->trace, point, (Field[]){__VA_ARGS__}, sizeof((Field[]){__VA_ARGS__}) / sizeof(Field))

static inline Field direction_field(const Side *side)
{
    return field_text(way_name(side->way));
}

static inline Field integer_if(gboolean known, int64_t integer)
{
    return known ? field_integer(integer) : (Field){.type = FIELD_NULL};
}

/* These wait in the flow's roster, and the downlink's reports in the flow. */
void trace_block(const Flow *flow, const Grant *grant, int codeword, const Outcome *outcome);
void trace_audit(const Flow *flow, const Grant *grant, int codeword, double predicted_bler, gboolean decoded);
void trace_report(Flow *flow, int set, const Message *message, const Report *told);

/* Whether any roster may hold rows. */
static inline gboolean traces_wanted(const Network *network)
{
    return network->audit_share > 0 || trace_wanted(network->trace, TRACE_TB) ||
           trace_wanted(network->trace, TRACE_CSI);
}
