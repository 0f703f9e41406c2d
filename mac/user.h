/* One UE's connection to its eNB, and the feedback that travels back over it. */
#pragma once

#include "mac/mac.h"

typedef struct {
    int id;
    const Mac *mac;
    Queue queue; /* outlives a connection */
    Harq harq;
    Outlook outlook;
    double average_bps;
    Time last_served;

    int connection;    /* feedback sent over an earlier one is lost */
    Report *in_flight; /* a ring, long enough for the delay */
    int ring_size, next_report;
} User;

/* Starts afresh, whether or not it was connected. `codebook` outlives the connection. */
void user_connect(User *user, const Mac *mac, const Codebook *codebook);
void user_disconnect(User *user);

/* Sends a report, measured now. The caller fills in the rest of it at once. */
Report *user_send_report(User *user);

/* Sends the ACKs and NACKs of a process that was received now. `decoded` holds codewords. */
void user_send_acknowledgement(User *user, const Process *process, Mask decoded);
