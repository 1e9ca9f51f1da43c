// A stamp's shadow is a second, black stamp right behind it, whose primitive is the first one's mask, blurred.
import { type Picture, type Size, withLongerSide } from "../../shared/picture.ts";
import type { Shadow } from "../../shared/scene.ts";
import { blankPlane, blurPlane, writeResizedAlpha } from "../pixels/planes.ts";
import { type Floats, MAP, OPACITY, ROW, TEXTURE } from "./backend/backend.ts";

/** The blurred mask has this many texels to a deviation, and a margin of this many deviations. */
const TEXELS_PER_DEVIATION = 2.5;
const MARGIN = 2.6;

export interface ShadowShape {
  picture: Picture;
  /** Its sides over the primitive's. */
  spread: Size;
}

/**
 * `blur` is a deviation, as a share of the primitive's longer side. The shadow is the picture's alpha. In a `rim` it is
 * its red instead, and the alpha is what the stamp leaves bare.
 */
export function shadowShape(primitive: Picture, blur: number, rim = false): ShadowShape {
  const own = Math.max(primitive.width, primitive.height);
  const side = Math.min(own, Math.max(16, Math.ceil(TEXELS_PER_DEVIATION / blur)));
  const mask = blankPlane(withLongerSide(primitive, side));
  writeResizedAlpha(primitive, mask);
  const margin = Math.ceil(MARGIN * blur * side);
  const width = mask.width + 2 * margin;
  const height = mask.height + 2 * margin;
  const padded = new Float32Array(width * height);
  for (let y = 0; y < mask.height; y++) {
    padded.set(mask.data.subarray(y * mask.width, (y + 1) * mask.width), (y + margin) * width + margin);
  }
  const shade = new Uint8ClampedArray(blurPlane({ width, height, data: padded }, blur * side).data);
  const cover = new Uint8ClampedArray(padded);
  // A pixel is one little-endian word, with red in its lowest byte and alpha in its highest.
  const words = new Int32Array(shade.length);
  for (let i = 0; i < words.length; i++) words[i] = rim ? shade[i] | (~cover[i] << 24) : shade[i] << 24;
  return {
    picture: { width, height, data: new Uint8Array(words.buffer) },
    spread: { width: width / mask.width, height: height / mask.height },
  };
}

/** Writes the row after the stamp's own at `row`. `size` is the stamp's, in the rows' pixels. */
export function writeShadowRow(rows: Floats, row: number, shadow: Shadow, size: number, spread: Size, texture: number) {
  const behind = row + ROW;
  rows.fill(0, behind, behind + ROW);
  for (let k = 0; k < 4; k++) rows[behind + MAP + k] = rows[row + MAP + k] * (k < 2 ? spread.width : spread.height);
  rows[behind + MAP + 4] = rows[row + MAP + 4] + shadow.x * size;
  rows[behind + MAP + 5] = rows[row + MAP + 5] + shadow.y * size;
  rows[behind + OPACITY] = rows[row + OPACITY] * shadow.opacity;
  rows[behind + TEXTURE] = texture;
}
