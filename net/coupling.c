#include "net/coupling.h"

#include "core/units.h"
#include "core/words.h"
#include "net/antennas.h"
#include "net/keys/channel.h"
#include "net/links.h"

#define LEAST_GAIN 1e-20 /* as between crossed antennas on a direct ray */
#define UPLINK_ENTITY ((uint64_t)1 << 63)

/* Of one cell, with a spatial model. */
typedef struct {
    int pose;                       /* the eNB's, when this was worked out */
    gboolean fading, uplink_fading; /* one has been made since */
    double gain_db;                 /* of the antennas at both ends */
} Coupling;

static gboolean has_rays(const Network *network)
{
    return network->surroundings.spatial.family != SPATIAL_NONE;
}

static double set_or_drawn(double set_deg, Random *random)
{
    double drawn_deg = 360 * random_uniform(random);
    return isnan(set_deg) ? drawn_deg : set_deg;
}

/* Returns whether the UE's shelter or heading has changed. */
static gboolean read_bearer(Ue *ue)
{
    Node *node = &ue->node;
    const Params *params = node->params;
    const Buildings *buildings = &node->network->surroundings.buildings;
    gboolean was_indoor = ue->shelter.indoor;
    double old_heading_deg = ue->heading_deg;
    Random turning = random_stream(node->network->key, RANDOM_HEADING, node->id);
    ue->heading_deg = set_or_drawn(number_or_nan(params, "ue.heading_deg"), &turning);
    node->array.azimuth_deg = set_or_drawn(node->array.azimuth_deg, &turning);
    if (buildings->deployment != DEPLOYMENT_NONE) {
        Random random = random_stream(node->network->key, RANDOM_INDOORS, node->id);
        const char *share = params_is_set(params, "ue.indoor") ? "ue.indoor" : "channel.indoor_share";
        ue->shelter = shelter_draw(buildings, params_number(params, share), &random);
        if (params_is_set(params, "ue.height_m"))
            ue->shelter.floor = (int)(node->height_m / FLOOR_HEIGHT_M);
        else
            node->height_m += ue->shelter.floor * FLOOR_HEIGHT_M;
    }
    return ue->shelter.indoor != was_indoor || ue->heading_deg != old_heading_deg;
}

static void read_path_loss(Enb *enb)
{
    const Params *params = enb->node.params;
    const char *key = params_is_set(params, "enb.path_loss") ? "enb.path_loss" : "channel.path_loss";
    g_autoptr(Value) value = params_get(params, key);
    enb->loss_rule = rule_of(value);
    enb->path_loss = enb->node.network->surroundings.path_loss;
    enb->path_loss.kind = value->type == VALUE_TEXT ? words_index(PATH_LOSS_NAMES, value->text) : LOSS_FIXED;
    enb->path_loss.fixed_db = value->number;
    enb->path_loss.frequency_ghz = params_number(params, "enb.frequency_ghz");
}

void coupling_read_node(Node *node)
{
    const Params *params = node->params;
    gboolean enb = node->kind == NODE_ENB;
    Node old = *node;
    node->place =
        (Point){params_number(params, enb ? "enb.x_m" : "ue.x_m"), params_number(params, enb ? "enb.y_m" : "ue.y_m")};
    node->height_m = params_number(params, enb ? "enb.height_m" : "ue.height_m");
    node->array = config_array(params, node->kind);
    node->antennas = panel_ports(node->array.panel);
    if (enb)
        read_path_loss((Enb *)node);
    gboolean changed = !enb && read_bearer((Ue *)node);
    if (!changed && node->place.x_m == old.place.x_m && node->place.y_m == old.place.y_m &&
        node->height_m == old.height_m && array_equal(&node->array, &old.array))
        return;
    node->pose++;
    if (!enb)
        coupling_release((Ue *)node);
}

void coupling_move(Ue *ue, Point place, double heading_deg)
{
    ue->node.place = place;
    ue->heading_deg = heading_deg;
    ue->node.pose++;
    coupling_release(ue);
}

void coupling_release(Ue *ue)
{
    g_clear_pointer(&ue->routes, g_array_unref);
    g_clear_pointer(&ue->couplings, g_array_unref);
}

