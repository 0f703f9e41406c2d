#include "net/side.h"

#include "net/audit.h"
#include "net/config.h"
#include "net/results.h"

/* An assignment's level is chosen for a steady SINR, and this allows for the fading. */
#define FADING_MARGIN_DB 3.0

Side *side_new(Network *network, Way way)
{
    Side *side = g_new0(Side, 1);
    const Params *params = side->params = way_params(network->params, way);
    MacConfig config = config_mac(params);
    g_autoptr(Value) scheduler = params_get(params, "mac.scheduler");
    g_autoptr(Value) selection = params_get(params, "mimo.selection");
    config.priority_rule = rule_of(scheduler);
    config.selection_rule = rule_of(selection);
    config.failure = &network->error;
    side->network = network;
    side->way = way;
    side->fading = config_fading(params);
    side->phy_kind = params_choice(params, "phy.model");
    side->wiener = params_choice(params, "phy.estimation") == ESTIMATION_PILOTS ? wiener_new(config.air.grid) : NULL;
    PhySetup setup = {config.air.grid,
                      network->isa,
                      network->key,
                      network->information,
                      side->wiener,
                      .time_domain = params_choice(params, "phy.domain") == DOMAIN_TIME,
                      .decoder = params_choice(params, "phy.decoder"),
                      .iterations = params_int(params, "phy.iterations")};
    side->mac = mac_new(&config, &setup, network->events);
    side->zoning = zoning_new(&side->mac->config.air);
    DeskNeeds needs = {side->phy_kind, network->audit_share > 0,
                       way == DOWNLINK && params_int(params, "mac.assignment_loss")};
    side->desks = g_new(Desk *, team_size(network->team));
    for (int member = 0; member < team_size(network->team); member++)
        side->desks[member] = desk_new(member, side->mac, &setup, needs);
    return side;
}

static void clear_repertoire(Repertoire *repertoire, int desks)
{
    g_clear_pointer(&repertoire->codebook, codebook_free);
    for (int member = 0; repertoire->usages && member < desks; member++)
        free(repertoire->usages[member]);
    g_free(repertoire->usages);
}

void side_free(Side *side)
{
    if (!side)
        return;
    int desks = team_size(side->network->team);
    for (int transmitters = 1; transmitters <= MAX_ANTENNAS; transmitters++)
        for (int receivers = 1; receivers <= MAX_ANTENNAS; receivers++)
            clear_repertoire(&side->repertoires[transmitters][receivers], desks);
    for (int member = 0; member < desks; member++)
        desk_free(side->desks[member]);
    g_free(side->desks);
    transfers_clear(&side->transfers);
    zoning_free(side->zoning);
    mac_free(side->mac);
    wiener_free(side->wiener);
    params_free(side->params);
    g_free(side);
}

void side_schedule(const Side *side, int items, Task task, void *data)
{
    if (side->mac->config.priority_rule || side->mac->config.selection_rule)
        team_run_alone(items, task, data);
    else
        team_run(side->network->team, items, task, data);
}

Roster roster_new(const Side *side, Aperture aperture)
{
    return (Roster){scheduler_new(side->mac, aperture), g_ptr_array_new(), .users = g_ptr_array_new()};
}

void roster_clear(Roster *roster)
{
    scheduler_free(roster->scheduler);
    g_ptr_array_unref(roster->flows);
    g_ptr_array_unref(roster->users);
    held_rows_clear(&roster->rows);
}

static Users users_of(const Roster *roster)
{
    return roster ? (Users){(User *const *)roster->users->pdata, (int)roster->users->len} : (Users){0};
}

void roster_schedule(Roster *roster, Desk *desk, int set, const Roster *next)
{
    Users users = users_of(roster);
    for (int i = 0; i < users.count; i++)
        user_prefetch_parts(users.at[i]);
    for (int i = 0; i < users.count; i++) {
        user_hear(users.at[i]);
        if (set == PROTECTED)
            user_turn(users.at[i], TRUE);
    }
    roster->grant_count = scheduler_run(roster->scheduler, desk->drafts, users, users_of(next), &roster->grants);
}

void roster_turn_back(Roster *roster, int set)
{
    for (guint i = 0; set == PROTECTED && i < roster->users->len; i++)
        user_turn(roster->users->pdata[i], FALSE);
}

