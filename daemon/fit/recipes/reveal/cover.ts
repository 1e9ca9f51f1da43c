import { DEGREE } from "../../../../shared/math.ts";
import type { Size } from "../../../../shared/picture.ts";
import type { Form } from "../../stamps/form.ts";
import type { LiveStamp } from "../../stamps/live-stamp.ts";
import type { Workspace } from "../../workspace.ts";
import type { Field } from "./field.ts";

/** Points that are `pitch` pixels apart. */
interface Lattice extends Size {
  pitch: number;
}

/** How many motifs lie over each point of a field. */
export class Cover {
  /** [height × width]. */
  readonly depths: Float32Array;

  constructor(
    private readonly space: Workspace,
    private readonly field: Field,
  ) {
    this.depths = new Float32Array(field.grid.width * field.grid.height);
  }

  /** `times` is −1 to take it away again. */
  add(stamp: LiveStamp, size: number, times = 1): void {
    this.visit(stamp, size, (point, share) => {
      this.depths[point] += times * share;
    });
  }

  /** The share of the stamp's footprint that others take. `own` is 1 if it has been added itself. */
  overlapOf(stamp: LiveStamp, own = 0): number {
    let taken = 0;
    let area = 1e-9;
    this.visit(stamp, stamp.size, (point, share) => {
      taken += share * Math.min(1, this.depths[point] - own * share);
      area += share;
    });
    return taken / area;
  }

  /** The footprint's area, in points. */
  areaOf(stamp: LiveStamp): number {
    return this.space.formOf(stamp.primitive).footprint * (stamp.size / this.field.pitch) ** 2;
  }

  /** The sum of `values` [height × width] over the square that reaches this many pixels from a place. */
  sumAround(values: Float32Array, x: number, y: number, reach: number): number {
    let sum = 0;
    visitSquare(this.field, x, y, reach, (point) => {
      sum += values[point];
    });
    return sum;
  }

  private visit(stamp: LiveStamp, size: number, use: (point: number, share: number) => void): void {
    visitFootprint(this.field, stamp, this.space.formOf(stamp.primitive), size, use);
  }
}

/** Visits the points under a stamp of this size, with the share of each that its discs cover. */
export function visitFootprint(
  lattice: Lattice,
  { x, y, angle, flip }: Readonly<LiveStamp>,
  { discs, radius }: Form,
  size: number,
  use: (point: number, share: number) => void,
): void {
  const { width, pitch } = lattice;
  const cos = (size / pitch) * Math.cos(angle * DEGREE);
  const sin = (size / pitch) * Math.sin(angle * DEGREE);
  // From here on, lengths count in points, and places from the middle of the first.
  const reach = (radius * size) / pitch + 0.5;
  const centres: number[] = [];
  let [left, top, right, bottom] = [width, lattice.height, -1, -1];
  for (let k = 0; k < discs.length; k += 2) {
    const across = flip ? -discs[k] : discs[k];
    const column = x / pitch - 0.5 + cos * across - sin * discs[k + 1];
    const line = y / pitch - 0.5 + sin * across + cos * discs[k + 1];
    centres.push(column, line);
    left = Math.min(left, Math.max(0, Math.ceil(column - reach)));
    top = Math.min(top, Math.max(0, Math.ceil(line - reach)));
    right = Math.max(right, Math.min(width - 1, Math.floor(column + reach)));
    bottom = Math.max(bottom, Math.min(lattice.height - 1, Math.floor(line + reach)));
  }
  for (let line = top; line <= bottom; line++) {
    for (let column = left; column <= right; column++) {
      let nearest = reach * reach;
      for (let k = 0; k < centres.length; k += 2) {
        const dx = column - centres[k];
        const dy = line - centres[k + 1];
        const squared = dx * dx + dy * dy;
        if (squared < nearest) nearest = squared;
      }
      if (nearest < reach * reach) use(line * width + column, Math.min(1, reach - Math.sqrt(nearest)));
    }
  }
}

/** Visits the points of the square that reaches this many pixels from a place, with their offsets from it. */
export function visitSquare(
  { width, height, pitch }: Lattice,
  x: number,
  y: number,
  reach: number,
  use: (point: number, dx: number, dy: number) => void,
): void {
  const left = Math.max(0, Math.round((x - reach) / pitch));
  const top = Math.max(0, Math.round((y - reach) / pitch));
  const right = Math.min(width, Math.round((x + reach) / pitch));
  const bottom = Math.min(height, Math.round((y + reach) / pitch));
  for (let line = top; line < bottom; line++) {
    for (let k = left; k < right; k++) use(line * width + k, (k + 0.5) * pitch - x, (line + 0.5) * pitch - y);
  }
}
