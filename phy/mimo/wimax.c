/* The schemes of IEEE 802.16e that mix their symbols (Chae et al.). Matrices A, B and C are in schemes.c. */
#include "phy/mimo/schemes.h"
#include "phy/mimo/tram.h"

enum { SYMBOLS = 4, TXAA_PHASES = 8 };

/* Matrix A on the symbols that `mixing` makes: two Alamouti blocks, each with its own two antennas and subcarrier. */
static Nti *mixed_alamouti(const char *name, const Matrix *mixing)
{
    static const Placement placement[] = {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {1, 1, 0}};
    g_autoptr(Tram) tram = tram_new(SYMBOLS, SYMBOLS, SYMBOLS);
    for (int mixed = 0; mixed < SYMBOLS; mixed++)
        for (int symbol = 0; symbol < SYMBOLS; symbol++) {
            double complex weight = MATRIX_AT(mixing, mixed, symbol);
            tram_add(tram, mixed, mixed & ~1, symbol, FALSE, weight);
            tram_add(tram, mixed ^ 1, mixed | 1, symbol, TRUE, mixed % 2 ? -conj(weight) : conj(weight));
        }
    return tram_pack(tram, &(NtiOptions){.name = name, .placement = placement}, NULL);
}

/* 3.2.3 and 3.2.4. */
Nti *scheme_fdfr(const char *name, double theta1_deg, double theta2_deg)
{
    g_autoptr(Matrix) mixing = matrix_new(SYMBOLS, SYMBOLS);
    for (int mixed = 0; mixed < SYMBOLS; mixed++) {
        MATRIX_AT(mixing, mixed, 2 * (mixed % 2)) = 1;
        MATRIX_AT(mixing, mixed, 2 * (mixed % 2) + 1) = phasor((mixed < 2 ? theta1_deg : theta2_deg) / 360);
    }
    return mixed_alamouti(name, mixing);
}

/* 3.2.1: each mixed symbol on its own antenna and subcarrier, or else in matrix A. */
static void add_vandermonde(GPtrArray *list)
{
    g_autoptr(Matrix) mixing = matrix_new(SYMBOLS, SYMBOLS);
    g_autoptr(Matrix) diagonal = matrix_new(SYMBOLS, SYMBOLS * SYMBOLS);
    for (int mixed = 0; mixed < SYMBOLS; mixed++)
        for (int symbol = 0; symbol < SYMBOLS; symbol++)
            MATRIX_AT(diagonal, mixed, mixed * SYMBOLS + symbol) = MATRIX_AT(mixing, mixed, symbol) =
                phasor(symbol * (mixed + 0.25) / SYMBOLS);
    scheme_list_add(list, nti_new(diagonal, 0, SYMBOLS, &(NtiOptions){.name = "vandermonde"}, NULL));
    scheme_list_add(list, mixed_alamouti("vandermonde-alamouti", mixing));
}

/* 3.1.1, with w0 = 1. The paper does not give its quantiser. Ours has eight phases, in Gray's order. */
static void add_adaptive_array(GPtrArray *list)
{
    for (int index = 0; index < TXAA_PHASES; index++) {
        int step = index ^ index >> 1 ^ index >> 2;
        g_autoptr(Matrix) weights = matrix_from(2, 1, (double complex[]){1, phasor((double)step / TXAA_PHASES)});
        scheme_list_add(list, scheme_entry("wimax-txaa", index, weights));
    }
}

void schemes_add_wimax(GPtrArray *list)
{
    scheme_list_add(list, scheme_fdfr("fdfr", 45, 225));
    add_vandermonde(list);
    add_adaptive_array(list);
}
