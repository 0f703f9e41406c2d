/* A hexagonal grid of sites, with or without wrap-around, or a hall. x points east and y north. */
#pragma once

#include <glib.h>

#include "core/random.h"

#define LAYOUT_NAMES "hex none hall sites"
enum { LAYOUT_HEX, LAYOUT_NONE, LAYOUT_HALL, LAYOUT_SITES };

typedef struct {
    double x_m, y_m;
} Point;

/* The central site is at the origin, and its neighbours at bearings 0, 60, ... degrees. */
typedef struct {
    int rings;
    double isd_m, min_distance_m;
    gboolean wraps;
} HexGrid;

int hex_site_count(const HexGrid *grid);

/* Site 0 is the central one; the others follow ring by ring, clockwise from the north. */
Point hex_site(const HexGrid *grid, int index);

/* Uniform over the sites' hexagons, less the discs of the minimum distance. */
Point hex_drop(const HexGrid *grid, Random *random);

/* From `from` to `to`, or with wrap-around to the nearest copy of `to`. */
Point hex_displacement(const HexGrid *grid, Point from, Point to);

/* Whether a point lies so far outside the grid that wrap-around takes it for another one inside. */
gboolean hex_folds(const HexGrid *grid, Point point);

/* With wrap-around, the copy of a point that lies in the grid. */
Point hex_fold(const HexGrid *grid, Point point);

/* How a kind of layout places its sites and drops its UEs. */
typedef struct {
    int (*site_count)(const HexGrid *grid);
    Point (*site)(const HexGrid *grid, int index);
    Point (*drop)(const HexGrid *grid, Random *random);
} LayoutShape;

/* NULL for a kind that has no regular shape. The hall is the office of TR 38.901 Table 7.2-2, centred on the origin:
 * two rows of six sites that run east. Of the grid it takes only the distances. */
const LayoutShape *layout_shape(int kind);
