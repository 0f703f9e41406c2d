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
