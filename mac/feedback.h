/* Channel state on its way from a UE to its eNB: when each kind of message goes, and its delay and loss. */
#pragma once

#include "mac/user.h"

typedef struct {
    Time measured;
    const ReportFormat *format; /* NULL for a sounding */
    Fields fields;
    int part;
    int premise; /* the entry whose RI, or whose codewords, the widths of its fields follow from */
    gboolean lost, in_flight;
    Bits bits;
    /* For what is not packed. */
    Report *exact;
    Directions sounded;
} Message;

/* What UEs measure with. Each thread has its own. */
typedef struct {
    CsiMeter *meter;
    Sounder *sounder;
} Instruments;

Instruments instruments_new(const Mac *mac, const PhySetup *setup);
void instruments_clear(Instruments *instruments);

Feedback *feedback_new(User *user);
void feedback_free(Feedback *feedback);

/* Measures and sends whatever is due in this subframe. Returns the report's message, or NULL if there is none. `told`
 * gets what its fields say. */
const Message *feedback_send(User *user, Instruments instruments, const Scene *scene, const Ether *ether, Report *told);

/* Whether it is the UE's turn to sound. In the uplink nothing else is ever due. */
gboolean feedback_sounds(const User *user, int64_t subframe);

/* Starts to fetch what feedback_send reads. */
void feedback_prefetch(const Feedback *feedback);

gboolean feedback_is_lost(User *user, double probability);
