// Which instruction sets Highway compiles kernels for, and the choice between them. Include it before Highway.
//
// HWY_DYNAMIC_DISPATCH would do the choosing, but it needs libhwy, which spends 5 ms on a timer as it is loaded.
#pragma once

#if defined(__x86_64__) && defined(__GNUC__) && !defined(__AVX2__) && !defined(HWY_COMPILE_ONLY_STATIC)

#define HWY_DISABLED_TARGETS (HWY_SSSE3 | HWY_AVX3 | HWY_AVX3_DL)
#define HWY_DISABLE_PCLMUL_AES
#define HWY_DISABLE_F16C

namespace reprise {

template <class Function>
Function* best_target(Function* avx2, Function* sse4, Function* baseline) {
  const bool has_avx2 =
      __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2") && __builtin_cpu_supports("fma");
  return has_avx2 ? avx2 : __builtin_cpu_supports("sse4.2") ? sse4 : baseline;
}

}  // namespace reprise

/// The function of that name in the best instruction set that this processor has.
#define REPRISE_DISPATCH(name) ::reprise::best_target(N_AVX2::name, N_SSE4::name, HWY_STATIC_DISPATCH(name))

#else

#ifndef HWY_COMPILE_ONLY_STATIC
#define HWY_COMPILE_ONLY_STATIC
#endif
#define REPRISE_DISPATCH(name) HWY_STATIC_DISPATCH(name)

#endif
