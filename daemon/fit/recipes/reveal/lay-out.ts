// The first stamps: motifs side by side, and behind them an underlayer wherever the background will not do.
import { colorDistance } from "../../../../shared/color.ts";
import { clamp, meanOf, sumOf } from "../../../../shared/math.ts";
import type { Role } from "../../../../shared/scene.ts";
import { edgeDirections } from "../../goal/structure.ts";
import { moveApart } from "../../packing/apart.ts";
import { colorAround, spawn } from "../../placing/spawn.ts";
import { WHOLE } from "../../stamps/focus.ts";
import type { LiveStamp } from "../../stamps/live-stamp.ts";
import type { Workspace } from "../../workspace.ts";
import { type Cell, Field } from "./field.ts";
import { KeepOut } from "./keep-out.ts";
import { legibleSize, PrimitivePicker } from "./picker.ts";
import { crowdingOf, type Tuning } from "./tuning.ts";

/** A primitive more elongated than this lies along the picture's edges, give or take so many degrees. */
const LONG = 1.4;
const ANGLE_SCATTER = 15;
/** How much smaller a motif may be where the detail map is white. */
const FINER = 0.3;
/** No motif starts nearer to paper, eyes or lips than this share of a side that can be read. */
const MARGIN = 0.12;
/** Motifs that stand for tone are at most this many times their even size. */
const TONAL_LARGEST = 1.2;

/** The share of the other stamps that starts as an underlayer, and how many times over its ink covers. The rest are grown. */
const UNDERLAYER = { share: 0.35, depth: 2.2 };

/** Where a region's motifs belong. */
export interface MotifPlan {
  count: number;
  /** Their footprints over their cells' area. */
  pack: number;
  /** By point of the field: how much of it they are to lie on, and the side of a cell. */
  shares: Float32Array;
  sides: Float32Array;
}

export type Layouts = ReturnType<typeof layoutsOf>;

/** Of the goal as it is now. */
export function layoutsOf(space: Workspace, tuning: Tuning) {
  const field = new Field(space.goal, space.spacing);
  const follows = space.goal.hasPicture && space.settings.rotation === "free";
  const long = follows && space.inks.some((_, primitive) => space.formOf(primitive).elongation > LONG);
  const directions = long ? edgeDirections(field.grid, 2.5, space.goal.skin).data : undefined;
  const keepOut = tuning.underlaid > 0.5 ? KeepOut.of(field) : undefined;
  return {
    field,
    keepOut,
    of: (region: number) => new RegionLayout(space, tuning, field, region, directions, keepOut),
  };
}

/** Lays out a new fit or an addition. Growth makes up the count of a continued one, unless its stamps must lie apart. */
export function layOut(space: Workspace, tuning: Tuning, layouts: Layouts): void {
  const { addition } = space.goal;
  const continues = space.stamps.some((stamp) => !stamp.locked);
  if (space.stamps.length >= space.count || (continues && tuning.underlaid > 0)) return;
  const kept = new Set(space.stamps);
  space.editRegions((present, { count }, region) => {
    if (count <= present.length) return present;
    const fresh = layouts.of(region).stamps(count - present.length);
    return addition ? [...fresh, ...present] : [...present, ...fresh];
  });
  if (!space.plan.keepsApart || !(addition || continues)) return;
  const newcomers = new Set(space.stamps.filter((stamp) => !kept.has(stamp)));
  moveApart(space, WHOLE, newcomers);
}

class RegionLayout {
  private readonly picker: PrimitivePicker;
  /** By point of the field: how much of it is this region's to fill. */
  private readonly inside: Float32Array;
  private readonly tones?: Float32Array;

  constructor(
    private readonly space: Workspace,
    private readonly tuning: Tuning,
    private readonly field: Field,
    private readonly region: number,
    /** By point: the direction of the edges, in degrees. */
    private readonly directions?: Float32Array,
    private readonly keepOut?: KeepOut,
  ) {
    this.picker = new PrimitivePicker(space, region);
    this.tones = this.tonesOf();
    this.inside = field.inkedIn(region);
  }

  /** At most `count`, front to back. Growth adds the rest. */
  stamps(count: number): LiveStamp[] {
    const { space, tuning } = this;
    const motifs = this.motifs(Math.max(1, Math.round(tuning.motifShare * count)));
    const share = !space.plan.grows ? 1 : space.goal.addition ? 0 : UNDERLAYER.share;
    const underlayer = this.underlayer(Math.ceil(share * (count - motifs.length)));
    return [...motifs.sort((a, b) => a.size - b.size), ...space.random.shuffle(underlayer)];
  }

  private motifs(most: number): LiveStamp[] {
    const { count, sides, shares, pack } = this.plan(most);
    return this.cells(count, shares, sides).map((cell) => this.stampIn(cell, pack, "motif"));
  }

  private cells(count: number, shares: Float32Array, sides?: Float32Array): Cell[] {
    const { random, settings } = this.space;
    const cells = this.field.cells(count, shares, sides, random);
    // In the field's order, the primitives that suit best would be used up in the first part of the canvas.
    return settings.balance ? random.shuffle(cells) : cells;
  }

