/* Where each unit of each TRAM of a transmission lies in the grid, and which of a codeword's symbols it carries.
 *
 * TRAMs start on the data elements in order, frequency first. Each further unit takes the free element nearest after
 * the place that its scheme asks for, so none stays empty. For LTE's schemes that is TS 36.211 6.3.5. In the uplink
 * only the symbols of spreading_rows count as data. */
#pragma once

#include "core/planes.h"
#include "phy/layouts.h"
#include "phy/transmission.h"

enum { MAX_ELEMENTS = MAX_PRBS * PRB_SUBCARRIERS * GRID_SYMBOLS };

typedef struct {
    uint16_t symbol, subcarrier; /* of the carrier */
} Element;

typedef struct {
    const Transmission *transmission;
    int elements, trams;
    int whole_trams, last_units;                  /* any TRAMs after the whole ones have only so many units */
    Mask last_symbols;                            /* those of their blocks that are whole */
    Element places[MAX_ELEMENTS + NTI_MAX_UNITS]; /* by TRAM, then unit; a missing unit has some valid place */
    const Nti *by_prb[MAX_PRBS];
    uint8_t vacant[GRID_SYMBOLS][MAX_PRBS * PRB_SUBCARRIERS];
    Tones tones;
} Mapping;

/* `home_antennas` are those of the cell whose pilots the transmission leaves room for. */
void mapping_build(Mapping *mapping, const Grid *grid, int64_t subframe, int home_antennas,
                   const Transmission *transmission);

/* After that, where the layout is not LTE's: moves the places from logical units to the carrier. */
void mapping_lay_out(Mapping *mapping, const Grid *grid, int64_t subframe, int home_antennas, int cell);

static inline int mapping_units(const Mapping *mapping, int tram)
{
    return tram < mapping->whole_trams ? mapping->transmission->schemes[0]->length : mapping->last_units;
}

/* TRAMs with one scheme, a plane's worth at most. */
typedef struct {
    const Nti *nti;
    int count, trams[PLANE_POINTS];
    int scheme, next; /* how far mapping_next_batch has come */
} Batch;

/* Starting from all zeros, gives every TRAM once. FALSE when there are no more. */
gboolean mapping_next_batch(const Mapping *mapping, Batch *batch);

/* Where in its codeword a symbol of each TRAM of a batch stands. Returns how many of them, from the first,
 * send it. */
int mapping_positions(const Mapping *mapping, const Batch *batch, int codeword, int symbol, int positions[]);

/* A codeword as modulation symbols. */
typedef struct {
    float *re, *im;
} Stream;

/* Two planes for each symbol of the scheme, of which those of `codewords` are written. */
void mapping_load(const Mapping *mapping, const Batch *batch, Mask codewords, const Stream streams[], Plane values[]);

/* Makes an array hold at least `count` elements, and gives them. */
static inline void *room_for(GArray *array, size_t count)
{
    if (array->len < count)
        g_array_set_size(array, count);
    return array->data;
}
