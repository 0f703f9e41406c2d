#include "net/files/measured_pattern.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    g_autoptr(Text) text = fuzz_text(data, size);
    if (!text)
        return 0;
    g_autoptr(GError) error = NULL;
    g_autoptr(MeasuredPattern) pattern =
        measured_pattern_parse(text, size % 2 ? ANGLES_CLOCKWISE : ANGLES_ANTICLOCKWISE, &error);
    assert_result_or_message(pattern, error);
    if (!pattern)
        return 0;
    g_assert(fabs(pattern->tilt_deg) <= 90 && !isinf(pattern->frequency_ghz) && !(pattern->frequency_ghz <= 0));
    assert_readable(pattern->notes);
    for (int step = -20; step <= 20; step++) {
        double gain_dbi = measured_pattern_gain_dbi(pattern, 45.0 * step, 10.0 * step);
        g_assert(isfinite(gain_dbi) && gain_dbi <= pattern->gain_dbi);
    }
    return 0;
}
