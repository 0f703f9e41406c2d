#include "phy/channel/path_loss.h"

#include "core/units.h"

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

static double slant_m(Span span)
{
    return hypot(span.ground_m, span.enb_height_m - span.ue_height_m);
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
        return 20 * log10(4 * G_PI * fmax(slant_m(span), 1) * model->frequency_ghz * 1e9 / LIGHT_SPEED_M_S);
    case LOSS_HATA:
    case LOSS_COST231:
        return hata_db(model, span, km);
    default:
        return model->fixed_db;
    }
}

double path_loss_db(const PathLoss *model, Span span)
{
    return fmax(formula_db(model, span), 0);
}

typedef struct {
    double least, most;
} Range;

/* The 3GPP formulas have no term for frequency and state no greatest distance: theirs are our own limits. */
static const struct {
    const char *name;
    Range ranges[4]; /* distance, frequency, eNB height, UE height */
} FITTED[] = {
    [LOSS_MACRO] = {"3gpp-macro", {{35, 5000}, {1.8, 2.2}, {0, INFINITY}, {0, INFINITY}}},
    [LOSS_PICO] = {"3gpp-pico", {{10, 5000}, {1.8, 2.2}, {0, INFINITY}, {0, INFINITY}}},
    [LOSS_FREE_SPACE] = {"free-space", {{1, INFINITY}, {0, INFINITY}, {0, INFINITY}, {0, INFINITY}}},
    [LOSS_HATA] = {"hata", {{1000, 20000}, {0.15, 1.5}, {30, 200}, {1, 10}}},
    [LOSS_COST231] = {"cost231", {{1000, 20000}, {1.5, 2}, {30, 200}, {1, 10}}},
};

char *path_loss_misuse(const PathLoss *model, Span span)
{
    static const char *const quantities[] = {"a distance", "a frequency", "an eNB height", "a UE height"};
    static const char *const units[] = {"m", "GHz", "m", "m"};
    double values[] = {model->kind == LOSS_FREE_SPACE ? slant_m(span) : span.ground_m, model->frequency_ghz,
                       span.enb_height_m, span.ue_height_m};
    for (int i = 0; model->kind != LOSS_FIXED && i < 4; i++) {
        Range range = FITTED[model->kind].ranges[i];
        if (values[i] < range.least || values[i] > range.most)
            return g_strdup_printf("path loss %s is used at %s of %g %s, outside its range of %g to %g %s",
                                   FITTED[model->kind].name, quantities[i], values[i], units[i], range.least,
                                   range.most, units[i]);
    }
    return NULL;
}
