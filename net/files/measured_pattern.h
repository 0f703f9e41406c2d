/* An antenna pattern from an MSI (Planet) file: a gain, a horizontal cut and a vertical one.
 * Immutable and reference-counted. */
#pragma once

#include "core/value.h"
#include "net/files/text.h"

#define PATTERN_MAX_BYTES (16 * MIB)

typedef struct {
    char *label;          /* the file's path, as it was given */
    char *name;           /* the antenna's, or NULL */
    double gain_dbi;      /* at its peak */
    double frequency_ghz; /* NAN if the file gives no single one */
    double tilt_deg;      /* how far below the horizon the vertical cut peaks: the gains already hold this tilt */
    GPtrArray *notes;     /* of text: what the user should be told */
    /* Private. */
    GArray *horizontal, *vertical;
    double front_db;             /* the vertical cut at tilt_deg */
    double rear_db, rear_gap_db; /* the horizontal cut at 180, and how far that is above the vertical one */
    double deepest_db;
} MeasuredPattern;

/* The format does not say which way its horizontal angles run. */
typedef enum { ANGLES_CLOCKWISE, ANGLES_ANTICLOCKWISE } AngleSense;

MeasuredPattern *measured_pattern_read(const char *path, AngleSense sense, GError **error);
MeasuredPattern *measured_pattern_parse(const Text *text, AngleSense sense, GError **error);
MeasuredPattern *measured_pattern_ref(const MeasuredPattern *pattern);
void measured_pattern_unref(MeasuredPattern *pattern);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MeasuredPattern, measured_pattern_unref)

/* A VALUE_PATTERN, with a reference of its own. */
Value *measured_pattern_value(const MeasuredPattern *pattern);

/* Toward a direction `clockwise_deg` from the boresight and `down_deg` below the horizon. Any finite angles will do. */
double measured_pattern_gain_dbi(const MeasuredPattern *pattern, double clockwise_deg, double down_deg);
