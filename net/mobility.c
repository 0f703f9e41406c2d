#include "net/mobility.h"

#include "core/error.h"
#include "core/units.h"
#include "net/coupling.h"
#include "net/deployment.h"

static double now_s(const Ue *ue)
{
    return time_to_s(events_now(ue->node.network->events));
}

/* Of the nodes that UEs have taken in order. A copy of each value is the key, which keeps its address its own. */
static int *taken_of(const Network *network, const Value *movements)
{
    GHashTableIter iterator;
    void *key, *taken;
    for (g_hash_table_iter_init(&iterator, network->traces); g_hash_table_iter_next(&iterator, &key, &taken);)
        if (((const Value *)key)->object == movements->object)
            return taken;
    g_hash_table_insert(network->traces, value_ref(movements), taken = g_new0(int, 1));
    return taken;
}

gboolean mobility_check(const Network *network, const Ue *ue, const Params *params, GError **error)
{
    g_autoptr(Value) value = params_get(params, "ue.mobility");
    const Movements *movements = value->type == VALUE_MOVEMENTS ? value->object : NULL;
    if (movements && params_is_set(params, "ue.trace_node"))
        return movements_index(movements, params_int(params, "ue.trace_node")) >= 0 ||
               refuse(error, "%s has no node %d", movements->label, params_int(params, "ue.trace_node"));
    return !movements || (ue && ue->course.movements == movements) || *taken_of(network, value) < movements->count ||
           refuse(error, "%s has %d node%s, and each has its UE; trace_node lets another follow one of them",
                  movements->label, movements->count, movements->count > 1 ? "s" : "");
}

static Motion straight_on(const Course *course, double heading_deg, double time_s)
{
    double east = course->speed_m_s * sin(to_radians(heading_deg)),
           north = course->speed_m_s * cos(to_radians(heading_deg));
    return (Motion){course->from.x_m + east * (time_s - course->since_s),
                    course->from.y_m + north * (time_s - course->since_s), east, north};
}

static Motion toward_waypoints(Ue *ue, double time_s)
{
    const Network *network = ue->node.network;
    Course *course = &ue->course;
    while (course->speed_m_s > 0 && time_s > course->since_s && network_count(network, NODE_ENB) > 0) {
        if (!course->has_waypoint) {
            Random random = random_stream(network->key, RANDOM_MOBILITY, random_pair(course->waypoints++, ue->node.id));
            course->waypoint = deployment_drop(network, &random);
            course->has_waypoint = TRUE;
        }
        double east = course->waypoint.x_m - course->from.x_m, north = course->waypoint.y_m - course->from.y_m;
        double arrival_s = course->since_s + hypot(east, north) / course->speed_m_s;
        if (time_s <= arrival_s)
            return straight_on(course, to_degrees(atan2(east, north)), time_s);
        course->from = course->waypoint;
        course->since_s = arrival_s;
        course->has_waypoint = FALSE;
    }
    return (Motion){course->from.x_m, course->from.y_m, 0, 0};
}

static Motion motion_of(Ue *ue)
{
    const Course *course = &ue->course;
    if (course->kind == MOBILITY_FIXED)
        return (Motion){ue->node.place.x_m, ue->node.place.y_m, 0, 0};
    if (course->kind == MOBILITY_TRACE)
        return movements_at(course->movements, course->index, now_s(ue));
    return course->kind == MOBILITY_STRAIGHT ? straight_on(course, course->heading_deg, now_s(ue))
                                             : toward_waypoints(ue, now_s(ue));
}

void mobility_read(Ue *ue)
{
    Network *network = ue->node.network;
    const Params *params = ue->node.params;
    Course *course = &ue->course;
    g_autoptr(Value) value = params_get(params, "ue.mobility");
    const Movements *movements = value->type == VALUE_MOVEMENTS ? value->object : NULL;
    if (movements && params_is_set(params, "ue.trace_node"))
        course->index = movements_index(movements, params_int(params, "ue.trace_node"));
    else if (movements && movements != course->movements)
        course->index = (*taken_of(network, value))++;
    course->movements = movements;
    course->kind = params_choice(params, "ue.mobility");
    course->from = ue->node.place;
    course->since_s = now_s(ue);
    course->speed_m_s = ue->speed_kmh / 3.6;
    course->heading_deg = ue->heading_deg;
    course->has_moved |= course->kind != MOBILITY_FIXED;
    network->roams |= course->has_moved;
    mobility_follow(ue, 0);
}

void mobility_note_place(Ue *ue)
{
    if (ue->course.kind == MOBILITY_FIXED)
        return;
    Motion motion = motion_of(ue);
    g_autoptr(Value) x = value_number(motion.x_m);
    g_autoptr(Value) y = value_number(motion.y_m);
    params_set(ue->node.params, "ue.x_m", x, NULL, NULL);
    params_set(ue->node.params, "ue.y_m", y, NULL, NULL);
}

double mobility_speed_kmh(Ue *ue)
{
    if (ue->course.kind != MOBILITY_TRACE)
        return ue->speed_kmh;
    Motion motion = motion_of(ue);
    return 3.6 * hypot(motion.east_m_s, motion.north_m_s);
}

/* A UE at rest keeps its heading. */
gboolean mobility_follow(Ue *ue, double step_m)
{
    if (ue->course.kind == MOBILITY_FIXED)
        return FALSE;
    Motion motion = motion_of(ue);
    double speed_kmh = mobility_speed_kmh(ue),
           moved_m = hypot(motion.x_m - ue->node.place.x_m, motion.y_m - ue->node.place.y_m);
    if ((moved_m == 0 || moved_m < step_m) && speed_kmh == ue->speed_kmh)
        return FALSE;
    gboolean rests = motion.east_m_s == 0 && motion.north_m_s == 0;
    ue->speed_kmh = speed_kmh;
    coupling_move(ue, (Point){motion.x_m, motion.y_m},
                  rests ? ue->heading_deg : fmod(to_degrees(atan2(motion.east_m_s, motion.north_m_s)) + 360, 360));
    return TRUE;
}

/* Inside the model it goes on, since the shadowing does not repeat with the grid and would jump. */
Point mobility_position(Ue *ue)
{
    Motion motion = motion_of(ue);
    Point point = {motion.x_m, motion.y_m};
    return ue->course.has_moved ? hex_fold(&ue->node.network->surroundings.grid, point) : point;
}
