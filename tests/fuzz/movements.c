#include "net/files/movements.h"
#include "tests/fuzz/fuzz.h"

static void check_node(const Movements *movements, int index)
{
    g_assert(movements_index(movements, movements->nodes[index]) == index);
    for (int step = -1; step < 10; step++) {
        Motion now = movements_at(movements, index, step * step * step);
        g_assert(isfinite(now.x_m + now.y_m + now.east_m_s + now.north_m_s));
    }
    Motion last = movements_at(movements, index, movements->end_s);
    g_assert(isfinite(last.x_m + last.y_m) && last.east_m_s == 0 && last.north_m_s == 0);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    g_autoptr(Text) text = fuzz_text(data, size);
    if (!text)
        return 0;
    g_autoptr(GError) error = NULL;
    g_autoptr(Movements) movements = movements_parse(text, &error);
    assert_result_or_message(movements, error);
    if (!movements)
        return 0;
    g_assert(isfinite(movements->end_s) && movements->end_s >= 0);
    for (int i = 0; i < movements->count; i++)
        check_node(movements, i);
    assert_readable(movements->notes);
    return 0;
}
