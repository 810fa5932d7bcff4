# Toolchain for 64-bit Windows: Debian's mingw-w64.
set(CMAKE_SYSTEM_NAME Windows)
set(CMAKE_SYSTEM_PROCESSOR x86_64)
set(CMAKE_C_COMPILER x86_64-w64-mingw32-gcc-posix)
set(CMAKE_CXX_COMPILER x86_64-w64-mingw32-g++-posix)
# GCC cannot align the stack to 32 bytes on Windows (its bug 54412), so aligned AVX moves would crash.
set(CMAKE_CXX_FLAGS_INIT "-Wa,-muse-unaligned-vector-move")
