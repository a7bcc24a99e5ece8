#include "support/platform.hpp"

#include <locale.h>
#include <sys/mman.h>

#include <cerrno>
#include <charconv>
#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <string>

#ifdef __APPLE__
#include <xlocale.h>
extern "C" double lgamma_r(double, int*);  // Its header declares this only under _REENTRANT.
#endif

namespace smtflow {

Instructions best_instructions() {
#if defined(__x86_64__)
  if (__builtin_cpu_supports("avx512vnni")) return Instructions::kAvx512Vnni;
  if (__builtin_cpu_supports("avx512f")) return Instructions::kAvx512;
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) return Instructions::kAvx2;
#endif
  return Instructions::kPortable;
}

void ask_for_huge_pages([[maybe_unused]] void* address, [[maybe_unused]] size_t bytes) {
#ifdef MADV_HUGEPAGE
  constexpr uintptr_t kHugePage = uintptr_t{1} << 21;
  const auto start = reinterpret_cast<uintptr_t>(address);
  const uintptr_t first = (start + kHugePage - 1) & ~(kHugePage - 1);
  const uintptr_t end = (start + bytes) & ~(kHugePage - 1);
  if (first < end) madvise(reinterpret_cast<void*>(first), end - first, MADV_HUGEPAGE);
#endif
}

template <class Real>
std::optional<Real> parse_real(std::string_view text) {
  Real value{};
#ifdef __cpp_lib_to_chars
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size()) return std::nullopt;
#else
  // The C library also takes spaces, a plus sign and hexadecimal numbers.
  if (text.empty() || text[0] == '+' || text.find_first_of(" \t\n\v\f\rxX") != text.npos) {
    return std::nullopt;
  }
  static const locale_t plain = newlocale(LC_ALL_MASK, "C", nullptr);
  const std::string ended(text);
  char* end = nullptr;
  errno = 0;
  value = sizeof(Real) == sizeof(float) ? strtof_l(ended.c_str(), &end, plain)
                                        : strtod_l(ended.c_str(), &end, plain);
  const bool is_out_of_range = errno == ERANGE && (value == 0 || std::isinf(value));
  if (is_out_of_range || end != ended.c_str() + ended.size()) return std::nullopt;
#endif
  return value;
}
template std::optional<float> parse_real(std::string_view);
template std::optional<double> parse_real(std::string_view);

double log_gamma(double value) {
  int sign;
  return lgamma_r(value, &sign);
}

}  // namespace smtflow
