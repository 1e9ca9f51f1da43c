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
  const from = target.data;
  for (let y = 0, to = 0; y < height; y++) {
    const bottom = Math.min(target.height, (y + 1) * factor);
    for (let x = 0; x < width; x++, to++) {
      const right = Math.min(target.width, (x + 1) * factor);
      let red = 0;
      let green = 0;
      let blue = 0;
      let coverage = 0;
      let weights = 0;
      let count = 0;
      for (let line = y * factor; line < bottom; line++) {
        for (let i = line * target.width + x * factor; i < line * target.width + right; i++, count++) {
          const share = Math.max(from[4 * i + 3], 1e-9);
          red += share * from[4 * i];
          green += share * from[4 * i + 1];
          blue += share * from[4 * i + 2];
          coverage += share;
          if (target.weight) weights += target.weight[i];
        }
      }
      data[4 * to] = red / coverage;
      data[4 * to + 1] = green / coverage;
      data[4 * to + 2] = blue / coverage;
      data[4 * to + 3] = coverage / count;
      if (weight) weight[to] = weights / count;
    }
  }
});