static Spot spot_of(const Ue *ue)
{
    return (Spot){ue->node.id, ue->node.place, ue->node.height_m, ue->shelter};
}

static const Route *route_of(const Enb *enb, const Ue *ue)
{
    return &g_array_index(ue->routes, Route, enb->site);
}

static Coupling *coupling_of(const Enb *enb, const Ue *ue)
{
    return &g_array_index(ue->couplings, Coupling, enb->node.id - 1);
}

static void find_geometry(const Enb *enb, const Ue *ue, Geometry *geometry)
{
    const Network *network = ue->node.network;
    if (network->link_gain > 0) {
        Random random = random_stream(network->key, RANDOM_CLUSTERS, 0);
        lone_link_draw(&network->fading.spatial, &random, geometry);
        return;
    }
    Spot spot = spot_of(ue);
    propagation_find_rays(network->propagation, enb->site, route_of(enb, ue), &spot, enb->node.height_m,
                          &geometry->rays);
    geometry->enb = enb->node.array;
    geometry->ue = ue->node.array;
    geometry->heading_deg = ue->heading_deg;
}

static double gain_db(const Rays *rays, const Array *enb, const Array *ue)
{
    return to_db(fmax(rays_gain(rays, enb, ue), LEAST_GAIN));
}

void coupling_update(Ue *ue)
{
    const Network *network = ue->node.network;
    Spot spot = spot_of(ue);
    if (!ue->routes)
        ue->routes = g_array_new(FALSE, FALSE, sizeof(Route));
    propagation_find_routes(network->propagation, &spot, ue->routes);
    if (!has_rays(network))
        return;
    if (!ue->couplings)
        ue->couplings = g_array_new(FALSE, TRUE, sizeof(Coupling));
    g_array_set_size(ue->couplings, network->nodes[NODE_ENB]->len);
    Geometry geometry;
    const Enb *drawn_for = NULL;
    for (guint i = 0; i < ue->couplings->len; i++) {
        const Enb *enb = network_enb(network, i);
        if (coupling_of(enb, ue)->pose == enb->node.pose)
            continue;
        if (!drawn_for || drawn_for->site != enb->site || drawn_for->node.height_m != enb->node.height_m)
            find_geometry(drawn_for = enb, ue, &geometry);
        *coupling_of(enb, ue) =
            (Coupling){enb->node.pose, FALSE, FALSE, gain_db(&geometry.rays, &enb->node.array, &ue->node.array)};
    }
}

Span coupling_span(const Enb *enb, const Ue *ue)
{
    Spot spot = spot_of(ue);
    return route_span(route_of(enb, ue), &spot, enb->node.height_m);
}

static double antenna_gain_db(const Enb *enb, const Ue *ue)
{
    if (has_rays(ue->node.network))
        return coupling_of(enb, ue)->gain_db;
    Ray direct = situation_direct_ray(&(Situation){.span = coupling_span(enb, ue), route_of(enb, ue)->bearing_deg});
    return array_gain_dbi(&enb->node.array, direct.at_enb) + array_gain_dbi(&ue->node.array, direct.at_ue);
}

static double median_loss_db(const Enb *enb, Span span)
{
    if (!enb->loss_rule)
        return path_loss_db(&enb->path_loss, span);
    Question question = {
        FACTS({"distance_m", field_real(fmax(span.ground_m, 1))}, {"cell", field_integer(enb->node.id)},
              {"frequency_ghz", field_real(enb->path_loss.frequency_ghz)},
              {"enb_height_m", field_real(span.enb_height_m)}, {"ue_height_m", field_real(span.ue_height_m)}),
        .answers = 1};
    double loss_db;
    rule_ask(enb->loss_rule, network_asker(enb->node.network), &question, &loss_db);
    return isnan(loss_db) ? 0 : loss_db;
}

double coupling_loss_db(const Enb *enb, const Ue *ue)
{
    Spot spot = spot_of(ue);
    Span span = coupling_span(enb, ue);
    return propagation_loss_db(ue->node.network->propagation, route_of(enb, ue), &spot, span,
                               median_loss_db(enb, span)) -
           antenna_gain_db(enb, ue);
}

