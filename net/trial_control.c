/* Links of the control channels, with a block in each subframe. */
#include "core/units.h"
#include "net/config.h"
#include "net/medium.h"
#include "phy/control/control.h"
#include "phy/control/phich.h"

gboolean trial_phich(const Trial *trial, TrialResult *result, GError **error G_GNUC_UNUSED)
{
    const Params *params = trial->params;
    Air air = config_mac(params).air;
    PhichConfig config = {.transmitters = params_int(params, "enb.antennas"),
                          .receivers = params_int(params, "ue.antennas"),
                          .pattern = params_choice(params, "phich.pattern"),
                          .receiver = receiver_at(params_choice(params, "ue.receiver")),
                          .users = params_int(params, "phich.users"),
                          .others_db = params_number(params, "phich.others_db")};
    Region region;
    region_lay_out(&region, &air.grid, config.transmitters);
    Spots spots = {.count = PHICH_CHIPS};
    for (int chip = 0; chip < PHICH_CHIPS; chip++)
        spots.frequency_mhz[chip] =
            grid_frequency_mhz(&air.grid, region.phich[chip / QUADRUPLET].subcarriers[chip % QUADRUPLET]);
    g_autoptr(Medium) medium = medium_new(trial, config.transmitters, &spots);
    g_autoptr(Phich) phich = phich_new(&config, trial->isa, trial->key);
    Tally tally = tally_start(params);
    while (!tally_is_full(&tally)) {
        double times_s[PLANE_POINTS];
        gboolean mistaken[PLANE_POINTS];
        for (int point = 0; point < PLANE_POINTS; point++)
            times_s[point] = time_to_s(air.tti) * (double)(tally.total.blocks + point);
        medium_next(medium);
        phich_send(phich, tally.total.blocks, medium_hear(medium, times_s), mistaken);
        for (int point = 0; point < PLANE_POINTS; point++)
            tally_add(&tally, mistaken[point], 1, mistaken[point]);
        trial_end_batch(trial, &tally);
    }
    *result = trial_result(&tally, time_to_s(air.tti));
    result->wavelengths = medium_wavelengths(medium, result->simulated_s);
    return TRUE;
}

static Tally send_assignments(const Trial *trial, const Air *air, Scene *scene)
{
    const Params *params = trial->params;
    g_autoptr(Wiener) wiener =
        params_choice(params, "phy.estimation") == ESTIMATION_PILOTS ? wiener_new(air->grid) : NULL;
    PhySetup setup = {.grid = air->grid, .isa = trial->isa, .key = trial->key, .wiener = wiener};
    g_autoptr(Control) control = control_new(&setup, params_choice(params, "phy.model"));
    g_autoptr(Emission) emission = emission_new(1, (int[]){0}, (int[]){params_int(params, "enb.antennas")});
    Ether ether = {.count = 1, .emissions = &emission};
    int bits = params_int(params, "pdcch.bits"), cces = params_int(params, "pdcch.cces");
    Tally tally = tally_start(params);
    while (!tally_is_full(&tally)) {
        for (int i = 0; i < PLANE_POINTS; i++, ether.subframe++) {
            scene->moment.wavelengths = scene->moment.doppler_hz * time_to_s(air->tti) * (double)ether.subframe;
            tally_add(&tally, !control_heard(control, scene, &ether, 1, bits, cces), bits, -1);
        }
        trial_end_batch(trial, &tally);
    }
    return tally;
}

gboolean trial_pdcch(const Trial *trial, TrialResult *result, GError **error G_GNUC_UNUSED)
{
    const Params *params = trial->params;
    Air air = config_mac(params).air;
    FadingConfig config = config_fading(params);
    Random random = random_stream(trial->key, RANDOM_FADING, 0);
    int antennas = params_int(params, "ue.antennas");
    g_autoptr(FadingModel) model = fading_model_new(&config, antennas, params_int(params, "enb.antennas"), trial->isa);
    g_autoptr(Fading) fading = fading_new(model, &random);
    Scene scene = {.antennas = antennas,
                   .receiver = receiver_at(params_choice(params, "ue.receiver")),
                   .moment = {0, params_number(params, "channel.doppler_hz")},
                   .serving = {.fading = fading, .gain = from_db(trial->gain_db)},
                   .full_load = 1,
                   .white_gains = (float[]){0}};
    Tally tally = send_assignments(trial, &air, &scene);
    *result = trial_result(&tally, time_to_s(air.tti));
    if (config.profile->steady != STEADY_ONLY)
        result->wavelengths = result->simulated_s * scene.moment.doppler_hz;
    return TRUE;
}
