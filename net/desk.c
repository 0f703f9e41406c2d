#include "net/desk.h"

#include "phy/abstract/abstract_phy.h"
#include "phy/bittrue/bittrue_phy.h"

Desk *desk_new(int member, const Mac *mac, const PhySetup *setup, DeskNeeds needs)
{
    Desk *desk = planes_allocate(sizeof(Desk));
    desk->member = member;
    if (needs.kind == PHY_ABSTRACT || needs.audits)
        desk->phys[PHY_ABSTRACT] = abstract_phy_new(setup);
    if (needs.kind == PHY_BIT_TRUE || needs.audits)
        desk->phys[PHY_BIT_TRUE] = bittrue_phy_new(setup);
    desk->phy = desk->phys[needs.kind];
    desk->control = needs.loses_assignments ? control_new(setup, needs.kind) : NULL;
    desk->instruments = instruments_new(mac, setup);
    desk->drafts = drafts_new(mac);
    desk->counts.first = tally_start(NULL);
    return desk;
}

void desk_free(Desk *desk)
{
    phy_free(desk->phys[PHY_ABSTRACT]);
    phy_free(desk->phys[PHY_BIT_TRUE]);
    g_clear_pointer(&desk->control, control_free);
    instruments_clear(&desk->instruments);
    drafts_free(desk->drafts);
    free(desk);
}
