/* A message as bits, the highest of each field first. The same calls write it and read it, so both ends agree. */
#pragma once

#include <glib.h>

typedef struct {
    GByteArray *bits; /* one to a byte */
    int at;
    gboolean reading;
} Wire;

static inline Wire wire_writer(GByteArray *bits)
{
    return (Wire){g_byte_array_set_size(bits, 0), 0, FALSE};
}

static inline Wire wire_reader(GByteArray *bits)
{
    return (Wire){bits, 0, TRUE};
}

/* Writes `value`, or reads in its place. Either way it returns what the field holds. */
static inline int wire_field(Wire *wire, int value, int width)
{
    if (!wire->reading)
        g_byte_array_set_size(wire->bits, wire->at + width);
    int field = 0;
    for (guint8 *bit = wire->bits->data + wire->at; width-- > 0; bit++, wire->at++) {
        *bit = wire->reading ? *bit : value >> width & 1;
        field = field << 1 | *bit;
    }
    return field;
}

/* In two's complement, and limited to what that holds. */
static inline int wire_signed(Wire *wire, int value, int width)
{
    int half = 1 << (width - 1);
    return (wire_field(wire, CLAMP(value, -half, half - 1), width) ^ half) - half;
}
