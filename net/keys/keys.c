#include "net/keys/keys.h"

#include "core/words.h"
#include "net/codebooks.h"
#include "net/parameters.h"
#include "phy/mimo/schemes.h"

gboolean key_matches(const char *key, const char *patterns)
{
    g_auto(GStrv) list = g_strsplit(patterns, " ", -1);
    for (char **pattern = list; *pattern; pattern++)
        if (g_pattern_match_simple(*pattern, key))
            return TRUE;
    return FALSE;
}

gboolean is_link(const Params *params)
{
    return params_is_set(params, "snr_db");
}

gboolean is_air(const Params *params, int air)
{
    return params_choice(params, "air") == air;
}

gboolean is_uncoded(const Params *params)
{
    return is_air(params, AIR_UNCODED);
}

TrialKind trial_kind(const Params *params)
{
    if (is_uncoded(params))
        return TRIAL_UNCODED;
    return is_link(params) ? (TrialKind)params_choice(params, "physical_channel") : TRIAL_CODED;
}

const char *unless_network(const Params *params)
{
    return is_link(params) ? "a link, which has one eNB and one UE at a set SNR" : NULL;
}

const char *unless_link(const Params *params)
{
    return is_link(params) ? NULL : "a network; it belongs to ntisim.link";
}

const char *unless_coded(const Params *params)
{
    static const char *const kinds[] = {NULL, "the PHICH's link", "the PDCCH's link", "the PUCCH's link",
                                        "an uncoded link"};
    return kinds[trial_kind(params)];
}

const char *unless_coded_link(const Params *params)
{
    return is_link(params) ? unless_coded(params) : unless_link(params);
}

const ReferenceChannel *reference_of(const Params *params)
{
    return params_is_set(params, "reference_channel") ? reference_channel_at(params_choice(params, "reference_channel"))
                                                      : NULL;
}

int scheme_antennas(const Params *params)
{
    const Mode *mode = config_mode(params);
    if (reference_of(params) && !reference_channel_is_uplink(reference_of(params)))
        return reference_of(params)->antennas;
    if (mode)
        return (mode->max_rank == 1 || (is_uplink(params) && !is_air(params, AIR_WIMAX))) &&
                       words_index(mode->antennas, "1") >= 0
                   ? 1
                   : 2;
    g_autoptr(Value) given = params_get(params, "mimo.mode");
    g_autoptr(Nti) named = given->type == VALUE_TEXT ? scheme_named(given->text, NULL) : NULL;
    const GPtrArray *schemes = given->object;
    int antennas = named ? named->antennas : given->type == VALUE_TEXT ? 2 : 1;
    for (guint i = 0; schemes && i < schemes->len; i++)
        antennas = MAX(antennas, ((const Nti *)schemes->pdata[i])->antennas);
    return antennas;
}
