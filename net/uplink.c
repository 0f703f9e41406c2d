#include "net/uplink.h"

#include <stdlib.h>

#include "core/error.h"
#include "core/units.h"
#include "mac/backlog.h"
#include "mac/power.h"
#include "net/ear.h"
#include "net/results.h"
#include "net/traces.h"

enum { WHITE, MATRIX, KINDS };

struct Uplink {
    Stage *stages; /* for each member of the team */
    Side *side;
    Network *network;
    gboolean joint;
    gboolean begun; /* some UE has sent */
    int cells;
    int64_t subframe;
    Airwaves airwaves; /* by UE */
    /* By PRB, kind and cell: how much more interference the PRB has than the one below. A grant then costs two steps
     * for each cell, however wide it is. */
    double *steps;
};

Uplink *uplink_new(Side *side)
{
    Uplink *uplink = g_new0(Uplink, 1);
    uplink->stages = planes_allocate(team_size(side->network->team) * sizeof(Stage));
    for (int member = 0; member < team_size(side->network->team); member++)
        uplink->stages[member].paths = g_array_new(FALSE, FALSE, sizeof(Path));
    uplink->side = side;
    uplink->network = side->network;
    uplink->joint = params_int(side->params, "enb.joint_reception");
    uplink->airwaves = (Airwaves){g_ptr_array_new(), g_ptr_array_new(), NULL};
    return uplink;
}

static Ear *ear_of(const Uplink *uplink, int cell)
{
    return network_enb(uplink->network, cell)->ear;
}

void uplink_free(Uplink *uplink)
{
    for (int cell = 0; cell < uplink->cells; cell++)
        ear_free(ear_of(uplink, cell));
    for (int member = 0; member < team_size(uplink->network->team); member++)
        g_array_unref(uplink->stages[member].paths);
    free(uplink->stages);
    g_ptr_array_unref(uplink->airwaves.emissions);
    g_ptr_array_unref(uplink->airwaves.powers);
    g_free(uplink->steps);
    g_free(uplink);
}

static gboolean gather_site(const Uplink *uplink, const Enb *enb, GError **error)
{
    Ear *ear = enb->ear;
    for (int cell = 0; cell < uplink->cells; cell++) {
        const Enb *other = network_enb(uplink->network, cell);
        if (other == enb || other->site != enb->site || other->carrier != enb->carrier)
            continue;
        if (other->node.antennas != enb->node.antennas)
            return refuse(error, "cells %d and %d receive together, and so must have as many antennas", enb->node.id,
                          cell + 1);
        if (ear->points == MAX_POINTS || (ear->points + 1) * enb->node.antennas > MAX_RECEIVERS)
            return refuse(
                error,
                "the site of cell %d is too large for joint reception, which takes at most %d cells and %d antennas",
                enb->node.id, MAX_POINTS, MAX_RECEIVERS);
        ear->cells[ear->points++] = cell;
    }
    return TRUE;
}

static gboolean read_receiver(const Uplink *uplink, const Enb *enb, GError **error)
{
    const MacConfig *config = &uplink->side->mac->config;
    Receiver receiver = enb->ear->receiver = receiver_at(params_choice(enb->node.params, "enb.receiver"));
    if ((receiver.searches || receiver.orders) && config->air.spreading != SPREAD_NOT)
        return refuse(error, "cell %d cannot have the receiver %s, which needs waveform.spreading = \"none\"",
                      enb->node.id, receiver.orders ? "mmse-osic" : "ml");
    return receiver.whitens || config->max_users == 1 ||
           refuse(error, "cell %d needs irc or irc-sic to tell a pair of UEs apart", enb->node.id);
}

gboolean uplink_update_cells(Uplink *uplink, GError **error)
{
    for (; uplink->cells < network_count(uplink->network, NODE_ENB); uplink->cells++)
        network_enb(uplink->network, uplink->cells)->ear = ear_new(uplink->side);
    g_free(uplink->steps);
    uplink->steps = g_new0(double, (gsize)(MAX_PRBS + 1) * KINDS * uplink->cells);
    for (int cell = 0; cell < uplink->cells; cell++) {
        const Enb *enb = network_enb(uplink->network, cell);
        enb->ear->points = 1;
        enb->ear->cells[0] = cell;
        if (!read_receiver(uplink, enb, error) || (uplink->joint && !gather_site(uplink, enb, error)))
            return FALSE;
    }
    return TRUE;
}

gboolean uplink_join(Ue *ue, Enb *enb, GError **error)
{
    Airwaves *airwaves = &ue->node.network->uplink->airwaves;
    ue->voice = ue->voice ? ue->voice : voice_new(ue);
    g_ptr_array_set_size(airwaves->emissions, MAX((int)airwaves->emissions->len, ue->node.id));
    g_ptr_array_set_size(airwaves->powers, (int)airwaves->emissions->len);
    airwaves->emissions->pdata[ue->node.id - 1] = ue->voice->emission;
    airwaves->powers->pdata[ue->node.id - 1] = ue->voice->emission->power;
    return flow_join(ue->flows[UPLINK], &enb->ear->roster, (Aperture){1, ue->voice->antennas}, 0, enb->node.antennas,
                     error);
}