static gboolean make_repertoire(const Flow *flow, int transmitters, int receivers, Repertoire *repertoire,
                                GError **error)
{
    const Side *side = flow->side;
    g_autoptr(Params) params = way_params(flow->ue->node.params, side->way);
    g_autoptr(Value) antennas = value_number(side->way == UPLINK ? receivers : transmitters);
    params_set(params, "enb.antennas", antennas, NULL, NULL);
    repertoire->codebook = config_codebook_on(params, &side->mac->config, transmitters, receivers, error);
    if (!repertoire->codebook)
        return FALSE;
    repertoire->usages = g_new(Usage *, team_size(side->network->team));
    for (int member = 0; member < team_size(side->network->team); member++)
        repertoire->usages[member] = planes_allocate(repertoire->codebook->total * sizeof(Usage));
    return TRUE;
}

gboolean flow_join(Flow *flow, Roster *roster, Aperture aperture, int point, int receivers, GError **error)
{
    Repertoire *repertoire = &flow->side->repertoires[aperture.antennas][receivers];
    if (!repertoire->codebook && !make_repertoire(flow, aperture.antennas, receivers, repertoire, error))
        return FALSE;
    flow_leave(flow);
    flow->roster = roster;
    flow->repertoire = repertoire;
    g_ptr_array_add(roster->flows, flow);
    g_ptr_array_add(roster->users, &flow->user);
    user_connect(&flow->user, flow->side->mac, repertoire->codebook, aperture, point);
    return TRUE;
}

void flow_leave(Flow *flow)
{
    if (!flow->roster)
        return;
    g_ptr_array_remove(flow->roster->flows, flow);
    g_ptr_array_remove(flow->roster->users, &flow->user);
    flow->roster = NULL;
    user_disconnect(&flow->user);
}

void flow_free(Flow *flow)
{
    user_clear(&flow->user);
    for (int set = 0; set < SUBFRAME_SETS; set++)
        held_rows_clear(&flow->reports[set]);
    g_free(flow);
}

static gboolean hears_assignment(const Flow *flow, Control *control, const Scene *scene, const Ether *ether,
                                 const Grant *grant)
{
    if (!control)
        return TRUE;
    const User *user = &flow->user;
    int bits = grant_assignment_bits(grant, user);
    int level =
        control_level(control, user->aperture.antennas, bits, outlook_diversity_db(&user->outlook) - FADING_MARGIN_DB);
    return level > 0 && control_heard(control, scene, ether, user->id, bits, level);
}

void flow_receive(Flow *flow, Desk *desk, const Scene *scene, const Ether *ether, const Grant *grant)
{
    const Network *network = flow->side->network;
    inbox_prefetch(&flow->user.inbox);
    Outcome outcome = {.missed = !hears_assignment(flow, desk->control, scene, ether, grant)};
    if (!outcome.missed)
        outcome =
            desk->phy->receive(desk->phy, scene, ether, &grant->transmission, trace_wanted(network->trace, TRACE_TB));
    if (!outcome.missed && network->audit_share > 0 && results_measuring(network))
        audit_grant(flow, desk, scene, ether, grant, &outcome);
    FOR_EACH_BIT (codeword, grant->transmission.sent) {
        if (outcome.missed) {
            outcome.sinr_db[codeword] = NAN;
            outcome.bit_errors[codeword] = -1;
        } else if (grant->process->blocks[grant->process->slots[codeword]].delivered) {
            outcome.decoded |= BIT(codeword);
        }
    }
    user_send_acknowledgement(&flow->user, grant->process, outcome.decoded, outcome.missed);
    results_take_grant(flow, desk, grant, &outcome);
}

void flow_report(Flow *flow, Desk *desk, int set, const Scene *scene, const Ether *ether)
{
    User *user = set == PROTECTED ? flow->user.twin : &flow->user;
    /* All that a triggered report asks of a queue. */
    user->queue.full = flow->user.queue.full;
    user->queue.waiting_bits = flow->user.queue.waiting_bits;
    Report told;
    const Message *message = feedback_send(user, desk->instruments, scene, ether, &told);
    if (message)
        results_take_report(flow, set, message, &told);
}
