/* The schemes of WCDMA and HSPA (Kapinas and Karagiannidis, II-B), symbol by symbol. STTD is in schemes.c. */
#include "phy/mimo/schemes.h"

/* Each antenna has one of two units. */
static void add_in_turn(GPtrArray *list, int symbols, const NtiOptions *options)
{
    g_autoptr(Matrix) generator = matrix_new(2, 2 * symbols);
    MATRIX_AT(generator, 0, 0) = MATRIX_AT(generator, 1, 2 * symbols - 1) = 1;
    scheme_list_add(list, nti_new(generator, 0, 2, options, NULL));
}

/* TS 25.214 7 and 9: the second antenna's weight for each PCI, whose two bits are the signs of its two parts. The
 * second stream has the opposite weight. */
static void add_adaptive_array(GPtrArray *list, const char *family, int streams)
{
    for (int pci = 0; pci < 4; pci++) {
        g_autoptr(Matrix) weights = matrix_new(2, streams);
        for (int stream = 0; stream < streams; stream++) {
            MATRIX_AT(weights, 0, stream) = G_SQRT2 / 2;
            MATRIX_AT(weights, 1, stream) =
                ((pci & 2 ? -0.5 : 0.5) + (pci & 1 ? -0.5 : 0.5) * I) * (stream ? -1.0 : 1.0);
        }
        scheme_list_add(list, scheme_entry(family, pci, weights));
    }
}

void schemes_add_selection(GPtrArray *list, int antennas, int max_rank G_GNUC_UNUSED)
{
    if (antennas != 2 && antennas != 4)
        return;
    for (int antenna = 0; antenna < antennas; antenna++) {
        g_autoptr(Matrix) weights = matrix_new(antennas, 1);
        weights->at[antenna] = 1;
        scheme_list_add(list, scheme_entry("selection", antenna, weights));
    }
}

void schemes_add_hspa(GPtrArray *list)
{
    /* SCTD's units are two spreading codes, which are on the air together and so share the power. */
    add_in_turn(list, 1, &(NtiOptions){.name = "sctd", .power = 0.5});
    add_in_turn(list, 2, &(NtiOptions){.name = "tstd", .in_time = TRUE});
    g_autoptr(Matrix) identity = matrix_identity(2, 1);
    scheme_list_add(list, nti_new(identity, 0, 1, &(NtiOptions){.name = "parc"}, NULL));
    schemes_add_selection(list, 2, 1);
    schemes_add_selection(list, 4, 1);
    add_adaptive_array(list, "txaa", 1);
    add_adaptive_array(list, "dtxaa", 2);
}
