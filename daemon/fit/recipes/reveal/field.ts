// How large a stamp may be at each place: small along edges and in faces, large where the picture is calm.

import type { Rgb } from "../../../../shared/color.ts";
import { clamp, sumOf } from "../../../../shared/math.ts";
import type { Size } from "../../../../shared/picture.ts";
import type { Random } from "../../../../shared/random.ts";
import { channelOf, type Plane, resizePlane } from "../../../pixels/planes.ts";
import { sortedPart } from "../../../pixels/sorted-part.ts";
import type { Target } from "../../../render/backend/backend.ts";
import { reduceTarget } from "../../../render/backend/reduce-target.ts";
import { FEATURES, type Goal } from "../../goal/goal.ts";
import { hilbertPath } from "../../placing/hilbert.ts";
import { writeSides, writeSquareErrors } from "./square-errors.ts";

/** A site, and the side of the square that it has to itself, in the canvas's pixels. */
export interface Cell {
  x: number;
  y: number;
  side: number;
  /** The index of the field's point that it lies at. */
  point: number;
}

/** The half sides, in points of the grid, of the squares over which the picture's variance is taken. */
const REACHES = [1, 2, 4, 8];
/** A square that leaves e to the first of these powers as its error is tiny, and to the second huge. */
const TOLERANCES = [-3, 6];
/** The side that the first reach stands for, in points. */
const FIRST_SIDE = 2.5;
/** A variance that even a plain area is taken to have. */
const CALM = 0.0004;

/**
 * The goal on a coarse grid. Each loop over its points runs once or twice in a fit, which is too few for the engine to
 * compile it. So the common ones make few calls, or are native.
 */
export class Field {
  readonly grid: Target;
  /** Pixels from one point to the next. */
  readonly pitch: number;
  /** [reaches × height × width]: the logarithm of the squared error that one flat square would leave there. */
  private readonly errors: Float32Array;
  private readonly path: Int32Array;
  /** [height × width]: the index of the canvas's pixel at each point's middle. */
  private readonly pixels: Int32Array;
  /** [height × width]: the share of each point that is to be covered and is not paper, and the detail map there. */
  readonly inked: Float32Array;
  readonly detail: Float32Array;
  /** [height × width]: 1 at each point that motifs may not lie on, since it is paper, an eye or a lip. */
  readonly closed: Int8Array;

  constructor(
    private readonly goal: Goal,
    spacing: number,
  ) {
    this.pitch = Math.max(1, Math.round(spacing / 3));
    this.grid = reduceTarget(goal, this.pitch);
    const points = this.width * this.height;
    this.errors = new Float32Array(REACHES.length * points);
    writeSquareErrors(this.grid, REACHES, CALM, this.errors);
    this.path = hilbertPath(this.width, this.height);
    this.pixels = middlesOf(this.grid, goal, this.pitch);
    this.detail = this.sample(goal.detail);
    this.inked = channelOf(this.grid, 3).data;
    this.closed = new Int8Array(points);
    const { detail, inked, closed, pixels } = this;
    const paper = goal.paper && resizePlane(goal.paper, this.grid).data;
    for (let i = 0; i < points; i++) {
      if (!paper && detail[i] <= FEATURES.from) continue;
      const ink = paper ? clamp(1 - paper[i], 0, 1) : 1;
      inked[i] *= ink;
      if (ink * (1 - goal.featureAt(pixels[i])) < 0.5) closed[i] = 1;
    }
  }

  get width(): number {
    return this.grid.width;
  }

  get height(): number {
    return this.grid.height;
  }

  /** [height × width]: the plane's value at each point, or 0 if there is none. */
  private sample(plane?: Plane): Float32Array {
    const { pixels } = this;
    const values = new Float32Array(pixels.length);
    const data = plane?.data;
    for (let i = 0; data && i < pixels.length; i++) values[i] = data[pixels[i]];
    return values;
  }

  /** [height × width]: the part of `inked` that is the region's. */
  inkedIn(region: number): Float32Array {
    const { goal, inked, pixels } = this;
    const inside = goal.labels ? inked.map((share, point) => (goal.isIn(region, pixels[point]) ? share : 0)) : inked;
    // A region thinner than the pitch may lie between the points.
    return inside.some((share) => share > 0.01) ? inside : this.sharesOf(region);
  }

  /** The picture's deviation around the point, times the root of its weight. */
  contrastAt(point: number): number {
    return Math.exp(this.errors[point] / 2) / (2 * REACHES[0] + 1);
  }

