/* One subframe as a chain of events: traffic arrives, each eNB schedules, and then, with all transmissions on the air,
 * each UE receives and measures. Feedback waits out its delay in an inbox (mac/inbox.h). */
#pragma once

#include "net/nodes.h"

/* Sets the chain going from time 0. */
void subframes_start(Network *network);

/* Once the events have stopped: brings the nodes up to that time. */
void subframes_finish(Network *network);
