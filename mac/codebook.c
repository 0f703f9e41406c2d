#include "mac/codebook.h"

#include <string.h>

#include "phy/mimo/schemes.h"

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

static int find_nested(const Codebook *codebook, const Nti *whole, int codeword)
{
    for (int i = 0; whole->codewords > 1 && i < codebook->count; i++)
        if ((codebook->entries[i].suggestible || codebook->entries[i].steered) &&
            is_nested(codebook->entries[i].nti, whole, codeword))
            return i;
    return -1;
}

static char *unique_name(const Codebook *codebook, const char *name)
{
    int namesakes = 0;
    for (int i = 0; i < codebook->total; i++)
        namesakes += g_str_equal(codebook->entries[i].nti->name, name);
    return namesakes ? g_strdup_printf("%s#%d", name, namesakes + 1) : g_strdup(name);
}

gboolean scheme_keeps_to_cell_pilots(const Nti *nti, const Grid *grid)
{
    Mask piloted = 0;
    for (int port = 0; port < grid_cell_ports(grid, nti->antennas); port++)
        piloted |= BIT(grid_port_antenna(grid, nti->antennas, port));
    FOR_EACH_BIT (antenna, mask_of_first(nti->antennas) & ~piloted)
        for (int column = 0; column < nti->generator->cols; column++)
            if (MATRIX_AT(nti->generator, antenna, column) != 0)
                return FALSE;
    return TRUE;
}

static Pilots pilots_for(const Nti *nti, const CodebookRules *rules)
{
    if (rules->air && rules->air->grid.uplink)
        return PILOTS_UPLINK;
    Pilots usual = rules->mode ? rules->mode->pilots : PILOTS_OF_CELL;
    if (!rules->air || (usual == PILOTS_OF_CELL && scheme_keeps_to_cell_pilots(nti, &rules->air->grid)))
        return PILOTS_OF_CELL;
    int ports = nti->length == 1 ? nti->symbols : nti->antennas;
    return ports > 2 ? PILOTS_MANY_PORTS : usual == PILOTS_PORT_5 ? usual : PILOTS_FEW_PORTS;
}

static void join_family(Codebook *codebook, Entry *entry)
{
    const Entry *relative = codebook->entries;
    while (!same_family(relative->nti, entry->nti) || relative->pilots != entry->pilots ||
           relative->steered != entry->steered)
        relative++;
    entry->family = relative == entry ? codebook->family_count++ : relative->family;
    Family *family = &codebook->families[entry->family];
    family->first = (int)(relative - codebook->entries);
    entry->pmi = family->size++;
    family->seconds = family->size;
}

static void add_boosted(Entry *entry)
{
    const Nti *nti = entry->nti;
    double left = nti->power;
    for (int codeword = 1, n = nti->antennas; codeword < nti->codewords; codeword++) {
        for (int a = 0; a < n; a++)
            left -= nti->covariances[((codeword - 1) * n + a) * n + a];
        entry->boosted[codeword] = nti_new_like(nti, nti->generator, nti->power * nti->power / MAX(left, 1e-6));
    }
}

/* Takes the reference to `nti`. */
static int add_entry(Codebook *codebook, const CodebookRules *rules, Nti *nti, Pilots pilots, gboolean steered)
{
    Entry *entry = &codebook->entries[codebook->total];
    *entry = (Entry){nti,
                     unique_name(codebook, nti->name),
                     .open_loop = nti->length > 1,
                     .steered = steered,
                     .pilots = pilots,
                     .elements = 1};
    if (pilots != PILOTS_OF_CELL)
        entry->elements = (float)air_prb_elements(rules->air, rules->antennas, pilots) /
                          (float)air_prb_elements(rules->air, rules->antennas, PILOTS_OF_CELL);
    for (int codeword = 0; codeword < nti->codewords; codeword++) {
        entry->layers[codeword] = (double)mask_count(nti->codeword_symbols[codeword]) / nti->length;
        entry->nested[codeword] = entry->alone[codeword] = -1;
    }
    if (rules->air && rules->air->blanks)
        add_boosted(entry);
    codebook->counts_codewords &= nti->codewords == codebook->total + 1;
    codebook->max_codewords = MAX(codebook->max_codewords, nti->codewords);
    join_family(codebook, entry);
    return codebook->total++;
}

