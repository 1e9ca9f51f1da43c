// One stamp's part in a step: its rows on the way in, and the chain rule on the way out.
import { DEGREE } from "../../../../shared/math.ts";
import { BIAS, type Floats, FROZEN, GAIN, MAP, OPACITY, ROW, TEXTURE } from "../backend.ts";
import * as R from "../record.ts";

const PROBE_OPACITY = 1e-5;

/** On a canvas that is `scale` times the working size. */
export function rowOf(stamp: Floats, palette: Floats, scale: number): Float64Array {
  const row = new Float64Array(ROW);
  const aspect = stamp[R.ASPECT] * stamp[R.STRETCH];
  const half = 0.5 * scale * stamp[R.SIZE];
  const across = (stamp[R.FLIP] ? -half : half) * Math.min(1, aspect);
  const down = half / Math.max(1, aspect);
  const cos = Math.cos(stamp[R.ANGLE] * DEGREE);
  const sin = Math.sin(stamp[R.ANGLE] * DEGREE);
  row.set([cos * across, sin * across, -sin * down, cos * down, scale * stamp[R.X], scale * stamp[R.Y]], MAP);
  row[OPACITY] = stamp[R.STATE] === R.FAINT ? PROBE_OPACITY : stamp[R.ALPHA];
  for (let c = 0; c < 3; c++) {
    const color = palette[3 * stamp[R.SWATCH] + c] ?? stamp[R.COLOR + c];
    row[BIAS + c] = stamp[R.PAINT] + stamp[R.PAINT + 1] * color;
    row[GAIN + c] = stamp[R.PAINT + 2] + stamp[R.PAINT + 3] * color;
  }
  row[TEXTURE] = stamp[R.BODY];
  row[FROZEN] = stamp[R.STATE] === R.FROZEN ? 1 : 0;
  return row;
}

export function shadowRowOf(stamp: Floats, own: Floats, scale: number): Float64Array | undefined {
  const [texture, opacity, x, y, width, height] = stamp.subarray(R.SHADOW);
  if (opacity === 0 || stamp[R.STATE] === R.FAINT) return undefined;
  const row = new Float64Array(ROW);
  const size = scale * stamp[R.SIZE];
  const [a, b, c, d, centreX, centreY] = own.subarray(MAP);
  row.set([a * width, b * width, c * height, d * height, centreX + x * size, centreY + y * size], MAP);
  row[OPACITY] = own[OPACITY] * opacity;
  row[TEXTURE] = texture;
  row[FROZEN] = own[FROZEN];
  return row;
}

/** Without its shadow's gradient, a stamp would chase the shadow in order to cover it. */
export function joinShadow(stamp: Floats, shadow: Floats, own: Floats): void {
  const [, opacity, , , width, height] = stamp.subarray(R.SHADOW);
  for (const [k, factor] of [width, width, height, height, 1, 1, opacity].entries())
    own[MAP + k] += factor * shadow[MAP + k];
}

/** The gradient by the stamp's parameters. The map's own entries are all the sines and cosines that it needs. */
export function chainRule(stamp: Floats, row: Floats, byRow: Floats, scale: number): Float64Array {
  const [a, b, c, d] = row.subarray(MAP);
  const [byA, byB, byC, byD, byX, byY] = byRow.subarray(MAP);
  const byLogWidth = byA * a + byB * b;
  const byLogHeight = byC * c + byD * d;
  const byColor = (k: number) => stamp[R.PAINT + 1] * byRow[BIAS + k] + stamp[R.PAINT + 3] * byRow[GAIN + k];
  return Float64Array.of(
    scale * byX,
    scale * byY,
    (byLogWidth + byLogHeight) / stamp[R.SIZE],
    (byB * a - byA * b + byD * c - byC * d) * DEGREE,
    // The longer side is the size, so stretching only moves the shorter one.
    stamp[R.ASPECT] * stamp[R.STRETCH] < 1 ? byLogWidth : -byLogHeight,
    byRow[OPACITY],
    ...[0, 1, 2].map(byColor),
  );
}
