/* Antenna arrays: where their ports are, how they are polarised, and their gain and field toward a direction. */
#pragma once

#include <glib.h>

#include "phy/channel/pattern.h"

#define POLARISATION_NAMES "vertical cross vertical-horizontal"
typedef enum { POLARISATION_VERTICAL, POLARISATION_CROSS, POLARISATION_VERTICAL_HORIZONTAL } Polarisation;

/* Away from a node: a compass bearing, and the angle below the horizon. */
typedef struct {
    double bearing_deg, down_deg;
} Direction;

/* Ports are numbered slant by slant, then row by row from the bottom, and last from left to right as seen from behind.
 * So the halves of a cross-polarised array are its two slants, as LTE's codebooks expect. */
typedef struct {
    int slants, rows, columns;
} Panel;

static inline int panel_ports(Panel panel)
{
    return panel.slants * panel.rows * panel.columns;
}

/* Spacings are in wavelengths. */
typedef struct {
    Panel panel;
    Polarisation polarisation;
    double spacing, row_spacing;
    int elements; /* in a column behind each port, fed for the pattern's tilt */
    double element_spacing;
    Pattern pattern; /* of one element */
    double azimuth_deg, mechanical_tilt_deg;
} Array;

gboolean array_equal(const Array *a, const Array *b);

/* The same kind of array with another number of ports, such as those that a UE transmits on. It keeps its second
 * slant and its rows only where the ports fill them. */
Array array_with_ports(const Array *array, int ports);

/* Of each port, with both polarisations together. */
double array_gain_dbi(const Array *array, Direction direction);

/* The share of a port's power that is vertically polarised, as a mean over the ports. */
double array_vertical_share(const Array *array, Direction direction);

/* Toward one direction. */
typedef struct {
    double field[2][2];            /* of each slant: its zenith and azimuth components, with the gain */
    double across_turns, up_turns; /* the lead in phase of the next column, and of the next row */
} Steering;

Steering array_steering(const Array *array, Direction direction);
