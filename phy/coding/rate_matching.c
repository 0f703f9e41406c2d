#include "phy/coding/rate_matching.h"

enum { COLUMNS = 32 };

/* TS 36.212 Table 5.1.4-1. */
static const uint8_t column_order[COLUMNS] = {0, 16, 8, 24, 4, 20, 12, 28, 2, 18, 10, 26, 6, 22, 14, 30,
                                              1, 17, 9, 25, 5, 21, 13, 29, 3, 19, 11, 27, 7, 23, 15, 31};

static int row_count(CodeBlock block)
{
    return (code_block_stream_bits(block) + COLUMNS - 1) / COLUMNS;
}

/* The bit of the codeword that the sub-block interleaver of `stream` puts out at `column` and `row`, or -1. */
static int source_bit(CodeBlock block, int stream, int column, int row)
{
    int length = code_block_stream_bits(block), cells = COLUMNS * row_count(block);
    int cell = column_order[column] + COLUMNS * row + (stream == 2);
    int bit = (cell == cells ? 0 : cell) - (cells - length);
    return bit < (stream == 2 ? 0 : block.filler) ? -1 : stream * length + bit;
}

static uint16_t *append_streams(CodeBlock block, int first, int last, uint16_t *order)
{
    for (int column = 0; column < COLUMNS; column++)
        for (int row = 0; row < row_count(block); row++)
            for (int stream = first; stream <= last; stream++) {
                int bit = source_bit(block, stream, column, row);
                if (bit >= 0)
                    *order++ = bit;
            }
    return order;
}

void rate_matching_order(CodeBlock block, uint16_t *order)
{
    append_streams(block, 1, 2, append_streams(block, 0, 0, order));
}

/* How many of the matrix's first `cells` cells, counted row by row, lie in the first `columns` columns read out. */
static int cells_within(int cells, int columns)
{
    int count = cells / COLUMNS * columns;
    for (int column = 0; column < columns; column++)
        count += column_order[column] < cells % COLUMNS;
    return count;
}

int rate_matching_start(CodeBlock block, int rv)
{
    int rows = row_count(block), dummies = COLUMNS * rows - code_block_stream_bits(block);
    int columns = 2 + 24 * rv; /* k0 of 5.1.4.1.2, over the number of rows */
    if (columns <= COLUMNS)
        return columns * rows - cells_within(dummies + block.filler, columns);
    /* The third stream is read one cell later than the others, so one dummy less comes before its data. */
    int pairs = (columns - COLUMNS) / 2;
    return code_block_systematic_bits(block) + 2 * pairs * rows - cells_within(dummies + block.filler, pairs) -
           cells_within(dummies - 1, pairs);
}
