/* The waterfalls of the three codes against their limits, then how far the abstract model of the 3GPP2 and 802.16e
 * codes lies from the real decoder.
 *
 *     codes [waterfalls|3gpp2|ctc]     prints only that part */
#include "bench/spread.h"
#include "phy/coding/channel_code.h"

static const RandomKey key = {8, 0};

/* The data symbols of one layer in frequency-hopping OFDMA: 262 subcarriers, 7 symbols, and 20% for control. */
enum { LAYER_SYMBOLS = 1467 };

static int blocks_for(const Trial *trial, double bler)
{
    return (int)((10 + 8000.0 / (trial->formats[0].tbs + CRC_BITS)) / bler);
}

static void print_waterfall(TrialRig *rig, CodeKind code, int bits, int qm, int numerator, int denominator)
{
    Trial trial = trial_of(trial_format_of(code, bits, qm, (double)numerator / denominator), "0");
    double limit_db = trial_limit_db(rig, trial.formats), real_db = trial_real_db(rig, &trial, 0.1, 300);
    double rare_db = trial_real_db(rig, &trial, 0.01, 1000);
    trial.algorithm = DECODER_LINEAR_LOG;
    printf("| %s | %d | %d | %d/%d | %.2f | %.2f | %.2f | %.2f |\n", channel_codes[code].name, bits, qm, numerator,
           denominator, limit_db, real_db - limit_db, rare_db - limit_db,
           trial_real_db(rig, &trial, 0.1, 300) - limit_db);
}

static void print_waterfalls(TrialRig *rig)
{
    static const int modes_3gpp2[][3] = {{2, 1, 5}, {2, 1, 3}, {2, 1, 2}, {3, 1, 2}, {4, 1, 2}, {6, 1, 2}, {6, 5, 6}};
    static const int modes_ctc[][3] = {{2, 1, 2}, {2, 3, 4}, {4, 1, 2}, {4, 3, 4},
                                       {6, 1, 2}, {6, 2, 3}, {6, 3, 4}, {6, 5, 6}};
    printf("| Code | Bits | qm | Rate | Limit, dB | Above it at 10%% | At 1%% | Linear-log-MAP at 10%% "
           "|\n");
    printf("|---|---|---|---|---|---|---|---|\n");
    print_waterfall(rig, CODE_LTE, 6144, 2, 1, 3);
    print_waterfall(rig, CODE_LTE, 6144, 4, 1, 2);
    for (size_t i = 0; i < G_N_ELEMENTS(modes_3gpp2); i++)
        print_waterfall(rig, CODE_3GPP2, 6144, modes_3gpp2[i][0], modes_3gpp2[i][1], modes_3gpp2[i][2]);
    for (size_t i = 0; i < G_N_ELEMENTS(modes_ctc); i++)
        print_waterfall(rig, CODE_CTC, 4800, modes_ctc[i][0], modes_ctc[i][1], modes_ctc[i][2]);
    print_waterfall(rig, CODE_CTC, 960, 2, 2, 3);
}

/* From 48 to 12,000 bits. */
static BlockFormat random_format(Random *random, CodeKind code, int round)
{
    static const int qms[] = {2, 4, 6, 3};
    int bits = 24 * (int)(2 * pow(250, random_uniform(random)));
    double lowest = code == CODE_CTC ? 1.0 / 3 : 0.1, highest = code == CODE_CTC ? 5.0 / 6 : 0.92;
    return trial_format_of(code, bits, qms[round % (code == CODE_CTC ? 3 : 4)],
                           lowest + (highest - lowest) * random_uniform(random));
}

static void print_random_formats(TrialRig *rig, const char *name, CodeKind code, const char *versions, double bler,
                                 int branches)
{
    Random random = random_stream(key, RANDOM_PAYLOAD, 0);
    Spread spread = {0};
    for (int round = 0; round < 36; round++) {
        Trial trial = trial_of(random_format(&random, code, round), versions);
        for (int index = 0; branches && index < trial.transmissions; index++)
            trial_fade(&trial, index, branches, round + 100 * index);
        compare(rig, &trial, bler, blocks_for(&trial, bler), &spread);
    }
    print_spread(name, spread);
}

/* Every packet format after each of its transmissions, whose gains lie evenly within `swing_db` either way. */
static void print_packets(TrialRig *rig, const char *name, int symbols, double swing_db, int branches)
{
    Random random = random_stream(key, RANDOM_FADING, 0);
    Spread spread = {0};
    for (int round = 0; round < PACKET_FORMATS * PACKET_TRANSMISSIONS; round++) {
        Trial trial = trial_of_packet(round / PACKET_TRANSMISSIONS, symbols, 1 + round % PACKET_TRANSMISSIONS);
        for (int index = 0; index < trial.transmissions; index++) {
            trial_offset(&trial, index, swing_db * (2 * random_uniform(&random) - 1));
            if (branches)
                trial_fade(&trial, index, branches, round + 100 * index);
        }
        compare(rig, &trial, 0.1, blocks_for(&trial, 0.1), &spread);
    }
    print_spread(name, spread);
}

static void print_3gpp2(TrialRig *rig)
{
    print_spread_heading();
    print_random_formats(rig, "3GPP2, at 10%", CODE_3GPP2, "0", 0.1, 0);
    print_random_formats(rig, "3GPP2, at 1%", CODE_3GPP2, "0", 0.01, 0);
    print_packets(rig, "Packets", LAYER_SYMBOLS, 0, 0);
    print_packets(rig, "Short packets, gains within 3 dB", LAYER_SYMBOLS / 4, 3, 0);
    print_packets(rig, "Short packets, gains within 10 dB", LAYER_SYMBOLS / 4, 10, 0);
    print_packets(rig, "Short packets, 2 branches", LAYER_SYMBOLS / 4, 0, 2);
}

static void print_ctc(TrialRig *rig)
{
    print_spread_heading();
    print_random_formats(rig, "802.16e, at 10%", CODE_CTC, "0", 0.1, 0);
    print_random_formats(rig, "802.16e, at 1%", CODE_CTC, "0", 0.01, 0);
    print_random_formats(rig, "802.16e, Chase", CODE_CTC, "00", 0.1, 0);
    print_random_formats(rig, "802.16e, SPID 0, 1", CODE_CTC, "01", 0.1, 0);
    print_random_formats(rig, "802.16e, 2 branches", CODE_CTC, "0", 0.1, 2);
    print_random_formats(rig, "802.16e, 2 branches, SPID 0, 1", CODE_CTC, "01", 0.1, 2);
}

int main(int argc, char **argv)
{
    static const struct {
        const char *name;
        void (*print)(TrialRig *rig);
    } parts[] = {{"waterfalls", print_waterfalls}, {"3gpp2", print_3gpp2}, {"ctc", print_ctc}};
    int printed = 0;
    for (size_t i = 0; i < G_N_ELEMENTS(parts); i++)
        if (argc < 2 || g_str_equal(argv[1], parts[i].name)) {
            g_autoptr(TrialRig) rig = trial_rig_new();
            parts[i].print(rig);
            printed++;
        }
    if (!printed)
        g_printerr("usage: %s [waterfalls|3gpp2|ctc]\n", argv[0]);
    return printed ? 0 : 2;
}
