/* Marks what the shared library exports. */
#pragma once

#if defined(_WIN32) && defined(REPRISE_BUILDING_SHARED)
#define REPRISE_API __declspec(dllexport)
#elif defined(_WIN32) || defined(__wasm__)
#define REPRISE_API
#else
#define REPRISE_API __attribute__((visibility("default")))
#endif
