#include "net/files/movements.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    g_autoptr(Text) text = fuzz_text(data, size);
    if (!text)
        return 0;
    g_autoptr(GError) error = NULL;
    g_autoptr(Movements) movements = movements_parse(text, &error);
    assert_result_or_message(movements, error);
    for (int i = 0; movements && i < movements->count; i++) {
        g_assert(movements_index(movements, movements->nodes[i]) == i);
        for (int step = -1; step < 10; step++) {
            Motion now = movements_at(movements, i, step * step * step);
            g_assert(isfinite(now.x_m + now.y_m + now.east_m_s + now.north_m_s));
        }
    }
    return 0;
}