static void add_suggestible(Codebook *codebook, const CodebookRules *rules, const GPtrArray *schemes)
{
    for (guint i = 0; i < schemes->len; i++) {
        Entry *entry = &codebook->entries[add_entry(codebook, rules, nti_ref(schemes->pdata[i]),
                                                    pilots_for(schemes->pdata[i], rules), FALSE)];
        entry->suggestible = !rules->allowed;
        for (char *const *pattern = rules->allowed; pattern && *pattern; pattern++)
            entry->suggestible |= g_pattern_match_simple(*pattern, entry->nti->name);
        codebook->adds_open_loop |= !(rules->air && rules->air->code != CODE_LTE) && entry->suggestible &&
                                    entry->open_loop && codebook->rank_bits < 0;
    }
    for (Family *family = codebook->families; rules->mode && family < codebook->families + codebook->family_count;
         family++)
        if (rules->antennas == 8 && family->size > 1)
            family->seconds = schemes_second_indices(8, codebook->entries[family->first].nti->symbols);
}

static void add_steered(Codebook *codebook, const CodebookRules *rules)
{
    for (int rank = rules->least_rank; rank <= rules->most_rank; rank++) {
        g_autoptr(Matrix) generator = matrix_new(rules->antennas, rank);
        for (int layer = 0; layer < rank; layer++)
            MATRIX_AT(generator, layer, layer) = 1;
        g_autofree char *name = g_strdup_printf("beam-r%d", rank);
        Nti *nti = nti_new(generator, 0, 1, &(NtiOptions){.name = name}, NULL);
        Pilots pilots = rank > 2 ? PILOTS_MANY_PORTS : pilots_for(nti, rules);
        codebook->steered[rank] = add_entry(codebook, rules, nti, pilots ? pilots : PILOTS_FEW_PORTS, TRUE);
    }
}

static void add_diversity(Codebook *codebook, const CodebookRules *rules)
{
    const Grid *grid = &rules->air->grid;
    int ports = grid_cell_ports(grid, rules->antennas);
    g_autoptr(GPtrArray) list = scheme_list_new();
    (ports == 1 ? schemes_add_single_antenna : schemes_add_diversity)(list, ports == 3 ? 2 : ports, 1);
    Nti *nti = scheme_widened(list->pdata[0], rules->antennas, grid_port_antenna(grid, rules->antennas, 1));
    codebook->diversity = add_entry(codebook, rules, nti, PILOTS_OF_CELL, FALSE);
    codebook->entries[codebook->diversity].open_loop = TRUE;
    codebook->entries[codebook->diversity].suggestible = rules->knowledge == KNOWS_SOUNDING;
}

/* Lee, Han and Zhang, Table 3: a codeword of two layers that is sent again alone keeps both. The nested property gives
 * it a precoder of rank 2 with the same PMI. Returns the first such entry. */
static int add_single_codewords(Codebook *codebook, const CodebookRules *rules)
{
    const Family *pairs = codebook_of_rank(codebook, 2);
    int first = codebook->total;
    for (int i = pairs->first; i < pairs->first + pairs->size; i++) {
        g_autofree char *name = g_strconcat(codebook->entries[i].name, "-alone", NULL);
        NtiOptions options = {name, .codewords = (int[]){0, 0}};
        add_entry(codebook, rules, nti_new(codebook->entries[i].nti->generator, 0, 1, &options, NULL), PILOTS_OF_CELL,
                  FALSE);
    }
    return first;
}

