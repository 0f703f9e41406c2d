/* The sources of a UE's data. */
#pragma once

#include "core/params.h"
#include "core/random.h"
#include "core/rule.h"

#define TRAFFIC_NAMES "full-buffer cbr none ftp1 ftp2 ftp3 voip"
typedef enum {
    TRAFFIC_RULE = -1,
    TRAFFIC_FULL_BUFFER,
    TRAFFIC_CBR,
    TRAFFIC_NONE,
    TRAFFIC_FTP1,
    TRAFFIC_FTP2,
    TRAFFIC_FTP3,
    TRAFFIC_VOIP
} TrafficKind;

static inline gboolean traffic_has_files(TrafficKind kind)
{
    return kind == TRAFFIC_FTP1 || kind == TRAFFIC_FTP2 || kind == TRAFFIC_FTP3;
}

typedef struct {
    TrafficKind kind;
    const Rule *rule;
    gboolean silenced; /* it offers nothing, whatever the parameters say */
    gboolean started, talking;
    int silent_frames;
    int64_t bytes; /* of a packet or file; 0 for what each subframe brings */
    double bps, owed_bytes, gap_s, activity;
    Time next;
    Random random;
} TrafficSource;

typedef struct Flow Flow;

/* Of one direction's parameters. */
gboolean traffic_check(const Params *params, GError **error);

/* From its UE's parameters. */
void traffic_read(Flow *flow);

/* At the start of a subframe: offers what has arrived since the last. */
void traffic_arrive(Flow *flow, Time now);

/* At its end: drops what is too old for the next, and hands on the packets that have ended. */
void traffic_depart(Flow *flow, Time end);

/* FALSE if the queue cannot count so many more. */
gboolean traffic_offer(Flow *flow, int64_t bytes, Time arrival, gboolean is_file);
