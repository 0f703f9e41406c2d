/* One direction of a network: its MAC and PHYs, and each UE's flow of data through them. */
#pragma once

#include "core/team.h"
#include "net/desk.h"
#include "net/network.h"
#include "net/traffic.h"
#include "net/transfers.h"
#include "net/ways.h"

/* The two kinds of subframe, which are measured apart (mac/zone.h). */
enum { ORDINARY, PROTECTED, SUBFRAME_SETS };

/* Of one entry of a codebook, while measuring. */
typedef struct {
    int64_t prbs, overridden_prbs, shared_prbs;
} Usage;

/* What all links between two antenna counts may send. It is made when such a link first serves. */
typedef struct {
    Codebook *codebook;
    Usage **usages; /* by desk and entry */
    Mask suited;    /* the receivers that are known to suit it, by their places in RECEIVER_NAMES */
} Repertoire;

struct Side {
    Network *network;
    Way way;
    Params *params; /* as this direction sees them */
    FadingConfig fading;
    Mac *mac;
    Zoning *zoning;
    gboolean has_queues; /* some flow has had other than a full buffer */
    Wiener *wiener;
    PhyKind phy_kind;
    Desk **desks;                                               /* for each member of the network's team */
    Repertoire repertoires[MAX_ANTENNAS + 1][MAX_ANTENNAS + 1]; /* by transmit antennas, then receive ones */

    /* While measuring. */
    double offered_bits;
    Transfers transfers;
};

Side *side_new(Network *network, Way way);
void side_free(Side *side);

/* Runs a task that schedules. One that may ask the script stays on its thread. */
void side_schedule(const Side *side, int items, Task task, void *data);

/* A scheduler, with the flows that it serves. */
typedef struct {
    Scheduler *scheduler;
    GPtrArray *flows, *users; /* each one's User */
    const Grant *grants;      /* of this subframe */
    int grant_count;
    HeldRows rows; /* of this subframe, until all cells have received */
} Roster;

Roster roster_new(const Side *side, Aperture aperture);
void roster_clear(Roster *roster);

/* Takes in the feedback that has arrived, and makes the grants. A protected subframe leaves the roster turned. `next`
 * is the one that is likely to follow, or NULL. */
void roster_schedule(Roster *roster, Desk *desk, int set, const Roster *next);

/* Once its grants have been received. */
void roster_turn_back(Roster *roster, int set);

struct Flow {
    struct Ue *ue;
    Side *side;
    Roster *roster; /* NULL until the UE has a cell */
    Repertoire *repertoire;
    User user;
    TrafficSource source;
    Time busy_at, idle_time; /* when it last had data, and how long after that it falls silent */

    /* While measuring. */
    int64_t delivered_bits, dropped_bits, feedback_bits;
    int64_t sent_subframes; /* in the uplink */
    double sent_mw, most_mw;
    TransferCounts transfers;

    HeldRows reports[SUBFRAME_SETS]; /* in the downlink, where they follow all cells' blocks */
};

static inline Flow *roster_flow(const Roster *roster, const Grant *grant)
{
    return roster->flows->pdata[grant->user];
}

/* Once it has left its roster. */
void flow_free(Flow *flow);

/* Connects the flow to a scheduler, whose transmitter has that aperture; it leaves the one that it had. */
gboolean flow_join(Flow *flow, Roster *roster, Aperture aperture, int point, int receivers, GError **error);

/* What has not been delivered goes back to its queue. */
void flow_leave(Flow *flow);

/* Decodes, sends the ACKs and counts the outcome. */
void flow_receive(Flow *flow, Desk *desk, const Scene *scene, const Ether *ether, const Grant *grant);

/* Whether it may have a report or a sounding on that set of subframes to send now. */
static inline gboolean flow_reports(const Flow *flow, int set, int64_t subframe, Time now)
{
    const User *user = set == PROTECTED ? flow->user.twin : &flow->user;
    return user && subframe >= user->feedback_due && user->feedback &&
           (flow->user.queue.full || now - flow->busy_at <= flow->idle_time);
}

/* Sends whatever report or sounding is due. */
void flow_report(Flow *flow, Desk *desk, int set, const Scene *scene, const Ether *ether);
