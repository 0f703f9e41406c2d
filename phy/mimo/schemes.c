#include "phy/mimo/schemes.h"

#include <stdlib.h>
#include <string.h>

#include "core/error.h"
#include "phy/mimo/precoders.h"
#include "phy/mimo/tram.h"

#define EIGHT_PORT_PREFIX "pmi-8tx-r"
#define FDFR_PREFIX "fdfr-"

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
    int entries[4][4];
} Pattern;

static const Pattern SIMO = {"simo", 1, 1, 1, {{1}}};
/* Kapinas and Karagiannidis, eq. 14, which is TS 36.211 6.3.4.3 with its second symbol renamed. */
static const Pattern SFBC = {"sfbc", 2, 2, 2, {{1, -(2 + STAR)}, {2, 1 + STAR}}};

/* These take two symbols in time on one subcarrier, and then the same on the next. The 802.16e matrices are those of
 * its 8.4.8.3.3 and 8.4.8.3.5, on the first of its groupings of the antennas. */
static const Placement TIME_FIRST[] = {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {1, 1, 0}};
static const Pattern IN_TIME[] = {
    {"sttd", 2, 2, 2, {{1, -(2 + STAR)}, {2, 1 + STAR}}},
    {"dsttd", 4, 2, 4, {{1, -(2 + STAR)}, {2, 1 + STAR}, {3, -(4 + STAR)}, {4, 3 + STAR}}},
    {"sm2", 2, 1, 2, {{1}, {2}}},
    {"sm4", 4, 1, 4, {{1}, {2}, {3}, {4}}},
    {"wimax-a-2tx", 2, 2, 2, {{1, -(2 + STAR)}, {2, 1 + STAR}}},
    {"wimax-b-2tx", 2, 1, 2, {{1}, {2}}},
    {"wimax-a-4tx", 4, 4, 4, {{1, -(2 + STAR)}, {2, 1 + STAR}, {0, 0, 3, -(4 + STAR)}, {0, 0, 4, 3 + STAR}}},
    {"wimax-b-4tx",
     4,
     4,
     8,
     {{1, -(2 + STAR), 5, -(7 + STAR)},
      {2, 1 + STAR, 6, -(8 + STAR)},
      {3, -(4 + STAR), 7, 5 + STAR},
      {4, 3 + STAR, 8, 6 + STAR}}},
    {"wimax-c-4tx", 4, 1, 4, {{1}, {2}, {3}, {4}}},
};

/* Antennas beyond the pattern's stay silent. */
static Nti *from_pattern(const Pattern *pattern, int antennas, const Placement placement[])
{
    g_autoptr(Tram) tram = tram_new(antennas, pattern->length, pattern->symbols);
    for (int antenna = 0; antenna < pattern->antennas; antenna++)
        for (int unit = 0; unit < pattern->length; unit++) {
            int entry = pattern->entries[antenna][unit];
            if (entry != 0)
                tram_add(tram, antenna, unit, abs(entry) % STAR - 1, abs(entry) > STAR, entry > 0 ? 1 : -1);
        }
    return tram_pack(tram, &(NtiOptions){.name = pattern->name, .placement = placement}, NULL);
}

Nti *scheme_switched(const char *name, int antennas, int pairs, const int first_antennas[])
{
    g_autoptr(Tram) tram = tram_new(antennas, 2 * pairs, 2 * pairs);
    for (int k = 0; k < 2 * pairs; k++) {
        int first = first_antennas[k / 2];
        tram_add(tram, first, k, k, FALSE, 1);
        if (antennas > 1)
            tram_add(tram, first + antennas / 2, k, k ^ 1, TRUE, k % 2 ? 1 : -1);
    }
    return tram_pack(tram, &(NtiOptions){.name = name}, NULL);
}

/* For four antennas this is TS 36.211 6.3.4.3. For eight the standard has none; each pair of antennas is then the two
 * polarisations at one place in its codebook's array. */
static Nti *switched_diversity(int antennas)
{
    static const int in_turn[] = {0, 1, 2, 3};
    return scheme_switched(antennas == 4 ? "sfbc-fstd" : "sfbc-fstd-8", antennas, antennas / 2, in_turn);
}

void schemes_add_single_antenna(GPtrArray *list, int antennas, int max_rank G_GNUC_UNUSED)
{
    scheme_list_add(list, from_pattern(&SIMO, antennas, NULL));
}

void schemes_add_diversity(GPtrArray *list, int antennas, int max_rank G_GNUC_UNUSED)
{
    if (antennas == 2)
        scheme_list_add(list, from_pattern(&SFBC, antennas, NULL));
    else if (antennas == 4 || antennas == 8)
        scheme_list_add(list, switched_diversity(antennas));
}

GPtrArray *schemes_all(void)
{
    GPtrArray *list = scheme_list_new();
    schemes_add_single_antenna(list, 1, 1);
    for (int antennas = 2; antennas <= 8; antennas *= 2)
        schemes_add_diversity(list, antennas, 1);
    for (size_t i = 0; i < G_N_ELEMENTS(IN_TIME); i++)
        scheme_list_add(list, from_pattern(&IN_TIME[i], IN_TIME[i].antennas, TIME_FIRST));
    schemes_add_wimax(list);
    schemes_add_hspa(list);
    for (int antennas = 2; antennas <= 4; antennas += 2) {
        schemes_add_cdd(list, antennas, antennas);
        schemes_add_identity(list, antennas, antennas);
        schemes_add_precoders(list, antennas, antennas);
    }
    schemes_add_uplink(list);
    return list;
}

static char *entry_name(const char *family, int antennas, int index)
{
    return g_strdup_printf("%s-%dtx-%d", family, antennas, index);
}

Nti *scheme_entry(const char *family, int index, const Matrix *weights)
{
    g_autofree char *name = entry_name(family, weights->rows, index);
    return nti_new(weights, 0, 1, &(NtiOptions){.name = name}, NULL);
}

GPtrArray *schemes_family(const char *family, int antennas, GError **error)
{
    g_autoptr(GPtrArray) all = schemes_all();
    g_autoptr(GPtrArray) entries = scheme_list_new();
    for (guint i = 0; i < all->len; i++) {
        g_autofree char *next = entry_name(family, antennas, (int)entries->len);
        if (g_str_equal(((const Nti *)all->pdata[i])->name, next))
            scheme_list_add(entries, nti_ref(all->pdata[i]));
    }
    if (entries->len > 0)
        return g_steal_pointer(&entries);
    refuse(error, "there is no codebook '%s' for %d antenna%s; 'ntisim list schemes %s' shows its entries", family,
           antennas, antennas == 1 ? "" : "s", family);
    return NULL;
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

static Nti *fdfr_named(const char *name, GError **error)
{
    if (!g_regex_match_simple("^" FDFR_PREFIX "\\d{1,3}(\\.\\d+)?-\\d{1,3}(\\.\\d+)?\\z", name, G_REGEX_RAW, 0)) {
        refuse(error, "no scheme is named '%s'; fdfr takes two angles in degrees, such as fdfr-37.5-217.5", name);
        return NULL;
    }
    char *dash;
    double theta1_deg = g_ascii_strtod(name + strlen(FDFR_PREFIX), &dash);
    return scheme_fdfr(name, theta1_deg, g_ascii_strtod(dash + 1, NULL));
}

Nti *scheme_named(const char *name, GError **error)
{
    if (g_str_has_prefix(name, EIGHT_PORT_PREFIX))
        return eight_port_named(name, error);
    if (g_str_has_prefix(name, FDFR_PREFIX))
        return fdfr_named(name, error);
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
