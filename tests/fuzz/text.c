#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(Text) text = text_decode("input", data, size, MIB / 16, &error);
    assert_result_or_message(text, error);
    g_assert(!text || (g_utf8_validate(text->chars, -1, NULL) && !strchr(text->chars, '\r')));
    for (TextLine line = {0}; text && text_next_line(text, &line);) {
        g_autofree char *tidy = text_tidy(line.start, line.length);
        g_assert(g_utf8_validate(tidy, -1, NULL));
    }
    return 0;
}
