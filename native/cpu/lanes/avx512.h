// Sixteen lanes, with AVX-512 F, BW, DQ, VL and VBMI. scalar.h and core/lane.h say what each operation does.
#pragma once

// GCC 12 warns about the deliberately undefined vectors in its own header.
#if defined(__GNUC__) && !defined(__clang__)
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wuninitialized"
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#include <immintrin.h>
#pragma GCC diagnostic pop
#else
#include <immintrin.h>
#endif

#include "../../core/lane.h"
#include "transpose.h"

// This instruction set can look up bytes within a register: see window_set.h.
#define DIFFBMP_HAS_WINDOWS

namespace diffbmp::avx512 {

constexpr int kLanes = 16;

struct F {
  __m512 v;
  F() = default;
  DIFFBMP_INLINE F(__m512 lanes) : v(lanes) {}
  DIFFBMP_INLINE F(float all) : v(_mm512_set1_ps(all)) {}
};

struct I {
  __m512i v;
};

DIFFBMP_INLINE F operator+(F a, F b) { return _mm512_add_ps(a.v, b.v); }
DIFFBMP_INLINE F operator-(F a, F b) { return _mm512_sub_ps(a.v, b.v); }
DIFFBMP_INLINE F operator*(F a, F b) { return _mm512_mul_ps(a.v, b.v); }
DIFFBMP_INLINE F operator/(F a, F b) { return _mm512_div_ps(a.v, b.v); }
DIFFBMP_INLINE F mulAdd(F a, F b, F c) { return _mm512_fmadd_ps(a.v, b.v, c.v); }
DIFFBMP_INLINE F atMost(F a, F bound) { return _mm512_min_ps(a.v, bound.v); }
DIFFBMP_INLINE F atLeast(F a, F bound) { return _mm512_max_ps(a.v, bound.v); }
DIFFBMP_INLINE F absOf(F a) { return _mm512_abs_ps(a.v); }
DIFFBMP_INLINE F whereLess(F a, F b, F value) {
  return _mm512_maskz_mov_ps(_mm512_cmp_ps_mask(a.v, b.v, _CMP_LT_OQ), value.v);
}
DIFFBMP_INLINE F signOf(F a) {
  const __m512 one = _mm512_or_ps(_mm512_and_ps(a.v, _mm512_set1_ps(-0.0f)), _mm512_set1_ps(1));
  return _mm512_maskz_mov_ps(_mm512_cmp_ps_mask(a.v, _mm512_setzero_ps(), _CMP_NEQ_OQ), one);
}

DIFFBMP_INLINE I toInt(F a) { return {_mm512_cvttps_epi32(a.v)}; }
DIFFBMP_INLINE F toFloat(I a) { return _mm512_cvtepi32_ps(a.v); }
DIFFBMP_INLINE I operator|(I a, I b) { return {_mm512_or_si512(a.v, b.v)}; }
DIFFBMP_INLINE I operator>>(I a, int bits) { return {_mm512_srli_epi32(a.v, bits)}; }
// Lines and strides are below 2¹⁵, so the quick 16-bit product serves.
DIFFBMP_INLINE I indexOf(I column, I line, int stride) {
  return {_mm512_add_epi32(_mm512_madd_epi16(line.v, _mm512_set1_epi32(stride)), column.v)};
}
DIFFBMP_INLINE I gather(const uint32_t* words, I index) { return {_mm512_i32gather_epi32(index.v, words, 4)}; }
template <int Byte>
DIFFBMP_INLINE F byteOf(I word) {
  const __m512i picks = _mm512_set4_epi32(12 + Byte, 8 + Byte, 4 + Byte, Byte);
  return toFloat({_mm512_maskz_shuffle_epi8(0x1111111111111111, word.v, picks)});
}

// One channel of 8 × 8 texels, in lines that are 16 bytes apart.
struct Window {
  __m512i upper, lower;
};
DIFFBMP_INLINE Window loadWindow(const uint8_t* bytes) {
  return {_mm512_loadu_si512(bytes), _mm512_loadu_si512(bytes + 64)};
}
// Where in a window the four corners of the cell at (column, line) are, a byte for each. Both are below 7.
DIFFBMP_INLINE I cornersOf(F column, F line) {
  const __m512i topLeft = toInt(mulAdd(line, 16.0f, column)).v;
  const __m512i fourTimes = _mm512_shuffle_epi8(topLeft, _mm512_set4_epi32(0x0c0c0c0c, 0x08080808, 0x04040404, 0));
  return {_mm512_add_epi8(fourTimes, _mm512_set1_epi32(0x11100100))};
}
DIFFBMP_INLINE I cellsIn(Window window, I corners) {
  return {_mm512_permutex2var_epi8(window.upper, corners.v, window.lower)};
}
DIFFBMP_INLINE F floorOf(F a) { return _mm512_roundscale_ps(a.v, _MM_FROUND_TO_NEG_INF | _MM_FROUND_NO_EXC); }

DIFFBMP_INLINE F load(const float* from) { return _mm512_loadu_ps(from); }
DIFFBMP_INLINE void store(float* to, F a) { _mm512_storeu_ps(to, a.v); }
DIFFBMP_INLINE void store(int32_t* to, I a) { _mm512_storeu_si512(to, a.v); }
DIFFBMP_INLINE void storeBytes(uint8_t* to, F a) {
  _mm_storeu_si128(reinterpret_cast<__m128i*>(to), _mm512_cvtepi32_epi8(toInt(a).v));
}
DIFFBMP_INLINE uint32_t lessBits(F a, F b) { return _mm512_cmp_ps_mask(a.v, b.v, _CMP_LT_OQ); }
DIFFBMP_INLINE bool anyBits(I a) { return _mm512_test_epi32_mask(a.v, a.v) != 0; }
DIFFBMP_INLINE void storeSums(float* to, const F* four) {
  const F first = F(_mm512_unpacklo_ps(four[0].v, four[1].v)) + F(_mm512_unpackhi_ps(four[0].v, four[1].v));
  const F second = F(_mm512_unpacklo_ps(four[2].v, four[3].v)) + F(_mm512_unpackhi_ps(four[2].v, four[3].v));
  const F quarters = F(_mm512_shuffle_ps(first.v, second.v, 0x44)) + F(_mm512_shuffle_ps(first.v, second.v, 0xee));
  const __m256 halves = _mm256_add_ps(_mm512_castps512_ps256(quarters.v), _mm512_extractf32x8_ps(quarters.v, 1));
  _mm_storeu_ps(to, _mm_add_ps(_mm256_castps256_ps128(halves), _mm256_extractf128_ps(halves, 1)));
}

}  // namespace diffbmp::avx512
