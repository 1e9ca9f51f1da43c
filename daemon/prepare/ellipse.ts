import { smoothstep } from "../../shared/math.ts";
import { nativeOr } from "../addons.ts";
import type { Plane } from "../pixels/planes.ts";

/** In pixels, with the cosine and sine of its tilt. It has its strength within its axes, and none beyond `reach` times them. */
export interface Ellipse {
  x: number;
  y: number;
  across: number;
  down: number;
  cos: number;
  sin: number;
  reach: number;
  strength: number;
}

/** The colour of some skin, in light or in shade. */
export interface Complexion {
  /** [height × width × RGBA]: the picture in which it is sought. */
  pixels: Uint8Array;
  /** The shares of red and blue in the sum of the three channels, and the least that sum can be. */
  red: number;
  blue: number;
  darkest: number;
  /** Between these distances from those shares, a pixel ceases to have the complexion. */
  closest: number;
  farthest: number;
}

/** Raises the plane to the ellipse, and if a complexion is given, only as far as each pixel has it. */
export const paintEllipse = nativeOr("paintEllipse", (plane: Plane, ellipse: Ellipse, complexion?: Complexion) => {
  const { width, height, data } = plane;
  const { across, down, cos, sin, reach, strength } = ellipse;
  const extent = reach * Math.max(across, down);
  for (let y = Math.max(0, Math.floor(ellipse.y - extent)); y < Math.min(height, ellipse.y + extent); y++) {
    for (let x = Math.max(0, Math.floor(ellipse.x - extent)); x < Math.min(width, ellipse.x + extent); x++) {
      const dx = x + 0.5 - ellipse.x;
      const dy = y + 0.5 - ellipse.y;
      const distance = Math.hypot((cos * dx + sin * dy) / across, (cos * dy - sin * dx) / down);
      const pixel = y * width + x;
      const value = strength * smoothstep(reach, 1, distance) * (complexion ? likenessOf(pixel, complexion) : 1);
      data[pixel] = Math.max(data[pixel], value);
    }
  }
});

function likenessOf(pixel: number, { pixels, red, blue, darkest, closest, farthest }: Complexion): number {
  const sum = pixels[4 * pixel] + pixels[4 * pixel + 1] + pixels[4 * pixel + 2] + 1;
  const distance = Math.abs(pixels[4 * pixel] / sum - red) + Math.abs(pixels[4 * pixel + 2] / sum - blue);
  return sum < darkest ? 0 : smoothstep(farthest, closest, distance);
}
