// What keeps motifs plain to see. The picture alone would have them shrink, hide under each other and take on the colour
// around them. A step adds the slopes of these penalties to the loss's. reference/penalties.ts spells them out, and
// native/core/descent/penalties.h mirrors the layout.
import type { Size } from "../../../shared/picture.ts";

/** A motif crosses the seam as a row of this many floats. A stamp's record names its row; one that none names has no effect. */
export const MOTIF_ROW = 15;

export const PLACE = 0; // 3 floats: x, y and size, as in its record when the penalties were set
export const DISCS = 3; // 2 floats: the first of the discs that stand for its outline, and how many there are
export const REPELLING_RADIUS = 5; // of those discs, in sizes: against other motifs
export const RADIUS = 6; // the same against the parts of the canvas that are kept clear
export const REST_SIZE = 7;
export const SPRING = 8; // the weight on the square of its distance from that size
export const STIFFNESS = 9; // times its size squared, this scales the penalties on its colour
export const LEANS_TO = 10; // 3 floats: a colour
export const LUMAS = 13; // 2 floats: the darkest and the lightest at which it shows well

/** Each weight is on half of a square, in the loss's own unit. */
export interface Penalties {
  /** [motifs × MOTIF_ROW]. */
  motifs: Float32Array;
  /** [discs × (x, y)], from a stamp's centre, in sizes. */
  discs: Float32Array;
  /** Two motifs push each other only if their PLACEs are nearer than this share of the sum of their sizes. */
  reach: number;
  /** [height × width] points, `pitch` pixels apart: pixels to the nearest that is kept clear, and less than 0 within. */
  clearance?: Size & { pitch: number; data: Float32Array };
  /** On the depth to which two motifs' discs overlap, and to which one reaches into what is kept clear. */
  repel: number;
  keepOut: number;
  /** On a colour's distance from the one that it leans to, in luma and in hue, and on its luma beyond its limits. */
  leaning: number;
  hue: number;
  contrast: number;
  /** The slope on the size of each stamp that is no motif. */
  shrink: number;
}
