/* Making schemes, and calculating with them. Lists of units, symbols and codewords count from 1 in Lua. */
#include "phy/mimo/schemes.h"

#include "core/error.h"
#include "core/words.h"
#include "lua/native.h"
#include "phy/mimo/analysis.h"
#include "phy/mimo/modes.h"
#include "phy/mimo/receiver.h"
#include "phy/mimo/tram.h"

#define NTI_BOX "ntisim nti"

const Nti *check_nti(lua_State *lua, int index)
{
    return check_box(lua, index, NTI_BOX);
}

static int give_nti(lua_State *lua, Nti *nti, GError *error)
{
    if (!nti)
        return push_outcome(lua, error);
    push_box(lua, NTI_BOX, nti, (GDestroyNotify)nti_unref);
    return 1;
}

void push_nti_list(lua_State *lua, const GPtrArray *list)
{
    lua_createtable(lua, list->len, 0);
    for (guint i = 0; i < list->len; i++) {
        give_nti(lua, nti_ref(list->pdata[i]), NULL);
        lua_rawseti(lua, -2, i + 1);
    }
}

static int give_matrix(lua_State *lua, Matrix *matrix)
{
    push_matrix(lua, matrix);
    matrix_free(matrix);
    return 1;
}

/* Whether the table at `index` has that list. */
static gboolean read_integers(lua_State *lua, int index, const char *name, int integers[], int most)
{
    gboolean present = lua_getfield(lua, index, name) == LUA_TTABLE;
    for (int i = 0; present && i < most; i++, lua_pop(lua, 1))
        integers[i] = lua_rawgeti(lua, -1, i + 1) == LUA_TNUMBER ? lua_tointeger(lua, -1) : 0;
    lua_pop(lua, 1);
    return present;
}

typedef struct {
    NtiOptions options;
    Placement placement[NTI_MAX_UNITS];
    int codewords[NTI_MAX_SYMBOLS];
} Options;

/* Here `placement` is a flat list, `codewords` count from 0, and `renamed` is a mask. */
static const NtiOptions *read_options(lua_State *lua, int index, Options *store)
{
    int offsets[NTI_MAX_UNITS][3];
    gboolean placed = read_integers(lua, index, "placement", (int *)offsets, 3 * NTI_MAX_UNITS);
    for (int unit = 0; placed && unit < NTI_MAX_UNITS; unit++)
        store->placement[unit] = (Placement){offsets[unit][0], offsets[unit][1], offsets[unit][2]};
    gboolean mapped = read_integers(lua, index, "codewords", store->codewords, NTI_MAX_SYMBOLS);
    lua_getfield(lua, index, "power");
    lua_getfield(lua, index, "in_time");
    store->options = (NtiOptions){.name = text_at(lua, index, "name"),
                                  .power = lua_tonumber(lua, -2),
                                  .in_time = lua_toboolean(lua, -1),
                                  .placement = placed ? store->placement : NULL,
                                  .codewords = mapped ? store->codewords : NULL,
                                  .renamed = integer_at(lua, index, "renamed")};
    return &store->options;
}

/* (antennas, length, symbols) */
static int check_shape(lua_State *lua)
{
    GError *error = NULL;
    nti_check_shape(luaL_checkinteger(lua, 1), luaL_checkinteger(lua, 2), luaL_checkinteger(lua, 3), &error);
    return push_outcome(lua, error);
}

/* (generator, mask of conjugated units, length, options) */
static int from_generator(lua_State *lua)
{
    Options store;
    GError *error = NULL;
    const Matrix *generator = check_matrix(lua, 1);
    Nti *nti =
        nti_new(generator, luaL_checkinteger(lua, 2), luaL_checkinteger(lua, 3), read_options(lua, 4, &store), &error);
    return give_nti(lua, nti, error);
}

/* (plain coefficients, conjugate coefficients, length, options) */
static int from_tram(lua_State *lua)
{
    Options store;
    GError *error = NULL;
    Tram tram = {.length = luaL_checkinteger(lua, 3)};
    tram.plain = (Matrix *)check_matrix(lua, 1);
    tram.conjugate = (Matrix *)check_matrix(lua, 2);
    tram.symbols = tram.plain->cols / tram.length;
    Nti *nti = tram_pack(&tram, read_options(lua, 4, &store), &error);
    return give_nti(lua, nti, error);
}

