// Between stamps and the records in which a backend holds them.
import type { ColorMode } from "../../../shared/scene.ts";
import { biasOf, gainOf, shadingOf, showsOwnColor } from "../../../shared/stamp.ts";
import * as R from "../../render/backend/record.ts";
import type { Limits } from "./limits.ts";
import type { LiveStamp } from "./live-stamp.ts";
import type { TextureSet } from "./textures.ts";

/** A pick compares no more primitives than this. */
const MOST_COMPARED = 48;

/** How many primitives a new stamp may compare, to take the nearest in colour. */
export function colorTrialsOf(color: ColorMode): number {
  return showsOwnColor(color) && color !== "multiply" ? MOST_COMPARED : 0;
}

/** Completes the stamp's record with its state and its style, and returns it. */
export function recordOf(stamp: LiveStamp, set: TextureSet, limits: Limits, frozen = false): number[] {
  const { values, colorMode, shadow } = stamp;
  limits.describe(stamp);
  values[R.STATE] = stamp.faint ? R.FAINT : frozen ? R.FROZEN : stamp.role ? R.ANCHORED : R.LOOSE;
  values[R.ASPECT] = set.width / set.height;
  values[R.BODY] = colorMode === "shade" ? (set[stamp.relief ?? "relief"] ?? -1) : set.plain;
  // Bias and gain are both linear in the colour.
  const shading = shadingOf(stamp);
  values[R.PAINT] = -shading / 2;
  values[R.PAINT + 1] = biasOf(colorMode, 1);
  values[R.PAINT + 2] = gainOf(colorMode, 0) + shading;
  values[R.PAINT + 3] = gainOf(colorMode, 1) - gainOf(colorMode, 0);
  values[R.SHADOW + 1] = 0;
  if (!shadow) return values;
  if (!set.shadow) throw new Error("A stamp casts a shadow that has no texture.");
  values[R.SHADOW] = set.shadow.texture;
  values[R.SHADOW + 1] = shadow.opacity;
  values[R.SHADOW + 2] = shadow.x;
  values[R.SHADOW + 3] = shadow.y;
  values[R.SHADOW + 4] = set.shadow.spread.width;
  values[R.SHADOW + 5] = set.shadow.spread.height;
  return values;
}

/** Takes the first `count` numbers of the record at `at`. One that has not changed keeps the digits that a float lacks. */
export function readRecord({ values }: LiveStamp, records: Float32Array, at: number, count: number): void {
  for (let k = 0; k < count; k++) if (Math.fround(values[k]) !== records[at + k]) values[k] = records[at + k];
}

/** Takes the optimiser's running means. The style between them and the first numbers never changes in a backend. */
export function readMoments({ values }: LiveStamp, records: Float32Array, at: number): void {
  for (let k = R.MEANS; k < R.RECORD; k++) values[k] = records[at + k];
}
