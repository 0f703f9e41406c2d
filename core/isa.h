/* Which build of the vector kernels runs.
 *
 * A file named *_kernel.c is compiled once for each instruction set and exports one table of functions, named
 * with KERNEL_TABLE. An object takes an Isa when it is made, and keeps the table that ISA_PICK gives it. */
#pragma once

#include <glib.h>

typedef enum { ISA_BASELINE, ISA_AVX2, ISA_AVX512, ISA_COUNT } Isa;

const char *isa_name(Isa isa);
gboolean isa_supported(Isa isa);

/* The set that NTISIM_ISA names, or else the widest that this processor has. */
gboolean isa_choose(Isa *isa, GError **error);

#ifndef KERNEL_SUFFIX
#define KERNEL_SUFFIX baseline
#endif
#define KERNEL_TABLE(name) G_PASTE(name##_, KERNEL_SUFFIX)
#define ISA_DECLARE(Type, name) extern const Type name##_baseline, name##_avx2, name##_avx512
#define ISA_PICK(isa, name) ((isa) == ISA_AVX512 ? &name##_avx512 : (isa) == ISA_AVX2 ? &name##_avx2 : &name##_baseline)
