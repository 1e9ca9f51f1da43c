import type { Rgb } from "../../shared/color.ts";
import { sumOf } from "../../shared/math.ts";
import type { Range } from "../../shared/options/kinds.ts";
import type { Picture } from "../../shared/picture.ts";
import type { PlanSettings } from "../../shared/plan/method.ts";
import type { Plan } from "../../shared/plan/plan.ts";
import { Random } from "../../shared/random.ts";
import { showsOwnColor } from "../../shared/stamp.ts";
import type { Ink } from "../pixels/ink.ts";
import type { Backend, Target, Texture } from "../render/backend/backend.ts";
import { toPicture } from "../render/to-bytes.ts";
import { additionTarget } from "./goal/addition.ts";
import type { Goal } from "./goal/goal.ts";
import { pixelLossOf } from "./losses/losses.ts";
import { Objective, type Viewing } from "./losses/objective.ts";
import { countOf, type Group, type Problem, spacingOf } from "./problem.ts";
import { Finish } from "./stamps/finish.ts";
import { type Form, Measures } from "./stamps/form.ts";
import { Limits } from "./stamps/limits.ts";
import { LiveStamp } from "./stamps/live-stamp.ts";
import { StampStore } from "./stamps/store.ts";
import { textureSide } from "./stamps/texture-side.ts";
import { buildTextureSets } from "./stamps/textures.ts";
import { isListed, sizeFactorsOf } from "./stamps/weights.ts";

/** What a recipe decides where the settings are silent. */
export interface RecipeDefaults extends Viewing {
  /** In 128ths of a primitive's size. */
  blur: number;
  opacity: Range;
  motifs?: boolean;
  /** Limits on the size, in pixels. */
  sizes?: Range;
  /** The least size, in spacings. */
  smallest?: number;
  /** Textures need be sharp only in stamps up to this size, in spacings. */
  sharpest?: number;
  /** The weight of the coverage loss. */
  coverage: number;
  background: Rgb;
}

/** The state of one fit, which a recipe works on. It takes over the backend's textures and target. */
export class Workspace {
  /** Null is transparent. */
  background: Rgb | null;
  goal: Goal;
  /** What the stamps are compared with, and how much of the goal's mean squared error that hides. */
  target: Target & { hiddenError?: number };
  readonly plan: Plan;
  readonly settings: PlanSettings;
  readonly groups: Group[];
  /** The number of stamps to end with. */
  readonly count: number;
  /** The mean distance between that many stamps, in pixels. */
  readonly spacing: number;
  readonly inks: Ink[];
  /** By primitive: what its weight multiplies its stamps' sizes by. */
  readonly sizeFactors: number[];
  readonly finish: Finish;
  readonly limits: Limits;
  readonly objective: Objective;
  readonly store: StampStore;
  readonly random: Random;
  private textures: Texture[] = [];
  /** They are made once a face needs them, which in a video may be at any frame. */
  private hasSoftReliefs = false;

  constructor(
    readonly problem: Problem,
    readonly backend: Backend,
    private readonly defaults: RecipeDefaults,
    private readonly measures = new Measures(problem.primitives),
  ) {
    const { goal, plan } = problem;
    const { settings } = plan;
    this.goal = this.target = goal;
    this.plan = plan;
    this.settings = settings;
    this.groups = problem.groups;
    this.count = countOf(problem);
    this.background = problem.background === "auto" ? defaults.background : problem.background;
    this.random = new Random(settings.seed);
    this.inks = measures.inks;
    this.sizeFactors = sizeFactorsOf(problem.primitives, settings, (k) => this.formOf(k).footprint);
    this.finish = new Finish(settings, (primitive) => this.formOf(primitive), defaults.motifs ?? false);
    const stamps = (problem.stamps ?? []).map((stamp) => new LiveStamp(stamp));

    const spacing = spacingOf(problem);
    this.spacing = spacing;

    // Limits that nobody asked for give way to stamps that are there already.
    const given = [...stamps.filter((stamp) => !stamp.locked), ...this.groups.flatMap(({ sites = [] }) => sites)];
    const size =
      settings.stampSize ??
      widened(
        defaults.sizes ?? this.defaultSizes(spacing, defaults),
        given.flatMap((stamp) => stamp.size ?? []),
      );
    const opacity =
      settings.opacity ??
      widened(
        defaults.opacity,
        stamps.flatMap((stamp) => (stamp.locked && defaults.motifs ? [] : stamp.opacity)),
      );
    this.limits = new Limits(settings, size, opacity, goal, this.inks, spacing);
    const isWeighed = Object.keys(settings.sizeWeights ?? {}).length > 0 || problem.primitives.some(isListed);
    if (isWeighed && !defaults.motifs && !defaults.sizes) this.limits.weigh(this.sizeFactors);
    for (const stamp of stamps.filter(({ locked }) => !locked)) {
      if (plan.continuation?.refinish) this.finish.apply(stamp, goal);
      this.limits.apply(stamp);
    }

    const pixelLoss = pixelLossOf(settings.loss, goal, defaults.coverage);
    this.store = new StampStore(backend, stamps, this);
    this.objective = new Objective(backend, this.store, pixelLoss, problem.imageLosses, defaults);
    this.loadTextures();
    this.aim();
  }

  /** Front to back, region by region. They are only to be read. */
  get stamps(): readonly Readonly<LiveStamp>[] {
    return this.store.view();
  }

