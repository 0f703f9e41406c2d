#include "core/random.h"

#include <Random123/philox.h>
#include <math.h>
#include <string.h>

Random random_stream(RandomKey key, RandomPurpose purpose, uint64_t entity)
{
    return (Random){.key = {random_pair(key.seed, key.drop), purpose}, .entity = entity};
}

uint64_t random_bits(Random *random)
{
    if (random->left == 0) {
        philox4x64_ctr_t counter = {{random->counter++, random->entity, 0, 0}};
        philox4x64_key_t key = {{random->key[0], random->key[1]}};
        philox4x64_ctr_t block = philox4x64(counter, key);
        memcpy(random->block, block.v, sizeof random->block);
        random->left = 4;
    }
    return random->block[4 - random->left--];
}

double random_uniform(Random *random)
{
    return ((double)(random_bits(random) >> 12) + 0.5) * 0x1p-52;
}

double complex random_complex_normal(Random *random)
{
    double radius = sqrt(-log(random_uniform(random)));
    double angle = 2 * M_PI * random_uniform(random);
    return radius * cos(angle) + radius * sin(angle) * I;
}

double random_normal(Random *random)
{
    return M_SQRT2 * creal(random_complex_normal(random));
}

double random_exponential(Random *random)
{
    return -log(random_uniform(random));
}

void random_fill_bits(Random *random, int count, uint8_t bits[])
{
    uint64_t word = 0;
    for (int first = 0; first < count; first += 8, word >>= 1) {
        word = first % 64 ? word : random_bits(random);
        uint64_t spread = GUINT64_TO_LE(word & 0x0101010101010101);
        if (count - first >= 8)
            memcpy(bits + first, &spread, 8);
        else
            memcpy(bits + first, &spread, count - first);
    }
}

void random_fill_gaussian(Random *random, const PlaneKernels *kernels, const Plane *power, int points, int count,
                          Plane out[])
{
    int32_t words[2 * PLANE_POINTS];
    int padded = (points + PLANE_STEP - 1) / PLANE_STEP * PLANE_STEP;
    for (int i = 0; i < count; i++) {
        for (int word = 0; word < 2 * padded; word += 2) {
            uint64_t bits = random_bits(random);
            memcpy(words + word, &bits, sizeof bits);
        }
        kernels->gaussian(words, power, points, out + 2 * i);
    }
}
