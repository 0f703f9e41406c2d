/* What stands between an eNB and a UE: whether there is a line of sight, and the building or car around the UE. */
#pragma once

#include "core/random.h"
#include "phy/channel/deployment.h"

#define SIGHT_NAMES "random by-place always never"
typedef enum { SIGHT_RANDOM, SIGHT_BY_PLACE, SIGHT_ALWAYS, SIGHT_NEVER } SightRule;

#define OFFICE_NAMES "open mixed"
typedef enum { OFFICE_OPEN, OFFICE_MIXED } Office;

typedef struct {
    Deployment deployment;
    SightRule rule;
    Office office; /* of InH */
} Sight;

/* `outdoor_m` is the ground distance as far as the UE's wall. */
double sight_probability(const Sight *sight, double outdoor_m, double ue_height_m);
double sight_decorrelation_m(const Sight *sight);

/* C(d, h) of TR 38.901 Table 7.4.1-1, note 1: how much a UE on a high floor sees over the roofs in UMa. */
double sight_over_roofs(double ground_m, double ue_height_m);

typedef struct {
    Deployment deployment;
    double frequency_ghz, high_loss_share, in_car_share;
} Buildings;

/* Where a UE is, by TR 38.901 Table 7.2-1 and 7.4.3. All zero in the open. */
typedef struct {
    gboolean indoor;
    int floor; /* 0 at the ground */
    double depth_m, loss_db;
} Shelter;

#define FLOOR_HEIGHT_M 3.0

Shelter shelter_draw(const Buildings *buildings, double indoor_share, Random *random);
