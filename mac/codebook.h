/* The schemes that one eNB may send to one UE, with what the MAC needs to know of their structure. */
#pragma once

#include "phy/mimo/modes.h"

typedef struct {
    Nti *nti;
    char *name;                   /* the scheme's, made unique */
    double layers[MAX_CODEWORDS]; /* each codeword's symbols per resource element */
    int family;                   /* entries of one family differ only in their weights, and may share a transmission */
    gboolean open_loop;           /* it spreads over several units, and so does not rest on one precoder being right */
    /* For each codeword, an entry of lower rank that sends its beams and no others, or -1. */
    int nested[MAX_CODEWORDS];
} Entry;

typedef struct {
    Entry *entries;
    int count, families, max_codewords;
    gboolean adds_open_loop; /* a report also has the best open-loop entry, and a wideband CQI for it */
    gboolean shared_cqi;
} Codebook;

/* `schemes` holds Nti. `mode` is NULL for a list of the user's own. */
Codebook *codebook_new(const GPtrArray *schemes, const Mode *mode);
void codebook_free(Codebook *codebook);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Codebook, codebook_free)
