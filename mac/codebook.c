#include "mac/codebook.h"

#include <string.h>

static gboolean same_family(const Nti *a, const Nti *b)
{
    return a->length == b->length && a->symbols == b->symbols && a->block_count == b->block_count &&
           memcmp(a->codeword_symbols, b->codeword_symbols, sizeof a->codeword_symbols) == 0 &&
           memcmp(a->blocks, b->blocks, sizeof a->blocks) == 0 &&
           memcmp(a->placement, b->placement, sizeof a->placement) == 0;
}

static gboolean same_beam(const Nti *a, int a_symbol, const Nti *b, int b_symbol)
{
    double complex product = 0;
    double a_power = 0, b_power = 0;
    for (int antenna = 0; antenna < a->antennas; antenna++) {
        product += conj(nti_weight(a, 0, antenna, a_symbol)) * nti_weight(b, 0, antenna, b_symbol);
        a_power += squared_magnitude(nti_weight(a, 0, antenna, a_symbol));
        b_power += squared_magnitude(nti_weight(b, 0, antenna, b_symbol));
    }
    return squared_magnitude(product) > 0.999999 * a_power * b_power;
}

/* Whether `part` has one codeword, on just the beams of one of the several codewords of `whole`. */
static gboolean is_nested(const Nti *part, const Nti *whole, int codeword)
{
    if (part->length > 1 || whole->length > 1 || part->codewords > 1 || whole->codewords == 1 ||
        part->symbols != mask_count(whole->codeword_symbols[codeword]))
        return FALSE;
    int own = 0;
    FOR_EACH_BIT (symbol, whole->codeword_symbols[codeword])
        if (!same_beam(part, own++, whole, symbol))
            return FALSE;
    return TRUE;
}

static int find_nested(const GPtrArray *schemes, const Nti *whole, int codeword)
{
    for (guint i = 0; i < schemes->len; i++)
        if (is_nested(schemes->pdata[i], whole, codeword))
            return (int)i;
    return -1;
}

static char *unique_name(const Codebook *codebook, int index, const char *name)
{
    int namesakes = 0;
    for (int i = 0; i < index; i++)
        namesakes += g_str_equal(codebook->entries[i].nti->name, name);
    return namesakes ? g_strdup_printf("%s#%d", name, namesakes + 1) : g_strdup(name);
}

static void describe(Codebook *codebook, int index, const GPtrArray *schemes)
{
    Entry *entry = &codebook->entries[index];
    const Nti *nti = schemes->pdata[index];
    *entry = (Entry){nti_ref(nti), unique_name(codebook, index, nti->name), .open_loop = nti->length > 1};
    for (int codeword = 0; codeword < nti->codewords; codeword++) {
        entry->layers[codeword] = (double)mask_count(nti->codeword_symbols[codeword]) / nti->length;
        entry->nested[codeword] = find_nested(schemes, nti, codeword);
    }
    int relative = 0;
    while (!same_family(codebook->entries[relative].nti, nti))
        relative++;
    entry->family = relative == index ? codebook->families++ : codebook->entries[relative].family;
}

Codebook *codebook_new(const GPtrArray *schemes, const Mode *mode)
{
    Codebook *codebook = g_new0(Codebook, 1);
    codebook->count = schemes->len;
    codebook->entries = g_new0(Entry, schemes->len);
    codebook->shared_cqi = mode && mode->shared_cqi;
    for (int i = 0; i < codebook->count; i++) {
        describe(codebook, i, schemes);
        codebook->max_codewords = MAX(codebook->max_codewords, codebook->entries[i].nti->codewords);
        codebook->adds_open_loop |= codebook->entries[i].open_loop && !(mode && mode->standard);
    }
    return codebook;
}

void codebook_free(Codebook *codebook)
{
    for (int i = 0; i < codebook->count; i++) {
        nti_unref(codebook->entries[i].nti);
        g_free(codebook->entries[i].name);
    }
    g_free(codebook->entries);
    g_free(codebook);
}
