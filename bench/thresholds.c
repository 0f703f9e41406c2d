/* Prints the 10% thresholds in Gaussian noise beside the outside reference, then how far the abstract model lies from
 * the real decoder. */
#include <stdio.h>

#include "bench/spread.h"
#include "core/units.h"
#include "tests/phy/abstract/awgn_reference.h"
#include "tests/phy/abstract/trial.h"

/* `branches` is 0 for no fading. `gain_db` and `qpsk` apply to every transmission but the first. */
typedef struct {
    const char *name, *versions;
    int branches;
    gboolean new_fades, means_only, qpsk;
    double gain_db;
} History;

static const History histories[] = {
    {"Chase", "00", .branches = 0},
    {"Chase, second 6 dB weaker", "00", .gain_db = -6},
    {"Chase, four times", "0000", .branches = 0},
    {"rv 0, 2", "02", .branches = 0},
    {"rv 0, 1", "01", .branches = 0},
    {"rv 0, 2, second 10 dB weaker", "02", .gain_db = -10},
    {"rv 0, 2, second 10 dB stronger", "02", .gain_db = 10},
    {"rv 0, 2, second in QPSK", "02", .qpsk = TRUE},
    {"rv 0, 2, 3, 1", "0231", .branches = 0},
    {"rv 2 alone", "2", .branches = 0},
    {"2 branches, first", "0", .branches = 2},
    {"2 branches, Chase", "00", .branches = 2},
    {"2 branches, rv 0, 2", "02", .branches = 2},
    {"1 branch, first", "0", .branches = 1},
    {"1 branch, Chase", "00", .branches = 1},
    {"1 branch, Chase, new fades", "00", .branches = 1, .new_fades = TRUE},
    {"1 branch, rv 0, 2", "02", .branches = 1},
    {"1 branch, rv 0, 2, new fades", "02", .branches = 1, .new_fades = TRUE},
    {"1 branch, Chase from means alone", "00", .branches = 1, .means_only = TRUE},
};

static void print_reference(TrialRig *rig)
{
    printf("| MCS | qm | TBS | srsRAN 4G, dB | Real | Model | Real - srsRAN | Model - srsRAN |\n");
    printf("|---|---|---|---|---|---|---|---|\n");
    for (size_t mcs = 0; mcs < G_N_ELEMENTS(awgn_references); mcs++) {
        const AwgnReference *row = &awgn_references[mcs];
        Trial trial = trial_of(awgn_reference_format(row), "0");
        double real_db = trial_real_db(rig, &trial, 0.1, 600), model_db = trial_model_db(rig, &trial, 0.1);
        printf("| %2zu | %d | %5d | %5.2f | %5.2f | %5.2f | %+5.2f | %+5.2f |\n", mcs, row->qm, row->tbs,
               row->threshold_db, real_db, model_db, real_db - row->threshold_db, model_db - row->threshold_db);
    }
}

/* Sizes from 16 to 16,000 bits, and every modulation. */
static void print_random_formats(TrialRig *rig, double lowest_rate, double highest_rate, double bler)
{
    Random random = random_stream((RandomKey){8, 0}, RANDOM_PAYLOAD, 0);
    Spread spread = {0};
    for (int round = 0; round < 60; round++) {
        int tbs = 8 * (int)(2 * pow(1000, random_uniform(&random)));
        double rate = lowest_rate + (highest_rate - lowest_rate) * random_uniform(&random);
        Trial trial = trial_of(trial_format(tbs, rate < 0.3 ? 2 : 2 + round % 4 * 2, rate), "0");
        compare(rig, &trial, bler, (int)((15 + 15000.0 / (tbs + 24)) / bler), &spread);
    }
    g_autofree char *name = g_strdup_printf("Rates %.2f to %.2f, at %g%%", lowest_rate, highest_rate, 100 * bler);
    print_spread(name, spread);
}

/* Every other reference format at a quarter of its size. */
static void print_history(TrialRig *rig, const History *history)
{
    Spread spread = {0};
    for (size_t mcs = 0; mcs < G_N_ELEMENTS(awgn_references); mcs += 2) {
        const AwgnReference *row = &awgn_references[mcs];
        int symbols = row->coded_bits / row->qm / 4;
        Trial trial =
            trial_of((BlockFormat){row->tbs / 32 * 8, row->qm, 1, symbols * row->qm, .rv = 0}, history->versions);
        trial.means_only = history->means_only;
        for (int index = 0; index < trial.transmissions; index++) {
            if (history->branches)
                trial_fade(&trial, index, history->branches, (int)mcs + 100 * index * history->new_fades);
            trial_offset(&trial, index, index ? history->gain_db : 0);
            if (index && history->qpsk) {
                trial.formats[index].qm = 2;
                trial.formats[index].coded_bits = 2 * symbols;
            }
        }
        compare(rig, &trial, 0.1, 300, &spread);
    }
    print_spread(history->name, spread);
}

int main(void)
{
    g_autoptr(TrialRig) rig = trial_rig_new();
    print_reference(rig);
    print_spread_heading();
    print_random_formats(rig, 0.03, 0.75, 0.1);
    print_random_formats(rig, 0.03, 0.75, 0.01);
    print_random_formats(rig, 0.75, 0.93, 0.1);
    print_random_formats(rig, 0.75, 0.93, 0.01);
    for (size_t i = 0; i < G_N_ELEMENTS(histories); i++)
        print_history(rig, &histories[i]);
    return 0;
}
