// One stamp on one pixel, forward and backward. Which stamps meet which pixels, and in what order, is up to the
// kernels.
#pragma once

#include "place.h"
#include "sample.h"

namespace diffbmp {

// A colour keeps its gradient up to this far beyond 0..1, so that rounding cannot take it from black or white.
constexpr float kClipSlack = 1e-3f;

// A stamp's colour and opacity, spread over the lanes.
template <class F>
struct Paint {
  F opacity, bias[3], gain[3];

  DIFFBMP_INLINE explicit Paint(const Placed& stamp)
      : opacity(stamp.opacity),
        bias{stamp.bias[0], stamp.bias[1], stamp.bias[2]},
        gain{stamp.gain[0], stamp.gain[1], stamp.gain[2]} {}

  DIFFBMP_INLINE F color(const Texel<F, false>&, int c) const { return bias[c]; }
  DIFFBMP_INLINE F color(const Texel<F, true>& texel, int c) const { return clampTo(unclipped(texel, c), 0, 1); }
  DIFFBMP_INLINE F unclipped(const Texel<F, true>& texel, int c) const {
    return mulAdd(gain[c], texel.color[c].value, bias[c]);
  }
};

// A pixel on the way from front to back.
template <class F>
struct Blend {
  F color[3];
  // The share of light that the stamps so far let through.
  F transmittance;
};

template <class F, bool Colored>
DIFFBMP_INLINE void blendBehind(Blend<F>& pixel, const Paint<F>& paint, const Texel<F, Colored>& texel) {
  const F shown = paint.opacity * texel.mask.value * pixel.transmittance;
  pixel.transmittance = pixel.transmittance - shown;
  for (int c = 0; c < 3; c++) pixel.color[c] = mulAdd(shown, paint.color(texel, c), pixel.color[c]);
}

// Puts the background behind all stamps: RGB, and coverage.
template <class F>
DIFFBMP_INLINE void finishBlend(const Blend<F>& pixel, const F (&background)[3], F (&rgba)[4]) {
  for (int c = 0; c < 3; c++) rgba[c] = mulAdd(pixel.transmittance, background[c], pixel.color[c]);
  rgba[3] = F(1.0f) - pixel.transmittance;
}

// A pixel on the way back, from back to front.
template <class F>
struct Upstream {
  // The loss's gradient by the pixel's colour.
  F byColor[3];
  // byColor · (the colour behind the next stamp), less the gradient by coverage times what is uncovered there.
  // Carrying this needs no division by 1 − alpha, so opaque stamps are no special case.
  F behind;
};

template <class F>
DIFFBMP_INLINE Upstream<F> startUpstream(const F (&byRgba)[4], const F (&background)[3]) {
  F behind = F(0.0f) - byRgba[3];
  for (int c = 0; c < 3; c++) behind = mulAdd(byRgba[c], background[c], behind);
  return {{byRgba[0], byRgba[1], byRgba[2]}, behind};
}

// What a stamp adds up over its pixels. Constant factors are left to finishGradient.
enum Sum { kByS, kByT, kBySx, kBySy, kByTx, kByTy, kByOpacity, kWeight, kByBias, kContrast = kByBias + 3, kByGain };
// Rounded up to whole groups of four. A stamp that is not coloured only uses the sums before kByGain.
constexpr int kSumCount = 16;

// The loss's gradient by the place in the texture that a pixel samples.
template <class F>
struct ByPosition {
  F s, t;
};

// Takes the pixel past the stamp, and adds to the sums for its colour and opacity. `transmittance` is that in front.
template <class F, bool Colored>
DIFFBMP_INLINE ByPosition<F> addPaintGradient(F* sums, Upstream<F>& pixel, const Paint<F>& paint,
                                              const Texel<F, Colored>& texel, F transmittance) {
  F difference = F(0.0f) - pixel.behind;
  for (int c = 0; c < 3; c++) difference = mulAdd(pixel.byColor[c], paint.color(texel, c), difference);
  pixel.behind = mulAdd(paint.opacity * texel.mask.value, difference, pixel.behind);

  const F exposed = transmittance * texel.mask.value, byAlpha = transmittance * difference;
  F byS = byAlpha * texel.mask.slopeS, byT = byAlpha * texel.mask.slopeT;
  for (int c = 0; c < 3; c++) {
    if constexpr (!Colored) {
      sums[kByBias + c] = mulAdd(exposed, pixel.byColor[c], sums[kByBias + c]);
    } else {
      const F fromGrey = absOf(paint.unclipped(texel, c) - F(0.5f));
      const F byColor = whereLess(fromGrey, F(0.5f + kClipSlack), exposed * pixel.byColor[c]);
      const F byTexel = byColor * paint.gain[c];
      sums[kByBias + c] = sums[kByBias + c] + byColor;
      sums[kByGain + c] = mulAdd(byColor, texel.color[c].value, sums[kByGain + c]);
      byS = mulAdd(byTexel, texel.color[c].slopeS, byS);
      byT = mulAdd(byTexel, texel.color[c].slopeT, byT);
    }
  }
  sums[kByOpacity] = mulAdd(exposed, difference, sums[kByOpacity]);
  return {byS, byT};
}

// (dx, dy) is the pixel's offset from the stamp's centre.
template <class F>
DIFFBMP_INLINE void addPositionGradient(F* sums, ByPosition<F> by, F dx, F dy) {
  sums[kByS] = sums[kByS] + by.s;
  sums[kByT] = sums[kByT] + by.t;
  sums[kBySx] = mulAdd(by.s, dx, sums[kBySx]);
  sums[kBySy] = mulAdd(by.s, dy, sums[kBySy]);
  sums[kByTx] = mulAdd(by.t, dx, sums[kByTx]);
  sums[kByTy] = mulAdd(by.t, dy, sums[kByTy]);
}

template <class F, bool Colored>
DIFFBMP_INLINE void addGradient(F* sums, Upstream<F>& pixel, const Paint<F>& paint, const Texel<F, Colored>& texel,
                                F transmittance, F dx, F dy) {
  addPositionGradient(sums, addPaintGradient(sums, pixel, paint, texel, transmittance), dx, dy);
}

// In a survey: how much of the stamp shows, and how far it differs from `behind`, the colour behind it, which is then
// brought forward.
template <class F, bool Colored>
DIFFBMP_INLINE void addContrast(F* sums, F (&behind)[3], const Paint<F>& paint, const Texel<F, Colored>& texel,
                                F transmittance, F weight) {
  const F alpha = paint.opacity * texel.mask.value, exposed = transmittance * texel.mask.value;
  F squared(0.0f);
  for (int c = 0; c < 3; c++) {
    const F difference = paint.color(texel, c) - behind[c];
    behind[c] = mulAdd(alpha, difference, behind[c]);
    squared = mulAdd(difference, difference, squared);
  }
  const F shown = exposed * weight * exposed;
  sums[kWeight] = sums[kWeight] + shown;
  sums[kContrast] = mulAdd(shown, squared, sums[kContrast]);
}

// From a stamp's sums to its gradient. The gradients are multiplied by `scale`; `pixelShare` is 1 / the pixel count.
DIFFBMP_INLINE GradientRow finishGradient(const Placed& stamp, const float* sums, float scale, float pixelShare) {
  GradientRow row{};
  if (stamp.frozen || stamp.box.empty()) return row;
  const float factor = scale * stamp.opacity;

  // Moving the stamp one way moves the sample point the other way. These are the sums of the gradient by the stamp's
  // position, and of that gradient times the pixel's offset.
  const auto byX = [&](int s, int t) { return -factor * (sums[s] * stamp.sx + sums[t] * stamp.tx); };
  const auto byY = [&](int s, int t) { return -factor * (sums[s] * stamp.sy + sums[t] * stamp.ty); };
  const float xx = byX(kBySx, kByTx), xy = byX(kBySy, kByTy), yx = byY(kBySx, kByTx), yy = byY(kBySy, kByTy);
  const float toU = 2 / float(stamp.level.width), toV = 2 / float(stamp.level.height);
  row.a = (xx * stamp.sx + xy * stamp.sy) * toU;
  row.b = (yx * stamp.sx + yy * stamp.sy) * toU;
  row.c = (xx * stamp.tx + xy * stamp.ty) * toV;
  row.d = (yx * stamp.tx + yy * stamp.ty) * toV;
  row.x = byX(kByS, kByT);
  row.y = byY(kByS, kByT);

  row.opacity = scale * sums[kByOpacity] / 255;
  for (int c = 0; c < 3; c++) {
    row.bias[c] = factor * sums[kByBias + c];
    row.gain[c] = stamp.colored ? factor * sums[kByGain + c] / 255 : 0;
  }
  row.weight = pixelShare * stamp.opacity * stamp.opacity * sums[kWeight];
  row.contrast = pixelShare * sums[kContrast] / (3 * 255 * 255);
  return row;
}

// A stamp alone, as a layer holds it: RGBA in 0..255, rounded. Empty pixels stay black, which compresses well.
template <class F, bool Colored>
DIFFBMP_INLINE void layerPixel(const Paint<F>& paint, const Texel<F, Colored>& texel, F (&rgba)[4]) {
  rgba[3] = toFloat(toInt(texel.mask.value + F(0.5f)));
  const F inked = atMost(rgba[3], F(1.0f));
  for (int c = 0; c < 3; c++) rgba[c] = inked * clampTo(mulAdd(paint.color(texel, c), F(255.0f), F(0.5f)), 0, 255);
}

}  // namespace diffbmp