static int from_name(lua_State *lua)
{
    GError *error = NULL;
    const char *name = luaL_checkstring(lua, 1);
    if (mode_named(name) || words_index(FAMILY_NAMES, name) >= 0) {
        refuse(&error, "'%s' is a %s, not a scheme; ntisim.codebook(\"%s\", antennas) lists its schemes", name,
               mode_named(name) ? "mode" : "codebook", name);
        return push_outcome(lua, error);
    }
    Nti *nti = scheme_named(name, &error);
    return give_nti(lua, nti, error);
}

/* (mode, antennas) */
static int codebook(lua_State *lua)
{
    const char *name = luaL_checkstring(lua, 1);
    int antennas = luaL_checkinteger(lua, 2);
    GError *error = NULL;
    const Mode *mode = mode_named(name);
    g_autofree char *names = words_listed(MODE_NAMES " " FAMILY_NAMES);
    g_autoptr(GPtrArray) list = NULL;
    if (mode)
        list = mode_schemes(mode, antennas, MAX_ANTENNAS, &error);
    else if (words_index(FAMILY_NAMES, name) >= 0)
        list = schemes_family(name, antennas, &error);
    else
        refuse(&error, "no mode is named '%s'; there are %s", name, names);
    if (!list)
        return push_outcome(lua, error);
    push_nti_list(lua, list);
    return 1;
}

static void set_masks(lua_State *lua, const char *name, const Mask masks[], int count)
{
    lua_createtable(lua, count, 0);
    for (int i = 0; i < count; i++) {
        lua_pushinteger(lua, (lua_Integer)masks[i]);
        lua_rawseti(lua, -2, i + 1);
    }
    lua_setfield(lua, -2, name);
}

/* The members of an Nti, with masks as integers. */
static int describe(lua_State *lua)
{
    const Nti *nti = check_nti(lua, 1);
    lua_newtable(lua);
    set_field(lua, "name", field_text(nti->name));
    set_field(lua, "antennas", field_integer(nti->antennas));
    set_field(lua, "length", field_integer(nti->length));
    set_field(lua, "symbols", field_integer(nti->symbols));
    set_field(lua, "power", field_real(nti->power));
    set_field(lua, "conjugated", field_integer((int64_t)nti->conjugated));
    set_field(lua, "renamed", field_integer((int64_t)nti->renamed));
    set_masks(lua, "groups", nti->groups, nti->group_count);
    set_masks(lua, "codewords", nti->codeword_symbols, nti->codewords);
    push_matrix(lua, nti->generator);
    lua_setfield(lua, -2, "generator");
    lua_createtable(lua, nti->length, 0);
    for (int unit = 0; unit < nti->length; unit++) {
        lua_newtable(lua);
        set_field(lua, "symbol", field_integer(nti->placement[unit].symbol));
        set_field(lua, "subcarrier", field_integer(nti->placement[unit].subcarrier));
        set_field(lua, "cluster", field_integer(nti->placement[unit].cluster));
        lua_rawseti(lua, -2, unit + 1);
    }
    lua_setfield(lua, -2, "placement");
    return 1;
}

static int unpack_tram(lua_State *lua)
{
    g_autoptr(Tram) tram = tram_unpack(check_nti(lua, 1));
    push_matrix(lua, tram->plain);
    push_matrix(lua, tram->conjugate);
    return 2;
}

/* (nti, symbols as a matrix of one row) */
static int transmit(lua_State *lua)
{
    return give_matrix(lua, nti_transmit(check_nti(lua, 1), check_matrix(lua, 2)->at));
}

/* The first two arguments of the functions below: an NTI, and a list with a matrix for each unit. */
static const Nti *check_channels(lua_State *lua, const Matrix *channels[NTI_MAX_UNITS])
{
    const Nti *nti = check_nti(lua, 1);
    luaL_checktype(lua, 2, LUA_TTABLE);
    luaL_checkstack(lua, 2 * nti->length + LUA_MINSTACK, NULL);
    int unit = 0;
    do {
        lua_rawgeti(lua, 2, unit + 1);
        channels[unit] = check_matrix(lua, -1);
    } while (++unit < nti->length);
    return nti;
}

