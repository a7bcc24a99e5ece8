// All that depends on the operating system or the processor, beyond POSIX. Each function works, if
// less well, where the system lacks what it asks for.
#pragma once

#include <cstddef>
#include <optional>
#include <string_view>

// Compiles a function once for each width of vector, where the loader can choose among them.
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__)
#define SMTFLOW_VECTORISED __attribute__((target_clones("avx512f", "avx2", "default")))
#else
#define SMTFLOW_VECTORISED
#endif

namespace smtflow {

// Each includes those before it.
enum class Instructions { kPortable, kAvx2, kAvx512, kAvx512Vnni };

Instructions best_instructions();

// Asks that memory which will be read at random be given huge pages when it is first written.
void ask_for_huge_pages(void* address, size_t bytes);

// The number that the whole text spells, as std::from_chars reads it. libc++ lacks that for floats.
template <class Real>
std::optional<Real> parse_real(std::string_view text);

// std::lgamma, which several threads may call.
double log_gamma(double value);

}  // namespace smtflow
