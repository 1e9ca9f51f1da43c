// How large a stamp may be at each place: small along edges and in faces, large where the picture is calm.
import type { Rgb } from "../../../../shared/color.ts";
import { clamp } from "../../../../shared/math.ts";
import type { Random } from "../../../../shared/random.ts";
import { resizePlane } from "../../../pixels/planes.ts";
import type { Target } from "../../../render/backend/backend.ts";
import { pixelAt } from "../../../render/backend/limits.ts";
import { reduceTarget } from "../../../render/backend/reduce-target.ts";
import type { Goal } from "../../goal/goal.ts";
import { hilbertPath } from "../../placing/hilbert.ts";
import { writeSquareErrors } from "./square-errors.ts";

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
const SAMPLE = 1500;
/** A variance that even a plain area is taken to have. */
const CALM = 0.0004;

/** The goal on a coarse grid. */
export class Field {
  readonly grid: Target;
  /** Pixels from one point to the next. */
  readonly pitch: number;
  /** By reach, [height × width]: the logarithm of the squared error that one flat square would leave there. */
  private readonly errors: Float32Array[];
  private readonly path: Int32Array;
  /** [height × width]: the share of each point that is not paper, and of that, the share that motifs may lie on. */
  readonly inked: Float32Array;
  readonly open: Float32Array;

  constructor(
    private readonly goal: Goal,
    spacing: number,
  ) {
    this.pitch = Math.max(1, Math.round(spacing / 3));
    this.grid = reduceTarget(goal, this.pitch);
    const points = this.width * this.height;
    const errors = new Float32Array(REACHES.length * points);
    writeSquareErrors(this.grid, REACHES, CALM, errors);
    this.errors = REACHES.map((_, k) => errors.subarray(k * points, (k + 1) * points));
    const paper = goal.paper && resizePlane(goal.paper, this.grid).data;
    this.inked = this.map((point) => (paper ? clamp(1 - paper[point], 0, 1) : 1));
    this.open = this.map((point, pixel) => this.inked[point] * (1 - goal.featureAt(pixel)));
    this.path = hilbertPath(this.grid.width, this.grid.height);
  }

  get width(): number {
    return this.grid.width;
  }

  get height(): number {
    return this.grid.height;
  }

  /** [height × width]: a value for each point, from its index and that of the canvas's pixel at its middle. */
  map(value: (point: number, pixel: number) => number): Float32Array {
    const { pitch, grid, goal } = this;
    const values = new Float32Array(grid.width * grid.height);
    for (let y = 0, i = 0; y < grid.height; y++) {
      for (let x = 0; x < grid.width; x++, i++)
        values[i] = value(i, goal.pixelAt((x + 0.5) * pitch, (y + 0.5) * pitch));
    }
    return values;
  }

  pointAt(x: number, y: number): number {
    return pixelAt(this.grid, x / this.pitch, y / this.pitch);
  }

  /** The picture's deviation around the point, times the root of its weight. */
  contrastAt(point: number): number {
    return Math.exp(this.errors[0][point] / 2) / (2 * REACHES[0] + 1);
  }

  colorAt(point: number): Rgb {
    const { data } = this.grid;
    return [data[4 * point], data[4 * point + 1], data[4 * point + 2]];
  }

  /** [height × width]: the share of each point's pixels that is the region's to cover. */
  sharesOf(region: number): Float32Array {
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
    const errors = this.errors[clamp(Math.floor(Math.log2(side / (2.5 * this.pitch))), 0, REACHES.length - 1)];
    const sorted = errors.filter((_, i) => shares[i] > 0).sort();
    const bar = sorted[Math.floor(part * sorted.length)] ?? Number.POSITIVE_INFINITY;
    const skin = this.map((_, pixel) => this.goal.skinAt(pixel));
    for (let i = 0; i < shares.length; i++) if (errors[i] > bar && skin[i] < 0.5) shares[i] = 0;
  }

  /** Sides, within limits, that all leave the same error and make up to `most` cells of `shares`; and how many they make. */
  sidesFor(most: number, shares: Float32Array, floors: Float32Array, largest: number) {
    const sides = new Float32Array(shares.length);
    const countAt = (tolerance: number, points: ArrayLike<number>) => {
      let count = 0;
      for (let k = 0; k < points.length; k++) {
        const i = points[k];
        sides[i] = Math.max(floors[i], Math.min(this.sideAt(i, tolerance), largest));
        count += (shares[i] * this.pitch ** 2) / (sides[i] * sides[i]);
      }
      return count;
    };
    // The tolerance is sought on an even sample of the points that count.
    const inside = this.path.filter((i) => shares[i] > 0);
    const stride = Math.ceil(inside.length / SAMPLE);
    const sample = Int32Array.from({ length: inside.length / stride }, (_, k) => inside[k * stride]);
    let [low, high] = TOLERANCES;
    while (high - low > 0.1) {
      const middle = (low + high) / 2;
      if (countAt(middle, sample) * stride > most) low = middle;
      else high = middle;
    }
    const count = countAt(low, this.path);
    return { sides, count: clamp(Math.round(count), 1, most) };
  }

  /** The side, in pixels, of the square that leaves an error of e to the power of `tolerance`. */
  private sideAt(point: number, tolerance: number): number {
    const { errors, pitch } = this;
    let k = 0;
    while (k < errors.length - 2 && errors[k + 1][point] < tolerance) k++;
    const low = errors[k][point];
    const high = errors[k + 1][point];
    // Beyond the measured squares, the error goes as the side to the fourth on the way down, and squared on the way up.
    const octaves =
      tolerance < low
        ? (tolerance - low) / (4 * Math.LN2)
        : tolerance > high
          ? 1 + (tolerance - high) / (2 * Math.LN2)
          : (tolerance - low) / (high - low + 1e-6);
    return 2.5 * pitch * Math.exp(Math.LN2 * (k + octaves));
  }

  /** Exactly `count` cells, evenly spread with a density in proportion to `shares` over the square of `sides`. */
  cells(count: number, sides: Float32Array, shares: Float32Array, random: Random): Cell[] {
    const { pitch, grid, path, goal } = this;
    let total = 0;
    for (let i = 0; i < sides.length; i++) total += shares[i] / sides[i] ** 2;
    const cells: Cell[] = [];
    for (let k = 0, sum = 0, last = 0; cells.length < count; k++) {
      const density = k < path.length ? shares[path[k]] / sides[path[k]] ** 2 : 0;
      if (density > 0) last = path[k];
      // Rounding may leave the last cell for the end of the path.
      sum = k < path.length ? sum + (density * count) / total : count;
      while (cells.length < Math.min(count, sum - 0.5)) {
        const x = Math.min(((last % grid.width) + random.next()) * pitch, goal.width);
        const y = Math.min((Math.floor(last / grid.width) + random.next()) * pitch, goal.height);
        cells.push({ x, y, side: sides[last] * Math.sqrt((total * pitch ** 2) / count), point: last });
      }
    }
    return cells;
  }
}
