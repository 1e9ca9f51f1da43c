// A region's Voronoi cells. They are taken over samples that are as dense as the stamps should be, so a cell costs the
// same whether it is large or small.
import { clamp, sumOf } from "../../../../shared/math.ts";
import type { Size } from "../../../../shared/picture.ts";
import type { Density } from "./density.ts";
import type { Particle } from "./particle.ts";

/** Samples to a stamp, fewer if they would be more than `total`. */
const SAMPLES = { each: 22, fewest: 12, total: 600_000 };
/** A stamp claims samples up to this many sides of its cell from its segment: the first while it moves, the second to find gaps. */
const REACH = { near: 0.85, far: 1.3 };
/** Centroids that are weighted by the density's square keep the stamps at that density. The samples give one power, and this nearly the other. */
const WEIGHTING = 0.8;
/** A stamp passes over the pixels that it reaches no farther into than this. */
const SLIVER = 0.2;
/** The distance of a sample that nothing has claimed. */
const FAR = 2 ** 30;
/** Steps of distance to the mean area of a cell. */
const PRECISION = 2 ** 13;
/** The R2 sequence, which spreads any run of points evenly over a square. */
const R2 = [0.754877666246693, 0.569840290998053];

export class Cells {
  private readonly perStamp: number;
  /** [height × width + 1]: each pixel's first sample. Samples are in the order of their pixels. */
  private readonly starts: Int32Array;
  /** By sample: its place, its weight in a centroid, and the area that a capsule should have there. */
  private readonly xs: Float32Array;
  private readonly ys: Float32Array;
  private readonly weights: Float32Array;
  private readonly areas: Float32Array;
  /** By sample: the share that capsules should cover there. */
  private readonly covers: Float32Array;
  /** By sample: the index of the nearest particle or −1, and its squared distance. */
  private readonly owners: Int32Array;
  private readonly distances: Int32Array;
  /** Distances are whole numbers, so many to a square pixel. */
  private readonly unit: number;

  /** `path` has the region's pixels along a Hilbert curve. */
  constructor(
    private readonly canvas: Size,
    private readonly path: Int32Array,
    private readonly density: Density,
    count: number,
  ) {
    this.perStamp = clamp(Math.floor(SAMPLES.total / count), SAMPLES.fewest, SAMPLES.each);
    const starts = new Int32Array(density.stamps.length + 1);
    let owed = 0.5;
    for (const pixel of path) {
      owed += this.perStamp * density.stamps[pixel];
      starts[pixel + 1] = Math.floor(owed);
      owed -= starts[pixel + 1];
    }
    for (let pixel = 1; pixel < starts.length; pixel++) starts[pixel] += starts[pixel - 1];
    const length = starts[starts.length - 1];
    this.starts = starts;
    [this.xs, this.ys, this.weights, this.areas, this.covers] = Array.from(Array(5), () => new Float32Array(length));
    this.unit = (PRECISION * count) / path.length;
    this.distances = new Int32Array(length);
    this.owners = new Int32Array(length);
    for (const pixel of path) {
      for (let k = starts[pixel]; k < starts[pixel + 1]; k++) {
        this.xs[k] = (pixel % canvas.width) + ((k * R2[0]) % 1);
        this.ys[k] = Math.floor(pixel / canvas.width) + ((k * R2[1]) % 1);
        this.weights[k] = density.stamps[pixel] ** WEIGHTING;
        this.areas[k] = density.areas[pixel];
        this.covers[k] = density.areas[pixel] * density.stamps[pixel];
      }
    }
  }

  /** Tells each particle of its cell. Returns how many stamps' worth of samples is out of every particle's reach. */
  assign(particles: readonly Particle[], reach: keyof typeof REACH): number {
    const { owners, xs, ys, weights, areas, covers } = this;
    owners.fill(-1);
    this.distances.fill(FAR);
    for (let i = 0; i < particles.length; i++) this.claim(particles[i], i, REACH[reach] * this.sideOf(particles[i]));
    // [particles × (samples, weight, weighted x, weighted y, area, cover)].
    const sums = new Float64Array(6 * particles.length);
    let unclaimed = 0;
    for (let k = 0; k < owners.length; k++) {
      const at = 6 * owners[k];
      if (at < 0) {
        unclaimed++;
        continue;
      }
      sums[at]++;
      sums[at + 1] += weights[k];
      sums[at + 2] += weights[k] * xs[k];
      sums[at + 3] += weights[k] * ys[k];
      sums[at + 4] += areas[k];
      sums[at + 5] += covers[k];
    }
    for (let i = 0, at = 0; i < particles.length; i++, at += 6) {
      const particle = particles[i];
      const isEmpty = sums[at + 1] === 0;
      particle.load = sums[at] / (this.perStamp * particle.weight);
      particle.cellX = isEmpty ? particle.x : sums[at + 2] / sums[at + 1];
      particle.cellY = isEmpty ? particle.y : sums[at + 3] / sums[at + 1];
      if (isEmpty) continue;
      particle.wantedArea = sums[at + 4] / sums[at];
      particle.cover = sums[at + 5] / sums[at];
    }
    return unclaimed / this.perStamp;
  }

