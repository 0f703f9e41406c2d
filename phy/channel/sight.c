#include "phy/channel/sight.h"

#include "core/units.h"

double sight_over_roofs(double ground_m, double ue_height_m)
{
    if (ue_height_m <= 13 || ground_m <= 18)
        return 0;
    return pow((ue_height_m - 13) / 10, 1.5) * 1.25 * pow(ground_m / 100, 3) * exp(-ground_m / 150);
}

static double in_streets(double m, double scale_m)
{
    return m <= 18 ? 1 : 18 / m + (1 - 18 / m) * exp(-m / scale_m);
}

static double in_office(Office office, double m)
{
    if (office == OFFICE_MIXED)
        return m < 6.5 ? exp(-(m - 1.2) / 4.7) : 0.32 * exp(-(m - 6.5) / 32.6);
    return m <= 49 ? exp(-(m - 5) / 70.8) : 0.54 * exp(-(m - 49) / 211.7);
}

/* TR 25.996 5.5.3 and TR 38.901 Table 7.4.2-1. */
static double formula(const Sight *sight, double m, double ue_height_m)
{
    switch (sight->deployment) {
    case URBAN_MICRO:
        return 1 - m / 300;
    case UMA:
        return in_streets(m, 63) * (1 + sight_over_roofs(m, ue_height_m));
    case UMI:
        return in_streets(m, 36);
    case RMA:
        return exp(-(m - 10) / 1000);
    default:
        return in_office(sight->office, m);
    }
}

double sight_probability(const Sight *sight, double outdoor_m, double ue_height_m)
{
    if (!deployment_has_sight(sight->deployment) || sight->rule == SIGHT_NEVER)
        return 0;
    return sight->rule == SIGHT_ALWAYS ? 1 : fmax(0, fmin(1, formula(sight, outdoor_m, ue_height_m)));
}

/* TR 38.901 Table 7.6.3.1-2. */
double sight_decorrelation_m(const Sight *sight)
{
    return sight->deployment == INH ? 10 : sight->deployment == RMA ? 60 : 50;
}

/* Tables 7.4.3-1 and 7.4.3-2. */
static double wall_loss_db(double frequency_ghz, gboolean high_loss)
{
    double glass_db = high_loss ? 23 + 0.3 * frequency_ghz : 2 + 0.2 * frequency_ghz, glass = high_loss ? 0.7 : 0.3;
    return 5 - to_db(glass * from_db(-glass_db) + (1 - glass) * from_db(-5 - 4 * frequency_ghz));
}

/* Every number is drawn for every UE, so that changing one share leaves the rest of a drop as it was. */
Shelter shelter_draw(const Buildings *buildings, double indoor_share, Random *random)
{
    gboolean rural = buildings->deployment == RMA, indoor = random_uniform(random) < indoor_share;
    gboolean in_car = random_uniform(random) < buildings->in_car_share;
    gboolean high_loss = random_uniform(random) < buildings->high_loss_share;
    double normal = random_normal(random), depth = random_uniform(random);
    depth = fmin(depth, random_uniform(random));
    int floors = 4 + (int)(5 * random_uniform(random)), floor = (int)(floors * random_uniform(random));
    if (!indoor)
        return (Shelter){.loss_db = in_car ? 9 + 5 * normal : 0};
    double depth_m = (rural ? 10 : 25) * depth;
    return (Shelter){TRUE, rural ? 0 : floor, depth_m,
                     wall_loss_db(buildings->frequency_ghz, high_loss) + 0.5 * depth_m +
                         (high_loss ? 6.5 : 4.4) * normal};
}
