#include "net/keys/keys.h"

#include "net/parameters.h"

gboolean is_link(const Params *params)
{
    return params_is_set(params, "snr_db");
}

gboolean is_uncoded(const Params *params)
{
    return params_choice(params, "air") == AIR_UNCODED;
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
    return is_uncoded(params) ? "an uncoded link" : NULL;
}

const char *unless_coded_link(const Params *params)
{
    return is_link(params) ? unless_coded(params) : unless_link(params);
}

const char *unless_uncoded(const Params *params)
{
    return is_uncoded(params) ? NULL : "air = \"lte\", where mac.mcs or mac.max_modulation sets the modulation";
}

const ReferenceChannel *reference_of(const Params *params)
{
    return params_is_set(params, "reference_channel") ? reference_channel_at(params_choice(params, "reference_channel"))
                                                      : NULL;
}
