#include "phy/mimo/modes.h"

#include "core/error.h"
#include "core/words.h"
#include "phy/mimo/schemes.h"

#define PRECODED {schemes_add_precoders}, .standard = TRUE, .falls_back = TRUE
#define SOUNDED {schemes_add_diversity}, .antennas = "2 4 8", .standard = TRUE, .falls_back = TRUE, .sounds = TRUE
#define ADVANCED \
    PRECODED, .antennas = "2 4 8", .max_rank = 8, .pilots = PILOTS_FEW_PORTS, .csi_pilots = TRUE, .max_users = 4

static void add_only_antenna(GPtrArray *list, int antennas, int max_rank)
{
    if (antennas == 1)
        schemes_add_single_antenna(list, antennas, max_rank);
}

/* Matrices A, B and C, as far as there are those. */
static void add_wimax_matrices(GPtrArray *list, int antennas, int max_rank)
{
    for (int matrix = 0; matrix < 3 && 1 << matrix <= MIN(antennas, max_rank) && antennas > 1; matrix++) {
        g_autofree char *name = g_strdup_printf("wimax-%c-%dtx", 'a' + matrix, antennas);
        scheme_list_add(list, scheme_named(name, NULL));
    }
}

static void add_wimax_weights(GPtrArray *list, int antennas, int max_rank)
{
    if (antennas != 2)
        return;
    g_ptr_array_extend_and_steal(list, schemes_family("wimax-txaa", antennas, NULL));
    schemes_add_selection(list, antennas, max_rank);
}

/* Two stations on one subchannel: each antenna is one of them, with a codeword of its own. */
static void add_collaborative(GPtrArray *list, int antennas, int max_rank)
{
    g_autoptr(Matrix) each_alone = matrix_from(antennas, antennas, (double complex[]){1, 0, 0, 1});
    if (max_rank >= antennas)
        scheme_list_add(list, nti_new(each_alone, 0, 1, &(NtiOptions){.name = "collaborative"}, NULL));
}

static const Mode MODES[] = {
    {"nti",
     {schemes_add_single_antenna, schemes_add_diversity, schemes_add_precoders, schemes_add_cdd},
     .antennas = "1 2 4 8",
     .max_rank = 8},
    {"nti-nine",
     {schemes_add_single_antenna, schemes_add_diversity, schemes_add_identity, schemes_add_precoders},
     .antennas = "2",
     .max_rank = 2},
    {"tm1", {schemes_add_single_antenna}, .antennas = "1 2 4 8", .max_rank = 1, .standard = TRUE},
    {"tm2", {schemes_add_diversity}, .antennas = "2 4 8", .max_rank = 1, .standard = TRUE},
    {"tm3",
     {schemes_add_diversity, schemes_add_cdd},
     .antennas = "2 4",
     .max_rank = 4,
     .standard = TRUE,
     .shared_cqi = TRUE},
    {"tm4", PRECODED, .antennas = "2 4", .max_rank = 4, .has_tpmi = TRUE},
    {"tm5", PRECODED, .antennas = "2 4", .max_rank = 1, .max_users = 2},
    {"tm6", PRECODED, .antennas = "2 4", .max_rank = 1},
    {"tm7", SOUNDED, .max_rank = 1, .pilots = PILOTS_PORT_5},
    {"tm8", SOUNDED, .max_rank = 2, .pilots = PILOTS_FEW_PORTS, .max_users = 4},
    {"tm9", ADVANCED},
    {"tm10", ADVANCED, .coordinates = TRUE},
    {"scw", {schemes_add_scw}, .antennas = "1 2 4", .max_rank = 4},
    {"mcw", {schemes_add_mcw}, .antennas = "1 2 4", .max_rank = 4, .cancels = TRUE},
    {"scw-selection", {schemes_add_scw_selection}, .antennas = "1 2 4", .max_rank = 4},
    {"mcw-selection", {schemes_add_mcw_selection}, .antennas = "1 2 4", .max_rank = 4, .cancels = TRUE},
    {"wimax", {add_only_antenna, add_wimax_matrices, add_wimax_weights}, .antennas = "1 2 4", .max_rank = 4},
};

/* TS 36.213 8.0 numbers the uplink's modes afresh. */
static const Mode UPLINK_MODES[] = {
    {"nti", {add_only_antenna, schemes_add_uplink_precoders}, .antennas = "1 2 4", .max_rank = 4},
    {"tm1", {schemes_add_single_antenna}, .antennas = "1 2 4", .max_rank = 1},
    {"tm2", {schemes_add_uplink_precoders}, .antennas = "2 4", .max_rank = 4},
    {"selection", {schemes_add_selection}, .antennas = "2 4", .max_rank = 1},
    {"wimax", {add_only_antenna, add_wimax_matrices}, .antennas = "1 2", .max_rank = 2},
    {"collaborative", {add_collaborative}, .antennas = "2", .max_rank = 2, .stations = TRUE},
};

static const Mode *find(const Mode modes[], size_t count, const char *name)
{
    for (size_t i = 0; i < count; i++)
        if (g_str_equal(modes[i].name, name))
            return &modes[i];
    return NULL;
}

const Mode *mode_named(const char *name)
{
    return find(MODES, G_N_ELEMENTS(MODES), name);
}

const Mode *uplink_mode_named(const char *name)
{
    return find(UPLINK_MODES, G_N_ELEMENTS(UPLINK_MODES), name);
}

static int by_rank(const void *a, const void *b)
{
    double difference = nti_rank(*(Nti *const *)a) - nti_rank(*(Nti *const *)b);
    return (difference > 0) - (difference < 0);
}

GPtrArray *mode_schemes(const Mode *mode, int antennas, int max_rank, GError **error)
{
    g_autofree char *count = g_strdup_printf("%d", antennas);
    if (words_index(mode->antennas, count) < 0) {
        g_autofree char *allowed = words_listed(mode->antennas);
        refuse(error, "mode %s has no codebook for %d transmit antenna%s; the allowed counts are %s", mode->name,
               antennas, antennas == 1 ? "" : "s", allowed);
        return NULL;
    }
    GPtrArray *list = scheme_list_new();
    for (int i = 0; mode->families[i]; i++)
        mode->families[i](list, antennas, MIN(max_rank, mode->max_rank));
    g_ptr_array_sort(list, by_rank); /* stable */
    if (list->len > 0)
        return list;
    g_ptr_array_unref(list);
    refuse(error, "mode %s needs more than %d receive antenna", mode->name, max_rank);
    return NULL;
}
