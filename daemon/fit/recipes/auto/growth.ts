// Growth, round by round: one step places probes where the error is, the next surveys them, and the best join or replace
// stamps. All of that happens in the backend. Only the scores come here, and only the new order goes back.
import { clamp } from "../../../../shared/math.ts";
import { sortedPart } from "../../../pixels/sorted-part.ts";
import type { Probing, RegionProbing } from "../../../render/backend/descent.ts";
import { AGE } from "../../../render/backend/record.ts";
import type { Evaluation, StepPlan } from "../../losses/objective.ts";
import { PrimitivePool } from "../../placing/pool.ts";
import { sitesInside, strideFor } from "../../placing/sites.ts";
import { type Focus, WHOLE } from "../../stamps/focus.ts";
import type { LiveStamp } from "../../stamps/live-stamp.ts";
import type { Workspace } from "../../workspace.ts";
import type { Moment, Resumption } from "../recipe.ts";
import { TUNING, tuningFor } from "./tuning.ts";

/** One region's stamps, which lie together. */
interface RegionGrowth {
  count: number;
  /** How many are frozen or motifs, and how many lie in front of newcomers: all up to the last motif. */
  staying: number;
  inFront: number;
  /** In this round: how many it is to have, how many may be replaced, and how many sites it has. */
  wanted: number;
  recycled: number;
  sites: number;
}

const ROUNDS_PER_FINISH = 4;

export class Growth {
  private growths: RegionGrowth[] = [];
  private homes: number[] = [];
  private focus = WHOLE;
  /** By region: how many stamps are not to be grown yet. */
  private reserves: number[] = [];
  private probed = false;
  private rounds = 0;
  private margin = TUNING.margin;
  private recycle: number;
  /** 0..1: scales the recycling. The errors before and after the last round tell whether it did harm. */
  private trust = 1;
  private last?: { before: number; after?: number; distance?: number };

  /** `firstCounts` are by region. */
  constructor(
    private readonly space: Workspace,
    private firstCounts: number[],
  ) {
    const { restarts } = space.settings;
    this.recycle = restarts === false ? 0 : (restarts ? TUNING : tuningFor(space.problem)).recycle;
    const sites = TUNING.sitesPerNew + TUNING.sitesPerRecycled * TUNING.recycle;
    space.store.mostProbes = Math.ceil(sites * space.count + space.groups.length) * TUNING.probesPerSite;
    space.store.changeRules();
  }

  resume({ margin = TUNING.margin, recycle = this.recycle }: Resumption): void {
    const { settings, groups } = this.space;
    this.firstCounts = groups.map((_, region) => this.countOf(region));
    this.reserves = [];
    this.margin = margin;
    this.recycle = settings.restarts === false ? 0 : recycle;
    this.probed = false;
    this.trust = 1;
    this.last = undefined;
    this.homes = [];
  }

  reserve(counts: number[]): void {
    this.reserves = counts;
  }

  /** Whether there are stamps left to grow. */
  get isShort(): boolean {
    const { store, groups } = this.space;
    return store.length < groups.reduce((sum, _, region) => sum + this.countOf(region), 0);
  }

  private countOf(region: number): number {
    return this.space.groups[region].count - (this.reserves[region] ?? 0);
  }

  /** Whether the next step is to survey. */
  get hasProbes(): boolean {
    return this.probed;
  }

  /** Counts the stamps again if they have been edited. Call it before planning steps. */
  prepare(focus: Focus): void {
    const { space } = this;
    this.focus = focus;
    if (!space.store.isHere) return;
    const regions = space.groups.map((_, region) => space.stampsOf(region));
    if (regions.length > 1) space.store.replace(regions.flat());
    this.probed = false;
    this.growths = regions.map((stamps) => ({
      count: stamps.length,
      staying: stamps.reduce((sum, stamp) => sum + (focus.freezes(stamp) || stamp.role ? 1 : 0), 0),
      inFront: stamps.findLastIndex((stamp) => stamp.role === "motif") + 1,
      ...{ wanted: 0, recycled: 0, sites: 0 },
    }));
  }

  /** Plans a round, after which `steps` will pass until the next. */
  placeProbes({ done, next }: Moment, steps: number): Probing {
    const { space } = this;
    const grown = Math.min(1, (done + steps * (next - done)) / TUNING.grownBy);
    let firstStamp = 0;
    let poolStart = 0;
    const regions = this.growths.map((growth, region): RegionProbing => {
      const { primitives } = space.groups[region];
      const count = this.countOf(region);
      const first = this.firstCounts[region];
      growth.wanted = Math.max(growth.count, Math.round(first + (count - first) * grown));
      growth.recycled = Math.ceil(this.trust * this.recycle * (growth.wanted - growth.staying));
      growth.sites = Math.ceil(
        TUNING.sitesPerNew * (growth.wanted - growth.count) + TUNING.sitesPerRecycled * growth.recycled,
      );
      const part = {
        sites: growth.sites,
        stride: strideFor(space.goal, region, growth.sites),
        home: growth.sites > 0 ? this.homeOf(region) : 0,
        poolStart,
        poolSize: primitives.length,
        size:
          TUNING.probeSize *
          Math.sqrt(this.focus.closeUp?.scale ?? 1) *
          space.coverSize(region, Math.max(1, growth.wanted)),
        depth: firstStamp + growth.inFront,
      };
      firstStamp = firstStamp + growth.count;
      poolStart = poolStart + primitives.length;
      return part;
    });
    this.probed = true;
    const { probesPerSite, overshoot, probeSpread: spread } = TUNING;
    return { seed: space.random.below(2 ** 32), probesPerSite, overshoot, spread, regions };
  }

