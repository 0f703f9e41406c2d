/* Transmission modes. Each is only a list of schemes, its pilots and the shape of its feedback. */
#pragma once

#include "phy/grid.h"
#include "phy/mimo/nti.h"

#define MODE_NAMES "nti nti-nine tm1 tm2 tm3 tm4 tm5 tm6 tm7 tm8 tm9 tm10 scw mcw scw-selection mcw-selection wimax"
#define UPLINK_MODE_NAMES "nti tm1 tm2 selection wimax collaborative"

typedef struct {
    const char *name;
    void (*families[5])(GPtrArray *list, int antennas, int max_rank);
    const char *antennas; /* the counts that it is defined for (core/words.h) */
    int max_rank;
    gboolean standard;    /* the UE reports RI and PMI as TS 36.213 has them, and no open-loop CQI beside */
    gboolean shared_cqi;  /* one CQI serves all codewords */
    Pilots pilots;        /* of its lowest rank */
    gboolean falls_back;  /* to transmit diversity on the cell's pilots, which is not among its schemes */
    gboolean has_tpmi;    /* its assignments name precoders as TS 36.212 5.3.3.1.5 does, and can send no others */
    gboolean sounds;      /* the eNB finds the beams itself, and the UE reports on the cell's pilots alone */
    gboolean csi_pilots;  /* the UE measures on CSI-RS */
    gboolean coordinates; /* among the cells of a cluster */
    gboolean cancels;     /* its codewords are meant for a receiver that does */
    gboolean stations;    /* each antenna is a station of its own */
    int max_users;        /* of one cell on one PRB; 0 stands for 1 */
} Mode;

/* NULL if no mode has that name. */
const Mode *mode_named(const char *name);
const Mode *uplink_mode_named(const char *name);

/* Its schemes of rank up to `max_rank`, as a GPtrArray of Nti. */
GPtrArray *mode_schemes(const Mode *mode, int antennas, int max_rank, GError **error);
