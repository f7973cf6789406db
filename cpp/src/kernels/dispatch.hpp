#pragma once

#include "sinrpower/isa.hpp"

// Each .cpp file in this folder is compiled once per instruction set, and defines its kernels in
// namespace sinrpower::SINRPOWER_ISA. Kernels take plain structs and pointers, and call no
// inline function from outside that namespace: the linker keeps just one copy of such a
// function, and it could be the AVX-512 one.

#define SINRPOWER_DECLARE_KERNEL(...) \
  namespace baseline {                \
  __VA_ARGS__;                        \
  }                                   \
  namespace avx2 {                    \
  __VA_ARGS__;                        \
  }                                   \
  namespace avx512 {                  \
  __VA_ARGS__;                        \
  }

#ifdef SINRPOWER_X86_KERNELS
#define SINRPOWER_KERNEL(name)                 \
  (active_isa() == Isa::kAvx512 ? avx512::name \
   : active_isa() == Isa::kAvx2 ? avx2::name   \
                                : baseline::name)
#else
#define SINRPOWER_KERNEL(name) (baseline::name)
#endif