  /** Hears of the first step of each call. */
  observe({ squaredError }: Evaluation, { distance }: StepPlan): void {
    const { last } = this;
    if (last) last.after ??= distance === last.distance ? squaredError : last.before;
  }

  /** Ends the round, after the step that surveyed. */
  settle({ squaredError }: Evaluation, { distance }: StepPlan): void {
    const { space, last } = this;
    // Newcomers that pile up on one flaw overshoot it, and draw yet more in the next round. Fewer of them ends that.
    if (last?.after) this.trust = clamp(this.trust * (last.after > TUNING.harm * last.before ? 0.5 : 1.15), 0.05, 1);
    this.last = { before: squaredError, distance };
    this.probed = false;

    const order = new Int32Array(this.growths.reduce((sum, growth) => sum + growth.wanted, 0));
    let firstStamp = 0;
    let firstSite = space.store.length;
    let at = 0;
    for (const growth of this.growths) {
      const { count, sites } = growth;
      this.settleRegion(growth, firstStamp, firstSite, order.subarray(at, at + growth.wanted));
      firstStamp = firstStamp + count;
      firstSite = firstSite + sites;
      at = at + growth.wanted;
    }
    space.store.arrange(order);
    if (space.settings.balance) this.admitNewcomers();
    // The backend gives all newcomers of a primitive one finish. Now and then each gets its own.
    else if (++this.rounds % ROUNDS_PER_FINISH === 0 && space.finish.varies(space.goal)) space.store.finishNewborn();
  }

  /** The best probes fill the gap. The next replace the least worthy stamps, for as long as that pays. */
  private settleRegion(growth: RegionGrowth, firstStamp: number, firstSite: number, order: Int32Array): void {
    const { scores } = this.space.objective;
    const worths = scores.subarray(firstStamp, firstStamp + growth.count);
    const gains = scores.subarray(firstSite, firstSite + growth.sites);
    const missing = growth.wanted - growth.count;
    const most = Math.max(0, Math.min(worths.length, growth.recycled, gains.length - missing));
    const offers = sortedPart(gains, Math.max(0, gains.length - missing - most), gains.length).reverse();
    const costs = sortedPart(worths, 0, most + 1);
    let replaced = 0;
    while (replaced < most && offers[missing + replaced] > Math.max(0, this.margin * costs[replaced])) replaced++;

    // Stamps of equal worth stay or go together.
    const bar = costs[replaced] ?? Number.POSITIVE_INFINITY;
    while (replaced > 0 && costs[replaced - 1] === bar) replaced--;
    const born = missing + replaced;
    const inFront = copyFrom(worths.subarray(0, growth.inFront), bar, firstStamp, order);
    copyFrom(gains, offers[born - 1], firstSite, order.subarray(inFront, inFront + born));
    copyFrom(worths.subarray(growth.inFront), bar, firstStamp + growth.inFront, order.subarray(inFront + born));
    growth.count = growth.wanted;
    growth.inFront = inFront;
  }

  /** The backend knows nothing of the balance between primitives. */
  private admitNewcomers(): void {
    const { space } = this;
    space.edit();
    for (const region of space.groups.keys()) {
      const stamps = space.stampsOf(region);
      const isNew = (stamp: LiveStamp) => stamp.values[AGE] === 0 && !this.focus.freezes(stamp);
      const pool = new PrimitivePool(
        space,
        region,
        stamps.filter((stamp) => !isNew(stamp)),
      );
      // They come in reading order, and the last would get all that is left over.
      for (const stamp of space.random.shuffle(stamps.filter(isNew))) {
        pool.admit(stamp);
        space.finish.apply(stamp, space.goal);
        space.limits.apply(stamp);
      }
    }
  }

  /** A pixel of the region, for when a lattice misses all of it. */
  private homeOf(region: number): number {
    const { goal, random } = this.space;
    const { active } = this.focus;
    if (!goal.labels) return 0;
    if (this.homes[region] === undefined) {
      const [{ x, y }] = sitesInside(goal, region, 1, (pixel) => (active?.[pixel] ?? 1) + 1e-9, random);
      this.homes[region] = goal.pixelAt(x, y);
    }
    return this.homes[region];
  }
}

/** Fills `order` with the indices, counted from `first`, of the scores that reach the bar. Returns how many it wrote. */
function copyFrom(scores: Float32Array, bar: number, first: number, order: Int32Array): number {
  let count = 0;
  for (let i = 0; i < scores.length && count < order.length; i++) if (scores[i] >= bar) order[count++] = first + i;
  return count;
}
