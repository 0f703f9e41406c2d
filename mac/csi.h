/* The UE's side of feedback: it tries every entry of its codebook on the channel, and reports the best. */
#pragma once

#include "mac/report.h"
#include "phy/phy.h"

typedef struct CsiMeter CsiMeter;

/* All that it is given outlives it. */
CsiMeter *csi_meter_new(const Air *air, const CqiScale *scale, const PhySetup *setup);
void csi_meter_free(CsiMeter *meter);

/* Looks at the channel, for one call below, on `prbs` in place of the air interface's if they are given. The UE takes
 * every SINR to be `error_db` higher than it is. */
void csi_look(CsiMeter *meter, const Scene *scene, const Ether *ether, const uint8_t prbs[], double error_db);

/* What an earlier message has fixed, by an entry that has it. */
typedef struct {
    enum { FIXES_NOTHING, FIXES_RANK, FIXES_ENTRY } fixes; /* the rank comes with i1 */
    int entry;
} Premise;

/* Fills in all but the time. The best band is that of `part`, if the format has parts. */
void csi_report(CsiMeter *meter, const Codebook *codebook, const ReportFormat *format, Premise premise, int part,
                Report *report);

/* H^H Q^-1 H over all the antennas of the serving transmitter, as the UE takes it to be, at points across the band. */
typedef struct {
    const Plane *planes; /* packed */
    int points, group_points;
    double scale;
} MatchedChannel;

MatchedChannel csi_matched_channel(CsiMeter *meter);
