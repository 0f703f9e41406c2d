/* The eNB's end of feedback: it reads messages, pieces partial ones together, and keeps the UE's outlook up to date. */
#pragma once

#include "mac/feedback.h"

typedef struct {
    User *user;
    Report *periodic; /* on the PUCCH, as far as it is known */
    gboolean has_periodic;
    int rank_entry;      /* has the last RI that was heard */
    Mask selected;       /* bands that have a CQI of their own */
    Time detailed_until; /* a triggered report outranks the periodic ones */

    /* With sounding: the two halves of what the eNB knows. */
    Directions sounded;
    Time sounded_at; /* negative until the first */
    Report *diversity;
    int diversity_groups; /* that each of its CQIs speaks for; 0 until the first */
} Listener;

/* `rank_entry` stands for the RI that both ends take until one is sent. */
void listener_init(Listener *listener, User *user, int rank_entry);
void listener_clear(Listener *listener);

void listener_hear(Listener *listener, const Message *message);
