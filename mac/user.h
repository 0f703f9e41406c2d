/* One UE's connection to its eNB, and the ACKs that travel back over it. */
#pragma once

#include "mac/beams.h"
#include "mac/mac.h"
#include "mac/zone.h"

typedef struct Feedback Feedback;
typedef struct Backlog Backlog;

/* A UE's, in the uplink. */
typedef struct {
    double prb_dbm; /* that power control asks for on each PRB */
    double max_dbm;
    gboolean sends;
} Power;

typedef struct User {
    int id;
    const Mac *mac;
    Queue queue; /* outlives a connection */
    Harq harq;
    Outlook outlook;
    double average_bps;
    Time last_served;

    Aperture aperture; /* of its transmitter */
    int point;         /* that its cell is */
    int prb_elements;  /* for data, in an ordinary subframe */
    int connection;    /* what was sent over an earlier one is lost */
    Feedback *feedback;
    Backlog *backlog; /* NULL where the eNB has the queue itself */
    Power power;
    int cell; /* from 0 */

    Zone zone;
    Time held_until;   /* nothing is sent before that */
    Time last_arrival; /* of the events that it has sent */
    /* Where some subframes are protected, this stands for the UE in its reports on those, and has their outlook. */
    struct User *twin;
    gboolean turned; /* the two have swapped their outlooks */
} User;

/* Starts afresh, whether or not it was connected. `codebook` outlives the connection. */
void user_connect(User *user, const Mac *mac, const Codebook *codebook, Aperture aperture, int point);
void user_disconnect(User *user);

/* Of a user that is connected: starts or ends its reports on protected subframes. */
void user_protect(User *user, gboolean is_protected);

/* For the time of a protected subframe, and then back. */
void user_turn(User *user, gboolean turned);

/* Once it is disconnected, and this time has passed, nothing refers to it. */
Time user_last_arrival(const User *user);
void user_clear(User *user);

/* What travels in an event's argument. */
typedef union {
    struct {
        int32_t connection;
        uint16_t index;  /* of the process, or the message */
        uint8_t decoded; /* codewords */
        uint8_t silent;
    };
    int64_t packed;
} Ticket;

static inline void user_send(User *user, Time delay, EventHandler on_arrival, Ticket ticket)
{
    Events *events = user->mac->events;
    ticket.connection = user->connection;
    user->last_arrival = MAX(user->last_arrival, events_now(events) + delay);
    events_at(events, events_now(events) + delay, PHASE_FEEDBACK, on_arrival, user, ticket.packed);
}

/* Sends the ACKs and NACKs of a process that was received now. A UE that has `missed` the assignment sends nothing. */
void user_send_acknowledgement(User *user, const Process *process, Mask decoded, gboolean missed);