/* A link has its SNR on every PRB, and no limit. */
void uplink_update(Ue *ue)
{
    const Network *network = ue->node.network;
    const Params *params = ue->node.params;
    User *user = &ue->flows[UPLINK]->user;
    voice_update(ue->voice, ue, network->uplink->joint);
    user->outlook.cancels = ue->serving->ear->receiver.cancels;
    user->power = (Power){0, INFINITY, TRUE};
    if (network->link_gain == 0)
        user->power =
            (Power){params_number(params, "power.p0_dbm") + params_number(params, "power.alpha") * ue->coupling_loss_db,
                    params_number(params, "ue.power_dbm"), TRUE};
}

void uplink_release(Ue *ue)
{
    g_clear_pointer(&ue->voice, voice_free);
}

static void add_step(const Uplink *uplink, const Voice *voice, int prb, double mw)
{
    double *restrict white = uplink->steps + (size_t)prb * KINDS * uplink->cells;
    const double *restrict gains = (const double *)(void *)voice->white_gains->data;
    for (int cell = 0; cell < uplink->cells; cell++)
        white[cell] += mw * gains[cell];
    for (guint i = 1; i < voice->reaches->len; i++) {
        const Reach *reach = &g_array_index(voice->reaches, Reach, i);
        white[MATRIX * uplink->cells + reach->cell] += mw * reach->gain;
    }
}

static void put_on_air(Uplink *uplink, const Ue *ue, const Grant *grant)
{
    const Transmission *transmission = &grant->transmission;
    const uint8_t *prbs = transmission->prbs;
    const Voice *voice = ue->voice;
    int count = transmission->prb_count;
    double radiated_mw = grant_radiated_mw(grant) / count;
    for (int i = 0; i < count; i++) {
        if (i == 0 || prbs[i] != prbs[i - 1] + 1)
            add_step(uplink, voice, prbs[i], radiated_mw);
        if (i == count - 1 || prbs[i + 1] != prbs[i] + 1)
            add_step(uplink, voice, prbs[i] + 1, -radiated_mw);
    }
    for (guint i = 0; i < voice->reaches->len; i++) {
        const Reach *reach = &g_array_index(voice->reaches, Reach, i);
        g_array_append_val(ear_of(uplink, reach->cell)->heard, ((Heard){ue, reach, prbs[0], prbs[count - 1]}));
    }
    uplink->begun = TRUE;
}

/* It also clears the steps. Rounding may leave a trifle where a grant has ended. */
static void sum_steps(const Uplink *uplink, int cell)
{
    Ear *ear = ear_of(uplink, cell);
    double sums[KINDS] = {0};
    for (int prb = 0, prbs = network_air(uplink->network)->grid.prbs; prb <= prbs; prb++) {
        for (int kind = WHITE; kind < KINDS; kind++) {
            double *step = &uplink->steps[(prb * KINDS + kind) * uplink->cells + cell];
            sums[kind] += *step;
            *step = 0;
        }
        ear->white.at[prb] = sums[WHITE] > 1e-9 ? (float)sums[WHITE] : 0;
        ear->other.at[prb] = ear->white.at[prb] + (sums[MATRIX] > 1e-9 ? (float)sums[MATRIX] : 0);
    }
}

/* Until anyone sends, a cell expects its neighbours' full buffers to share their bands evenly. */
static void expect_load(const Uplink *uplink)
{
    const GPtrArray *present = uplink->network->present;
    for (guint i = 0; i < present->len; i++) {
        const Ue *ue = present->pdata[i];
        if (ue->serving && ue->flows[UPLINK]->user.queue.full)
            add_step(uplink, ue->voice, 0, from_db(power_sounding_dbm(&ue->flows[UPLINK]->user)) / ue->serving->ues);
    }
    for (int cell = 0; cell < uplink->cells; cell++) {
        sum_steps(uplink, cell);
        for (int set = 0; set < SUBFRAME_SETS; set++)
            ear_of(uplink, cell)->usual[set] = ear_of(uplink, cell)->other;
    }
}

static void schedule_cell(void *data, int cell, int member)
{
    const Uplink *uplink = data;
    const Network *network = uplink->network;
    Ear *ear = ear_of(uplink, cell);
    Roster *roster = &ear->roster;
    roster_schedule(roster, uplink->side->desks[member], network_set_of(network, uplink->subframe),
                    cell + 1 < uplink->cells ? &ear_of(uplink, cell + 1)->roster : NULL);
    g_array_set_size(ear->heard, 0);
    for (const Grant *grant = roster->grants; grant < roster->grants + roster->grant_count; grant++) {
        const Ue *ue = roster_flow(roster, grant)->ue;
        ue->voice->moment = ue_moment(ue, network);
        ue->voice->prb_mw = from_db(grant->power_dbm) / grant->transmission.prb_count;
        emission_clear(ue->voice->emission);
        emission_add(ue->voice->emission, &grant->transmission);
    }
}

