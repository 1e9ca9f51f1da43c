// Eight lanes, with AVX2 and FMA. scalar.h, avx512.h and core/lane.h say what each operation does.
#pragma once

#include <immintrin.h>

#include "../../core/lane.h"
#include "transpose.h"

#define DIFFBMP_HAS_WINDOWS

namespace diffbmp::avx2 {

constexpr int kLanes = 8;

struct F {
  __m256 v;
  F() = default;
  DIFFBMP_INLINE F(__m256 lanes) : v(lanes) {}
  DIFFBMP_INLINE F(float all) : v(_mm256_set1_ps(all)) {}
};

struct I {
  __m256i v;
};

DIFFBMP_INLINE F operator+(F a, F b) { return _mm256_add_ps(a.v, b.v); }
DIFFBMP_INLINE F operator-(F a, F b) { return _mm256_sub_ps(a.v, b.v); }
DIFFBMP_INLINE F operator*(F a, F b) { return _mm256_mul_ps(a.v, b.v); }
DIFFBMP_INLINE F operator/(F a, F b) { return _mm256_div_ps(a.v, b.v); }
DIFFBMP_INLINE F mulAdd(F a, F b, F c) { return _mm256_fmadd_ps(a.v, b.v, c.v); }
DIFFBMP_INLINE F atMost(F a, F bound) { return _mm256_min_ps(a.v, bound.v); }
DIFFBMP_INLINE F atLeast(F a, F bound) { return _mm256_max_ps(a.v, bound.v); }
DIFFBMP_INLINE F absOf(F a) { return _mm256_andnot_ps(_mm256_set1_ps(-0.0f), a.v); }
DIFFBMP_INLINE F whereLess(F a, F b, F value) { return _mm256_and_ps(_mm256_cmp_ps(a.v, b.v, _CMP_LT_OQ), value.v); }
DIFFBMP_INLINE F signOf(F a) {
  const __m256 zero = _mm256_setzero_ps(), one = _mm256_set1_ps(1);
  return F(_mm256_and_ps(_mm256_cmp_ps(a.v, zero, _CMP_GT_OQ), one)) -
         F(_mm256_and_ps(_mm256_cmp_ps(a.v, zero, _CMP_LT_OQ), one));
}

DIFFBMP_INLINE I toInt(F a) { return {_mm256_cvttps_epi32(a.v)}; }
DIFFBMP_INLINE F toFloat(I a) { return _mm256_cvtepi32_ps(a.v); }
DIFFBMP_INLINE I operator|(I a, I b) { return {_mm256_or_si256(a.v, b.v)}; }
DIFFBMP_INLINE I operator>>(I a, int bits) { return {_mm256_srli_epi32(a.v, bits)}; }
// Lines and strides are below 2¹⁵, so the quick 16-bit product serves.
DIFFBMP_INLINE I indexOf(I column, I line, int stride) {
  return {_mm256_add_epi32(_mm256_madd_epi16(line.v, _mm256_set1_epi32(stride)), column.v)};
}
// The gather instruction is slower than separate loads on AMD's processors, and on Intel's since their 2023 microcode.
struct Addresses {
  const uint32_t* of[kLanes];

  DIFFBMP_INLINE Addresses(const uint32_t* words, I index) {
    const __m128i low = _mm256_castsi256_si128(index.v), high = _mm256_extracti128_si256(index.v, 1);
    const long long pairs[4] = {_mm_cvtsi128_si64(low), _mm_extract_epi64(low, 1), _mm_cvtsi128_si64(high),
                                _mm_extract_epi64(high, 1)};
    for (int k = 0; k < 4; k++)
      of[2 * k] = words + uint32_t(pairs[k]), of[2 * k + 1] = words + (uint64_t(pairs[k]) >> 32);
  }

