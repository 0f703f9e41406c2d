#include "mac/tpmi.h"

int tpmi_bits(int antennas)
{
    return antennas == 2 ? 3 : 6;
}

/* The values run through the ranks, each with its PMIs and then one that confirms. With one codeword, diversity comes
 * first and the ranks start at 1; with two they start at 2. */
static int values_of_rank(int antennas, int rank)
{
    return 1 + (antennas == 4 ? 16 : rank == 1 ? 4 : 2);
}

int tpmi_encode(const Codebook *codebook, int entry, gboolean confirmed)
{
    const Entry *own = &codebook->entries[entry];
    const Nti *nti = own->nti;
    if (entry == codebook->diversity)
        return 0;
    int tpmi = nti->codewords == 1;
    for (int rank = nti->codewords; rank < nti->symbols; rank++)
        tpmi += values_of_rank(nti->antennas, rank);
    return tpmi + (confirmed ? values_of_rank(nti->antennas, nti->symbols) - 1 : own->pmi);
}

int tpmi_decode(const Codebook *codebook, int tpmi, int codewords)
{
    int antennas = codebook->entries[0].nti->antennas, rank = codewords, pmi = tpmi - (codewords == 1);
    if (pmi < 0)
        return codebook->diversity;
    for (; pmi >= values_of_rank(antennas, rank); rank++)
        pmi -= values_of_rank(antennas, rank);
    if (pmi == values_of_rank(antennas, rank) - 1)
        return AS_REPORTED;
    const Family *family = codebook->families;
    while (codebook->entries[family->first].nti->length > 1 || codebook->entries[family->first].nti->symbols != rank ||
           codebook->entries[family->first].nti->codewords != codewords)
        family++;
    return family->first + pmi;
}