/* A TPMI cannot name a precoder with one of its codewords blank. */
static void plan_lone_codewords(Codebook *codebook, const CodebookRules *rules)
{
    int on_two_layers = codebook_of_rank(codebook, 3) ? add_single_codewords(codebook, rules) : -1;
    for (Entry *entry = codebook->entries; entry < codebook->entries + codebook->count; entry++)
        for (int codeword = 0; entry->nti->codewords > 1 && codeword < 2; codeword++)
            entry->alone[codeword] = entry->layers[codeword] == 2   ? on_two_layers + entry->pmi
                                     : entry->nested[codeword] >= 0 ? entry->nested[codeword]
                                                                    : codebook->diversity;
}

static int rank_bits(const CodebookRules *rules)
{
    if (!rules->mode || !rules->mode->standard)
        return -1;
    return rules->knowledge == KNOWS_INDEX ? bits_for(MIN(rules->antennas, rules->mode->max_rank)) : 0;
}

Codebook *codebook_new(const GPtrArray *schemes, const CodebookRules *rules)
{
    enum { MOST_ADDED = MAX_ANTENNAS + 1 + 16 };
    const Mode *mode = rules->mode;
    Codebook *codebook = g_new(Codebook, 1);
    *codebook = (Codebook){g_new0(Entry, schemes->len + MOST_ADDED),
                           .families = g_new0(Family, schemes->len + MOST_ADDED),
                           .knowledge = rules->knowledge,
                           .diversity = -1,
                           .counts_codewords = TRUE,
                           .directions = rules->directions,
                           .receivers = rules->receivers,
                           .rank_bits = rank_bits(rules),
                           .shared_cqi = mode && mode->shared_cqi,
                           .has_tpmi = mode && mode->has_tpmi,
                           .falls_back = mode && mode->falls_back && rules->falls_back};
    memset(codebook->steered, -1, sizeof codebook->steered);
    add_suggestible(codebook, rules, schemes);
    if (rules->knowledge != KNOWS_INDEX || rules->shares)
        add_steered(codebook, rules);
    codebook->count = rules->knowledge == KNOWS_INDEX ? (int)schemes->len : codebook->total;
    for (Entry *entry = codebook->entries; entry < codebook->entries + codebook->count; entry++)
        for (int codeword = 0; codeword < entry->nti->codewords; codeword++)
            entry->nested[codeword] = find_nested(codebook, entry->nti, codeword);
    if (rules->air && mode && mode->falls_back)
        add_diversity(codebook, rules);
    if (codebook->has_tpmi && codebook->falls_back && codebook_of_rank(codebook, 1))
        plan_lone_codewords(codebook, rules);
    return codebook;
}

void codebook_free(Codebook *codebook)
{
    for (int i = 0; i < codebook->total; i++) {
        nti_unref(codebook->entries[i].nti);
        g_free(codebook->entries[i].name);
        for (int codeword = 0; codeword < MAX_CODEWORDS; codeword++)
            g_clear_pointer(&codebook->entries[i].boosted[codeword], nti_unref);
    }
    g_free(codebook->entries);
    g_free(codebook->families);
    g_free(codebook);
}

const Family *codebook_of_rank(const Codebook *codebook, int rank)
{
    for (const Family *family = codebook->families; family < codebook->families + codebook->family_count; family++)
        if (family->first < codebook->count && nti_rank(codebook->entries[family->first].nti) == rank)
            return family;
    return NULL;
}

Nti *scheme_widened(const Nti *nti, int antennas, int step)
{
    g_autoptr(Matrix) chosen = matrix_new(antennas, nti->antennas);
    for (int own = 0; own < nti->antennas; own++)
        MATRIX_AT(chosen, own * step, own) = 1;
    g_autoptr(Matrix) generator = matrix_product(chosen, nti->generator);
    return nti_new_like(nti, generator, nti->power);
}
