#include "phy/control/phich.h"

#include <stdlib.h>

#include "core/units.h"
#include "phy/bittrue/sequence.h"
#include "phy/control/equaliser.h"
#include "phy/mimo/schemes.h"
#include "phy/modem/modem.h"

#define LEAST_SINR 1e-30

struct Phich {
    Equaliser equaliser;
    Plane chips[2 * PHICH_CHIPS], sent[2 * MAX_CELL_PORTS];
    uint8_t indicators[PLANE_POINTS][PHICH_MAX_USERS];
    double complex signatures[FRAME_SUBFRAMES][PHICH_MAX_USERS][PHICH_CHIPS]; /* each user's chips for a 0 */
    PhichConfig config;
    Nti *nti;
    Random payloads;
};

Nti *phich_scheme(int antennas, PhichPattern pattern)
{
    int first_antennas[PHICH_CHIPS / 2] = {0};
    for (int pair = 0; antennas == 4 && pair < PHICH_CHIPS / 2; pair++)
        first_antennas[pair] = (pattern == PHICH_SFBC_FSTD ? pair : pair / 2 + (pattern == PHICH_TYPE_2)) % 2;
    return scheme_switched("phich", antennas, PHICH_CHIPS / 2, first_antennas);
}

/* Table 6.9.1-2 is the rows of a Hadamard matrix, and then those times j. The scrambling is that of cell 0. The NTI
 * takes some chips as their conjugates. */
static void sign(Phich *phich, int subframe)
{
    const PhichConfig *config = &phich->config;
    double other = from_db(config->others_db), total = 1 + (config->users - 1) * other;
    uint8_t scrambling[PHICH_CHIPS];
    sequence_bits((uint32_t)(subframe + 1) << 9, PHICH_CHIPS, scrambling);
    for (int user = 0; user < config->users; user++)
        for (int chip = 0; chip < PHICH_CHIPS; chip++) {
            double complex value = modem_point(1, __builtin_parity(user & chip % QUADRUPLET) ^ scrambling[chip]) *
                                   (user < QUADRUPLET ? 1 : I) * sqrt((user ? other : 1) / total);
            phich->signatures[subframe][user][chip] = phich->nti->renamed & BIT(chip) ? conj(value) : value;
        }
}

Phich *phich_new(const PhichConfig *config, Isa isa, RandomKey key)
{
    Phich *phich = planes_allocate(sizeof(Phich));
    phich->config = *config;
    phich->equaliser.isa = isa;
    phich->nti = phich_scheme(config->transmitters, config->pattern);
    phich->payloads = random_stream(key, RANDOM_PAYLOAD, 0);
    for (int subframe = 0; subframe < FRAME_SUBFRAMES; subframe++)
        sign(phich, subframe);
    return phich;
}

void phich_free(Phich *phich)
{
    nti_unref(phich->nti);
    free(phich);
}

static void spread(Phich *phich, int point, int subframe)
{
    for (int chip = 0; chip < PHICH_CHIPS; chip++) {
        double complex sum = 0;
        for (int user = 0; user < phich->config.users; user++)
            sum += phich->signatures[subframe][user][chip] * (1.0 - 2 * phich->indicators[point][user]);
        phich->chips[2 * chip].at[point] = (float)creal(sum);
        phich->chips[2 * chip + 1].at[point] = (float)cimag(sum);
    }
}

/* Of a chip's unbiased estimate, within its repetition. Only equal weights keep unequal chips orthogonal. */
static double chip_weight(Filter filter, double sinr)
{
    return filter == FILTER_MATCHED ? sinr : filter == FILTER_MMSE ? sinr / (1 + sinr) : 1;
}

/* Despreads each repetition, and adds them by their ratios of signal to noise. Positive for a 0. */
static double despread(const Phich *phich, int point, int subframe)
{
    const Equaliser *equaliser = &phich->equaliser;
    double total = 0;
    for (int first = 0; first < PHICH_CHIPS; first += QUADRUPLET) {
        double sum = 0, gain = 0, noise = 0;
        for (int chip = first; chip < first + QUADRUPLET; chip++) {
            double sinr = fmax(equaliser->sinr[chip].at[point], LEAST_SINR);
            double weight = chip_weight(phich->config.receiver.filter, sinr);
            double complex own = phich->signatures[subframe][0][chip];
            sum += weight * (creal(own) * equaliser->estimates[2 * chip].at[point] +
                             cimag(own) * equaliser->estimates[2 * chip + 1].at[point]);
            gain += weight;
            noise += weight * weight / sinr;
        }
        total += sum * gain / noise;
    }
    return total;
}

void phich_send(Phich *phich, int64_t first_subframe, const Observed chips[], gboolean mistaken[PLANE_POINTS])
{
    const PlaneKernels *planes = ISA_PICK(phich->equaliser.isa, plane_kernels);
    const ReceiverKernels *kernels = ISA_PICK(phich->equaliser.isa, receiver_kernels);
    int rx = phich->config.receivers;
    random_fill_bits(&phich->payloads, PLANE_POINTS * PHICH_MAX_USERS, (uint8_t *)phich->indicators);
    for (int point = 0; point < PLANE_POINTS; point++)
        spread(phich, point, (int)((first_subframe + point) % FRAME_SUBFRAMES));
    for (int chip = 0; chip < PHICH_CHIPS; chip++) {
        kernels->precode(phich->nti, chip, BIT(chip) | BIT(chip ^ 1), phich->chips, PLANE_POINTS, phich->sent);
        planes->multiply(rx, phich->nti->antennas, chips[chip].channel, phich->sent, 1, PLANE_POINTS,
                         chips[chip].received);
    }
    equaliser_run(&phich->equaliser, phich->config.receiver, phich->nti, chips,
                  (Shape){rx, phich->nti->antennas, PLANE_POINTS});
    for (int point = 0; point < PLANE_POINTS; point++)
        mistaken[point] = (despread(phich, point, (int)((first_subframe + point) % FRAME_SUBFRAMES)) < 0) !=
                          phich->indicators[point][0];
}
