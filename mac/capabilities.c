#include "mac/capabilities.h"

#include <string.h>

#include "core/error.h"
#include "core/words.h"

/* The first three are the upper bits of their values in Table 296. */
typedef enum { DIVERSITY, MULTIPLEXING, HYBRID, WEIGHTED } Kind;
enum { MODE_BITS = 4 };

static const char *names_of(int type)
{
    return type == TLV_DEMODULATOR ? DEMODULATOR_NAMES : MODULATOR_NAMES;
}

gboolean capabilities_encode(int type, const char *text, uint8_t field[TLV_BYTES], GError **error)
{
    g_auto(GStrv) words = g_strsplit_set(text, " ,", -1);
    g_autofree char *joined = g_strjoinv("", words);
    if (strlen(joined) == (size_t)2 * TLV_BYTES && strspn(joined, "0123456789abcdefABCDEF") == strlen(joined)) {
        for (size_t i = 0; i < TLV_BYTES; i++)
            field[i] = (uint8_t)(g_ascii_xdigit_value(joined[2 * i]) << 4 | g_ascii_xdigit_value(joined[2 * i + 1]));
        return TRUE;
    }
    memcpy(field, (uint8_t[]){(uint8_t)type, 1, 0}, TLV_BYTES);
    for (char **word = words; *word; word++) {
        int bit = **word ? words_index(names_of(type), *word) : 0;
        if (bit < 0)
            return refuse(
                error, "'%s' is no capability; give some of \"%s\", or the field's three bytes, such as \"%x 01 03\"",
                *word, names_of(type), type);
        field[2] |= **word ? 1 << bit : 0;
    }
    return TRUE;
}

int capabilities_decode(int type, const uint8_t field[TLV_BYTES], GError **error)
{
    int bits = type == TLV_DEMODULATOR ? 7 : 2;
    if (field[0] != type || field[1] != 1)
        refuse(error, "the field has type %d and length %d; this one has type %d and length 1", field[0], field[1],
               type);
    else if (field[2] >> bits)
        refuse(error, "bits %d and up of the value are reserved, and must be zero", bits);
    else
        return field[2];
    return -1;
}

static int antennas_used(const Nti *nti, Mask symbols)
{
    int used = 0;
    for (int antenna = 0; antenna < nti->antennas; antenna++) {
        gboolean sends = FALSE;
        for (int unit = 0; unit < nti->length; unit++)
            FOR_EACH_BIT (symbol, symbols)
                sends |= cabs(nti_weight(nti, unit, antenna, symbol)) > 1e-9;
        used += sends;
    }
    return used;
}

static Kind kind_of(const Nti *nti)
{
    int antennas = antennas_used(nti, mask_of_first(nti->symbols));
    if (nti->length == 1 && nti->antennas > 1 && (nti->symbols == 1 || antennas_used(nti, 1) > 1))
        return WEIGHTED;
    return nti_rank(nti) <= 1 ? DIVERSITY : nti_rank(nti) < antennas ? HYBRID : MULTIPLEXING;
}

static const char *need_of(const Nti *nti)
{
    int antennas = antennas_used(nti, mask_of_first(nti->symbols));
    Kind kind = kind_of(nti);
    if (antennas == 1)
        return NULL;
    if (kind == WEIGHTED)
        return nti->symbols == 1 ? "weights" : "svd";
    if (kind == HYBRID)
        return "hybrid";
    return kind == DIVERSITY ? (antennas > 2 ? "td4" : "td2") : (antennas > 2 ? "sm4" : "sm2");
}

const char *capabilities_lack(int type, int value, const Nti *nti)
{
    const char *need = need_of(nti);
    int bit = need ? words_index(names_of(type), need) : -1;
    return bit >= 0 && value >> bit & 1 ? NULL : need;
}

int mode_selection_code(Wire *wire, const Codebook *codebook, gboolean adjacent, int entry)
{
    int counts[WEIGHTED + 1] = {0}, place = 0;
    Kind kind = kind_of(codebook->entries[entry].nti);
    for (int i = 0; i < codebook->count; i++) {
        place = i == entry ? counts[kind] : place;
        counts[kind_of(codebook->entries[i].nti)]++;
    }
    gboolean both = counts[WEIGHTED] > 0 && counts[WEIGHTED] < codebook->count;
    gboolean weighted = both ? wire_field(wire, kind == WEIGHTED, 1) : counts[WEIGHTED] > 0;
    kind = weighted ? WEIGHTED : (Kind)(wire_field(wire, (int)kind << 1 | adjacent, MODE_BITS) >> 1 & WEIGHTED);
    place = wire_field(wire, place, bits_for(counts[kind]));
    for (entry = 0; kind_of(codebook->entries[entry].nti) != kind || place-- > 0;)
        entry++;
    return entry;
}
