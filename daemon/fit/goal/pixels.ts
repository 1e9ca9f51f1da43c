// A goal's passes over all of its pixels.
import { smoothstep } from "../../../shared/math.ts";
import type { Picture } from "../../../shared/picture.ts";
import { nativeOr } from "../../addons.ts";
import type { FloatImage } from "../../render/backend/backend.ts";

/** Writes the picture's bytes as shares of 255, and returns the sum of its coverage. */
export const writeFloats = nativeOr("writeFloats", ({ data }: Picture, rgba: Float32Array) => {
  let alphas = 0;
  for (let i = 0; i < data.length; i++) rgba[i] = data[i] / 255;
  for (let i = 3; i < data.length; i += 4) alphas += data[i];
  return alphas / 255;
});

/**
 * Weighs each pixel by its coverage, and `gain` times more where `detail` is 1. The weights add up to `area` still, so the
 * other losses keep their say.
 */
export const writeWeights = nativeOr(
  "writeWeights",
  ({ data }: FloatImage, detail: Float32Array | undefined, gain: number, area: number, weights: Float32Array) => {
    let total = 0;
    for (let i = 0; i < weights.length; i++) {
      weights[i] = data[4 * i + 3] * gain ** (detail?.[i] ?? 0);
      total += weights[i];
    }
    if (total > 0) for (let i = 0; i < weights.length; i++) weights[i] *= area / total;
  },
);

/** Lightens the image by `lift` times `skin`, and less so as `detail` passes through the range of the `features`. */
export const writeLifted = nativeOr(
  "writeLifted",
  (
    { data }: FloatImage,
    skin: Float32Array,
    detail: Float32Array | undefined,
    lift: number,
    features: { from: number; to: number },
  ) => {
    for (let i = 0; i < skin.length; i++) {
      const step = lift * skin[i] * (1 - smoothstep(features.from, features.to, detail?.[i] ?? 0));
      for (let c = 4 * i; c < 4 * i + 3; c++) data[c] += step;
    }
  },
);

/** The indices of the values that are over the bar. */
export const pixelsAbove = nativeOr(
  "pixelsAbove",
  (values: Float32Array, bar: number): Int32Array => Int32Array.from(values.keys()).filter((i) => values[i] > bar),
);
