/* A network's links and UEs are far larger than the processor's cache, so each is fetched ahead of its turn. */
#pragma once

enum { CACHE_LINE_BYTES = 64 };

static inline void prefetch_span(const void *first, const void *end)
{
    const char *line = first;
    for (; line < (const char *)end; line += CACHE_LINE_BYTES)
        __builtin_prefetch(line);
    if (line != first)
        __builtin_prefetch((const char *)end - 1);
}
