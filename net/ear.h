/* A cell as a receiver: whom it hears in this subframe, and the scenes that the PHY makes of that. */
#pragma once

#include "net/voice.h"

typedef struct {
    const Ue *ue;
    const Reach *reach;
    int first_prb, last_prb;
} Heard;

/* Planes are by PRB, over the noise, and without fading. */
typedef struct Ear {
    Plane white;                /* from the UEs that do not reach it through a matrix */
    Plane other;                /* from all UEs of other cells */
    Plane usual[SUBFRAME_SETS]; /* running means of that */
    Roster roster;
    Receiver receiver;
    int points, cells[MAX_POINTS]; /* that receive its UEs; itself first */
    GArray *heard;
} Ear;

Ear *ear_new(const Side *side);
void ear_free(Ear *ear);

/* What scenes point to. */
typedef struct {
    Plane white[MAX_POINTS];
    Scene common;
    const Ear *ear;
    GArray *paths;
} Stage;

enum { FOR_GRANTS = -1 };

/* For the scenes of one cell's grants, or of its soundings, which meet the usual interference of one set of subframes
 * as white noise. */
void stage_set(Stage *stage, const Network *network, const Enb *enb, int set);

/* With no `transmission`, of a sounding. It is good until the next call. */
Scene stage_scene(Stage *stage, const Ue *ue, const Transmission *transmission);
