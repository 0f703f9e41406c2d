#include "phy/control/convolutional.h"

#include <glib.h>
#include <math.h>
#include <string.h>

/* A state is the last six bits, the newest lowest. */
enum { STATES = 1 << CONVOLUTIONAL_MEMORY, HALF = STATES / 2, COLUMNS = 32 };

/* 133, 171 and 165 in octal, reversed so that the newest bit is lowest. */
static const unsigned GENERATORS[CONVOLUTIONAL_STREAMS] = {0x6D, 0x4F, 0x57};

static int output(unsigned window, int stream)
{
    return __builtin_parity(window & GENERATORS[stream]);
}

void convolutional_encode(const uint8_t bits[], int size, uint8_t codeword[])
{
    unsigned window = 0;
    for (int k = size - CONVOLUTIONAL_MEMORY; k < size; k++)
        window = window << 1 | bits[k];
    for (int k = 0; k < size; k++) {
        window = window << 1 | bits[k];
        for (int stream = 0; stream < CONVOLUTIONAL_STREAMS; stream++)
            codeword[stream * size + k] = output(window, stream);
    }
}

/* Of the branch from each of the lower states on a 0. */
typedef struct {
    float of_stream[CONVOLUTIONAL_STREAMS][HALF];
} Signs;

static inline float gain_of(const Signs *signs, const float soft[], int size, int j)
{
    return signs->of_stream[0][j] * soft[0] + signs->of_stream[1][j] * soft[size] +
           signs->of_stream[2][j] * soft[2 * size];
}

/* Every generator has both end taps, so the four branches of a butterfly differ only in sign. */
static void advance(const Signs *signs, const float soft[], int size, const float before[], float after[])
{
    float next[STATES]; /* which nothing can alias, so that the loop is vectorised */
    for (int j = 0; j < HALF; j++) {
        float gain = gain_of(signs, soft, size, j);
        float lower_0 = before[j] + gain, upper_0 = before[HALF + j] - gain;
        float lower_1 = before[j] - gain, upper_1 = before[HALF + j] + gain;
        next[2 * j] = MAX(lower_0, upper_0);
        next[2 * j + 1] = MAX(lower_1, upper_1);
    }
    memcpy(after, next, sizeof next);
}

static int highest(const float metrics[])
{
    int best = 0;
    for (int state = 1; state < STATES; state++)
        best = metrics[state] > metrics[best] ? state : best;
    return best;
}

typedef struct {
    Signs signs;
    float metrics[CONVOLUTIONAL_MAX_BITS + 1][STATES];
} Trellis;

/* From one state, or with -1 from any. Returns the metrics at the end. */
static const float *run(Trellis *trellis, const float soft[], int size, int start)
{
    for (int state = 0; state < STATES; state++)
        trellis->metrics[0][state] = start < 0 || state == start ? 0 : -INFINITY;
    for (int k = 0; k < size; k++)
        advance(&trellis->signs, soft + k, size, trellis->metrics[k], trellis->metrics[k + 1]);
    return trellis->metrics[size];
}

static void trace_back(const Trellis *trellis, const float soft[], int size, int state, uint8_t bits[])
{
    for (int k = size - 1; k >= 0; k--) {
        int lower = state / 2;
        bits[k] = state % 2;
        float gain = gain_of(&trellis->signs, soft + k, size, lower) * (bits[k] ? -1.0F : 1.0F);
        state = trellis->metrics[k][HALF + lower] - gain > trellis->metrics[k][lower] + gain ? HALF + lower : lower;
    }
}

/* The best path into a state from anywhere bounds the best one from that same state. So states are tried in the order
 * of their bounds, until none is left that could win. */
void convolutional_decode(const float soft[], int size, uint8_t bits[])
{
    g_assert(size >= CONVOLUTIONAL_MEMORY && size <= CONVOLUTIONAL_MAX_BITS);
    Trellis trellis;
    for (int stream = 0; stream < CONVOLUTIONAL_STREAMS; stream++)
        for (int j = 0; j < HALF; j++)
            trellis.signs.of_stream[stream][j] = output(2 * j, stream) ? -1.0F : 1.0F;
    float bounds[STATES], best = -INFINITY;
    memcpy(bounds, run(&trellis, soft, size, -1), sizeof bounds);
    for (int state = highest(bounds); bounds[state] > best; state = highest(bounds)) {
        float metric = run(&trellis, soft, size, state)[state];
        if (metric > best)
            trace_back(&trellis, soft, size, state, bits);
        best = MAX(best, metric);
        bounds[state] = -INFINITY;
    }
}

void convolutional_interleave(int count, uint16_t order[])
{
    /* TS 36.212 Table 5.1.4-2. */
    static const uint8_t columns[COLUMNS] = {1, 17, 9, 25, 5, 21, 13, 29, 3, 19, 11, 27, 7, 23, 15, 31,
                                             0, 16, 8, 24, 4, 20, 12, 28, 2, 18, 10, 26, 6, 22, 14, 30};
    int dummies = (COLUMNS - count % COLUMNS) % COLUMNS;
    for (int column = 0; column < COLUMNS; column++)
        for (int input = columns[column] - dummies; input < count; input += COLUMNS)
            if (input >= 0)
                *order++ = input;
}

void convolutional_buffer(int size, uint16_t order[])
{
    convolutional_interleave(size, order);
    for (int place = size; place < CONVOLUTIONAL_STREAMS * size; place++)
        order[place] = order[place - size] + size;
}
