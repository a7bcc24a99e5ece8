// The few vector operations in which the matrix product differs between processors. Vectors travel
// by reference, since code for one instruction set cannot pass them by value to code for another.
#pragma once

#include <cstddef>
#include <cstring>

#if defined(__x86_64__)
#include <immintrin.h>
#elif defined(__aarch64__)
#include <arm_neon.h>
#endif

namespace smtflow::neural {

// Each type has kLanes floats in a Vector, and registers for a tile kTileVectors wide. `load` and
// `store` move the first `count` floats, and `load` sets the others to zero. `interleave` takes
// lanes from `a` and `b` in turn. `add_up` gives the total of each of eight vectors.
struct PortableRegisters {
  static constexpr size_t kLanes = 8, kTileVectors = 2;
  using Vector = float __attribute__((vector_size(32)));

  static void load(Vector& values, const float* from, size_t count) {
    values = Vector{};
    std::memcpy(&values, from, count * sizeof(float));
  }
  static void store(const Vector& values, float* to, size_t count) {
    std::memcpy(to, &values, count * sizeof(float));
  }
  static void add_product(Vector& sum, const Vector& a, const Vector& b) {
#if defined(__aarch64__)
    float32x4_t sums[2], left[2], right[2];
    std::memcpy(sums, &sum, sizeof sums);
    std::memcpy(left, &a, sizeof left);
    std::memcpy(right, &b, sizeof right);
    for (const int half : {0, 1}) sums[half] = vfmaq_f32(sums[half], left[half], right[half]);
    std::memcpy(&sum, sums, sizeof sums);
#else
    sum += a * b;
#endif
  }
  static void spread(Vector& values, float x) { values = Vector{x, x, x, x, x, x, x, x}; }
  static void interleave(Vector& low, Vector& high, const Vector& a, const Vector& b) {
    low = Vector{a[0], b[0], a[1], b[1], a[2], b[2], a[3], b[3]};
    high = Vector{a[4], b[4], a[5], b[5], a[6], b[6], a[7], b[7]};
  }
  static void add_up(Vector& totals, const Vector (&sums)[8]) {
    for (size_t at = 0; at < 8; ++at) {
      const Vector& sum = sums[at];
      totals[at] =
          ((sum[0] + sum[1]) + (sum[2] + sum[3])) + ((sum[4] + sum[5]) + (sum[6] + sum[7]));
    }
  }
};

#if defined(__x86_64__)

#define SMTFLOW_AVX2 __attribute__((target("avx2,fma")))
#define SMTFLOW_AVX512 __attribute__((target("avx512f,fma")))

struct Avx2Registers {
  static constexpr size_t kLanes = 8, kTileVectors = 2;
  using Vector = float __attribute__((vector_size(32)));

  SMTFLOW_AVX2 static void load(Vector& values, const float* from, size_t count) {
    values = count == kLanes ? _mm256_loadu_ps(from) : _mm256_maskload_ps(from, first(count));
  }
  SMTFLOW_AVX2 static void store(const Vector& values, float* to, size_t count) {
    if (count == kLanes) return _mm256_storeu_ps(to, values);
    _mm256_maskstore_ps(to, first(count), values);
  }
  SMTFLOW_AVX2 static void add_product(Vector& sum, const Vector& a, const Vector& b) {
    sum = _mm256_fmadd_ps(a, b, sum);
  }
  SMTFLOW_AVX2 static void spread(Vector& values, float x) { values = _mm256_set1_ps(x); }
  SMTFLOW_AVX2 static void interleave(Vector& low, Vector& high, const Vector& a, const Vector& b) {
    const __m256 even = _mm256_unpacklo_ps(a, b), odd = _mm256_unpackhi_ps(a, b);
    low = _mm256_permute2f128_ps(even, odd, 0x20);
    high = _mm256_permute2f128_ps(even, odd, 0x31);
  }
  SMTFLOW_AVX2 static void add_up(Vector& totals, const Vector (&sums)[8]) {
    const __m256 low =
        _mm256_hadd_ps(_mm256_hadd_ps(sums[0], sums[1]), _mm256_hadd_ps(sums[2], sums[3]));
    const __m256 high =
        _mm256_hadd_ps(_mm256_hadd_ps(sums[4], sums[5]), _mm256_hadd_ps(sums[6], sums[7]));
    totals = _mm256_permute2f128_ps(low, high, 0x20) + _mm256_permute2f128_ps(low, high, 0x31);
  }

 private:
  SMTFLOW_AVX2 static __m256i first(size_t count) {
    return _mm256_cmpgt_epi32(_mm256_set1_epi32(count), _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7));
  }
};

struct Avx512Registers {
  static constexpr size_t kLanes = 16, kTileVectors = 4;
  using Vector = float __attribute__((vector_size(64)));

  SMTFLOW_AVX512 static void load(Vector& values, const float* from, size_t count) {
    values = _mm512_maskz_loadu_ps((1u << count) - 1, from);
  }
  SMTFLOW_AVX512 static void store(const Vector& values, float* to, size_t count) {
    _mm512_mask_storeu_ps(to, (1u << count) - 1, values);
  }
  SMTFLOW_AVX512 static void add_product(Vector& sum, const Vector& a, const Vector& b) {
    sum = _mm512_fmadd_ps(a, b, sum);
  }
  SMTFLOW_AVX512 static void spread(Vector& values, float x) { values = _mm512_set1_ps(x); }
  SMTFLOW_AVX512 static void interleave(Vector& low, Vector& high, const Vector& a,
                                        const Vector& b) {
    const __m512i lanes = _mm512_setr_epi32(0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23);
    low = _mm512_permutex2var_ps(a, lanes, b);
    high = _mm512_permutex2var_ps(a, _mm512_add_epi32(lanes, _mm512_set1_epi32(kLanes / 2)), b);
  }
};

#endif

}  // namespace smtflow::neural
