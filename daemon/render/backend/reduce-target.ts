import { nativeOr } from "../../addons.ts";
import type { Target } from "./backend.ts";

/** The mean over squares of `factor` pixels a side, in which colours count by their coverage. */
export function reduceTarget(target: Target, factor: number, write: typeof writeReduced.plain = writeReduced): Target {
  const width = Math.ceil(target.width / factor);
  const height = Math.ceil(target.height / factor);
  const data = new Float32Array(4 * width * height);
  const weight = target.weight && new Float32Array(width * height);
  write(target, factor, { width, height, data, weight });
  return { width, height, data, weight };
}

export const writeReduced = nativeOr("writeReduced", (target: Target, factor: number, into: Target) => {
  const { width, height, data, weight } = into;
  for (let to = 0; to < width * height; to++) {
    const [left, top] = [factor * (to % width), factor * Math.floor(to / width)];
    const [right, bottom] = [Math.min(target.width, left + factor), Math.min(target.height, top + factor)];
    const sums = [0, 0, 0, 0];
    let weights = 0;
    for (let y = Math.floor(top); y < bottom; y++) {
      for (let x = Math.floor(left); x < right; x++) {
        const i = y * target.width + x;
        const part = (Math.min(x + 1, right) - Math.max(x, left)) * (Math.min(y + 1, bottom) - Math.max(y, top));
        const share = part * Math.max(target.data[4 * i + 3], 1e-9);
        for (let c = 0; c < 4; c++) sums[c] += share * (c < 3 ? target.data[4 * i + c] : 1);
        weights += part * (target.weight?.[i] ?? 1);
      }
    }
    const area = (right - left) * (bottom - top);
    for (let c = 0; c < 4; c++) data[4 * to + c] = sums[c] / (c < 3 ? sums[3] : area);
    if (weight) weight[to] = weights / area;
  }
});
