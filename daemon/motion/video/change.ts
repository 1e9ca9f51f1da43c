// Finds where a frame differs from the anchor: the picture that holds, for each area, the frame it was last fitted to.
// Comparing with that, and not with the frame before, lets a slow change add up until it is seen.
import { sumOf } from "../../../shared/math.ts";
import type { Size } from "../../../shared/picture.ts";
import { boxPlane, type Plane } from "../../pixels/planes.ts";
import type { FloatImage } from "../../render/backend/backend.ts";

/** Change is judged in squares with this side, in pixels. */
const CELL = 4;

/** A shift of colour over this many cells to each side shows at this share of the threshold. */
const BROAD_RADIUS = 3;
const BROAD_SHARE = 1 / 3;

/** Noise alone takes about one cell in a million past these multiples of its variance. */
const CELL_NOISE = 2.2;
const BROAD_NOISE = 25 / (CELL * (2 * BROAD_RADIUS + 1)) ** 2;

/** Once this share of the picture has changed, the little that is left would only lag behind it. */
const NEARLY_ALL = 0.75;

/** So many cells around a change count as changed too, so that the stamps there can make room. */
const MARGIN = 2;

const AFTERGLOW_FRAMES = 4;

export interface Change {
  /** [height × width]: 1 where the frame has changed. */
  mask: Uint8Array;
  /** What differs, of the area that either picture covers. */
  share: number;
}

/** The colour times the coverage, so that what is transparent cannot change. */
export function premultiplied({ width, height, data }: FloatImage): FloatImage {
  const result = data.slice();
  for (let i = 0; i < data.length; i += 4) for (let c = 0; c < 3; c++) result[i + c] *= data[i + 3];
  return { width, height, data: result };
}

/** The variance of a sample of the pixels, summed over the channels. */
export function contrastOf({ data }: FloatImage): number {
  let variance = 0;
  for (let c = 0; c < 3; c++) {
    let sum = 0;
    let squares = 0;
    let count = 0;
    for (let i = c; i < data.length; i += 4 * 7, count++) {
      sum += data[i];
      squares += data[i] * data[i];
    }
    variance += squares / count - (sum / count) ** 2;
  }
  return variance;
}

/** Both pictures are premultiplied. */
export function findChange(anchor: FloatImage, frame: FloatImage, threshold: number): Change {
  const { shifts, energy, coarse, grain, covered } = measureCells(anchor, frame);
  // The variance of the difference that is only noise. Motion raises the first estimate and texture the second, so the
  // lower is nearer the truth. A difference has twice a frame's variance, and as much again is allowed for noise that
  // is coarser than a pixel. The lower quartile of pure noise is about three quarters of its mean.
  const noise = Math.min(lowerQuartile(energy, covered), 4 * lowerQuartile(grain, covered)) / 0.75;
  const broad = shifts.map((plane) => boxPlane(plane, BROAD_RADIUS).data);
  const cellLimit = threshold ** 2 + CELL_NOISE * noise;
  const broadLimit = (BROAD_SHARE * threshold) ** 2 + BROAD_NOISE * noise;

  const changed = new Float32Array(energy.length);
  for (let i = 0; i < changed.length; i++) {
    // Fine texture is redrawn at every key frame of a compressed clip, and stamps do not show it.
    if (coarse[i] > cellLimit + grain[i] / 2) changed[i] = 1;
    // A strong change in one cell must not spread to all that share its window.
    for (let c = 0; c < 4; c++) if (Math.min(broad[c][i] ** 2, 4 * shifts[c].data[i] ** 2) > broadLimit) changed[i] = 1;
  }
  const grown = boxPlane({ ...shifts[0], data: changed }, MARGIN);
  const area = sumOf(covered);
  const share = covered.reduce((sum, one, i) => sum + (grown.data[i] > 0 ? one : 0), 0) / Math.max(1, area);
  if (share >= NEARLY_ALL) return everything(frame);

  const mask = new Uint8Array(frame.width * frame.height);
  for (let y = 0, i = 0; y < frame.height; y++) {
    const row = Math.floor(y / CELL) * grown.width;
    for (let x = 0; x < frame.width; x++) mask[i++] = grown.data[row + Math.floor(x / CELL)] > 0 ? 1 : 0;
  }
  return { mask, share };
}

export function everything({ width, height }: Size): Change {
  return { mask: new Uint8Array(width * height).fill(1), share: 1 };
}

/**
 * Adds to the change what changed in the last few frames that had any. Ground that a moving thing has just uncovered
 * would otherwise freeze after one short fit. `warmth` [height × width] counts those frames down, and is updated.
 */
export function withAfterglow({ mask, share }: Change, warmth: Uint8Array): Change {
  const warm = mask.slice();
  for (let i = 0; i < mask.length; i++) {
    if (warmth[i] > 0) warm[i] = 1;
    warmth[i] = mask[i] ? AFTERGLOW_FRAMES : Math.max(0, warmth[i] - 1);
  }
  return { mask: warm, share };
}

/** Takes the changed areas of the frame into the anchor. */
export function updateAnchor(anchor: FloatImage, frame: FloatImage, { mask }: Change): void {
  for (let i = 0; i < mask.length; i++)
    if (mask[i]) for (let k = 4 * i; k < 4 * i + 4; k++) anchor.data[k] = frame.data[k];
}

/**
 * For each cell: the mean difference by channel; its mean square, by pixels and by blocks of 2 × 2; the frame's variance
 * from pixel to pixel; and whether either picture has anything there.
 */
function measureCells({ data: before }: FloatImage, { width, height, data }: FloatImage) {
  const size = { width: Math.ceil(width / CELL), height: Math.ceil(height / CELL) };
  const blank = () => new Float32Array(size.width * size.height);
  const shifts: Plane[] = [0, 1, 2, 3].map(() => ({ ...size, data: blank() }));
  const energy = blank();
  const coarse = blank();
  const grain = blank();
  const covered = blank();
  for (let y = 0; y < height; y += 2) {
    const below = y + 1 < height ? 4 * width : 0;
    for (let x = 0; x < width; x += 2) {
      const right = x + 1 < width ? 4 : 0;
      const cell = Math.floor(y / CELL) * size.width + Math.floor(x / CELL);
      for (let c = 0, i = (y * width + x) * 4; c < 4; c++, i++) {
        const a = data[i] - before[i];
        const b = data[i + right] - before[i + right];
        const d = data[i + below] - before[i + below];
        const e = data[i + below + right] - before[i + below + right];
        // This is blind to smooth slopes, and to upright and level edges.
        const rough = data[i] - data[i + right] - data[i + below] + data[i + below + right];
        shifts[c].data[cell] += (a + b + d + e) / CELL ** 2;
        energy[cell] += (a * a + b * b + d * d + e * e) / (3 * CELL ** 2);
        coarse[cell] += (a + b + d + e) ** 2 / (12 * CELL ** 2);
        grain[cell] += (rough * rough) / (3 * CELL ** 2);
      }
      if (energy[cell] > 0 || data[(y * width + x) * 4 + 3] > 0) covered[cell] = 1;
    }
  }
  return { shifts, energy, coarse, grain, covered };
}

/** Among the covered cells. */
function lowerQuartile(values: Float32Array, covered: Float32Array): number {
  const sorted = values.filter((_, i) => covered[i] > 0).sort();
  return sorted[sorted.length >> 2] ?? 0;
}