  /** The same, to be changed in any way until the recipe's next step. */
  edit(): LiveStamp[] {
    return this.store.edit();
  }

  /** Gives each region the stamps that `change` makes of its present ones, which it may edit. */
  editRegions(change: (present: readonly LiveStamp[], group: Group, region: number) => readonly LiveStamp[]): void {
    this.store.replace(this.groups.flatMap((group, region) => change(this.stampsOf(region), group, region)));
  }

  /** Aims at another goal of the same size, such as a video's next frame. */
  setGoal(goal: Goal): void {
    this.store.changeRules();
    this.goal = this.target = goal;
    this.limits.setGoal(goal);
    if (!this.hasSoftReliefs && this.finish.softens(goal)) this.loadTextures();
    this.aim();
  }

  private aim(): void {
    const { goal, objective } = this;
    objective.aim(goal);
    if (!goal.addition?.within) return;
    const kept = this.stamps.filter(({ locked }) => locked);
    this.target = additionTarget(goal, goal.addition.within, objective.render(kept, this.backdrop));
    objective.aim(this.target);
  }

  /** Gives the backend the primitives as the fit sees them. */
  private loadTextures(): void {
    const blur = this.settings.blur ?? this.defaults.blur;
    const sharpest = (this.defaults.sharpest ?? Number.POSITIVE_INFINITY) * this.spacing;
    this.hasSoftReliefs = this.finish.softens(this.goal);
    const colored = this.finish.showsOwnColor || this.stamps.some((stamp) => showsOwnColor(stamp.colorMode));
    const wanted = this.stamps.reduce((most, stamp) => Math.max(most, stamp.size), this.limits.size[1]);
    const largest = Math.min(wanted, sharpest, textureSide(this.inks.length, this.goal.area / this.count));
    const shaded = new Set(this.stamps.flatMap((stamp) => (stamp.colorMode === "shade" ? stamp.primitive : [])));
    const softened = new Set(this.stamps.flatMap((stamp) => (stamp.relief ? stamp.primitive : [])));
    const shadowed = this.finish.shadow > 0 || this.stamps.some((stamp) => stamp.shadow);
    const requests = this.problem.primitives.map(({ picture }, k) => {
      const shades = this.settings.color === "shade" && this.formOf(k).shaded;
      return {
        picture,
        colored,
        shaded: shaded.has(k) || shades,
        softened: softened.has(k) || (shades && this.hasSoftReliefs),
        shadowBlur: shadowed ? this.finish.blurOf(k) : undefined,
      };
    });
    const { sets, textures } = buildTextureSets(requests, {
      opaque: this.limits.opacity[0] === 1,
      largest,
      blur: blur / 128,
    });
    this.store.textureSets = sets;
    this.textures = textures;
    this.restoreTextures();
  }

  /** After something else has used the backend. */
  restoreTextures(): void {
    this.backend.setTextures(this.textures);
  }

  formOf(primitive: number): Form {
    return this.measures.formOf(primitive);
  }

  /** What the stamps are judged over. In place of transparency it is grey, the mean of a noise canvas. */
  get backdrop(): Rgb {
    return this.background ?? [0.5, 0.5, 0.5];
  }

  /** The size at which the ink of so many of a region's stamps adds up to its area. */
  coverSize(region: number, count: number): number {
    const { primitives } = this.groups[region];
    const share = primitives.reduce((sum, primitive) => sum + this.inks[primitive].share, 0) / primitives.length;
    return Math.sqrt(this.goal.areaOf(region) / (share * count));
  }

  stampsOf(region: number): readonly LiveStamp[] {
    return this.groups.length === 1 ? this.stamps : this.stamps.filter((stamp) => stamp.region === region);
  }

  /** Brings each region down to its count, by taking away the unlocked stamps of least value. */
  dropSurplus(value: (stamp: LiveStamp) => number): void {
    this.editRegions((stamps, { count }) => {
      const ranked = stamps.filter((stamp) => !stamp.locked).sort((a, b) => value(a) - value(b));
      const dropped = new Set(ranked.slice(0, Math.max(0, stamps.length - count)));
      return stamps.filter((stamp) => !dropped.has(stamp));
    });
  }

  /** The stamps as they are now, at the working size. */
  preview(): Picture {
    return toPicture(this.objective.draw(this.background ?? [0, 0, 0]), this.background === null);
  }

  /** From large enough to be recognised, up to half the shorter side, or what it takes to cover a long strip. */
  private defaultSizes(spacing: number, defaults: RecipeDefaults): Range {
    const sizes = this.plan.sizeInSpacings;
    if (sizes) {
      const lengths = this.inks.map(({ width, height }) => Math.sqrt(Math.max(width / height, height / width)));
      const unit = (spacing * sumOf(lengths)) / lengths.length;
      return [sizes[0] * unit, sizes[1] * unit];
    }
    const { width, height } = this.goal;
    const cover = Math.max(...this.groups.map(({ count }, region) => this.coverSize(region, count)));
    const smallest = Math.max(2, (defaults.smallest ?? 0.6) * spacing);
    return [smallest, Math.max(smallest, Math.min(width, height) / 2, Math.min(3 * cover, Math.max(width, height)))];
  }
}

function widened(range: Range, values: number[]): Range {
  return values.reduce<Range>(([low, high], value) => [Math.min(low, value), Math.max(high, value)], range);
}
