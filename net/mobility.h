/* UEs that move. A UE's position is a function of time, and its links follow that in steps. */
#pragma once

#include "core/events.h"
#include "net/files/movements.h"
#include "net/layout.h"

#define MOBILITY_NAMES "fixed straight random-waypoint"
typedef enum { MOBILITY_TRACE = -1, MOBILITY_FIXED, MOBILITY_STRAIGHT, MOBILITY_WAYPOINT } MobilityKind;

typedef struct {
    MobilityKind kind;
    gboolean has_moved;
    Point from; /* where it was at `since_s` */
    double since_s, speed_m_s, heading_deg;
    Point waypoint;
    int waypoints; /* drawn so far */
    gboolean has_waypoint;
    const Movements *movements;
    int index; /* among their nodes */
} Course;

typedef struct Ue Ue;
typedef struct Network Network;
typedef struct Params Params;

/* Of a UE that is about to have these parameters; NULL stands for a new one. */
gboolean mobility_check(const Network *network, const Ue *ue, const Params *params, GError **error);

/* Once its place has been read, it sets out from there. */
void mobility_read(Ue *ue);

/* Makes its parameters say where it is now. */
void mobility_note_place(Ue *ue);

/* Moves it to where it is now, if that is at least a step away or its speed has changed. Returns whether it did. */
gboolean mobility_follow(Ue *ue, double step_m);

/* Now, as results and scripts have it: with wrap-around, a UE that has moved out of the grid is back inside. */
Point mobility_position(Ue *ue);
double mobility_speed_kmh(Ue *ue);
