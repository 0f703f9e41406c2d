/* The time that the ML receiver takes for a TRAM of each four-antenna code of 802.16e, on one receive antenna: from
 * what was received to soft bits, and to decisions. Each pair of units has its own Rayleigh channel. */
#include <stdio.h>
#include <string.h>

#include "bench/timing.h"
#include "core/random.h"
#include "core/units.h"
#include "core/words.h"
#include "phy/bittrue/detector.h"
#include "phy/mimo/schemes.h"
#include "phy/modem/modem.h"

enum { ANTENNAS = 4, BATCHES = 200 };

typedef struct {
    Plane values[2 * ANTENNAS], sent[2 * ANTENNAS];
    Isa isa;
    Random random;
    Detector *detector;
    Modem *modem;
} Bench;

static void send_batch(Bench *bench, const Nti *nti, int qm, double snr_db)
{
    const PlaneKernels *planes = ISA_PICK(bench->isa, plane_kernels);
    Plane noise;
    for (int point = 0; point < PLANE_POINTS; point++)
        noise.at[point] = (float)from_db(-snr_db);
    for (int symbol = 0; symbol < nti->symbols; symbol++) {
        uint8_t bits[PLANE_POINTS * MODEM_MAX_QM];
        random_fill_bits(&bench->random, PLANE_POINTS * qm, bits);
        modem_map(bench->modem, qm, bits, PLANE_POINTS, bench->values[2 * symbol].at, bench->values[2 * symbol + 1].at);
    }
    const Observed *units =
        detector_begin(bench->detector, receiver_at(words_index(RECEIVER_NAMES, "ml")), nti, 1, PLANE_POINTS);
    for (int unit = 0; unit < nti->length; unit++) {
        if (unit % 2 == 0)
            random_fill_gaussian(&bench->random, planes, NULL, PLANE_POINTS, ANTENNAS, units[unit].channel);
        else
            memcpy(units[unit].channel, units[unit - 1].channel, sizeof(Plane[2 * ANTENNAS]));
        *units[unit].covariance = noise;
        random_fill_gaussian(&bench->random, planes, &noise, PLANE_POINTS, 1, units[unit].received);
        ISA_PICK(bench->isa, receiver_kernels)
            ->precode(nti, unit, mask_of_first(nti->symbols), bench->values, PLANE_POINTS, bench->sent);
        planes->multiply(1, ANTENNAS, units[unit].channel, bench->sent, 1, PLANE_POINTS, units[unit].received);
    }
}

/* At about the SNR where a code rate of 2/3 starts to work. */
static double tram_ns(Bench *bench, const Nti *nti, int qm, gboolean hard)
{
    double total_s = 0;
    for (int batch = 0; batch < BATCHES; batch++) {
        send_batch(bench, nti, qm, 1 + 2.5 * qm);
        double start_s = cpu_s();
        detector_run(bench->detector, mask_of_first(nti->symbols), (int[]){qm, qm, qm, qm}, hard);
        total_s += cpu_s() - start_s;
    }
    return 1e9 * total_s / (BATCHES * PLANE_POINTS);
}

int main(void)
{
    static const char *const names[] = {"wimax-a-4tx", "fdfr", "vandermonde", "vandermonde-alamouti"};
    Bench bench = {.random = random_stream((RandomKey){1, 0}, RANDOM_PAYLOAD, 0)};
    if (!isa_choose(&bench.isa, NULL))
        return 2;
    g_autoptr(Detector) detector = bench.detector = detector_new(bench.isa);
    g_autoptr(Modem) modem = bench.modem = modem_new(bench.isa);
    printf("| ns a TRAM, soft (hard) | QPSK | 16QAM | 64QAM |\n|---|---|---|---|\n");
    for (size_t i = 0; i < G_N_ELEMENTS(names); i++) {
        g_autoptr(Nti) nti = scheme_named(names[i], NULL);
        printf("| `%s` |", names[i]);
        for (int qm = 2; qm <= 6; qm += 2) {
            double soft_ns = tram_ns(&bench, nti, qm, FALSE);
            printf(" %.0f (%.0f) |", soft_ns, tram_ns(&bench, nti, qm, TRUE));
        }
        printf("\n");
    }
    return 0;
}