  /**
   * After `assign`: a site for each of the `weights`, spread over what is unclaimed and the far parts of overloaded cells.
   * `active` is as in a Focus.
   */
  sitesFor(weights: readonly number[], particles: readonly Particle[], phase: number, active?: Uint8Array) {
    const { starts, owners, distances, path, density } = this;
    const needs = new Float32Array(owners.length);
    let need = 0;
    for (const pixel of path) {
      for (let k = starts[pixel]; k < starts[pixel + 1]; k++) {
        const excess = owners[k] < 0 ? 1 : 0.001 + Math.max(0, 1 - 1 / particles[owners[k]].load) ** 2;
        needs[k] =
          excess *
          Math.min(1, 1e-6 + (2 * distances[k] * density.stamps[pixel]) / this.unit) *
          (1e-4 + (active?.[pixel] ?? 1));
        need += needs[k];
      }
    }
    const unit = need / sumOf(weights);
    const sites: { x: number; y: number; area: number }[] = [];
    let next = 0;
    let passed = 0;
    for (const pixel of path) {
      for (let k = starts[pixel]; k < starts[pixel + 1]; k++) {
        passed += needs[k];
        while (sites.length < weights.length && passed >= next + phase * unit * weights[sites.length]) {
          next += unit * weights[sites.length];
          sites.push({ x: this.xs[k], y: this.ys[k], area: this.areas[k] });
        }
      }
    }
    return sites;
  }

  private claim(particle: Particle, index: number, reach: number): void {
    const { starts, xs, ys, owners, distances } = this;
    const { width, height } = this.canvas;
    const { x, y, alongX, alongY, half, capsule, weight } = particle;
    const across = reach + half * Math.abs(alongX);
    const down = reach + half * Math.abs(alongY);
    const left = clamp(Math.floor(x - across + SLIVER), 0, width);
    const right = clamp(Math.ceil(x + across - SLIVER), 0, width);
    const bottom = Math.min(height, Math.ceil(y + down - SLIVER));
    // Distances count in its own radii, so a stouter stamp claims more.
    const scale = (this.unit * capsule.area) / (Math.PI * capsule.radius ** 2 * weight);
    for (let row = Math.max(0, Math.floor(y - down + SLIVER)); row < bottom; row++) {
      for (let k = starts[row * width + left], end = starts[row * width + right]; k < end; k++) {
        const dx = xs[k] - x;
        const dy = ys[k] - y;
        const past = Math.abs(dx * alongX + dy * alongY) - half;
        const beyond = 0.5 * (past + Math.abs(past));
        const aside = dy * alongX - dx * alongY;
        // Without a branch, which would go either way at random.
        const distance = (scale * (beyond * beyond + aside * aside)) & (FAR - 1);
        const nearer = (distance - distances[k]) >> 31;
        distances[k] += (distance - distances[k]) & nearer;
        owners[k] += (index - owners[k]) & nearer;
      }
    }
  }

  /** The side of the square around it that holds its share of the samples, less for a long stamp, whose cell is narrow. */
  private sideOf({ x, y, radius, capsule, weight }: Particle): number {
    const { starts } = this;
    const { width, height } = this.canvas;
    const share = weight * this.perStamp;
    for (let side = Math.floor(2 * radius) + 1; ; side = Math.ceil(1.4 * side)) {
      const left = Math.round(x - side / 2);
      const top = Math.round(y - side / 2);
      const from = clamp(left, 0, width);
      const to = clamp(left + side, 0, width);
      let samples = 0;
      for (let row = Math.max(0, top); row < Math.min(height, top + side); row++)
        samples += starts[row * width + to] - starts[row * width + from];
      if (samples < 0.6 * share && side < width + height) continue;
      return side * Math.sqrt(clamp(share / (samples + 1), 0.5, 2) / (1 + capsule.half / capsule.radius));
    }
  }
}
