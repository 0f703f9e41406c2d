/* Entries whose precoders come from directions and not from an index: their rank, and the outlook that follows. */
#pragma once

#include "mac/user.h"

Target steering_target(const User *user, const Directions *directions, int band, int rank, float freshness);

/* Adds, for each layer of that rank, the mean of log(1 + SINR) in a band. */
typedef void (*Judge)(const void *data, int band, int rank, float logs[]);

/* The SINR that carries as much as those whose logs have this mean. */
float steering_equal_db(float mean_log);

/* Fills in the entry with the highest rate, and its SINR in each band. */
void steering_choose_rank(const User *user, Judge judge, const void *data, Report *report);

/* Completes a report that has those, its time and the SINR of diversity, from the outlook's directions, and hears it.
 */
void steering_hear(User *user, Report *report);

/* The eNB does the UE's work. The UE's report on transmit diversity, each CQI of which speaks for so many groups, gives
 * the sounding its scale. */
void steering_from_sounding(User *user, const Directions *sounded, Time measured, const Report *diversity, int groups);