  DIFFBMP_INLINE __m256 word(int lane) const { return _mm256_broadcast_ss(reinterpret_cast<const float*>(of[lane])); }
  DIFFBMP_INLINE __m256 pair(int lane) const {
    return _mm256_castsi256_ps(_mm256_broadcastq_epi64(_mm_loadl_epi64(reinterpret_cast<const __m128i*>(of[lane]))));
  }
  // The pairs of lanes k, k + 1, k + 4 and k + 5.
  DIFFBMP_INLINE __m256 pairs(int k) const {
    return _mm256_blend_ps(_mm256_blend_ps(pair(k), pair(k + 1), 0xcc), _mm256_blend_ps(pair(k + 4), pair(k + 5), 0xcc),
                           0xf0);
  }
  // In each half, the words of lanes k to k + 3.
  DIFFBMP_INLINE __m256 words(int k) const {
    return _mm256_blend_ps(_mm256_blend_ps(word(k), word(k + 1), 0xaa), _mm256_blend_ps(word(k + 2), word(k + 3), 0xaa),
                           0xcc);
  }
};
DIFFBMP_INLINE I gather(const uint32_t* words, I index) {
  const Addresses at(words, index);
  return {_mm256_castps_si256(_mm256_blend_ps(at.words(0), at.words(4), 0xf0))};
}
DIFFBMP_INLINE void gatherPairs(const uint32_t* words, I index, I& first, I& second) {
  const Addresses at(words, index);
  const __m256 low = at.pairs(0), high = at.pairs(2);
  first = {_mm256_castps_si256(_mm256_shuffle_ps(low, high, 0x88))};
  second = {_mm256_castps_si256(_mm256_shuffle_ps(low, high, 0xdd))};
}
template <int Byte>
DIFFBMP_INLINE F byteOf(I word) {
  if constexpr (Byte == 0) return toFloat({_mm256_and_si256(word.v, _mm256_set1_epi32(255))});
  if constexpr (Byte == 3) return toFloat(word >> 24);
  // A pick with its top bit set gives 0.
  constexpr int kPick = Byte - 256;
  return toFloat({_mm256_shuffle_epi8(
      word.v, _mm256_setr_epi32(kPick, kPick + 4, kPick + 8, kPick + 12, kPick, kPick + 4, kPick + 8, kPick + 12))});
}

// A shuffle reaches 16 bytes, so a window is four quarters, each in both halves of a register.
struct Window {
  __m256i quarters[4];
};
DIFFBMP_INLINE Window loadWindow(const uint8_t* bytes) {
  Window window;
  for (int k = 0; k < 4; k++) {
    // The second line is the upper half of 16 bytes that start 8 before it.
    const auto both = [&](int at) {
      return _mm256_broadcastsi128_si256(_mm_loadu_si128(reinterpret_cast<const __m128i*>(bytes + at)));
    };
    window.quarters[k] = _mm256_blend_epi32(both(32 * k), both(32 * k + 8), 0xcc);
  }
  return window;
}
DIFFBMP_INLINE I cornersOf(F column, F line) {
  const __m256i firsts =
      _mm256_setr_epi32(0, 0x04040404, 0x08080808, 0x0c0c0c0c, 0, 0x04040404, 0x08080808, 0x0c0c0c0c);
  const __m256i fourTimes = _mm256_shuffle_epi8(toInt(mulAdd(line, 8.0f, column)).v, firsts);
  return {_mm256_add_epi8(fourTimes, _mm256_set1_epi32(0x09080100))};
}
DIFFBMP_INLINE I cellsIn(const Window& window, I corners) {
  __m256i found[4];
  for (int k = 0; k < 4; k++) found[k] = _mm256_shuffle_epi8(window.quarters[k], corners.v);
  // A blend reads each byte's top bit, and bits 4 and 5 name the quarter.
  const __m256i odd = _mm256_slli_epi16(corners.v, 3), lower = _mm256_slli_epi16(corners.v, 2);
  return {_mm256_blendv_epi8(_mm256_blendv_epi8(found[0], found[1], odd), _mm256_blendv_epi8(found[2], found[3], odd),
                             lower)};
}
DIFFBMP_INLINE F floorOf(F a) { return _mm256_floor_ps(a.v); }

DIFFBMP_INLINE F load(const float* from) { return _mm256_loadu_ps(from); }
DIFFBMP_INLINE void store(float* to, F a) { _mm256_storeu_ps(to, a.v); }
DIFFBMP_INLINE void store(int32_t* to, I a) { _mm256_storeu_si256(reinterpret_cast<__m256i*>(to), a.v); }
DIFFBMP_INLINE void storeBytes(uint8_t* to, F a) {
  const __m256i whole = toInt(a).v;
  const __m128i shorts = _mm_packus_epi32(_mm256_castsi256_si128(whole), _mm256_extracti128_si256(whole, 1));
  _mm_storel_epi64(reinterpret_cast<__m128i*>(to), _mm_packus_epi16(shorts, shorts));
}
DIFFBMP_INLINE uint32_t lessBits(F a, F b) { return _mm256_movemask_ps(_mm256_cmp_ps(a.v, b.v, _CMP_LT_OQ)); }
DIFFBMP_INLINE bool anyBits(I a) { return !_mm256_testz_si256(a.v, a.v); }
DIFFBMP_INLINE void storeSums(float* to, const F* four) {
  const __m256 halves = _mm256_hadd_ps(_mm256_hadd_ps(four[0].v, four[1].v), _mm256_hadd_ps(four[2].v, four[3].v));
  _mm_storeu_ps(to, _mm_add_ps(_mm256_castps256_ps128(halves), _mm256_extractf128_ps(halves, 1)));
}

}  // namespace diffbmp::avx2
