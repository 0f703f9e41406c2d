#include "net/ear.h"

#include <stdlib.h>

#include "core/units.h"
#include "mac/power.h"

Ear *ear_new(const Side *side)
{
    Ear *ear = planes_allocate(sizeof(Ear));
    ear->roster = roster_new(side, (Aperture){1, 1});
    ear->heard = g_array_new(FALSE, FALSE, sizeof(Heard));
    return ear;
}

void ear_free(Ear *ear)
{
    roster_clear(&ear->roster);
    g_array_unref(ear->heard);
    free(ear);
}

void stage_set(Stage *stage, const Network *network, const Enb *enb, int set)
{
    const Ear *ear = stage->ear = enb->ear;
    int prbs = network_air(network)->grid.prbs;
    double load = 1;
    for (int prb = 0; prb < prbs; prb++)
        load += (set == FOR_GRANTS ? &ear->other : &ear->usual[set])->at[prb] / (float)prbs;
    for (int point = 0; point < ear->points; point++) {
        const Ear *own = network_enb(network, ear->cells[point])->ear;
        const Plane *white = set == FOR_GRANTS ? &own->white : &own->usual[set];
        for (int prb = 0; prb < PLANE_POINTS; prb++)
            stage->white[point].at[prb] = white->at[prb] * (float)(1 / load);
    }
    stage->common = (Scene){enb->node.antennas * ear->points, ear->receiver, .full_load = load, .points = ear->points,
                            stage->white};
}

/* `further` has room for the other points' paths. */
static Path path_of(const Ear *ear, const Ue *ue, const Reach *first, double prb_mw, const Moment *moment,
                    Path further[])
{
    for (int point = 1; point < ear->points; point++) {
        const Reach *reach = voice_reach(ue->voice, ear->cells[point]);
        further[point - 1] = (Path){reach->fading, reach->gain * prb_mw, ue->node.id - 1, moment, NULL};
    }
    return (Path){first->fading, first->gain * prb_mw, ue->node.id - 1, moment, ear->points > 1 ? further : NULL};
}

Scene stage_scene(Stage *stage, const Ue *ue, const Transmission *transmission)
{
    const Ear *ear = stage->ear;
    guint most = ear->heard->len + 1;
    if (stage->paths->len < most * ear->points)
        g_array_set_size(stage->paths, most * ear->points);
    Path *paths = (Path *)(void *)stage->paths->data, *further = paths + most;
    double prb_mw = transmission ? ue->voice->prb_mw : from_db(power_sounding_dbm(&ue->flows[UPLINK]->user));
    Scene scene = stage->common;
    scene.moment = ue_moment(ue, ue->node.network);
    scene.serving = path_of(ear, ue, &g_array_index(ue->voice->reaches, Reach, 0), prb_mw, NULL, further);
    scene.interferers = paths;
    for (guint i = 0; transmission && i < ear->heard->len; i++) {
        const Heard *heard = &g_array_index(ear->heard, Heard, i);
        if (heard->ue == ue || heard->last_prb < transmission->prbs[0] ||
            heard->first_prb > transmission->prbs[transmission->prb_count - 1])
            continue;
        further += ear->points - 1;
        paths[scene.interferer_count++] =
            path_of(ear, heard->ue, heard->reach, heard->ue->voice->prb_mw, &heard->ue->voice->moment, further);
    }
    return scene;
}
