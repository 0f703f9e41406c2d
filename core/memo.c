#include "core/memo.h"

#include <stdatomic.h>
#include <stdint.h>
#include <string.h>

enum { BUCKET_BITS = 10 };

typedef struct Known Known;
struct Known {
    Known *next;
    void *value;
    uint32_t key[];
};

struct Memo {
    size_t key_size;
    Maker make;
    const void *data;
    GDestroyNotify free_value;
    GMutex making;
    int count;
    _Atomic(Known *) buckets[1 << BUCKET_BITS];
};

Memo *memo_new(size_t key_size, Maker make, const void *data, GDestroyNotify free_value)
{
    g_assert(key_size % sizeof(uint32_t) == 0);
    Memo *memo = g_new(Memo, 1);
    *memo = (Memo){key_size, make, data, .free_value = free_value};
    g_mutex_init(&memo->making);
    return memo;
}

void memo_limit(Memo *memo, int most)
{
    if (memo->count <= most)
        return;
    for (size_t i = 0; i < G_N_ELEMENTS(memo->buckets); i++)
        for (Known *known = atomic_exchange(&memo->buckets[i], NULL), *next; known; known = next) {
            next = known->next;
            memo->free_value(known->value);
            g_free(known);
        }
    memo->count = 0;
}

void memo_free(Memo *memo)
{
    memo_limit(memo, 0);
    g_mutex_clear(&memo->making);
    g_free(memo);
}

static uint32_t hash_of(const Memo *memo, const char *key)
{
    uint32_t hash = 0, word;
    for (size_t at = 0; at < memo->key_size; at += sizeof word) {
        memcpy(&word, key + at, sizeof word);
        hash = (hash ^ word ^ hash >> 15) * 0x9E3779B1U;
    }
    return hash >> (32 - BUCKET_BITS);
}

static Known *find(const Memo *memo, Known *known, const void *key)
{
    while (known && memcmp(known->key, key, memo->key_size) != 0)
        known = known->next;
    return known;
}

const void *memo_get(Memo *memo, const void *key)
{
    _Atomic(Known *) *bucket = &memo->buckets[hash_of(memo, key)];
    Known *known = find(memo, *bucket, key);
    if (known)
        return known->value;
    g_mutex_lock(&memo->making);
    known = find(memo, *bucket, key);
    if (!known) {
        known = g_malloc(sizeof(Known) + memo->key_size);
        *known = (Known){*bucket, memo->make(key, memo->data)};
        memcpy(known->key, key, memo->key_size);
        *bucket = known;
        memo->count++;
    }
    g_mutex_unlock(&memo->making);
    return known->value;
}
