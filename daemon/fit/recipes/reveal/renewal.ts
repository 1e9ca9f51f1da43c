// Keeps the motifs of a video laid out. They ride with the picture, which crowds them in one place and bares another.
// Each frame is planned as a still would be, and only where the motifs are far from that plan do some come, go or change.
import { sumOf } from "../../../../shared/math.ts";
import type { Focus } from "../../stamps/focus.ts";
import { LiveStamp } from "../../stamps/live-stamp.ts";
import type { Workspace } from "../../workspace.ts";
import { Cover } from "./cover.ts";
import { densitiesOf, type Field } from "./field.ts";
import type { Layouts, MotifPlan } from "./lay-out.ts";
import type { Tuning } from "./tuning.ts";

/** Nothing pops: a motif's size is multiplied by these, frame by frame, as it comes and as it goes. */
const COMING = [0.5, 1.5, 4 / 3];
const GOING = [0.7, 0.6, 0];

/** Motifs are counted in a square that reaches this many of their cells' sides. */
const WINDOW = 1.3;
/** A motif goes if there is this much more than planned even without it, or if others take this share of its place. */
const SURPLUS = 1.25;
const CROWDED = 0.6;
/** One comes where others take no more than this share of its place. Each planned motif gives so many tries. */
const FREE = 0.3;
const TRIES = 3;
/** One that stays this many times too large or small for its place is resized, over so many frames. */
const MISFIT = 1.6;
const MEMORY = 0.7;
const RESIZE_FRAMES = 5;

export class Renewal {
  /** The factors that are still to come, of motifs that are coming, going or being resized. */
  private readonly changing = new WeakMap<LiveStamp, number[]>();
  /** The logarithm of each one's size over the planned size, as a mean over the last frames. */
  private readonly misfits = new WeakMap<LiveStamp, number>();

  constructor(
    private readonly space: Workspace,
    private readonly tuning: Tuning,
  ) {}

  /** Adds and removes motifs among those that are not frozen, and gives the factors by which some are to be resized. */
  renew(focus: Focus, layouts: Layouts): Map<LiveStamp, number> {
    const { space, changing } = this;
    const factors = new Map<LiveStamp, number>();
    space.editRegions((present, { count }, region) => {
      const born = this.renewRegion(present, layouts, region, focus);
      const behindMotifs = present.findLastIndex((stamp) => stamp.role === "motif") + 1;
      const stamps = present.toSpliced(behindMotifs, 0, ...born).filter((stamp) => {
        const factor = focus.freezes(stamp) ? undefined : changing.get(stamp)?.shift();
        if (factor) factors.set(stamp, factor);
        return factor !== 0;
      });
      // The underlayer pays for the newcomers, and grows again by those that left.
      const spare = sparesOf(stamps, focus).sort((a, b) => a.worth - b.worth);
      const dropped = new Set(spare.slice(0, Math.max(0, stamps.length - count)));
      return stamps.filter((stamp) => !dropped.has(stamp));
    });
    return factors;
  }

