#include "phy/abstract/spread_sinr.h"

#include "phy/despread.h"

typedef struct {
    int first, end;
} Points;

/* If a TRAM's first OFDM symbol has a unit in every cluster, then TRAMs start in only one. Otherwise they start
 * anywhere, and their units go round the allocation. */
static gboolean keeps_to_clusters(const Nti *nti)
{
    Mask met = 0;
    for (int unit = 0; nti->clusters > 1 && unit < nti->length; unit++)
        if (nti->placement[unit].symbol == nti->placement[0].symbol)
            met |= BIT(nti->placement[unit].cluster % MIN(nti->clusters, NTI_MAX_UNITS));
    return mask_count(met) == nti->clusters;
}

/* A block is sampled where its first unit lies. */
static Points own_points(const Nti *nti, int symbol, int points)
{
    int origin = nti->placement[mask_first(nti->blocks[nti->homes[symbol].block].units)].cluster;
    int cluster = (origin - nti->placement[0].cluster + nti->clusters) % nti->clusters;
    int first = cluster * points / nti->clusters;
    return (Points){first, MAX((cluster + 1) * points / nti->clusters, first + 1)};
}

/* The symbols that come from the same DFTs as this one. */
static Mask mates_of(const Transmission *transmission, int symbol, gboolean kept)
{
    const Nti *nti = transmission->schemes[0];
    const Placement *home = &nti->placement[nti->homes[symbol].unit];
    Mask mates = 0;
    int codeword = 0;
    while (!(nti->codeword_symbols[codeword] & BIT(symbol)))
        codeword++;
    FOR_EACH_BIT (other, nti->codeword_symbols[codeword]) {
        const Placement *place = &nti->placement[nti->homes[other].unit];
        gboolean parted = kept && transmission->spreading == SPREAD_PER_CLUSTER && place->cluster != home->cluster;
        if (nti->homes[other].layer == nti->homes[symbol].layer && place->symbol == home->symbol && !parted)
            mates |= BIT(other);
    }
    return mates;
}

static void add_points(Despread *despread, Filter filter, Sampled sampled, int symbol, Points points)
{
    for (int point = points.first; point < points.end; point++) {
        float weight = despread_weight(filter, sampled.believed[symbol].at[point]),
              sinr = sampled.sinr[symbol].at[point];
        despread_add(despread, weight, sinr);
        if (sampled.scatter > 0)
            despread_scatter(despread, filter, weight, sinr, sampled.scatter);
    }
}

static void fill(Mask symbols, Points points, float sinr, Plane out[])
{
    FOR_EACH_BIT (symbol, symbols)
        for (int point = points.first; point < points.end; point++)
            out[symbol].at[point] = sinr;
}

static void despread_along(const Transmission *transmission, Filter filter, Mask mates, Sampled sampled, Plane out[])
{
    for (Points points = {0, 0}; points.end < sampled.points; points.first = points.end) {
        points.end = transmission_dft_end(transmission, points.first, sampled.points);
        Despread despread = {0};
        FOR_EACH_BIT (symbol, mates)
            add_points(&despread, filter, sampled, symbol, points);
        fill(mates, points, despread_sinr(&despread), out);
    }
}

static void despread_clusters(const Nti *nti, Filter filter, Mask mates, Sampled sampled, Plane out[])
{
    Despread despread = {0};
    FOR_EACH_BIT (symbol, mates)
        add_points(&despread, filter, sampled, symbol, own_points(nti, symbol, sampled.points));
    fill(mates, (Points){0, sampled.points}, despread_sinr(&despread), out);
}

static void repeat_points(const Plane *sinr, Points own, int points, Plane *out)
{
    Plane copy = *sinr;
    for (int point = 0; point < points; point++)
        out->at[point] = copy.at[own.first + point % (own.end - own.first)];
}

void spread_sinr(const Transmission *transmission, Filter filter, Mask symbols, Sampled sampled, Plane out[])
{
    const Nti *nti = transmission->schemes[0];
    gboolean kept = keeps_to_clusters(nti);
    if (transmission->spreading == SPREAD_NOT) {
        FOR_EACH_BIT (symbol, symbols)
            repeat_points(&sampled.sinr[symbol],
                          kept ? own_points(nti, symbol, sampled.points) : (Points){0, sampled.points}, sampled.points,
                          &out[symbol]);
        return;
    }
    while (symbols) {
        Mask mates = mates_of(transmission, mask_first(symbols), kept);
        if (kept)
            despread_clusters(nti, filter, mates, sampled, out);
        else
            despread_along(transmission, filter, mates, sampled, out);
        symbols &= ~mates;
    }
}
