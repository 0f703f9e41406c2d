/* A network's links and UEs are far larger than the processor's cache, so each is fetched ahead of its turn. */
#pragma once

enum { CACHE_LINE_BYTES = 64 };

/* Without the empty statement, GCC takes a function that only fetches to do nothing, and leaves out its calls. */
static inline void prefetch(const void *address)
{
    __builtin_prefetch(address);
    __asm__ volatile("");
}

static inline void prefetch_span(const void *first, const void *end)
{
    const char *line = first;
    for (; line < (const char *)end; line += CACHE_LINE_BYTES)
        prefetch(line);
    if (line != first)
        prefetch((const char *)end - 1);
}
