#include "phy/abstract/awgn.h"

#include <math.h>
#include <stdlib.h>

#include "phy/modem/modem.h"

/* Fresh Gaussian numbers would cost more than decoding, so each run takes its noise from a random place in a pool. */
enum { POOL_SAMPLES = 1 << 20, BATCH_RUNS = 16, BATCH_SYMBOLS = BATCH_RUNS * AWGN_RUN };

#define RESOLUTION_DB 0.02

struct Awgn {
    Modem *modem;
    float pool[POOL_SAMPLES + 2 * AWGN_RUN];
};

Awgn *awgn_new(Isa isa, RandomKey key)
{
    Awgn *awgn = g_new(Awgn, 1);
    awgn->modem = modem_new(isa);
    Random random = random_stream(key, RANDOM_NOISE, UINT64_MAX);
    double energy = 0;
    for (size_t i = 0; i < G_N_ELEMENTS(awgn->pool); i += 2) {
        double complex sample = random_complex_normal(&random);
        awgn->pool[i] = (float)creal(sample);
        awgn->pool[i + 1] = (float)cimag(sample);
        energy += creal(sample * conj(sample));
    }
    /* Or the pool's own sampling error would shift every result alike. */
    for (size_t i = 0; i < G_N_ELEMENTS(awgn->pool); i++)
        awgn->pool[i] *= (float)sqrt(0.5 * G_N_ELEMENTS(awgn->pool) / energy);
    return awgn;
}

void awgn_free(Awgn *awgn)
{
    modem_free(awgn->modem);
    g_free(awgn);
}

static void add_noise(const float *restrict samples, float power, float *restrict re, float *restrict im,
                      float *restrict noise)
{
    float deviation = sqrtf(power);
    for (int i = 0; i < AWGN_RUN; i++) {
        re[i] += deviation * samples[i];
        im[i] += deviation * samples[AWGN_RUN + i];
        noise[i] = power;
    }
}

void awgn_pass(const Awgn *awgn, Random *random, int qm, const uint8_t *bits, int symbols, const double *sinrs,
               int sinr_count, Llr *llrs)
{
    float re[BATCH_SYMBOLS] = {0}, im[BATCH_SYMBOLS] = {0}, noise[BATCH_SYMBOLS];
    for (int done = 0, run = 0; done < symbols; done += BATCH_SYMBOLS) {
        int batch = MIN(symbols - done, BATCH_SYMBOLS);
        modem_map(awgn->modem, qm, bits + done * qm, batch, re, im);
        for (int at = 0; at < batch; at += AWGN_RUN, run++)
            add_noise(awgn->pool + random_bits(random) % POOL_SAMPLES, (float)(1 / sinrs[run % sinr_count]), re + at,
                      im + at, noise + at);
        modem_demap(awgn->modem, qm, re, im, noise, batch, llrs + done * qm);
    }
}

void awgn_pass_again(const Awgn *awgn, Random *random, int qm, const uint8_t *bits, int symbols, const double *sinrs,
                     int sinr_count, Llr *llrs)
{
    g_autofree uint8_t *scrambled = g_malloc(symbols * qm);
    random_fill_bits(random, symbols * qm, scrambled);
    for (int i = 0; i < symbols * qm; i++)
        scrambled[i] ^= bits[i];
    awgn_pass(awgn, random, qm, scrambled, symbols, sinrs, sinr_count, llrs);
    for (int i = 0; i < symbols * qm; i++)
        llrs[i] = (Llr)(llrs[i] * (1 - 2 * (scrambled[i] ^ bits[i])));
}

void awgn_random_bits(Random *random, uint8_t *bits, int count)
{
    uint64_t word = 0;
    for (int i = 0; i < count; i++) {
        word = i % 64 ? word >> 1 : random_bits(random);
        bits[i] = word & 1;
    }
}

static double block_threshold(AwgnTrial trial, double low_db, double high_db)
{
    if (trial.decodes(trial.context, low_db))
        return low_db;
    double fails_db = low_db, decodes_db = high_db;
    while (decodes_db - fails_db > RESOLUTION_DB) {
        double middle_db = (fails_db + decodes_db) / 2;
        *(trial.decodes(trial.context, middle_db) ? &decodes_db : &fails_db) = middle_db;
    }
    return decodes_db < high_db ? (fails_db + decodes_db) / 2 : AWGN_NEVER_DB;
}

static int falling(const void *a, const void *b)
{
    double first = *(const double *)a, second = *(const double *)b;
    return (first < second) - (first > second);
}

void awgn_thresholds(AwgnTrial trial, int blocks, double low_db, double high_db, const double *blers, int count,
                     double *thresholds_db)
{
    g_autofree double *samples_db = g_new(double, blocks);
    for (int block = 0; block < blocks; block++) {
        trial.draw(trial.context);
        samples_db[block] = block_threshold(trial, low_db, high_db);
    }
    qsort(samples_db, blocks, sizeof *samples_db, falling);
    for (int i = 0; i < count; i++) {
        /* On average a share k / (n + 1) of all blocks lies above the k-th highest of n. */
        double rank = CLAMP(blers[i] * (blocks + 1) - 1, 0, blocks - 1);
        double above_db = samples_db[(int)rank], below_db = samples_db[(int)ceil(rank)];
        thresholds_db[i] =
            above_db == AWGN_NEVER_DB ? above_db : above_db + (rank - floor(rank)) * (below_db - above_db);
    }
}
