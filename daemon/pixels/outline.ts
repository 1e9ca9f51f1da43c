// Sums over a lattice of a primitive's pixels, from which its form follows.
import { LUMA } from "../../shared/color.ts";
import type { Picture } from "../../shared/picture.ts";
import { nativeOr } from "../addons.ts";

/** Some weighted values. */
export interface Spread {
  mean: number;
  deviation: number;
  range: number;
}

/** Lengths are shares of the picture's longer side, from its middle. */
export interface Scan {
  /** Of the ink along an axis and across it, and of the luma where it is opaque. */
  along: Spread;
  across: Spread;
  light: Spread;
  /** The length of its edges, weighted by their contrast. */
  edges: number;
}

/** Reads so many `lines` each way, at every `stride`th pixel. `cos` and `sin` are those of the axis. */
export const scanLines = nativeOr(
  "scanLines",
  (picture: Picture, lines: number, stride: number, cos: number, sin: number): Scan => {
    const { width, height, data } = picture;
    const side = Math.max(width, height);
    const [along, across, light] = [new Moments(), new Moments(), new Moments()];
    let edges = 0;
    for (const upright of [false, true]) {
      const [length, breadth] = upright ? [height, width] : [width, height];
      for (let line = 0; line < lines; line++) {
        const offset = Math.floor(((line + 0.5) * breadth) / lines);
        let lastAlpha = 0;
        let lastLuma = 0;
        let change = 0;
        for (let k = stride >> 1; k < length; k += stride) {
          const [x, y] = upright ? [offset, k] : [k, offset];
          const i = 4 * (y * width + x);
          const alpha = data[i + 3] / 255;
          const luma = (LUMA[0] * data[i] + LUMA[1] * data[i + 1] + LUMA[2] * data[i + 2]) / 255;
          change += Math.abs(alpha - lastAlpha) + alpha * lastAlpha * Math.abs(luma - lastLuma);
          lastAlpha = alpha;
          lastLuma = luma;
          if (alpha <= 0.05) continue;
          const [u, v] = [(x + 0.5 - width / 2) / side, (y + 0.5 - height / 2) / side];
          along.add(cos * u + sin * v, alpha);
          across.add(cos * v - sin * u, alpha);
          if (alpha > 0.9) light.add(luma, alpha);
        }
        // Crofton's formula: lines in two directions cross a curve 4 / π times for each unit of its length.
        edges += (((change + lastAlpha) * breadth) / (lines * side)) * (Math.PI / 4);
      }
    }
    return { along: along.spread, across: across.spread, light: light.spread, edges };
  },
);

/**
 * 1 if the edges run one way within each patch, and near 0 if they run every way. It reads so many `patches` each way, of
 * so many `points` each way, `stride` pixels apart. The picture must be larger than a patch and one more point.
 */
export const coherenceOf = nativeOr(
  "coherenceOf",
  ({ width, height, data }: Picture, patches: number, points: number, stride: number) => {
    const span = (points + 1) * stride;
    const at = (x: number, y: number) => {
      const i = 4 * (y * width + x);
      return data[i + 3] * (128 + data[i + 1] / 2);
    };
    let directed = 1e-9;
    let total = 1e-9;
    for (let patch = 0; patch < patches * patches; patch++) {
      const left = Math.floor((((patch % patches) + 0.5) * (width - span)) / patches);
      const top = Math.floor(((Math.floor(patch / patches) + 0.5) * (height - span)) / patches);
      let cos = 0;
      let sin = 0;
      for (let y = top; y < top + points * stride; y += stride) {
        for (let x = left; x < left + points * stride; x += stride) {
          const falling = at(x + stride, y + stride) - at(x, y);
          const rising = at(x + stride, y) - at(x, y + stride);
          const strength = Math.sqrt(falling * falling + rising * rising) + 1e-9;
          cos += (falling * falling - rising * rising) / strength;
          sin += (2 * falling * rising) / strength;
          total += strength;
        }
      }
      directed += Math.hypot(cos, sin);
    }
    return directed / total;
  },
);

class Moments {
  private weight = 1e-9;
  private sum = 0;
  private squares = 0;
  private least = Number.POSITIVE_INFINITY;
  private most = Number.NEGATIVE_INFINITY;

  add(value: number, weight: number): void {
    this.weight += weight;
    this.sum += weight * value;
    this.squares += weight * value * value;
    if (value < this.least) this.least = value;
    if (value > this.most) this.most = value;
  }

  get spread(): Spread {
    const mean = this.sum / this.weight;
    const deviation = Math.sqrt(Math.max(0, this.squares / this.weight - mean ** 2));
    return { mean, deviation, range: Math.max(0, this.most - this.least) };
  }
}
