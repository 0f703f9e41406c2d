/* Threads that share the items of one step, such as the cells of a subframe. */
#pragma once

#include <glib.h>

typedef struct Team Team;

enum { TEAM_FEWEST_ITEMS = 6 }; /* that are worth sharing */

/* The caller is member 0. The others start when they are first of use. */
Team *team_new(int size);
void team_free(Team *team);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Team, team_free)

int team_size(const Team *team);

/* Its outcome must not depend on the member that does it, or on the other items. */
typedef void (*Task)(void *data, int item, int member);

/* Returns once each item has been done. From call to call an item mostly goes to the same member, whose cache has it.
 */
void team_run(Team *team, int items, Task task, void *data);

/* The same, by the caller alone and in order. */
void team_run_alone(int items, Task task, void *data);
