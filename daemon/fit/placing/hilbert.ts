import type { Size } from "../../../shared/picture.ts";
import { nativeOr } from "../../addons.ts";

/** The points of a grid along a Hilbert curve, on which neighbours in the list are neighbours in the plane. */
export function hilbertPath(width: number, height: number): Int32Array {
  const data = new Int32Array(width * height);
  writeHilbertPath({ width, height, data });
  return data;
}

export const writeHilbertPath = nativeOr("writeHilbertPath", (into: Size & { data: Int32Array }) => {
  const { width, height, data: path } = into;
  let length = 0;
  // A square with its corner at (x, y) and its sides along (ax, ay) and (bx, by).
  const walk = (x: number, y: number, ax: number, ay: number, bx: number, by: number): void => {
    const left = Math.min(x, x + ax + bx);
    const top = Math.min(y, y + ay + by);
    if (left >= width || top >= height) return;
    if (Math.abs(ax + ay) === 1) {
      path[length++] = top * width + left;
      return;
    }
    const px = ax / 2;
    const py = ay / 2;
    const qx = bx / 2;
    const qy = by / 2;
    walk(x, y, qx, qy, px, py);
    walk(x + px, y + py, px, py, qx, qy);
    walk(x + px + qx, y + py + qy, px, py, qx, qy);
    walk(x + px + bx, y + py + by, -qx, -qy, -px, -py);
  };
  const side = 2 ** Math.ceil(Math.log2(Math.max(width, height)));
  walk(0, 0, side, 0, 0, side);
});
