#pragma once

/* The low `count` bits of `value`, in reverse. */
static inline int bits_reversed(int value, int count)
{
    int reversed = 0;
    for (int bit = 0; bit < count; bit++)
        reversed = reversed << 1 | (value >> bit & 1);
    return reversed;
}
