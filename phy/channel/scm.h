/* The spatial channel model of TR 25.996, and the link models with fixed paths that its extension (SCME) gave.
 *
 * Both have azimuths only. Their rays leave the eNB at the direct line's elevation, so that its vertical pattern
 * counts, and reach the UE level. */
#pragma once

#include "phy/channel/rays.h"

SpreadStatistics scm_statistics(Deployment deployment, Span span);
void scm_draw(const Situation *situation, Random *random, Rays *rays);

/* The tabled paths, turned so that at each end their mean lies on the direct line. */
void scme_draw(const Situation *situation, Random *random, Rays *rays);

/* Those means in the table, from each array's broadside. */
void scme_mean_angles(Deployment deployment, double *enb_deg, double *ue_deg);
