/* A message as bits, the highest of each field first. The same calls write it and read it, so both ends agree. */
#pragma once

#include <glib.h>

/* All zeros is an empty one. */
typedef struct {
    guint8 *at; /* one to a byte */
    int count, capacity;
} Bits;

typedef struct {
    Bits *written; /* NULL when reading */
    const guint8 *next;
} Wire;

static inline Wire wire_writer(Bits *bits)
{
    bits->count = 0;
    return (Wire){bits, NULL};
}

static inline Wire wire_reader(const Bits *bits)
{
    return (Wire){NULL, bits->at};
}

/* Writes `value`, or reads in its place. Either way it returns what the field holds. */
static inline int wire_field(Wire *wire, int value, int width)
{
    Bits *bits = wire->written;
    int field = 0;
    if (!bits) {
        while (width-- > 0)
            field = field << 1 | *wire->next++;
        return field;
    }
    int count = bits->count;
    bits->count += width;
    if (bits->count > bits->capacity)
        bits->at = g_realloc(bits->at, bits->capacity = MAX(2 * bits->count, 64));
    for (guint8 *at = bits->at; width-- > 0; count++)
        field = field << 1 | (at[count] = value >> width & 1);
    return field;
}

/* In two's complement, and limited to what that holds. */
static inline int wire_signed(Wire *wire, int value, int width)
{
    int half = 1 << (width - 1);
    return (wire_field(wire, CLAMP(value, -half, half - 1), width) ^ half) - half;
}