static int equivalent_channel(lua_State *lua)
{
    const Matrix *channels[NTI_MAX_UNITS];
    const Nti *nti = check_channels(lua, channels);
    return give_matrix(lua, nti_equivalent_channel(nti, channels));
}

/* (nti, channels, received) */
static int matched_filter(lua_State *lua)
{
    const Matrix *channels[NTI_MAX_UNITS], *received = check_matrix(lua, 3);
    const Nti *nti = check_channels(lua, channels);
    g_autoptr(Matrix) equivalent = nti_equivalent_channel(nti, channels);
    return give_matrix(lua, nti_matched_filter(nti, equivalent, received));
}

/* (nti, channels, receiver), in white noise of power 1. */
static int sinr(lua_State *lua)
{
    const Matrix *channels[NTI_MAX_UNITS];
    const char *name = luaL_checkstring(lua, 3);
    const Nti *nti = check_channels(lua, channels);
    GError *error = NULL;
    int index = words_index(RECEIVER_NAMES, name);
    if (index < 0) {
        g_autofree char *names = words_listed(RECEIVER_NAMES);
        refuse(&error, "the receiver \"%s\" is not allowed; it must be one of %s", name, names);
        return push_outcome(lua, error);
    }
    /* The other filters exist however many layers there are. */
    if (receiver_at(index).searches) {
        refuse(&error, "maximum likelihood has no filter, and so no SINR; ntisim.link gives its error rates");
        return push_outcome(lua, error);
    }
    if (receiver_at(index).orders) {
        refuse(&error, "what mmse-osic leaves of a symbol depends on its decisions; ntisim.link gives its error rates");
        return push_outcome(lua, error);
    }
    if (receiver_at(index).filter == FILTER_ZERO_FORCING && !receiver_check_filter(nti, channels[0]->rows, &error))
        return push_outcome(lua, error);
    double ratios[NTI_MAX_SYMBOLS];
    g_autoptr(Matrix) noise = matrix_identity(channels[0]->rows, 1);
    receiver_sinr_in_order(receiver_at(index), nti, channels, noise, ratios);
    lua_createtable(lua, nti->symbols, 0);
    for (int k = 0; k < nti->symbols; k++) {
        lua_pushnumber(lua, ratios[k]);
        lua_rawseti(lua, -2, k + 1);
    }
    return 1;
}

/* (nti, bits a symbol) */
static int diversity(lua_State *lua)
{
    GError *error = NULL;
    int order;
    if (!analysis_diversity(check_nti(lua, 1), luaL_checkinteger(lua, 2), &order, &error))
        return push_outcome(lua, error);
    lua_pushinteger(lua, order);
    return 1;
}

/* (nti, bits a symbol) */
static int coding_advantage(lua_State *lua)
{
    GError *error = NULL;
    double advantage;
    if (!analysis_coding_advantage(check_nti(lua, 1), luaL_checkinteger(lua, 2), &advantage, &error))
        return push_outcome(lua, error);
    lua_pushnumber(lua, advantage);
    return 1;
}

/* The most antennas, and the most symbols. */
static int scheme_limits(lua_State *lua)
{
    lua_pushinteger(lua, MAX_ANTENNAS);
    lua_pushinteger(lua, NTI_MAX_SYMBOLS);
    return 2;
}

const luaL_Reg SCHEME_FUNCTIONS[] = {
    {"scheme_limits", scheme_limits},
    {"check_shape", check_shape},
    {"from_generator", from_generator},
    {"from_tram", from_tram},
    {"from_name", from_name},
    {"codebook", codebook},
    {"describe", describe},
    {"unpack_tram", unpack_tram},
    {"transmit", transmit},
    {"equivalent_channel", equivalent_channel},
    {"matched_filter", matched_filter},
    {"sinr", sinr},
    {"diversity", diversity},
    {"coding_advantage", coding_advantage},
    {NULL, NULL},
};
