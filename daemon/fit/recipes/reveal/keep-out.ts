import { sumOf } from "../../../../shared/math.ts";
import type { Penalties } from "../../../render/backend/penalties.ts";
import { clearanceOf } from "../../goal/regions.ts";
import type { Field } from "./field.ts";

/** In a line drawing there is no room for motifs but across the lines. */
const LEAST_LEFT = 0.15;

/** The part of a field that motifs are to keep off. */
export class KeepOut {
  readonly clearance: NonNullable<Penalties["clearance"]>;

  private constructor({ width, height, pitch, closed }: Field) {
    const data = clearanceOf(closed, width, height);
    for (let i = 0; i < data.length; i++) data[i] *= closed[i] ? -pitch : pitch;
    this.clearance = { width, height, pitch, data };
  }

  /** Of paper, eyes and lips. Undefined if the goal has none of them. */
  static of(field: Field): KeepOut | undefined {
    return field.closed.includes(1) && field.closed.includes(0) ? new KeepOut(field) : undefined;
  }

  /** Clears `shares` [height × width] within this many pixels of it, unless that leaves too little. */
  clear(shares: Float32Array, margin: number): void {
    const { data } = this.clearance;
    const left = shares.slice();
    for (let i = 0; i < left.length; i++) if (data[i] <= margin) left[i] = 0;
    if (sumOf(left) > LEAST_LEFT * sumOf(shares)) shares.set(left);
  }
}