  colorAt(point: number): Rgb {
    const { data } = this.grid;
    return [data[4 * point], data[4 * point + 1], data[4 * point + 2]];
  }

  /** [height × width]: the share of each point's pixels that is the region's to cover. */
  private sharesOf(region: number): Float32Array {
    const { pitch, grid, goal } = this;
    const shares = new Float32Array(grid.width * grid.height);
    for (let pixel = 0; pixel < goal.width * goal.height; pixel++) {
      if (!goal.isIn(region, pixel)) continue;
      const point = Math.floor(pixel / goal.width / pitch) * grid.width + Math.floor((pixel % goal.width) / pitch);
      shares[point] += goal.coverageAt(pixel) / pitch ** 2;
    }
    return shares;
  }

  /** Clears all of `shares` but this part of it: where squares of this side leave the least error. */
  keepCalmest(shares: Float32Array, part: number, side: number): void {
    const reach = clamp(Math.floor(Math.log2(side / (FIRST_SIDE * this.pitch))), 0, REACHES.length - 1);
    const errors = this.errors.subarray(reach * shares.length);
    const counted = new Float32Array(shares.length);
    let count = 0;
    for (let i = 0; i < shares.length; i++) if (shares[i] > 0) counted[count++] = errors[i];
    const rank = Math.floor(part * count);
    const [bar = Number.POSITIVE_INFINITY] = sortedPart(counted.subarray(0, count), rank, rank + 1);
    const { pixels, goal } = this;
    for (let i = 0; i < shares.length; i++) if (errors[i] > bar && goal.skinAt(pixels[i]) < 0.5) shares[i] = 0;
  }

  /** Sides, within limits, that all leave the same error and make up to `most` cells of `shares`; and how many they make. */
  sidesFor(most: number, shares: Float32Array, floors: Float32Array, largest: number) {
    const { width, height, pitch, errors } = this;
    const sides = new Float32Array(shares.length);
    const first = FIRST_SIDE * pitch;
    const countAt = (tolerance: number) =>
      pitch ** 2 * writeSides(errors, { width, height, data: shares }, floors, { tolerance, first, largest }, sides);
    let [low, high] = TOLERANCES;
    while (high - low > 0.1) {
      const middle = (low + high) / 2;
      if (countAt(middle) > most) low = middle;
      else high = middle;
    }
    const count = countAt(low);
    return { sides, count: clamp(Math.round(count), 1, most) };
  }

  /**
   * Exactly `count` cells, evenly spread with a density in proportion to `shares` over the square of `sides`. Without
   * `sides`, all have the same.
   */
  cells(count: number, shares: Float32Array, sides: Float32Array | undefined, random: Random): Cell[] {
    const { pitch, grid, path, goal } = this;
    const densities = sides ? densitiesOf(shares, sides) : shares;
    const total = sumOf(densities);
    const scale = Math.sqrt((total * pitch ** 2) / count);
    const cells: Cell[] = [];
    // Each lies in the middle of its share of the running sum. Rounding may leave the last for the end of the path.
    for (let k = 0, sum = 0, last = 0; cells.length < count; ) {
      for (const wanted = ((cells.length + 0.5) * total) / count; sum < wanted && k < path.length; k++) {
        const density = densities[path[k]];
        if (density > 0) last = path[k];
        sum += density;
      }
      const x = Math.min(((last % grid.width) + random.next()) * pitch, goal.width);
      const y = Math.min((Math.floor(last / grid.width) + random.next()) * pitch, goal.height);
      cells.push({ x, y, side: (sides?.[last] ?? 1) * scale, point: last });
    }
    return cells;
  }
}

export function densitiesOf(shares: Float32Array, sides: Float32Array): Float32Array {
  const densities = new Float32Array(shares.length);
  for (let i = 0; i < shares.length; i++) densities[i] = shares[i] / (sides[i] * sides[i]);
  return densities;
}

function middlesOf({ width, height }: Size, canvas: Size, pitch: number): Int32Array {
  const pixels = new Int32Array(width * height);
  const half = pitch >> 1;
  for (let y = 0, i = 0; y < height; y++) {
    const first = Math.min(y * pitch + half, canvas.height - 1) * canvas.width;
    const last = first + canvas.width - 1;
    for (let x = 0, at = first + half; x < width; x++, at += pitch) pixels[i++] = Math.min(at, last);
  }
  return pixels;
}
