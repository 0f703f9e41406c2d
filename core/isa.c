#include "core/isa.h"

#include "core/error.h"

const char *isa_name(Isa isa)
{
    static const char *const names[ISA_COUNT] = {"baseline", "avx2", "avx512"};
    return names[isa];
}

gboolean isa_supported(Isa isa)
{
#ifdef __x86_64__
    if (isa == ISA_AVX2)
        return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
    if (isa == ISA_AVX512)
        return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512bw") &&
               __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl");
#endif
    return isa == ISA_BASELINE;
}

gboolean isa_choose(Isa *isa, GError **error)
{
    const char *forced = g_getenv("NTISIM_ISA");
    gboolean any = !forced || !*forced;
    for (int candidate = ISA_COUNT - 1; candidate >= 0; candidate--) {
        if (any ? !isa_supported(candidate) : !g_str_equal(forced, isa_name(candidate)))
            continue;
        if (!isa_supported(candidate))
            return refuse(error, "NTISIM_ISA=%s: this processor lacks those instructions", forced);
        *isa = candidate;
        return TRUE;
    }
    return refuse(error, "NTISIM_ISA=%s: allowed values are baseline, avx2, avx512", forced);
}
