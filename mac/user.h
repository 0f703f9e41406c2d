/* One UE's connection to its eNB, and the ACKs that travel back over it. */
#pragma once

#include "mac/beams.h"
#include "mac/inbox.h"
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
    Inbox inbox;
    int64_t feedback_due; /* no report or sounding is, before this subframe */
    Harq harq;
    Outlook outlook;
    double average_bps;
    Time last_served;

    Aperture aperture; /* of its transmitter */
    int point;         /* that its cell is */
    int prb_elements;  /* for data, in an ordinary subframe */
    int connection;    /* counts them */
    Feedback *feedback;
    Backlog *backlog; /* NULL where the eNB has the queue itself */
    Power power;
    int cell; /* from 0 */

    Zone zone;
    Time held_until; /* nothing is sent before that */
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

/* Once it is disconnected. */
void user_clear(User *user);

static inline void user_send(User *user, Time delay, void (*read)(User *user, const Letter *letter), Ticket ticket)
{
    inbox_post(&user->inbox, (Letter){events_now(user->mac->events) + delay, read, ticket});
}

/* Start to fetch what user_hear and a bid read: the user, and once that has come, what it points to. */
void user_prefetch(const User *user);
void user_prefetch_parts(const User *user);

/* The eNB takes in what has reached it. Not while the user is turned. */
void user_hear(User *user);

/* Sends the ACKs and NACKs of a process that was received now. A UE that has `missed` the assignment sends nothing. */
void user_send_acknowledgement(User *user, const Process *process, Mask decoded, gboolean missed);
