import type { Size } from "../../../shared/picture.ts";
import { writeStampMap } from "../../../shared/stamp.ts";
import { type Backend, BIAS, MAP, OPACITY, ROW, TEXTURE } from "../../render/backend/backend.ts";
import type { StampStore } from "./store.ts";

/**
 * [stamps × 3]: three sums over what shows of each stamp. `weights` are [height × width × RGBA], on a canvas of `size`,
 * which is `scale` times the working one. The image's slope by a stamp's colour is how much of it shows, so this is one
 * backward pass.
 */
export function visibleSums(
  { store, backend }: { store: StampStore; backend: Backend },
  weights: Float32Array,
  size: Size,
  scale = 1,
): Float32Array {
  const stamps = store.view();
  const rows = new Float32Array(stamps.length * ROW);
  const gradients = new Float32Array(stamps.length * ROW);
  for (let i = 0; i < stamps.length; i++) {
    const stamp = stamps[i];
    const textures = store.textureSets[stamp.primitive];
    writeStampMap(rows, i * ROW + MAP, stamp, textures);
    for (let k = 0; k < 6; k++) rows[i * ROW + MAP + k] *= scale;
    rows[i * ROW + OPACITY] = stamp.opacity;
    rows[i * ROW + TEXTURE] = textures.plain;
  }
  backend.backward(rows, { width: size.width, height: size.height, background: [0, 0, 0] }, weights, gradients);
  const sums = new Float32Array(3 * stamps.length);
  for (let i = 0; i < stamps.length; i++) for (let c = 0; c < 3; c++) sums[3 * i + c] = gradients[i * ROW + BIAS + c];
  return sums;
}
