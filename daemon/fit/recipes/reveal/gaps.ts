// The underlayer often has more stamps than it needs, and the spare ones end out of sight. They are moved to the gaps
// between the motifs, widest first: as motifs where they can be read there, and otherwise as small fillers.
import { clearanceOf } from "../../goal/regions.ts";
import { colorAround, spawn } from "../../placing/spawn.ts";
import type { LiveStamp } from "../../stamps/live-stamp.ts";
import { visibleSums } from "../../stamps/visibility.ts";
import type { Workspace } from "../../workspace.ts";
import { Cover, visitSquare } from "./cover.ts";
import type { Field } from "./field.ts";
import { legibleSize, PrimitivePicker } from "./picker.ts";

/** A round gap, in the canvas's pixels. */
interface Gap {
  x: number;
  y: number;
  radius: number;
  point: number;
}

/** A stamp is spare if less than this share of it shows. */
const HIDDEN = 0.26;
/** A gap's greatest radius, in spacings, and how far its stamp reaches under the motifs, in the field's points. */
const WIDEST = 1;
const TUCKED = 0.3;
/** It gets a motif if the picture's contrast is below this, and if that has this share of a size that can be read. */
const MOTIF = { contrast: 0.05, size: 0.85 };
/** Visibility is measured on a canvas where stamps are so many pixels apart. */
const VIEW_SPACING = 5;

export function fillGaps(space: Workspace, field: Field): void {
  const hidden = hiddenStamps(space);
  if (hidden.size === 0) return;
  const gaps = gapsIn(space, field);
  space.editRegions((present, _, region) => {
    const spare = present.filter((stamp) => hidden.has(stamp)).sort((a, b) => a.worth - b.worth);
    const own = gaps.filter(({ x, y }) => space.goal.isIn(region, space.goal.pixelAt(x, y))).slice(0, spare.length);
    const picker = new PrimitivePicker(space, region);
    // A balance between the primitives holds if each spare stamp keeps its own.
    const primitiveFor = ({ point, radius }: Gap, { primitive }: LiveStamp) =>
      space.settings.balance ? primitive : picker.pick(field.colorAt(point), 2 * radius + field.pitch);
    const moved = own.map((gap, k) => stampFor(space, field, gap, primitiveFor(gap, spare[k]), region));
    const gone = new Set(spare.slice(0, own.length));
    const kept = present.filter((stamp) => !gone.has(stamp));
    const motifs = kept.findLastIndex((stamp) => stamp.role === "motif") + 1;
    return kept.toSpliced(motifs, 0, ...moved.filter(({ role }) => role), ...moved.filter(({ role }) => !role));
  });
}

function hiddenStamps(space: Workspace): Set<LiveStamp> {
  const { goal, inks } = space;
  const scale = Math.min(1, VIEW_SPACING / space.spacing);
  const size = { width: Math.ceil(scale * goal.width), height: Math.ceil(scale * goal.height) };
  const weights = new Float32Array(4 * size.width * size.height);
  weights[0] = 1;
  for (let filled = 4; filled < weights.length; filled *= 2) weights.copyWithin(filled, 0, filled);
  const shown = visibleSums(space, weights, size, scale);
  const isHidden = ({ primitive, size, opacity }: LiveStamp, i: number) =>
    shown[3 * i] < HIDDEN * opacity * inks[primitive].share * (scale * size) ** 2;
  return new Set(space.stamps.filter((stamp, i) => !stamp.role && !stamp.locked && isHidden(stamp, i)));
}

/** Widest first, and none overlapping another. */
function gapsIn(space: Workspace, field: Field): Gap[] {
  const { grid, pitch } = field;
  const cover = new Cover(space, field);
  for (const stamp of space.stamps) if (stamp.role) cover.add(stamp, stamp.size);
  const { depths } = cover;
  const free = new Int8Array(depths.length);
  const points: number[] = [];
  for (let point = 0; point < free.length; point++) {
    if (depths[point] >= 0.5 || field.closed[point] || field.inked[point] <= 0.5) continue;
    free[point] = 1;
    points.push(point);
  }
  const clearances = clearanceOf(free, grid.width, grid.height);
  const gaps: Gap[] = [];
  for (const point of points.sort((a, b) => clearances[b] - clearances[a] || depths[a] - depths[b])) {
    if (!free[point]) continue;
    const x = ((point % grid.width) + 0.5) * pitch;
    const y = (Math.floor(point / grid.width) + 0.5) * pitch;
    const radius = Math.min(clearances[point] * pitch, space.spacing * WIDEST);
    gaps.push({ x, y, radius, point });
    visitSquare(field, x, y, 2 * radius + pitch, (other, dx, dy) => {
      if (!free[other]) return;
      const near = radius + Math.min(radius, clearances[other] * pitch) + TUCKED * pitch;
      if (dx * dx + dy * dy < near * near) free[other] = 0;
    });
  }
  return gaps;
}

function stampFor(space: Workspace, field: Field, { x, y, radius, point }: Gap, primitive: number, region: number) {
  const { footprint } = space.formOf(primitive);
  const size = (radius + TUCKED * field.pitch) * Math.sqrt(Math.PI / footprint);
  const isCalm = field.contrastAt(point) < MOTIF.contrast * Math.min(1, 2 * space.settings.reveal);
  const role = isCalm && size >= MOTIF.size * legibleSize(space, primitive) ? "motif" : undefined;
  const shown = colorAround(space.goal, x, y, 0.5 * radius);
  return spawn(space, { x, y, size, region, primitive, role, opacity: 1, shown });
}