void uplink_schedule(Uplink *uplink, int64_t subframe)
{
    int set = network_set_of(uplink->network, subframe);
    if (!uplink->begun)
        expect_load(uplink);
    uplink->subframe = subframe;
    side_schedule(uplink->side, uplink->cells, schedule_cell, uplink);
    for (int cell = 0; cell < uplink->cells; cell++) {
        const Roster *roster = &ear_of(uplink, cell)->roster;
        for (const Grant *grant = roster->grants; grant < roster->grants + roster->grant_count; grant++)
            put_on_air(uplink, roster_flow(roster, grant)->ue, grant);
    }
    for (int cell = 0; cell < uplink->cells; cell++) {
        Ear *ear = ear_of(uplink, cell);
        float weight = uplink->begun ? (float)uplink->network->csi_weight : 0;
        sum_steps(uplink, cell);
        for (int prb = 0; prb < PLANE_POINTS; prb++) {
            float usual = ear->usual[set].at[prb], moved = usual + weight * (ear->other.at[prb] - usual);
            ear->usual[set].at[prb] = moved > 1e-9F ? moved : 0;
        }
    }
}

static void count_prbs(const Air *air, Enb *enb)
{
    const Roster *roster = &enb->ear->roster;
    gboolean used[MAX_PRBS] = {0}; /* a pair shares a group, but each may have its own part of it */
    for (const Grant *grant = roster->grants; grant < roster->grants + roster->grant_count; grant++)
        for (int i = 0; i < grant->transmission.prb_count; i++) {
            enb->loads[UPLINK].used_prbs += !used[grant->transmission.prbs[i]];
            used[grant->transmission.prbs[i]] = TRUE;
        }
    enb->loads[UPLINK].available_prbs += air->prbs;
    for (int i = 0; i < air->prbs; i++)
        enb->rise += 1 + enb->ear->other.at[air->prb_at[i]];
}

/* A grant that is less than a group holds all of it. */
static gboolean wastes_groups(const Air *air, const Roster *roster)
{
    Mask held = 0;
    int prbs = 0;
    for (const Grant *grant = roster->grants; grant < roster->grants + roster->grant_count; grant++) {
        held |= grant->process->groups;
        prbs += grant->transmission.prb_count;
    }
    return held == mask_of_first(air->groups) && 4 * prbs < 3 * air->prbs;
}

static void receive_grants(const Uplink *uplink, int member, const Enb *enb, const Ether *ether)
{
    Roster *roster = &enb->ear->roster;
    Desk *desk = uplink->side->desks[member];
    desk->wasted_groups |= wastes_groups(&uplink->side->mac->config.air, roster);
    if (roster->grant_count > 0)
        stage_set(&uplink->stages[member], uplink->network, enb, FOR_GRANTS);
    for (const Grant *grant = roster->grants; grant < roster->grants + roster->grant_count; grant++) {
        Flow *flow = roster_flow(roster, grant);
        Scene scene = stage_scene(&uplink->stages[member], flow->ue, &grant->transmission);
        flow_receive(flow, desk, &scene, ether, grant);
    }
    roster_turn_back(roster, network_set_of(uplink->network, ether->subframe));
}

static void sound_cell(const Uplink *uplink, int member, const Enb *enb, int set, const Ether *ether)
{
    gboolean staged = FALSE;
    for (guint i = 0; i < enb->ear->roster.flows->len; i++) {
        Flow *flow = enb->ear->roster.flows->pdata[i];
        if (set == ORDINARY)
            backlog_report(&flow->user, ether->subframe);
        if (!flow_reports(flow, set, ether->subframe, events_now(uplink->network->events)) ||
            !feedback_sounds(&flow->user, ether->subframe))
            continue;
        if (!staged)
            stage_set(&uplink->stages[member], uplink->network, enb, set);
        staged = TRUE;
        Scene scene = stage_scene(&uplink->stages[member], flow->ue, NULL);
        flow_report(flow, uplink->side->desks[member], set, &scene, ether);
    }
}

static void receive_cell(const Uplink *uplink, int member, Enb *enb)
{
    const Network *network = uplink->network;
    Ether ether = airwaves_ether(&uplink->airwaves, uplink->subframe);
    receive_grants(uplink, member, enb, &ether);
    sound_cell(uplink, member, enb, ORDINARY, &ether);
    if (network->protected_subframes > 0)
        sound_cell(uplink, member, enb, PROTECTED, &ether);
    if (enb->on && results_measuring(network))
        count_prbs(&uplink->side->mac->config.air, enb);
}

/* Cells that receive together share their links, so the first of them brings the others to its thread. */
static void receive_site(void *data, int cell, int member)
{
    const Uplink *uplink = data;
    const Ear *ear = ear_of(uplink, cell);
    if (ear->points > 1 && ear->cells[1] < cell)
        return;
    for (int point = 0; point < ear->points; point++)
        receive_cell(uplink, member, network_enb(uplink->network, ear->cells[point]));
}

void uplink_receive(Uplink *uplink)
{
    const Network *network = uplink->network;
    team_run(network->team, uplink->cells, receive_site, uplink);
    for (int cell = 0; traces_wanted(network) && cell < uplink->cells; cell++)
        trace_release(network->trace, &ear_of(uplink, cell)->roster.rows);
}
