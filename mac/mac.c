#include "mac/mac.h"

#include "mac/power.h"

Mac *mac_new(const MacConfig *config, const PhySetup *setup, Events *events)
{
    Mac *mac = g_new0(Mac, 1);
    mac->config = *config;
    mac->events = events;
    mac->key = setup->key;
    const Air *air = &mac->config.air;
    mac->format = report_format_at(config->feedback.report, air);
    mac->triggered_format =
        config->feedback.triggered < 0 ? mac->format : report_format_at(config->feedback.triggered, air);
    mac->band_groups =
        config->knowledge != KNOWS_INDEX ? 1 : MIN(mac->format.band_groups, mac->triggered_format.band_groups);
    cqi_scale_init(&mac->scale, air, setup->information);
    mac->selection = (Selection){config->selector, &mac->scale, (air->groups + mac->band_groups - 1) / mac->band_groups,
                                 air->blanks};
    mac->adaptation = adaptation_new(air, setup->information, config->target_bler);
    mac->sounds = config->knowledge == KNOWS_SOUNDING || (air->grid.uplink && config->max_users > 1);
    mac->cubic_metrics = power_metrics_new(air);
    mac->spaces = g_malloc0((MAX_CELL_PORTS + 1) * sizeof *mac->spaces);
    return mac;
}

void mac_free(Mac *mac)
{
    adaptation_free(mac->adaptation);
    memo_free(mac->cubic_metrics);
    g_free(mac->spaces);
    g_free(mac);
}

const Space *mac_space(const Mac *mac, int antennas, Pilots pilots, int64_t subframe)
{
    const Air *air = &mac->config.air;
    Space *space = &mac->spaces[grid_cell_ports(&air->grid, antennas)][pilots][subframe % FRAME_SUBFRAMES]
                               [grid_has_csi_pilots(&air->grid, subframe)];
    if (!g_once_init_enter(&space->known))
        return space;
    space->open = mask_of_first(air->groups);
    for (int prb = 0; prb < air->prbs; prb++) {
        int elements = air->data_elements(air, antennas, pilots, subframe, air->prb_at[prb]);
        space->elements[prb / air->group_prbs] += elements;
        space->open &= elements > 0 ? space->open : ~BIT(prb / air->group_prbs);
    }
    g_once_init_leave(&space->known, TRUE);
    return space;
}
