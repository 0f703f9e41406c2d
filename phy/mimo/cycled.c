/* Layers that take turns on the virtual antennas (the RAN1 contribution on single and multiple codewords, section 8).
 */
#include "phy/mimo/schemes.h"

/* On tone t, layer m has the (m + t)th of the chosen antennas. One codeword that fills them all has no need to turn. */
static Nti *cycled(int antennas, Mask chosen, int rank, gboolean each_layer_coded, gboolean selected)
{
    int count = 0, at[MAX_ANTENNAS], codewords[NTI_MAX_SYMBOLS];
    g_autoptr(GString) name = g_string_new(NULL);
    g_string_printf(name, "%s-%dtx-r%d%s", each_layer_coded ? "mcw" : "scw", antennas, rank, selected ? "-" : "");
    FOR_EACH_BIT (antenna, chosen) {
        at[count++] = antenna;
        if (selected)
            g_string_append_printf(name, "%d", antenna + 1);
    }
    int length = rank == count && !each_layer_coded ? 1 : count, symbols = length * rank;
    g_autoptr(Matrix) generator = matrix_new(antennas, length * symbols);
    for (int symbol = 0; symbol < symbols; symbol++) {
        int tone = symbol / rank, layer = symbol % rank;
        MATRIX_AT(generator, at[(layer + tone) % count], tone * symbols + symbol) = 1;
        codewords[symbol] = each_layer_coded ? layer : 0;
    }
    return nti_new(generator, 0, length, &(NtiOptions){name->str, .codewords = codewords}, NULL);
}

static void add_cycled(GPtrArray *list, int antennas, int max_rank, gboolean each_layer_coded, gboolean selected)
{
    for (Mask chosen = 1; selected && chosen <= mask_of_first(antennas); chosen++)
        if (mask_count(chosen) <= max_rank)
            scheme_list_add(list, cycled(antennas, chosen, mask_count(chosen), each_layer_coded, TRUE));
    for (int rank = 1; !selected && rank <= MIN(antennas, max_rank); rank++)
        scheme_list_add(list, cycled(antennas, mask_of_first(antennas), rank, each_layer_coded, FALSE));
}

void schemes_add_scw(GPtrArray *list, int antennas, int max_rank)
{
    add_cycled(list, antennas, max_rank, FALSE, FALSE);
}

void schemes_add_mcw(GPtrArray *list, int antennas, int max_rank)
{
    add_cycled(list, antennas, max_rank, TRUE, FALSE);
}

void schemes_add_scw_selection(GPtrArray *list, int antennas, int max_rank)
{
    add_cycled(list, antennas, max_rank, FALSE, TRUE);
}

void schemes_add_mcw_selection(GPtrArray *list, int antennas, int max_rank)
{
    add_cycled(list, antennas, max_rank, TRUE, TRUE);
}
