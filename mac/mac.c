#include "mac/mac.h"

Mac *mac_new(const MacConfig *config, const Information *information, Events *events)
{
    Mac *mac = g_new0(Mac, 1);
    mac->config = *config;
    mac->events = events;
    const Air *air = &mac->config.air;
    mac->format = report_format_at(config->report, air);
    cqi_scale_init(&mac->scale, air, information);
    mac->selection = (Selection){config->selector, &mac->scale, mac->format.bands};
    mac->adaptation = adaptation_new(air, information, config->target_bler);
    return mac;
}

void mac_free(Mac *mac)
{
    adaptation_free(mac->adaptation);
    g_free(mac);
}
