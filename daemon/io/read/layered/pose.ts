// Finds how a layer's pixels have been moved, turned, scaled or mirrored, which a pixel layer does not record.
import type { Bounds, Picture } from "../../../../shared/picture.ts";
import type { Affine } from "../../../../shared/stamp.ts";
import { compose } from "../../../vector/path.ts";

/** Pixels at their place in the document. */
export type PositionedPixels = Picture & Bounds;

/** Layers are compared at up to this many points a side. */
const POINTS = 32;
const TURNS = 72;
/** A shape may look the same at several angles. This cost for a half turn makes the nearest one win. */
const TURN_COST = 2e-4;

export function invert([a, b, c, d, x, y]: Affine): Affine {
  const det = a * d - b * c;
  return [d / det, -b / det, -c / det, a / det, (c * y - d * x) / det, (b * x - a * y) / det];
}

/** [points × RGBA] in 0..1, premultiplied: `patch` at the points to which `map` takes a grid over `box`. */
export function samplesOf(patch: PositionedPixels, box: Bounds, map: Affine = [1, 0, 0, 1, 0, 0]): Float32Array {
  const columns = Math.min(POINTS, box.width);
  const rows = Math.min(POINTS, box.height);
  const samples = new Float32Array(4 * columns * rows);
  const { data, width, height } = patch;
  for (let point = 0; point < columns * rows; point++) {
    const u = box.left + Math.floor((((point % columns) + 0.5) * box.width) / columns) + 0.5;
    const v = box.top + Math.floor(((Math.floor(point / columns) + 0.5) * box.height) / rows) + 0.5;
    const x = map[0] * u + map[2] * v + map[4] - patch.left - 0.5;
    const y = map[1] * u + map[3] * v + map[5] - patch.top - 0.5;
    for (let corner = 0; corner < 4; corner++) {
      const i = Math.floor(x) + (corner & 1);
      const j = Math.floor(y) + (corner >> 1);
      if (!(i >= 0 && j >= 0 && i < width && j < height)) continue;
      const at = 4 * (j * width + i);
      const alpha = ((1 - Math.abs(x - i)) * (1 - Math.abs(y - j)) * data[at + 3]) / 255;
      for (let c = 0; c < 3; c++) samples[4 * point + c] += (alpha * data[at + c]) / 255;
      samples[4 * point + 3] += alpha;
    }
  }
  return samples;
}

/** The mean square of the differences in these channels. */
export function misfit(a: Float32Array, b: Float32Array, channels: number[]): number {
  let sum = 0;
  for (const c of channels) for (let i = c; i < a.length; i += 4) sum += (a[i] - b[i]) ** 2;
  return (4 * sum) / (channels.length * a.length);
}

/** Of the part in which `where` is most opaque, which leaves a shadow out. */
export function meanColor(samples: Float32Array, where = samples): number[] {
  const sums = [0, 0, 0, 1e-12];
  for (let i = 0; i < samples.length; i += 4) for (let c = 0; c < 4; c++) sums[c] += where[i + 3] ** 8 * samples[i + c];
  return sums.slice(0, 3).map((sum) => sum / sums[3]);
}

/** The map that lays `from` best on `to`. Their alphas' moments fix it up to a turn and a flip, which are searched for. */
export function findPose(from: PositionedPixels, to: PositionedPixels): Affine {
  const toUnit = invert(spreadOf(from));
  const fromUnit = spreadOf(to);
  const wanted = withoutColor(samplesOf(from, from));
  const attempt = (angle: number, side: number) => {
    const cos = Math.cos(angle);
    const sin = Math.sin(angle);
    const map = compose(fromUnit, compose([side * cos, side * sin, -sin, cos, 0, 0], toUnit));
    const penalty = TURN_COST * (Math.abs(angle) / Math.PI + (side < 0 ? 1 : 0));
    return { angle, side, map, cost: misfit(wanted, withoutColor(samplesOf(to, from, map)), [0, 3]) + penalty };
  };
  const best = (tries: ReturnType<typeof attempt>[]) => tries.sort((a, b) => a.cost - b.cost);
  const step = (2 * Math.PI) / TURNS;
  const coarse = best(
    [1, -1].flatMap((side) => Array.from({ length: TURNS }, (_, k) => attempt((k - TURNS / 2) * step, side))),
  );
  const refined = coarse.slice(0, 6).map((start) => {
    let found = start;
    for (let reach = step / 2; reach > step / 64; reach /= 2) {
      [found] = best([found, attempt(found.angle - reach, found.side), attempt(found.angle + reach, found.side)]);
    }
    return found;
  });
  return best(refined)[0].map;
}

/** In place, puts the light and dark about the mean into the first channel: they survive recolouring. */
function withoutColor(samples: Float32Array): Float32Array {
  const mean = meanColor(samples).reduce((sum, value) => sum + value);
  for (let i = 0; i < samples.length; i += 4) {
    samples[i] = (samples[i] + samples[i + 1] + samples[i + 2] - mean * samples[i + 3]) / 3;
  }
  return samples;
}

/** The map, without a turn, that gives a round blot of deviation 1 the centre and the spread of the patch's alpha. */
function spreadOf({ left, top, width, height, data }: PositionedPixels): Affine {
  let mass = 0;
  let sx = 0;
  let sy = 0;
  let sxx = 0;
  let sxy = 0;
  let syy = 0;
  for (let y = 0, at = 3; y < height; y++) {
    for (let x = 0; x < width; x++, at += 4) {
      const alpha = data[at];
      mass += alpha;
      sx += alpha * x;
      sy += alpha * y;
      sxx += alpha * x * x;
      sxy += alpha * x * y;
      syy += alpha * y * y;
    }
  }
  const x = sx / mass;
  const y = sy / mass;
  // A pixel has a spread of its own, so a line has some across.
  const xx = sxx / mass - x * x + 0.01;
  const xy = sxy / mass - x * y;
  const yy = syy / mass - y * y + 0.01;
  const root = Math.sqrt(xx * yy - xy * xy);
  const norm = Math.sqrt(xx + yy + 2 * root);
  return [(xx + root) / norm, xy / norm, xy / norm, (yy + root) / norm, left + x + 0.5, top + y + 0.5];
}
