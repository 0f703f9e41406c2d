/* The UE's side of feedback: it tries every entry of its codebook on the channel, and reports the best. */
#pragma once

#include "mac/codebook.h"
#include "mac/cqi.h"
#include "mac/report.h"
#include "phy/phy.h"

typedef struct CsiMeter CsiMeter;

/* All that it is given outlives it. */
CsiMeter *csi_meter_new(const Air *air, const ReportFormat *format, const CqiScale *scale, const PhySetup *setup);
void csi_meter_free(CsiMeter *meter);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(CsiMeter, csi_meter_free)

/* Fills in all but the time. The UE takes every SINR to be `error_db` higher than it is. */
void csi_measure(CsiMeter *meter, const Codebook *codebook, const Scene *scene, const Ether *ether, double error_db,
                 Report *report);
