#include "phy/channel/path_loss.h"

#include "core/units.h"
#include "phy/channel/sight.h"

#define ROUND_LIGHT_SPEED_M_NS 0.3 /* as TR 38.901 has it in its breakpoints */

/* Hata (1980), eq. for a(h_m). */
static double mobile_height_gain_db(Environment environment, double mhz, double height_m)
{
    if (environment != LARGE_CITY)
        return (1.1 * log10(mhz) - 0.7) * height_m - (1.56 * log10(mhz) - 0.8);
    if (mhz < 300)
        return 8.29 * pow(log10(1.54 * height_m), 2) - 1.1;
    return 3.2 * pow(log10(11.75 * height_m), 2) - 4.97;
}

static double clutter_gain_db(Environment environment, double mhz)
{
    if (environment == SUBURBAN)
        return 2 * pow(log10(mhz / 28), 2) + 5.4;
    if (environment == OPEN_LAND)
        return 4.78 * pow(log10(mhz), 2) - 18.33 * log10(mhz) + 40.94;
    return 0;
}

/* COST 231 differs in its frequency terms, and in 3 dB for a metropolitan centre. It defines no loss outside towns,
 * so there it takes Hata's corrections. */
static double hata_db(const PathLoss *model, Span span, double km)
{
    double mhz = model->frequency_ghz * 1000, lg_height = log10(fmax(span.enb_height_m, 1));
    double base = model->kind == LOSS_HATA ? 69.55 + 26.16 * log10(mhz)
                                           : 46.3 + 33.9 * log10(mhz) + (model->environment == LARGE_CITY ? 3 : 0);
    return base - 13.82 * lg_height + (44.9 - 6.55 * lg_height) * log10(km) -
           mobile_height_gain_db(model->environment, mhz, fmax(span.ue_height_m, 0.1)) -
           clutter_gain_db(model->environment, mhz);
}

/* TR 38.901 Table 7.4.1-1, note 1: 1 m, or for a UE on a high floor perhaps one of 12, 15, ... m below it. */
static double environment_height_m(Span span)
{
    double over_roofs = sight_over_roofs(span.ground_m, span.ue_height_m), low_share = 1 / (1 + over_roofs);
    if (span.obstacle_quantile < low_share || span.ue_height_m < 13.5)
        return 1;
    double choices = floor((span.ue_height_m - 13.5) / 3) + 1;
    return 12 + 3 * floor(choices * (span.obstacle_quantile - low_share) / (1 - low_share));
}

/* UMa and UMi with a line of sight, less the frequency's term. The two slopes meet at the breakpoint. */
static double two_slope_db(double at_1m_db, double near_slope, double environment_m, double ghz, Span span)
{
    double breakpoint_m = 4 * fmax(span.enb_height_m - environment_m, 0.1) *
                          fmax(span.ue_height_m - environment_m, 0.1) * ghz / ROUND_LIGHT_SPEED_M_NS;
    double slant_m = fmax(span_slant_m(span), 1);
    double beyond = slant_m / fmax(hypot(breakpoint_m, span.enb_height_m - span.ue_height_m), 1);
    return at_1m_db + near_slope * log10(slant_m) + (40 - near_slope) * log10(fmax(beyond, 1));
}

double path_loss_rural_breakpoint_m(double frequency_ghz, Span span)
{
    return 2 * G_PI * span.enb_height_m * span.ue_height_m * frequency_ghz / ROUND_LIGHT_SPEED_M_NS;
}

static double rural_clear_db(const PathLoss *model, Span span)
{
    double breakpoint_m = fmax(path_loss_rural_breakpoint_m(model->frequency_ghz, span), 1);
    double slant_m = fmax(span_slant_m(span), 1), near_m = span.ground_m <= breakpoint_m ? slant_m : breakpoint_m;
    double roofs = pow(model->building_height_m, 1.72);
    return 20 * log10(40 * G_PI * near_m * model->frequency_ghz / 3) + fmin(0.03 * roofs, 10) * log10(near_m) -
           fmin(0.044 * roofs, 14.77) + 0.002 * near_m * log10(model->building_height_m) + 40 * log10(slant_m / near_m);
}

static double rural_blocked_db(const PathLoss *model, Span span)
{
    double roofs_m = model->building_height_m, enb_m = fmax(span.enb_height_m, 1);
    return 161.04 - 7.1 * log10(model->street_width_m) + 7.5 * log10(roofs_m) -
           (24.37 - 3.7 * pow(roofs_m / enb_m, 2)) * log10(enb_m) +
           (43.42 - 3.1 * log10(enb_m)) * (log10(fmax(span_slant_m(span), 1)) - 3) + 20 * log10(model->frequency_ghz) -
           3.2 * pow(log10(11.75 * fmax(span.ue_height_m, 0.1)), 2) + 4.97;
}

/* TR 38.901 Table 7.4.1-1. */
static double tr38901_db(const PathLoss *model, Span span)
{
    double ghz = model->frequency_ghz, lg_ghz = log10(ghz), lg_m = log10(fmax(span_slant_m(span), 1));
    double clear_db, blocked_db;
    if (model->kind == LOSS_UMA) {
        clear_db = two_slope_db(28, 22, environment_height_m(span), ghz, span) + 20 * lg_ghz;
        blocked_db = 13.54 + 39.08 * lg_m + 20 * lg_ghz - 0.6 * (span.ue_height_m - 1.5);
    } else if (model->kind == LOSS_UMI) {
        clear_db = two_slope_db(32.4, 21, 1, ghz, span) + 20 * lg_ghz;
        blocked_db = 22.4 + 35.3 * lg_m + 21.3 * lg_ghz - 0.3 * (span.ue_height_m - 1.5);
    } else if (model->kind == LOSS_RMA) {
        clear_db = rural_clear_db(model, span);
        blocked_db = rural_blocked_db(model, span);
    } else {
        clear_db = 32.4 + 17.3 * lg_m + 20 * lg_ghz;
        blocked_db = 17.3 + 38.3 * lg_m + 24.9 * lg_ghz;
    }
    return span.line_of_sight ? clear_db : fmax(clear_db, blocked_db);
}

