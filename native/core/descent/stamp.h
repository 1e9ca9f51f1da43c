// One stamp's part in a step: its rows on the way in, and the chain rule on the way out.
#pragma once

#include "../rows.h"
#include "limits.h"

namespace diffbmp {

constexpr float kDegree = 3.14159265358979f / 180;
constexpr float kProbeOpacity = 1e-5f;

// Taylor's series within 45° of an axis. It has no branch, and unlike the library's it needs no stack on a card.
DIFFBMP_INLINE void cosAndSin(float degrees, float& cos, float& sin) {
  const int quarters = int(clampTo(degrees * (1.0f / 90), -1e6f, 1e6f) + copysignf(0.5f, degrees));
  const float x = (degrees - 90 * float(quarters)) * kDegree, xx = x * x;
  const float c = 1 + xx * (-1.0f / 2 + xx * (1.0f / 24 + xx * (-1.0f / 720 + xx * (1.0f / 40320))));
  const float s = x + x * xx * (-1.0f / 6 + xx * (1.0f / 120 + xx * (-1.0f / 5040 + xx * (1.0f / 362880))));
  const float odd = float(quarters & 1), sign = float(1 - (quarters & 2));
  cos = sign * ((1 - odd) * c - odd * s);
  sin = sign * ((1 - odd) * s + odd * c);
}

// On a canvas that is `scale` times the working size.
DIFFBMP_INLINE StampRow rowOf(const Record& stamp, const Limits& limits, float scale) {
  const float* values = stamp.values;
  const Style& style = stamp.style;
  const float aspect = style.aspect * values[kStretch], half = 0.5f * scale * values[kSize];
  const float halfWidth = (1 - 2 * stamp.flip) * half * atMost(aspect, 1.0f), halfHeight = half / atLeast(aspect, 1.0f);
  float cos, sin;
  cosAndSin(values[kAngle], cos, sin);
  StampRow row{};
  row.a = cos * halfWidth, row.b = sin * halfWidth, row.c = -sin * halfHeight, row.d = cos * halfHeight;
  row.x = scale * values[kX], row.y = scale * values[kY];
  row.opacity = stamp.state == float(kFaint) ? kProbeOpacity : values[kAlpha];
  const bool swatched = stamp.swatch >= 0 && stamp.swatch < float(limits.swatches);
  for (int c = 0; c < 3; c++) {
    const float color = swatched ? limits.palette[3 * int(stamp.swatch) + c] : values[kColor + c];
    row.bias[c] = style.bias + style.biasShare * color;
    row.gain[c] = style.gain + style.gainShare * color;
  }
  row.texture = style.texture;
  row.frozen = stamp.state == float(kFrozen);
  return row;
}

DIFFBMP_INLINE StampRow shadowRowOf(const Record& stamp, const StampRow& own, float scale) {
  const Style& style = stamp.style;
  StampRow row{};
  row.frozen = 1;
  if (style.shadowOpacity == 0 || stamp.state == float(kFaint)) return row;
  row.a = own.a * style.shadowWidth, row.b = own.b * style.shadowWidth;
  row.c = own.c * style.shadowHeight, row.d = own.d * style.shadowHeight;
  row.x = own.x + style.shadowX * scale * stamp.values[kSize];
  row.y = own.y + style.shadowY * scale * stamp.values[kSize];
  row.opacity = own.opacity * style.shadowOpacity;
  row.texture = style.shadowTexture;
  row.frozen = own.frozen;
  return row;
}

// Without its shadow's gradient, a stamp would chase the shadow in order to cover it.
DIFFBMP_INLINE void joinShadow(const Style& style, const GradientRow& shadow, GradientRow& own) {
  own.a += style.shadowWidth * shadow.a, own.b += style.shadowWidth * shadow.b;
  own.c += style.shadowHeight * shadow.c, own.d += style.shadowHeight * shadow.d;
  own.x += shadow.x, own.y += shadow.y;
  own.opacity += style.shadowOpacity * shadow.opacity;
}

// The map's own entries are all the sines and cosines that the chain rule needs.
DIFFBMP_INLINE void chainRule(const Record& stamp, const StampRow& row, const GradientRow& by, float scale,
                              float (&gradient)[kParameters]) {
  const float byLogWidth = by.a * row.a + by.b * row.b, byLogHeight = by.c * row.c + by.d * row.d;
  gradient[kX] = scale * by.x;
  gradient[kY] = scale * by.y;
  gradient[kSize] = (byLogWidth + byLogHeight) / stamp.values[kSize];
  gradient[kAngle] = (by.b * row.a - by.a * row.b + by.d * row.c - by.c * row.d) * kDegree;
  // The longer side is the size, so stretching only moves the shorter one.
  gradient[kStretch] = stamp.style.aspect * stamp.values[kStretch] < 1 ? byLogWidth : -byLogHeight;
  gradient[kAlpha] = by.opacity;
  for (int c = 0; c < 3; c++) {
    gradient[kColor + c] = stamp.style.biasShare * by.bias[c] + stamp.style.gainShare * by.gain[c];
  }
}

}  // namespace diffbmp
