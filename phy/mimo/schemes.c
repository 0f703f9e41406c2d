#include "phy/mimo/schemes.h"

#include <stdlib.h>
#include <string.h>

#include "core/error.h"
#include "phy/mimo/precoders.h"
#include "phy/mimo/tram.h"

#define EIGHT_PORT_PREFIX "pmi-8tx-r"

GPtrArray *scheme_list_new(void)
{
    return g_ptr_array_new_with_free_func((GDestroyNotify)nti_unref);
}

void scheme_list_add(GPtrArray *list, Nti *nti)
{
    g_assert(nti);
    g_ptr_array_add(list, nti);
}

/* Schemes whose entries are single symbols: k stands for s_k, k + STAR for its conjugate, and the sign is the entry's.
 */
enum { STAR = 10 };
typedef struct {
    const char *name;
    int antennas, length, symbols;
    gboolean in_time;
    int entries[4][4];
} Pattern;

static const Pattern SIMO = {"simo", 1, 1, 1, FALSE, {{1}}};
static const Pattern SM2 = {"sm2", 2, 1, 2, FALSE, {{1}, {2}}};
static const Pattern SM4 = {"sm4", 4, 1, 4, FALSE, {{1}, {2}, {3}, {4}}};
/* Kapinas and Karagiannidis, eq. 14, which is TS 36.211 6.3.4.3 with its second symbol renamed. */
static const Pattern SFBC = {"sfbc", 2, 2, 2, FALSE, {{1, -(2 + STAR)}, {2, 1 + STAR}}};
static const Pattern STTD = {"sttd", 2, 2, 2, TRUE, {{1, -(2 + STAR)}, {2, 1 + STAR}}};
static const Pattern DSTTD = {"dsttd", 4,    2,
                              4,       TRUE, {{1, -(2 + STAR)}, {2, 1 + STAR}, {3, -(4 + STAR)}, {4, 3 + STAR}}};

/* Antennas beyond the pattern's stay silent. */
static Nti *from_pattern(const Pattern *pattern, int antennas)
{
    g_autoptr(Tram) tram = tram_new(antennas, pattern->length, pattern->symbols);
    for (int antenna = 0; antenna < pattern->antennas; antenna++)
        for (int unit = 0; unit < pattern->length; unit++) {
            int entry = pattern->entries[antenna][unit];
            if (entry != 0)
                tram_add(tram, antenna, unit, abs(entry) % STAR - 1, abs(entry) > STAR, entry > 0 ? 1 : -1);
        }
    return tram_pack(tram, &(NtiOptions){.name = pattern->name, .in_time = pattern->in_time}, NULL);
}

/* Each pair of subcarriers carries an Alamouti block on a pair of antennas of its own. For four antennas this is
 * TS 36.211 6.3.4.3. For eight the standard has none; the pairs are the polarisations of its codebook's array. */
static Nti *switched_diversity(int antennas)
{
    g_autoptr(Tram) tram = tram_new(antennas, antennas, antennas);
    for (int first = 0; first < antennas / 2; first++) {
        int second = first + antennas / 2, k = 2 * first;
        tram_add(tram, first, k, k, FALSE, 1);
        tram_add(tram, first, k + 1, k + 1, FALSE, 1);
        tram_add(tram, second, k, k + 1, TRUE, -1);
        tram_add(tram, second, k + 1, k, TRUE, 1);
    }
    return tram_pack(tram, &(NtiOptions){.name = antennas == 4 ? "sfbc-fstd" : "sfbc-fstd-8"}, NULL);
}

/* Chae et al., 3.2.3 and 3.2.4, with angles of 45 and 225 degrees: two Alamouti blocks, on two antennas and one
 * subcarrier each, that carry different rotations of the same four symbols. */
static Nti *full_diversity_full_rate(void)
{
    g_autoptr(Tram) tram = tram_new(4, 4, 4);
    for (int half = 0; half < 2; half++)
        for (int pair = 0; pair < 2; pair++)
            for (int member = 0; member < 2; member++) {
                double complex weight = member ? phasor(0.125 + 0.5 * half) : 1;
                int symbol = 2 * pair + member;
                tram_add(tram, 2 * half + pair, 2 * half, symbol, FALSE, weight);
                tram_add(tram, 2 * half + !pair, 2 * half + 1, symbol, TRUE, pair ? -conj(weight) : conj(weight));
            }
    static const Placement placement[] = {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {1, 1, 0}};
    return tram_pack(tram, &(NtiOptions){.name = "fdfr", .placement = placement}, NULL);
}

void schemes_add_single_antenna(GPtrArray *list, int antennas, int max_rank G_GNUC_UNUSED)
{
    scheme_list_add(list, from_pattern(&SIMO, antennas));
}

void schemes_add_diversity(GPtrArray *list, int antennas, int max_rank G_GNUC_UNUSED)
{
    if (antennas == 2)
        scheme_list_add(list, from_pattern(&SFBC, antennas));
    else if (antennas == 4 || antennas == 8)
        scheme_list_add(list, switched_diversity(antennas));
}

GPtrArray *schemes_all(void)
{
    static const Pattern *const patterns[] = {&STTD, &DSTTD, &SM2, &SM4};
    GPtrArray *list = scheme_list_new();
    schemes_add_single_antenna(list, 1, 1);
    for (int antennas = 2; antennas <= 8; antennas *= 2)
        schemes_add_diversity(list, antennas, 1);
    for (size_t i = 0; i < G_N_ELEMENTS(patterns); i++)
        scheme_list_add(list, from_pattern(patterns[i], patterns[i]->antennas));
    scheme_list_add(list, full_diversity_full_rate());
    for (int antennas = 2; antennas <= 4; antennas += 2) {
        schemes_add_cdd(list, antennas, antennas);
        schemes_add_identity(list, antennas, antennas);
        schemes_add_precoders(list, antennas, antennas);
    }
    return list;
}

static Nti *eight_port_named(const char *name, GError **error)
{
    g_auto(GStrv) parts = g_strsplit(name + strlen(EIGHT_PORT_PREFIX), "-", -1);
    int numbers[3] = {0};
    for (int i = 0; i < 3 && parts[i]; i++)
        numbers[i] = (int)MIN(g_ascii_strtoull(parts[i], NULL, 10), G_MAXINT);
    g_autoptr(Nti) nti = precoders_eight_port(numbers[0], numbers[1], numbers[2]);
    if (nti && g_str_equal(nti->name, name))
        return g_steal_pointer(&nti);
    refuse(error,
           "no scheme is named '%s'; the eight-port precoders are " EIGHT_PORT_PREFIX
           "<rank>-<i1>-<i2>, where i1 and i2 "
           "count from 0 and have 16 and 16 values at ranks 1 and 2, 4 and 16 at rank 3, 4 and 8 at rank 4, 4 and 1 at "
           "ranks 5 to 7, and 1 and 1 at rank 8",
           name);
    return NULL;
}

Nti *scheme_named(const char *name, GError **error)
{
    if (g_str_has_prefix(name, EIGHT_PORT_PREFIX))
        return eight_port_named(name, error);
    g_autoptr(GPtrArray) all = schemes_all();
    g_autoptr(GString) names = g_string_new(NULL);
    for (guint i = 0; i < all->len; i++) {
        const Nti *nti = all->pdata[i];
        if (g_str_equal(nti->name, name))
            return nti_ref(nti);
        if (i < 10)
            g_string_append_printf(names, "%s, ", nti->name);
    }
    refuse(error, "no scheme is named '%s'; there are %sand the others that 'ntisim list schemes' shows", name,
           names->str);
    return NULL;
}
