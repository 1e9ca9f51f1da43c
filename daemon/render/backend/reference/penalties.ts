// The slopes of the penalties on motifs, in plain float64.
import { lumaOf, type Rgb } from "../../../../shared/color.ts";
import { clamp, DEGREE } from "../../../../shared/math.ts";
import { pixelAt } from "../limits.ts";
import * as P from "../penalties.ts";
import * as R from "../record.ts";

type Stamp = Float64Array;

/** In pixels from its stamp's centre. */
interface Disc {
  x: number;
  y: number;
}

interface Motif {
  stamp: Stamp;
  row: Float32Array;
  discs: Disc[];
}

/** For each stamp, [PARAMETERS]. */
export function penaltySlopes(penalties: P.Penalties, stamps: Stamp[]): Float64Array[] {
  const motifs = stamps.map((stamp) => motifOf(penalties, stamp));
  return motifs.map((motif) => {
    const slopes = new Float64Array(R.PARAMETERS);
    if (!motif) return slopes.with(R.SIZE, penalties.shrink);
    slopes[R.SIZE] = motif.row[P.SPRING] * (motif.stamp[R.SIZE] - motif.row[P.REST_SIZE]);
    addColor(penalties, motif, slopes);
    addKeepOut(penalties, motif, slopes);
    for (const other of motifs) if (other && other !== motif) addRepulsion(penalties, motif, other, slopes);
    return slopes;
  });
}

function motifOf({ motifs, discs }: P.Penalties, stamp: Stamp): Motif | undefined {
  const end = stamp[R.MOTIF] * P.MOTIF_ROW;
  if (end <= 0 || end > motifs.length) return undefined;
  const row = motifs.subarray(end - P.MOTIF_ROW, end);
  const cos = stamp[R.SIZE] * Math.cos(stamp[R.ANGLE] * DEGREE);
  const sin = stamp[R.SIZE] * Math.sin(stamp[R.ANGLE] * DEGREE);
  const turned = Array.from({ length: row[P.DISCS + 1] }, (_, k) => {
    const [u, v] = discs.subarray(2 * (row[P.DISCS] + k));
    const across = stamp[R.FLIP] ? -u : u;
    return { x: cos * across - sin * v, y: sin * across + cos * v };
  });
  return { stamp, row, discs: turned };
}

function addColor({ leaning, hue, contrast }: P.Penalties, { stamp, row }: Motif, slopes: Float64Array): void {
  const color = [...stamp.subarray(R.COLOR, R.COLOR + 3)] as Rgb;
  const wanted = [...row.subarray(P.LEANS_TO, P.LEANS_TO + 3)] as Rgb;
  const luma = lumaOf(color);
  const lighter = luma - lumaOf(wanted);
  const excess = luma - clamp(luma, row[P.LUMAS], row[P.LUMAS + 1]);
  for (let c = 0; c < 3; c++) {
    const slope = leaning * lighter + hue * (color[c] - wanted[c] - lighter) + contrast * excess;
    slopes[R.COLOR + c] = row[P.STIFFNESS] * stamp[R.SIZE] ** 2 * slope;
  }
}

function addKeepOut({ clearance, keepOut }: P.Penalties, { stamp, row, discs }: Motif, slopes: Float64Array): void {
  if (!clearance) return;
  const { pitch, data } = clearance;
  for (const { x, y } of discs) {
    const at = (dx: number, dy: number) =>
      data[pixelAt(clearance, (stamp[R.X] + x) / pitch + dx, (stamp[R.Y] + y) / pitch + dy)];
    const force = keepOut * Math.max(0, stamp[R.SIZE] * row[P.RADIUS] - at(0, 0));
    slopes[R.X] -= (force * (at(1, 0) - at(-1, 0))) / (2 * pitch);
    slopes[R.Y] -= (force * (at(0, 1) - at(0, -1))) / (2 * pitch);
    slopes[R.SIZE] += force * row[P.RADIUS];
  }
}

function addRepulsion({ reach, repel }: P.Penalties, own: Motif, other: Motif, slopes: Float64Array): void {
  const [a, b] = [own.row, other.row];
  const [[ax, ay, aSize], [bx, by, bSize]] = [a, b].map((row) => row.subarray(P.PLACE));
  if (Math.hypot(ax - bx, ay - by) >= reach * (aSize + bSize)) return;
  const { stamp } = own;
  const radii = stamp[R.SIZE] * a[P.REPELLING_RADIUS] + other.stamp[R.SIZE] * b[P.REPELLING_RADIUS];
  for (const disc of own.discs) {
    for (const theirs of other.discs) {
      const dx = stamp[R.X] + disc.x - other.stamp[R.X] - theirs.x;
      const dy = stamp[R.Y] + disc.y - other.stamp[R.Y] - theirs.y;
      const distance = Math.hypot(dx, dy) + 1e-6;
      const force = repel * Math.max(0, radii - distance);
      const [x, y] = [(force * dx) / distance, (force * dy) / distance];
      // The chain rule, from a force on one disc and on its radius to its stamp's parameters.
      slopes[R.X] -= x;
      slopes[R.Y] -= y;
      slopes[R.ANGLE] -= (disc.x * y - disc.y * x) * DEGREE;
      slopes[R.SIZE] += force * a[P.REPELLING_RADIUS] - (disc.x * x + disc.y * y) / stamp[R.SIZE];
    }
  }
}
