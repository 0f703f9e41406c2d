/* LTE's uplink precoders, and the uplink's schemes that switch between antennas or resources. */
#include <string.h>

#include "phy/mimo/schemes.h"
#include "phy/mimo/tram.h"

/* TS 36.211 Tables 5.3.3A.2-1 to -5, by rank and then index. Each word is a layer, with every port's phase in quarter
 * turns, or a dot where the port does not carry it. */
static const char *const TWO_PORTS[] = {"00", "02", "01", "03", "0.", ".0", "0. .0", NULL};
static const char *const FOUR_PORTS[] = {"0002",
                                         "0011",
                                         "0020",
                                         "0033",
                                         "0101",
                                         "0110",
                                         "0123",
                                         "0132",
                                         "0200",
                                         "0213",
                                         "0222",
                                         "0231",
                                         "0303",
                                         "0312",
                                         "0321",
                                         "0330",
                                         "0.0.",
                                         "0.2.",
                                         "0.1.",
                                         "0.3.",
                                         ".0.0",
                                         ".0.2",
                                         ".0.1",
                                         ".0.3",
                                         "00.. ..03",
                                         "00.. ..01",
                                         "03.. ..00",
                                         "03.. ..02",
                                         "02.. ..03",
                                         "02.. ..01",
                                         "01.. ..00",
                                         "01.. ..02",
                                         "0.0. .0.0",
                                         "0.0. .0.2",
                                         "0.2. .0.0",
                                         "0.2. .0.2",
                                         "0..0 .00.",
                                         "0..0 .02.",
                                         "0..2 .00.",
                                         "0..2 .02.",
                                         "00.. ..0. ...0",
                                         "02.. ..0. ...0",
                                         "0.0. .0.. ...0",
                                         "0.2. .0.. ...0",
                                         "0..0 .0.. ..0.",
                                         "0..2 .0.. ..0.",
                                         ".00. 0... ...0",
                                         ".02. 0... ...0",
                                         ".0.0 0... ..0.",
                                         ".0.2 0... ..0.",
                                         "..00 0... .0..",
                                         "..02 0... .0..",
                                         "0... .0.. ..0. ...0",
                                         NULL};

/* The standard divides every entry by the root of the number of ports, so a port that is off loses its power. */
static Nti *precoder(const char *phases, int antennas, int rank, int index)
{
    static const double complex quarters[] = {1, I, -1, -I};
    g_autoptr(Matrix) weights = matrix_new(antennas, rank);
    for (int layer = 0; layer < rank; layer++)
        for (int port = 0; port < antennas; port++) {
            char phase = phases[layer * (antennas + 1) + port];
            MATRIX_AT(weights, port, layer) = phase == '.' ? 0 : quarters[phase - '0'];
        }
    g_autofree char *name = g_strdup_printf("ul-%dtx-r%d-%d", antennas, rank, index);
    return nti_new(weights, 0, 1, &(NtiOptions){.name = name, .power = matrix_energy(weights) / antennas}, NULL);
}

void schemes_add_uplink_precoders(GPtrArray *list, int antennas, int max_rank)
{
    if (antennas != 2 && antennas != 4)
        return;
    int counts[MAX_ANTENNAS + 1] = {0};
    for (const char *const *entry = antennas == 2 ? TWO_PORTS : FOUR_PORTS; *entry; entry++) {
        int rank = ((int)strlen(*entry) + 1) / (antennas + 1);
        if (rank <= max_rank)
            scheme_list_add(list, precoder(*entry, antennas, rank, counts[rank]++));
    }
}

/* Meng et al., eq. 8 to 32: in each pair of symbols, every cluster has an Alamouti block on its own pair of antennas.
 * From one pair of symbols to the next, the clusters change antennas. */
static Nti *block_coded(const char *name, int clusters, int symbol_pairs)
{
    int blocks = clusters * symbol_pairs;
    g_autoptr(Tram) tram = tram_new(2 * clusters, 2 * blocks, 2 * blocks);
    Placement placement[NTI_MAX_UNITS];
    for (int block = 0; block < blocks; block++) {
        int pair = block / clusters, cluster = block % clusters, antenna = 2 * ((pair + cluster) % clusters);
        for (int k = 2 * block; k < 2 * block + 2; k++) {
            gboolean second = k % 2;
            placement[k] = (Placement){.symbol = 2 * pair + second, .cluster = cluster};
            tram_add(tram, antenna, k, k, second, second ? -1 : 1);
            tram_add(tram, antenna + 1, k, k ^ 1, second, 1);
        }
    }
    return tram_pack(tram, &(NtiOptions){.name = name, .placement = placement}, NULL);
}

static Nti *switching_by_slot(void)
{
    static const Placement slots[] = {{.symbol = 0}, {.symbol = 7}};
    g_autoptr(Tram) tram = tram_new(2, 2, 2);
    for (int slot = 0; slot < 2; slot++)
        tram_add(tram, slot, slot, slot, FALSE, 1);
    return tram_pack(tram, &(NtiOptions){.name = "antenna-switching", .placement = slots}, NULL);
}

/* Kapinas and Karagiannidis, II-D. The units are two orthogonal resources, each with its set of antennas. They are on
 * the air together, and so share the power. */
static Nti *on_two_resources(const char *name, int antennas, Mask first, Mask second)
{
    g_autoptr(Matrix) generator = matrix_new(antennas, 2);
    for (int unit = 0; unit < 2; unit++)
        FOR_EACH_BIT (antenna, unit ? second : first)
            MATRIX_AT(generator, antenna, unit) = 1;
    return nti_new(generator, 0, 2, &(NtiOptions){.name = name, .power = 0.5}, NULL);
}

void schemes_add_uplink(GPtrArray *list)
{
    scheme_list_add(list, block_coded("stbc", 1, 1));
    scheme_list_add(list, block_coded("stbc-fstd", 2, 1));
    scheme_list_add(list, block_coded("stbc-fstd-improved", 2, 2));
    scheme_list_add(list, switching_by_slot());
    scheme_list_add(list, on_two_resources("sortd", 2, BIT(0), BIT(1)));
    scheme_list_add(list, on_two_resources("sortd-pairs", 4, BIT(0) | BIT(1), BIT(2) | BIT(3)));
    for (int first = 0, index = 0; first < 4; first++)
        for (int second = first + 1; second < 4; second++) {
            g_autofree char *name = g_strdup_printf("sortd-selection-4tx-%d", index++);
            scheme_list_add(list, on_two_resources(name, 4, BIT(first), BIT(second)));
        }
    for (int antennas = 2; antennas <= 4; antennas += 2)
        schemes_add_uplink_precoders(list, antennas, antennas);
}