Fading *coupling_new_fading(const Enb *enb, Ue *ue)
{
    Network *network = ue->node.network;
    FadingModel **model = &network->link_kinds[enb->node.antennas][ue->node.antennas].fading;
    if (!*model)
        *model = fading_model_new(&network->fading, ue->node.antennas, enb->node.antennas, network->isa);
    Random random = random_stream(network->key, RANDOM_FADING, random_pair(enb->node.id, ue->node.id));
    if (!has_rays(network))
        return fading_new(*model, &random);
    Geometry geometry;
    find_geometry(enb, ue, &geometry);
    coupling_of(enb, ue)->fading = TRUE;
    return fading_along(*model, &geometry, &random);
}

gboolean coupling_keeps_fading(const Enb *enb, const Ue *ue)
{
    return !has_rays(ue->node.network) || coupling_of(enb, ue)->fading;
}

gboolean coupling_keeps_uplink_fading(const Enb *enb, const Ue *ue)
{
    return !has_rays(ue->node.network) || coupling_of(enb, ue)->uplink_fading;
}

Fading *coupling_carry_on(const Ue *ue, Fading *fading, const Fading *earlier)
{
    if (ue->course.has_moved)
        fading_carry_on(fading, earlier, ue_moment(ue, ue->node.network).wavelengths);
    return fading;
}

static FadingModel *new_uplink_model(const Network *network, int receivers, int transmitters)
{
    FadingConfig config = network->sides[UPLINK]->fading;
    config.uplink = TRUE;
    return fading_model_new(&config, receivers, transmitters, network->isa);
}

Fading *coupling_new_uplink_fading(const Enb *enb, const Ue *ue, int transmitters, double *extra_loss_db)
{
    Network *network = ue->node.network;
    FadingModel **model = &network->link_kinds[enb->node.antennas][transmitters].uplink_fading;
    if (!*model)
        *model = new_uplink_model(network, enb->node.antennas, transmitters);
    Random random = random_stream(network->key, RANDOM_FADING, UPLINK_ENTITY | random_pair(enb->node.id, ue->node.id));
    *extra_loss_db = 0;
    if (!has_rays(network))
        return fading_new(*model, &random);
    Geometry geometry;
    find_geometry(enb, ue, &geometry);
    coupling_of(enb, ue)->uplink_fading = TRUE;
    geometry.ue = array_with_ports(&geometry.ue, transmitters);
    if (network->link_gain == 0)
        *extra_loss_db = coupling_of(enb, ue)->gain_db - gain_db(&geometry.rays, &geometry.enb, &geometry.ue);
    return fading_along(*model, &geometry, &random);
}

#define FACT_NAMES \
    "height_m azimuth_deg heading_deg indoor line_of_sight delay_spread_ns departure_spread_deg arrival_spread_deg"
enum { HEIGHT, AZIMUTH, HEADING, INDOOR, LINE_OF_SIGHT, DELAY_SPREAD, DEPARTURE_SPREAD, ARRIVAL_SPREAD };

static int fact_named(const char *key)
{
    return words_index(FACT_NAMES, g_str_has_prefix(key, "ue.") ? key + sizeof "ue." - 1 : key);
}

gboolean coupling_is_fact(const char *key)
{
    return fact_named(key) >= 0;
}

Value *coupling_fact(Ue *ue, const char *key)
{
    int fact = fact_named(key);
    if (fact < INDOOR)
        return value_number((double[]){ue->node.height_m, ue->node.array.azimuth_deg, ue->heading_deg}[fact]);
    if (fact == INDOOR)
        return value_boolean(ue->shelter.indoor);
    const Enb *serving = links_budget(ue).serving;
    if (fact == LINE_OF_SIGHT)
        return serving ? value_boolean(route_of(serving, ue)->line_of_sight) : NULL;
    if (!serving || !has_rays(ue->node.network))
        return NULL;
    Geometry geometry;
    find_geometry(serving, ue, &geometry);
    return value_number(fact == DELAY_SPREAD ? rays_delay_spread_ns(&geometry.rays)
                                             : rays_angle_spread(&geometry.rays, fact == DEPARTURE_SPREAD).bearing_deg);
}