  /** Returns the newcomers. */
  private renewRegion(present: readonly LiveStamp[], layouts: Layouts, region: number, focus: Focus) {
    const { space, tuning, changing, misfits } = this;
    const { count } = space.groups[region];
    const { field } = layouts;
    const layout = layouts.of(region);
    const unlocked = count - present.filter((stamp) => stamp.locked && !stamp.role).length;
    const plan = layout.plan(Math.max(1, Math.round(tuning.motifShare * unlocked)));
    const cover = new Cover(space, field);
    const motifs = present.filter((stamp) => stamp.role === "motif");
    for (const stamp of motifs)
      cover.add(stamp, (changing.get(stamp) ?? []).reduce((size, by) => size * by, stamp.size) || 1e-3);
    const density = densityOf(plan, field);
    const wanted = plan.shares.map((share) => share * plan.pack);
    const around = (values: Float32Array, stamp: LiveStamp) =>
      cover.sumAround(values, stamp.x, stamp.y, WINDOW * this.sideOf(stamp, plan));
    // Where tone comes from density, motifs are meant to overlap.
    const leeway = Math.max(0, plan.pack - 1);

    const settled = motifs.filter((stamp) => !focus.freezes(stamp) && !changing.get(stamp)?.length);
    // The last in the list lie behind the others, and are missed least.
    for (const stamp of settled.reverse()) {
      const surplus = around(cover.depths, stamp) - cover.areaOf(stamp) > SURPLUS * around(wanted, stamp);
      if (surplus || cover.overlapOf(stamp, 1) > CROWDED + leeway) {
        changing.set(stamp, [...GOING]);
        cover.add(stamp, stamp.size, -1);
        continue;
      }
      const misfit =
        MEMORY * (misfits.get(stamp) ?? 0) + (1 - MEMORY) * Math.log(this.misfitOf(stamp, plan, density, cover));
      const fits = Math.abs(misfit) < Math.log(MISFIT);
      misfits.set(stamp, fits ? misfit : 0);
      if (!fits) changing.set(stamp, Array(RESIZE_FRAMES).fill(Math.exp((-0.8 * misfit) / RESIZE_FRAMES)));
      flatten(space, stamp);
    }

    const leaving = motifs.filter((stamp) => !focus.freezes(stamp) && changing.get(stamp)?.[0] === 0).length;
    const missing = count - present.length + leaving;
    const room = missing + Math.ceil(sparesOf(present, focus).length / 4);
    const born: LiveStamp[] = [];
    for (let round = 0; round < (tuning.underlaid > 0 ? TRIES : 8 * TRIES) && born.length < room; round++) {
      // With no underlayer, every motif that left must be replaced, so the standard falls.
      const slack = Math.max(0, round + 1 - TRIES) / TRIES;
      const free = FREE + leeway + slack / 4;
      for (const cell of space.random.shuffle(field.cells(plan.count, plan.shares, plan.sides, space.random))) {
        const inPlace = focus.active?.[space.goal.pixelAt(cell.x, cell.y)] ?? 1;
        if (!inPlace || born.length >= room || cover.depths[cell.point] > free) continue;
        const [there, planned] = [cover.depths, wanted].map((values) =>
          cover.sumAround(values, cell.x, cell.y, WINDOW * cell.side),
        );
        if (there + 0.5 * plan.pack * (cell.side / field.pitch) ** 2 > (1 + slack) * planned) continue;
        const stamp = layout.stampIn(cell, plan.pack, "motif");
        if (cover.overlapOf(stamp) > free) continue;
        cover.add(stamp, stamp.size);
        changing.set(stamp, [...COMING]);
        born.push(stamp);
      }
    }
    return born;
  }

  /** The side of the cell that the motif would fill. */
  private sideOf(stamp: LiveStamp, { pack }: MotifPlan): number {
    return stamp.size * Math.sqrt(this.space.formOf(stamp.primitive).footprint / pack);
  }

  /** Its size over the size that is planned under it. */
  private misfitOf(stamp: LiveStamp, plan: MotifPlan, density: Float32Array, cover: Cover): number {
    const side = this.sideOf(stamp, plan);
    const [area, cells] = [plan.shares, density].map((values) => cover.sumAround(values, stamp.x, stamp.y, 0.6 * side));
    return cells > 0 ? side * Math.sqrt(cells / area) : 1;
  }
}

/** By point: the planned cells in a square pixel. */
function densityOf({ count, shares, sides }: MotifPlan, { pitch }: Field): Float32Array {
  const densities = densitiesOf(shares, sides);
  const scale = count / (sumOf(densities) * pitch ** 2);
  return densities.map((value) => scale * value);
}

/** The stamps of the underlayer that may give way to motifs. */
function sparesOf(stamps: readonly LiveStamp[], focus: Focus): LiveStamp[] {
  return stamps.filter((stamp) => !stamp.role && !focus.freezes(stamp));
}

/** A face may come under a motif, or be found late. The motif's shading and shadow then fade to what faces get. */
function flatten({ goal, finish }: Workspace, stamp: LiveStamp): void {
  if (goal.detailAt(goal.pixelAt(stamp.x, stamp.y)) < 0.1) return;
  const wanted = new LiveStamp(stamp);
  finish.apply(wanted, goal);
  const eased = (from: number, to = from) => (from > to + 0.05 ? Math.round(100 * from - 4) / 100 : from);
  if (stamp.shading !== undefined) stamp.shading = eased(stamp.shading, wanted.shading);
  if (stamp.shadow) stamp.shadow = { ...stamp.shadow, opacity: eased(stamp.shadow.opacity, wanted.shadow?.opacity) };
}
