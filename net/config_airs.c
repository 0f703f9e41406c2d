#include "net/config_airs.h"

#include "core/words.h"
#include "mac/capabilities.h"
#include "net/config.h"
#include "net/config_uplink.h"
#include "net/keys/keys.h"
#include "net/parameters.h"

gboolean config_is_lte(const Params *params)
{
    return !is_air(params, AIR_FH_OFDMA) && !is_air(params, AIR_WIMAX);
}

void config_other_air(const Params *params, int max_qm, MacConfig *config)
{
    config->air = is_air(params, AIR_WIMAX) ? air_wimax(params_choice(params, "wimax.permutation") > 0, max_qm)
                                            : air_fh_ofdma(params_int(params, "mimo.virtual_antennas"),
                                                           params_int(params, "mac.planned_transmissions"));
    if (params_is_set(params, "prbs"))
        air_narrow(&config->air, params_int(params, "prbs"));
    if (is_uplink(params))
        config_sounded_feedback(params, config);
}

static gboolean check_timing(const Params *params, const Air *air, GError **error)
{
    static const char *const keys[WAYS][2] = {{"csi.period_ms", "csi.delay_ms"},
                                              {"sounding.period_ms", "sounding.delay_ms"}};
    for (int i = 0; i < 2; i++) {
        const char *key = keys[is_uplink(params)][i];
        if (config_ms(params, key) % air->tti != 0)
            return params_refuse(params, key, error,
                                 "%s must be a whole number of TTIs of %g ms, as multiples of 5 ms are", key,
                                 1000 * time_to_s(air->tti));
    }
    return TRUE;
}

static gboolean check_hopping(const Params *params, GError **error)
{
    if (is_uplink(params))
        return params_refuse(params, "direction air", error, "fh-ofdma has only a downlink");
    if (params_int(params, "mimo.virtual_antennas") > params_int(params, "enb.antennas"))
        return params_refuse(params, "mimo.virtual_antennas enb.antennas", error,
                             "there cannot be more virtual antennas than real ones");
    if (params_int(params, "mac.max_transmissions") > MAX_PLANNED)
        return params_refuse(params, "mac.max_transmissions air", error,
                             "the packet formats have at most %d transmissions", MAX_PLANNED);
    if (params_int(params, "mac.planned_transmissions") > params_int(params, "mac.max_transmissions"))
        return params_refuse(params, "mac.planned_transmissions mac.max_transmissions", error,
                             "a plan cannot go beyond the last transmission");
    return TRUE;
}

static gboolean check_wimax(const Params *params, GError **error)
{
    const Mode *mode = config_mode(params);
    if (!is_link(params))
        return params_refuse(
            params, "air", error,
            "air = \"wimax\" belongs to ntisim.link; its schemes run in an LTE network with mimo.mode = \"wimax\"");
    if (params_choice(params, "mac.max_modulation") == words_index(MODULATION_NAMES, "256qam"))
        return params_refuse(params, "mac.max_modulation air", error, "802.16e goes up to 64qam");
    return !(mode && mode->stations && params_choice(params, "channel.correlation") > 0) ||
           params_refuse(params, "channel.correlation mimo.mode", error,
                         "the antennas of two stations are not correlated");
}

gboolean config_check_other_air(const Params *params, GError **error)
{
    gboolean wimax = is_air(params, AIR_WIMAX);
    if (!(wimax ? check_wimax : check_hopping)(params, error))
        return FALSE;
    MacConfig mac = config_mac(params);
    const Mode *mode = config_mode(params);
    const char *reports = wimax ? "mode-selection ideal" : "full incremental averaged ideal";
    g_autoptr(Value) report = params_get(params, "csi.report");
    g_autofree char *listed = words_listed(reports);
    if (words_index(reports, report->text) < 0)
        return params_refuse(params, "csi.report air", error, "the reports of this air interface are %s", listed);
    if (params_number(params, "carrier.bandwidth_mhz") != mac.air.bandwidth_mhz)
        return params_refuse(params, "carrier.bandwidth_mhz air", error, "this air interface has %g MHz",
                             mac.air.bandwidth_mhz);
    if (mac.air.prbs > mac.air.grid.prbs)
        return params_refuse(params, "prbs air", error, "the carrier has %d %s", mac.air.grid.prbs,
                             wimax ? "slots" : "sets of hop-ports");
    if (mode && mode->standard)
        return params_refuse(params, "mimo.mode air", error,
                             "mode %s belongs to LTE; take %s, or a scheme or a list of schemes", mode->name,
                             wimax ? "wimax" : "scw or mcw");
    return check_timing(params, &mac.air, error);
}

static int capabilities_of(const Params *params, const char *key, int type, GError **error)
{
    g_autoptr(Value) text = params_get(params, key);
    g_autoptr(GError) cause = NULL;
    uint8_t field[TLV_BYTES];
    int value = capabilities_encode(type, text->text, field, &cause) ? capabilities_decode(type, field, &cause) : -1;
    if (cause)
        params_refuse(params, key, error, "%s", cause->message);
    return value;
}

gboolean config_keep_capable(const Params *params, const Air *air, GPtrArray *schemes, GError **error)
{
    for (guint i = 0; i < schemes->len; i++)
        if (!scheme_keeps_to_cell_pilots(schemes->pdata[i], &air->grid))
            return params_refuse(params, "mimo.mode enb.antennas air", error,
                                 "scheme '%s' sends from antennas that have no pilots",
                                 ((const Nti *)schemes->pdata[i])->name);
    if (!is_air(params, AIR_WIMAX))
        return TRUE;
    const Mode *mode = config_mode(params);
    const char *key = is_uplink(params) ? "wimax.modulator" : "wimax.demodulator", *lacked = NULL;
    int type = is_uplink(params) ? TLV_MODULATOR : TLV_DEMODULATOR, value = capabilities_of(params, key, type, error);
    for (guint i = schemes->len; value >= 0 && !(mode && mode->stations) && i-- > 0;) {
        const char *lack = capabilities_lack(type, value, schemes->pdata[i]);
        lacked = lack ? lack : lacked;
        if (lack)
            g_ptr_array_remove_index(schemes, i);
    }
    g_autofree char *keys = g_strconcat(key, " mimo.mode", NULL);
    return value >= 0 &&
           (schemes->len > 0 ||
            params_refuse(params, keys, error, "the station can use none of the schemes: it lacks '%s'", lacked));
}
