/* What the harnesses for libFuzzer share. Beyond not crashing, a reader must give either a sound result or a message.
 */
#pragma once

#include <math.h>
#include <stdint.h>
#include <string.h>

#include "net/files/text.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static inline Text *fuzz_text(const uint8_t *data, size_t size)
{
    return text_decode("input", data, size, MIB / 16, NULL);
}

static inline void assert_result_or_message(const void *result, const GError *error)
{
    g_assert(result ? !error : error && g_str_has_prefix(error->message, "input:"));
    g_assert(result || g_utf8_validate(error->message, -1, NULL));
}

static inline void assert_readable(const GPtrArray *notes)
{
    for (guint i = 0; i < notes->len; i++)
        g_assert(g_str_has_prefix(notes->pdata[i], "input:") && g_utf8_validate(notes->pdata[i], -1, NULL));
}
