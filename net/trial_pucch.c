/* The PUCCH's link, with one indicator in each subframe. After despreading it is an uncoded link. */
#include "core/units.h"
#include "net/config.h"
#include "net/loop.h"
#include "net/trial_uncoded.h"
#include "net/ways.h"
#include "phy/control/pucch.h"

/* The schemes of one slot, among which the eNB chooses. */
static GPtrArray *schemes_of(const Params *params, GError **error)
{
    g_autoptr(Params) settled = params_copy(params);
    g_autoptr(Value) usual = value_text(pucch_usual_scheme(params_int(params, "ue.tx_antennas")));
    if (!params_is_set(params, "mimo.mode"))
        params_set(settled, "mimo.mode", usual, NULL, NULL);
    return uncoded_schemes(settled, error);
}

static int qm_of(const Params *params)
{
    return 1 + params_choice(params, "pucch.format");
}

gboolean trial_pucch_check(const Params *params, GError **error)
{
    if (!is_uplink(params))
        return params_refuse(params, "direction physical_channel", error, "the PUCCH needs direction = \"uplink\"");
    g_autoptr(GPtrArray) schemes = schemes_of(params, error);
    for (guint i = 0; schemes && i < schemes->len; i++) {
        const Nti *nti = schemes->pdata[i];
        if (nti->symbols != 1 || nti->length > PUCCH_MAX_RESOURCES)
            return params_refuse(params, "mimo.mode physical_channel", error,
                                 "the PUCCH sends one symbol on at most %d resources, as sortd does; '%s' has %d on %d",
                                 PUCCH_MAX_RESOURCES, nti->name, nti->symbols, nti->length);
    }
    return schemes && loop_check(params, schemes, qm_of(params), error);
}

/* At the middle of the outermost PRBs (TS 36.211 5.4.3). */
static Spots place_resources(const Air *air, int resources, gboolean hops)
{
    double edge_mhz = (air->grid.prbs - 1) * PRB_SUBCARRIERS * air->grid.subcarrier_mhz / 2;
    Spots spots = {.count = PUCCH_SLOTS * resources};
    for (int unit = 0; unit < spots.count; unit++) {
        int slot = unit / resources;
        spots.frequency_mhz[unit] = slot > 0 && hops ? edge_mhz : -edge_mhz;
        spots.offset_s[unit] = slot * time_to_s(air->tti) / PUCCH_SLOTS;
    }
    return spots;
}

gboolean trial_pucch(const Trial *trial, TrialResult *result, GError **error)
{
    const Params *params = trial->params;
    g_autoptr(GPtrArray) schemes = schemes_of(params, error);
    if (!schemes)
        return FALSE;
    Air air = air_lte_uplink(params_number(params, "carrier.bandwidth_mhz"), 0, 2);
    int resources = ((const Nti *)schemes->pdata[0])->length;
    for (guint i = 0; i < schemes->len; i++) {
        g_autoptr(Nti) of_slot = schemes->pdata[i];
        schemes->pdata[i] = pucch_in_slots(of_slot);
    }
    Trams trams = {schemes, qm_of(params), place_resources(&air, resources, params_int(params, "pucch.hopping")),
                   time_to_s(air.tti)};
    /* Despreading gains as much over an interferer as over the noise. */
    Trial despread = *trial;
    despread.gain_db += to_db(PUCCH_SLOT_ELEMENTS);
    *result = uncoded_send(&despread, &trams);
    return TRUE;
}
