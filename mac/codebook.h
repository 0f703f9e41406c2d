/* The schemes that one eNB may send to one UE, with what the MAC needs to know of their structure. */
#pragma once

#include "mac/air.h"
#include "phy/mimo/modes.h"

typedef struct {
    Nti *nti;
    char *name;                   /* the scheme's, made unique */
    double layers[MAX_CODEWORDS]; /* each codeword's symbols per resource element */
    int family;                   /* entries of one family differ only in their weights, and may share a transmission */
    int pmi;                      /* its place in that */
    gboolean open_loop;           /* it spreads over several units, and so does not rest on one precoder being right */
    gboolean suggestible;         /* the UE may report it */
    gboolean steered;             /* it stands for precoders of its shape that are computed on the spot */
    Pilots pilots;
    float elements; /* for data in a PRB, over those that the cell's pilots alone leave */
    /* For each codeword, an entry of lower rank that sends its beams and no others, or -1. */
    int nested[MAX_CODEWORDS];
    /* The entry that must take a codeword which has no other beside it, or -1 if the others may be left blank. */
    int alone[MAX_CODEWORDS];
    /* Where decoded codewords are blanked: the scheme whose power is all in this codeword and the later ones. */
    Nti *boosted[MAX_CODEWORDS];
} Entry;

/* With eight ports a PMI is i1 * seconds + i2, of which i1 holds for the whole band. Otherwise `seconds` is `size`. */
typedef struct {
    int first, size, seconds;
} Family;

/* How the eNB learns where to send. */
typedef enum { KNOWS_INDEX, KNOWS_SOUNDING, KNOWS_EXPLICITLY } Knowledge;

typedef struct {
    const Mode *mode; /* NULL for a list of the user's own */
    const Air *air;   /* NULL in an uncoded link */
    int antennas, receivers, directions;
    Knowledge knowledge;
    int least_rank, most_rank; /* of steered entries */
    gboolean falls_back;       /* the eNB may choose transmit diversity */
    char *const *allowed;      /* patterns of the names that may be used; NULL for all */
    gboolean shares;           /* PRBs among UEs */
} CodebookRules;

typedef struct {
    Entry *entries;
    int count; /* of the mode's own entries */
    int total; /* with those that serve only the eNB's special needs */
    Family *families;
    int family_count, max_codewords;
    Knowledge knowledge;
    int diversity;                 /* on the cell's pilots, or -1 */
    int steered[MAX_ANTENNAS + 1]; /* by rank, or -1 */
    int receivers;                 /* antennas at the other end */
    int directions;                /* in each band, where the eNB knows those */
    int rank_bits;                 /* of the RI; -1 where an index of the entry replaces RI and PMI */
    gboolean adds_open_loop;       /* a report also has the best open-loop entry, and a wideband CQI for it */
    gboolean shared_cqi, falls_back, has_tpmi;
    gboolean counts_codewords; /* each entry has one more than the one before, from 1 */
} Codebook;

/* `schemes` holds the Nti among which the UE chooses, and is empty unless the eNB knows an index. */
Codebook *codebook_new(const GPtrArray *schemes, const CodebookRules *rules);
void codebook_free(Codebook *codebook);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Codebook, codebook_free)

static inline const Family *codebook_family(const Codebook *codebook, int entry)
{
    return &codebook->families[codebook->entries[entry].family];
}

/* The family of the mode's own entries of that rank, in one of the standard's codebooks; NULL if it has none. */
const Family *codebook_of_rank(const Codebook *codebook, int rank);

/* The scheme on every so many of a larger number of antennas (Kapinas and Karagiannidis, eq. 13). */
Nti *scheme_widened(const Nti *nti, int antennas, int step);

gboolean scheme_keeps_to_cell_pilots(const Nti *nti, const Grid *grid);

/* To number so many things. */
static inline int bits_for(int count)
{
    return count > 1 ? (int)g_bit_storage(count - 1) : 0;
}