  /** As many of `most` as there is room for at a size that can be read. */
  plan(most: number): MotifPlan {
    const { space, tuning, field } = this;
    const { primitives } = space.groups[this.region];
    const { tones } = this;
    const shares = tones ? this.inside.map((share, point) => share * tones[point]) : this.inside.slice();
    const crowding = meanOf(primitives.map((k) => crowdingOf(space.formOf(k), tuning)));
    const pack = tones ? 1 / Math.max(...primitives.map((k) => space.formOf(k).fill)) : tuning.pack * crowding;
    const sideOf = (k: number, size: number) => size * Math.sqrt(space.formOf(k).footprint / pack);
    const least = (size: (k: number) => number) => Math.min(...primitives.map((k) => sideOf(k, size(k))));

    const even = Math.sqrt((tuning.area * sumOf(shares)) / most) * field.pitch;
    const legible = tuning.underlaid * least((k) => legibleSize(space, k));
    this.keepOut?.clear(shares, MARGIN * legible);
    field.keepCalmest(shares, tuning.area, Math.max(legible, even));
    const [low, high] = space.limits.size.map((size) => least(() => size));
    const floor = tuning.underlaid * low;
    const smallest = clamp(Math.max(legible, tuning.smallest * even), floor, high);
    const largest = clamp(Math.max(1.5 * legible, (tones ? TONAL_LARGEST : tuning.largest) * even), floor, high);
    const finer = FINER * (1 - tuning.underlaid * space.settings.reveal ** 2);
    const floors = new Float32Array(shares.length).fill(Math.max(floor, smallest));
    const { detail } = field;
    for (let i = 0; i < floors.length; i++)
      if (detail[i] > 0) floors[i] = Math.max(floor, smallest * (1 - finer * detail[i]));
    const { sides, count: room } = field.sidesFor(most, shares, floors, largest);
    return { count: tuning.underlaid > 0 ? room : most, pack, shares, sides };
  }

  /** With one ink on a given paper, tone comes from how close and how large the motifs are. By point: the root of the
   * share that takes ink, which is what each of the two gives. */
  private tonesOf(): Float32Array | undefined {
    const { limits, problem, goal, backdrop } = this.space;
    if (limits.palette?.length !== 1 || !Array.isArray(problem.background) || !goal.hasPicture) return undefined;
    const [ink] = limits.palette;
    const { data } = this.field.grid;
    const range = colorDistance(ink, backdrop) + 1e-6;
    const along = (point: number, c: number) => (data[4 * point + c] - backdrop[c]) * (ink[c] - backdrop[c]);
    return this.field.inked.map((_, point) =>
      Math.sqrt(clamp((along(point, 0) + along(point, 1) + along(point, 2)) / range, 0.002, 1)),
    );
  }

  private underlayer(count: number): LiveStamp[] {
    const { space, tuning, field } = this;
    const shares = this.inside.slice();
    const { data } = field.grid;
    const [red, green, blue] = space.backdrop;
    // It is needed less where covering the background costs more than the error that leaving it bare would.
    const enough = 3 * (2 * tuning.bare + 1e-9);
    for (let i = 0; space.background && i < shares.length; i++) {
      const r = data[4 * i] - red;
      const g = data[4 * i + 1] - green;
      const b = data[4 * i + 2] - blue;
      const error = r * r + g * g + b * b;
      if (error < enough) shares[i] *= Math.max(0.02, error / enough);
    }
    const cells = this.cells(count, shares);
    return cells.map((cell) => this.stampIn(cell, UNDERLAYER.depth));
  }

  /** A motif's footprint, or else the stamp's ink, is `depth` times the cell's area. */
  stampIn({ side, point, ...place }: Cell, depth: number, role?: Role): LiveStamp {
    const { space, region, directions } = this;
    const { goal, random } = space;
    // A cell on an outline may lie partly outside it.
    const { x, y } = goal.nearestIn(region, place, this.field.pitch);
    const shown = colorAround(goal, x, y, 0.3 * side);
    const room =
      side * Math.sqrt(depth * (this.tones?.[point] ?? 1)) * Math.exp(this.tuning.sizeScatter * random.between(-1, 1));
    const primitive = this.picker.pick(shown, room);
    const form = space.formOf(primitive);
    const ink = space.inks[primitive];
    const size = (room * space.sizeFactors[primitive]) / Math.sqrt(role ? form.footprint : ink.share);
    const stamp = spawn(space, { x, y, size, region, primitive, role, opacity: 1, shown });
    if (directions && form.elongation > LONG) {
      // Of the two ways to lie along an edge, the one that leaves a word upright.
      const along = directions[point] - (stamp.flip ? -ink.axis : ink.axis);
      stamp.angle = along - 180 * Math.round(along / 180) + ANGLE_SCATTER * random.between(-1, 1);
    }
    return stamp;
  }
}
