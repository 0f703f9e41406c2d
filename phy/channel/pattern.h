/* Antenna patterns of eNBs, or of their elements. */
#pragma once

#define PATTERN_NAMES "3gpp-2d 3gpp-3d omni 38.901"
typedef enum { PATTERN_MEASURED = -1, PATTERN_3GPP_2D, PATTERN_3GPP_3D, PATTERN_OMNI, PATTERN_38901 } PatternKind;

/* These are of one element, which can stand in a column; the others are of a whole antenna. */
#define ELEMENT_NAMES "omni 38.901"
static inline int pattern_is_element(PatternKind kind)
{
    return kind == PATTERN_OMNI || kind == PATTERN_38901;
}

/* A measured pattern, with its peak at 0 dB on the horizon. */
typedef struct {
    double (*gain_db)(const void *data, double clockwise_deg, double down_deg);
    const void *data;
} PatternShape;

typedef struct {
    PatternKind kind;
    double gain_dbi;    /* at its peak */
    double tilt_deg;    /* electrical, downward: of a 3D or measured pattern, or of a column of elements */
    PatternShape shape; /* of a measured one */
} Pattern;

/* With its usual gain and tilt. */
Pattern pattern_of_kind(PatternKind kind);

/* Toward a direction `clockwise_deg` from the boresight and `down_deg` below the horizon. */
double pattern_gain_dbi(const Pattern *pattern, double clockwise_deg, double down_deg);
