/* The standard's block sizes and coding chain. */
#include "lua/native.h"
#include "mac/lte_tables.h"
#include "phy/coding/transport_block.h"

/* The greatest I_TBS, PRBs and layers. */
static int tbs_limits(lua_State *lua)
{
    lua_pushinteger(lua, LTE_MAX_I_TBS);
    lua_pushinteger(lua, LTE_MAX_PRBS);
    lua_pushinteger(lua, LTE_MAX_TBS_LAYERS);
    return 3;
}

static int tbs(lua_State *lua)
{
    lua_pushinteger(lua, lte_tbs(luaL_checkinteger(lua, 1), luaL_checkinteger(lua, 2), luaL_checkinteger(lua, 3)));
    return 1;
}

/* (payload, format), with the bits as strings of a byte each. */
static int encode(lua_State *lua)
{
    size_t size;
    const char *payload = luaL_checklstring(lua, 1, &size);
    BlockFormat format = {MIN(size, G_MAXINT), integer_at(lua, 2, "qm"), integer_at(lua, 2, "layers"),
                          integer_at(lua, 2, "coded_bits"), .rv = integer_at(lua, 2, "rv")};
    GError *error = NULL;
    if (!block_format_check(&format, &error))
        return push_outcome(lua, error);
    luaL_Buffer coded;
    transport_block_encode(&format, (const uint8_t *)payload,
                           (uint8_t *)luaL_buffinitsize(lua, &coded, format.coded_bits));
    luaL_pushresultsize(&coded, format.coded_bits);
    return 1;
}

const luaL_Reg LTE_FUNCTIONS[] = {{"tbs_limits", tbs_limits}, {"tbs", tbs}, {"encode", encode}, {NULL, NULL}};
