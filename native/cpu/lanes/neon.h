// Four lanes, on 64-bit ARM. scalar.h, avx512.h and core/lane.h say what each operation does.
#pragma once

#include <arm_neon.h>
#include <string.h>

#include "../../core/lane.h"
#include "transpose.h"

#define DIFFBMP_HAS_WINDOWS

namespace diffbmp::neon {

constexpr int kLanes = 4;

struct F {
  float32x4_t v;
  F() = default;
  DIFFBMP_INLINE F(float32x4_t lanes) : v(lanes) {}
  DIFFBMP_INLINE F(float all) : v(vdupq_n_f32(all)) {}
};

struct I {
  uint32x4_t v;
};

DIFFBMP_INLINE F operator+(F a, F b) { return vaddq_f32(a.v, b.v); }
DIFFBMP_INLINE F operator-(F a, F b) { return vsubq_f32(a.v, b.v); }
DIFFBMP_INLINE F operator*(F a, F b) { return vmulq_f32(a.v, b.v); }
DIFFBMP_INLINE F operator/(F a, F b) { return vdivq_f32(a.v, b.v); }
DIFFBMP_INLINE F mulAdd(F a, F b, F c) { return vfmaq_f32(c.v, a.v, b.v); }
DIFFBMP_INLINE F atMost(F a, F bound) { return vminnmq_f32(a.v, bound.v); }
DIFFBMP_INLINE F atLeast(F a, F bound) { return vmaxnmq_f32(a.v, bound.v); }
DIFFBMP_INLINE F absOf(F a) { return vabsq_f32(a.v); }
DIFFBMP_INLINE F whereLess(F a, F b, F value) {
  return vreinterpretq_f32_u32(vandq_u32(vcltq_f32(a.v, b.v), vreinterpretq_u32_f32(value.v)));
}
DIFFBMP_INLINE F signOf(F a) {
  // A true comparison is −1.
  return vcvtq_f32_s32(vreinterpretq_s32_u32(vsubq_u32(vcltzq_f32(a.v), vcgtzq_f32(a.v))));
}

DIFFBMP_INLINE I toInt(F a) { return {vcvtq_u32_f32(a.v)}; }
DIFFBMP_INLINE F toFloat(I a) { return vcvtq_f32_u32(a.v); }
DIFFBMP_INLINE I operator|(I a, I b) { return {vorrq_u32(a.v, b.v)}; }
DIFFBMP_INLINE I operator>>(I a, int bits) { return {vshlq_u32(a.v, vdupq_n_s32(-bits))}; }
DIFFBMP_INLINE I indexOf(I column, I line, int stride) { return {vmlaq_n_u32(column.v, line.v, uint32_t(stride))}; }
DIFFBMP_INLINE I gather(const uint32_t* words, I index) {
  uint32x4_t lanes = vld1q_dup_u32(words + vgetq_lane_u32(index.v, 0));
  lanes = vld1q_lane_u32(words + vgetq_lane_u32(index.v, 1), lanes, 1);
  lanes = vld1q_lane_u32(words + vgetq_lane_u32(index.v, 2), lanes, 2);
  return {vld1q_lane_u32(words + vgetq_lane_u32(index.v, 3), lanes, 3)};
}
DIFFBMP_INLINE void gatherPairs(const uint32_t* words, I index, I& first, I& second) {
  const uint32x4_t low =
      vcombine_u32(vld1_u32(words + vgetq_lane_u32(index.v, 0)), vld1_u32(words + vgetq_lane_u32(index.v, 1)));
  const uint32x4_t high =
      vcombine_u32(vld1_u32(words + vgetq_lane_u32(index.v, 2)), vld1_u32(words + vgetq_lane_u32(index.v, 3)));
  first = {vuzp1q_u32(low, high)}, second = {vuzp2q_u32(low, high)};
}
template <int Byte>
DIFFBMP_INLINE F byteOf(I word) {
  if constexpr (Byte == 0) return toFloat({vandq_u32(word.v, vdupq_n_u32(255))});
  if constexpr (Byte == 3) return toFloat({vshrq_n_u32(word.v, 24)});
  // A pick beyond the table gives 0.
  constexpr uint32_t kPick = 0xffffff00u + Byte;
  const uint32_t picks[4] = {kPick, kPick + 4, kPick + 8, kPick + 12};
  return toFloat(
      {vreinterpretq_u32_u8(vqtbl1q_u8(vreinterpretq_u8_u32(word.v), vreinterpretq_u8_u32(vld1q_u32(picks))))});
}

using Window = uint8x16x4_t;
DIFFBMP_INLINE Window loadWindow(const uint8_t* bytes) {
  Window window;
  for (int k = 0; k < 4; k++) window.val[k] = vcombine_u8(vld1_u8(bytes + 32 * k), vld1_u8(bytes + 32 * k + 16));
  return window;
}
DIFFBMP_INLINE I cornersOf(F column, F line) {
  return {vmlaq_n_u32(vdupq_n_u32(0x09080100), toInt(mulAdd(line, 8.0f, column)).v, 0x01010101)};
}
DIFFBMP_INLINE I cellsIn(const Window& window, I corners) {
  return {vreinterpretq_u32_u8(vqtbl4q_u8(window, vreinterpretq_u8_u32(corners.v)))};
}
DIFFBMP_INLINE F floorOf(F a) { return vrndmq_f32(a.v); }

DIFFBMP_INLINE F load(const float* from) { return vld1q_f32(from); }
DIFFBMP_INLINE void store(float* to, F a) { vst1q_f32(to, a.v); }
DIFFBMP_INLINE void store(int32_t* to, I a) { vst1q_s32(to, vreinterpretq_s32_u32(a.v)); }
DIFFBMP_INLINE void storeBytes(uint8_t* to, F a) {
  const uint16x4_t shorts = vmovn_u32(toInt(a).v);
  const uint32_t bytes = vget_lane_u32(vreinterpret_u32_u8(vmovn_u16(vcombine_u16(shorts, shorts))), 0);
  memcpy(to, &bytes, 4);
}
DIFFBMP_INLINE uint32_t lessBits(F a, F b) {
  const uint32_t bits[4] = {1, 2, 4, 8};
  return vaddvq_u32(vandq_u32(vcltq_f32(a.v, b.v), vld1q_u32(bits)));
}
DIFFBMP_INLINE bool anyBits(I a) { return vmaxvq_u32(a.v) != 0; }
DIFFBMP_INLINE void storeSums(float* to, const F* four) {
  vst1q_f32(to, vpaddq_f32(vpaddq_f32(four[0].v, four[1].v), vpaddq_f32(four[2].v, four[3].v)));
}

}  // namespace diffbmp::neon
