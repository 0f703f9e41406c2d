/* The spatial models by name, and the geometry of a link that has no network around it. */
#pragma once

#include "phy/channel/rays.h"

/* They follow FADING_NAMES in a list of all models. */
#define SPATIAL_NAMES                                                            \
    "scm-urban-macro scm-urban-macro-15 scm-suburban-macro scm-urban-micro "     \
    "scme-urban-macro scme-urban-macro-15 scme-suburban-macro scme-urban-micro " \
    "38.901 38.901-uma 38.901-umi 38.901-rma 38.901-inh direct-ray"

typedef enum { SPATIAL_NONE, SPATIAL_SCM, SPATIAL_SCME, SPATIAL_38901, SPATIAL_DIRECT } SpatialFamily;

typedef struct {
    SpatialFamily family;
    Deployment deployment; /* none for plain "38.901", which leaves it to the path loss */
} SpatialModel;

/* By its place in SPATIAL_NAMES; none for -1. */
SpatialModel spatial_model_at(int index);

void spatial_draw(SpatialFamily family, const Situation *situation, Random *random, Rays *rays);

/* All that a link's fading follows from, but for its phases. */
typedef struct {
    Rays rays;
    Array enb, ue;
    double heading_deg; /* of the UE's travel */
} Geometry;

/* The eNB faces north. An angle that is NAN is left to the model: SCME has its tables' angles, and otherwise the UE is
 * anywhere in a sector of 120 degrees, facing and heading anywhere. */
typedef struct {
    SpatialModel model;
    double frequency_ghz;
    Span span;
    double sight_probability, bearing_deg, heading_deg;
    Array enb, ue;
} LoneLink;

void lone_link_draw(const LoneLink *link, Random *random, Geometry *geometry);
