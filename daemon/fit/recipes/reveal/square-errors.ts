// How large a flat square can be at each point of a grid.
import { clamp } from "../../../../shared/math.ts";
import { nativeOr } from "../../../addons.ts";
import type { Plane } from "../../../pixels/planes.ts";
import type { Target } from "../../../render/backend/backend.ts";

/**
 * For each of the `reaches`, which rise, and each point: the logarithm of the squared error that a flat square of that half
 * side would leave there. Even a plain area has the variance `calm`. `errors` is [reaches × height × width].
 */
export const writeSquareErrors = nativeOr(
  "writeSquareErrors",
  (grid: Target, reaches: number[], calm: number, errors: Float32Array) => {
    const { width, height, data, weight } = grid;
    // Summed-area tables of colour times coverage, of coverage, and of the squares of all four.
    const stride = 5 * (width + 1);
    const sums = new Float64Array(stride * (height + 1));
    for (let y = 0; y < height; y++) {
      for (let x = 0; x < width; x++) {
        const from = 4 * (y * width + x);
        const to = (y + 1) * stride + 5 * (x + 1);
        let squares = 0;
        for (let c = 0; c < 5; c++) {
          const value = c === 4 ? squares : data[from + 3] * (c < 3 ? data[from + c] : 1);
          squares += value * value;
          sums[to + c] = value + sums[to + c - 5] + sums[to + c - stride] - sums[to + c - 5 - stride];
        }
      }
    }
    const points = width * height;
    for (const [k, reach] of reaches.entries()) {
      for (let y = 0, i = 0; y < height; y++) {
        const top = Math.max(0, y - reach);
        const bottom = Math.min(height, y + reach + 1);
        for (let x = 0; x < width; x++, i++) {
          const left = Math.max(0, x - reach);
          const right = Math.min(width, x + reach + 1);
          const share = 1 / ((bottom - top) * (right - left));
          let variance = 0;
          for (let c = 0; c < 5; c++) {
            const lower = sums[bottom * stride + 5 * right + c] - sums[bottom * stride + 5 * left + c];
            const mean = share * (lower - sums[top * stride + 5 * right + c] + sums[top * stride + 5 * left + c]);
            variance += c === 4 ? mean : -mean * mean;
          }
          const gain = weight ? clamp(weight[i] / (data[4 * i + 3] + 1e-6), 1e-3, 1e3) : 1;
          const error = Math.log(gain * (Math.max(0, variance) / 3 + calm) * (2 * reach + 1) ** 2);
          errors[k * points + i] = k > 0 ? Math.max(error, errors[(k - 1) * points + i]) : error;
        }
      }
    }
  },
);

/**
 * Writes the side of the square at each point that leaves e to the power of `tolerance` as its error, within its floor and
 * `largest`. The first reach stands for the side `first`, and each further one for twice as much. Returns the sum of the
 * `shares` over the squares of the sides.
 */
export const writeSides = nativeOr(
  "writeSides",
  (
    errors: Float32Array,
    shares: Plane,
    floors: Float32Array,
    limits: { tolerance: number; first: number; largest: number },
    sides: Float32Array,
  ) => {
    const { tolerance, first, largest } = limits;
    const points = sides.length;
    let count = 0;
    for (let i = 0; i < points; i++) {
      let k = 0;
      while (k < errors.length / points - 2 && errors[(k + 1) * points + i] < tolerance) k++;
      const low = errors[k * points + i];
      const high = errors[(k + 1) * points + i];
      // Beyond the measured squares, the error goes as the side to the fourth on the way down, and squared on the way up.
      const octaves =
        tolerance < low
          ? (tolerance - low) / (4 * Math.LN2)
          : tolerance > high
            ? 1 + (tolerance - high) / (2 * Math.LN2)
            : (tolerance - low) / (high - low + 1e-6);
      sides[i] = Math.max(floors[i], Math.min(first * 2 ** (k + octaves), largest));
      count += shares.data[i] / sides[i] ** 2;
    }
    return count;
  },
);
