/* Antenna patterns of eNBs. */
#pragma once

#define PATTERN_NAMES "3gpp-2d 3gpp-3d omni"
typedef enum { PATTERN_3GPP_2D, PATTERN_3GPP_3D, PATTERN_OMNI } PatternKind;

typedef struct {
    PatternKind kind;
    double gain_dbi; /* at its peak */
    double tilt_deg; /* electrical, downward */
} Pattern;

/* With its usual gain and tilt. */
Pattern pattern_of_kind(PatternKind kind);

/* Toward a direction `clockwise_deg` from the boresight and `down_deg` below the horizon. */
double pattern_gain_dbi(const Pattern *pattern, double clockwise_deg, double down_deg);