static double formula_db(const PathLoss *model, Span span)
{
    double km = fmax(span.ground_m, 1) / 1000;
    switch (model->kind) {
    case LOSS_MACRO: /* TR 36.814 Table A.2.1.1.2-3 */
        return 128.1 + 37.6 * log10(km);
    case LOSS_PICO:
        return 140.7 + 36.7 * log10(km);
    case LOSS_FREE_SPACE:
        return 20 * log10(4 * G_PI * fmax(span_slant_m(span), 1) * model->frequency_ghz * 1e9 / LIGHT_SPEED_M_S);
    case LOSS_HATA:
    case LOSS_COST231:
        return hata_db(model, span, km);
    case LOSS_SCM_SUBURBAN: /* TR 25.996 Table 5.1 */
        return 31.5 + 35 * log10(1000 * km);
    case LOSS_SCM_URBAN:
        return 34.5 + 35 * log10(1000 * km);
    case LOSS_SCM_MICRO:
        return span.line_of_sight ? 30.18 + 26 * log10(1000 * km) : 34.53 + 38 * log10(1000 * km);
    case LOSS_FIXED:
        return model->fixed_db;
    default:
        return tr38901_db(model, span);
    }
}

double path_loss_db(const PathLoss *model, Span span)
{
    return fmax(formula_db(model, span), 0);
}

typedef struct {
    double least, most;
} Range;

/* The formulas of TR 36.814 and 25.996 have no term for frequency and state no greatest distance: theirs are our own
 * limits. */
static const struct {
    const char *name;
    Range ranges[4]; /* distance, frequency, eNB height, UE height */
    Deployment deployment;
} FITTED[] = {
    [LOSS_MACRO] = {"3gpp-macro", {{35, 5000}, {1.8, 2.2}, {0, INFINITY}, {0, INFINITY}}, DEPLOYMENT_NONE},
    [LOSS_PICO] = {"3gpp-pico", {{10, 5000}, {1.8, 2.2}, {0, INFINITY}, {0, INFINITY}}, DEPLOYMENT_NONE},
    [LOSS_FREE_SPACE] = {"free-space", {{1, INFINITY}, {0, INFINITY}, {0, INFINITY}, {0, INFINITY}}, DEPLOYMENT_NONE},
    [LOSS_HATA] = {"hata", {{1000, 20000}, {0.15, 1.5}, {30, 200}, {1, 10}}, DEPLOYMENT_NONE},
    [LOSS_COST231] = {"cost231", {{1000, 20000}, {1.5, 2}, {30, 200}, {1, 10}}, DEPLOYMENT_NONE},
    [LOSS_SCM_SUBURBAN] = {"scm-suburban-macro",
                           {{35, 5000}, {1.8, 2.2}, {0, INFINITY}, {0, INFINITY}},
                           SUBURBAN_MACRO},
    [LOSS_SCM_URBAN] = {"scm-urban-macro", {{35, 5000}, {1.8, 2.2}, {0, INFINITY}, {0, INFINITY}}, URBAN_MACRO},
    [LOSS_SCM_MICRO] = {"scm-urban-micro", {{20, 5000}, {1.8, 2.2}, {0, INFINITY}, {0, INFINITY}}, URBAN_MICRO},
    [LOSS_UMA] = {"38.901-uma", {{10, 5000}, {0.5, 100}, {25, 25}, {1.5, 22.5}}, UMA},
    [LOSS_UMI] = {"38.901-umi", {{10, 5000}, {0.5, 100}, {10, 10}, {1.5, 22.5}}, UMI},
    [LOSS_RMA] = {"38.901-rma", {{10, 10000}, {0.5, 30}, {10, 150}, {1, 10}}, RMA},
    [LOSS_INH] = {"38.901-inh", {{1, 150}, {0.5, 100}, {0, INFINITY}, {0, INFINITY}}, INH},
};

Deployment path_loss_deployment(PathLossKind kind)
{
    return kind == LOSS_FIXED ? DEPLOYMENT_NONE : FITTED[kind].deployment;
}

char *path_loss_misuse(const PathLoss *model, Span span)
{
    static const char *const quantities[] = {"a distance", "a frequency", "an eNB height", "a UE height"};
    static const char *const units[] = {"m", "GHz", "m", "m"};
    gboolean slant = model->kind == LOSS_FREE_SPACE || model->kind == LOSS_INH;
    double values[] = {slant ? span_slant_m(span) : span.ground_m, model->frequency_ghz, span.enb_height_m,
                       span.ue_height_m};
    for (int i = 0; model->kind != LOSS_FIXED && i < 4; i++) {
        Range range = FITTED[model->kind].ranges[i];
        if (i == 0 && model->kind == LOSS_RMA && !span.line_of_sight)
            range.most = 5000;
        if (values[i] < range.least || values[i] > range.most)
            return g_strdup_printf("path loss %s is used at %s of %g %s, outside its range of %g to %g %s",
                                   FITTED[model->kind].name, quantities[i], values[i], units[i], range.least,
                                   range.most, units[i]);
    }
    return NULL;
}
