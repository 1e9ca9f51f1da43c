// The recipe that shows the primitives. Motifs lie in front, side by side, where the picture is calm enough for them.
// Behind them the auto recipe fills in the rest. All of it is judged from a distance, at which texture does not show.
import { meanOf } from "../../../../shared/math.ts";
import { FEWEST_STEPS_TO_GROW } from "../../../../shared/plan/method.ts";
import type { Backend } from "../../../render/backend/backend.ts";
import type { Evaluation } from "../../losses/objective.ts";
import { moveApart } from "../../packing/apart.ts";
import { type Problem, spacingOf } from "../../problem.ts";
import { WHOLE } from "../../stamps/focus.ts";
import { Measures } from "../../stamps/form.ts";
import type { LiveStamp } from "../../stamps/live-stamp.ts";
import { type RecipeDefaults, Workspace } from "../../workspace.ts";
import { AutoRecipe, autoDefaults, CONTINUED_STEP_SCALE } from "../auto/auto.ts";
import type { Moment, Recipe, Resumption } from "../recipe.ts";
import { keepsHue, knocksOut, targetWithAllowances } from "./allowance.ts";
import { CLOSE_UP, closeUpFocus, closeUpPixels, closeUpReserves, sparingFeatures } from "./close-up.ts";
import { Forces } from "./forces.ts";
import { fillGaps } from "./gaps.ts";
import { type Layouts, layOut, layoutsOf } from "./lay-out.ts";
import { Renewal } from "./renewal.ts";
import { type Tuning, tuningOf } from "./tuning.ts";

/** The coverage loss is a square. Aimed this far below full cover it is nearly linear, and so charges by area. */
const COVERAGE_AIM_BELOW = 5;

/** In spacings. From a distance even the largest stamps are small, so this only has to serve previews. */
const SHARPEST = 6;

/** The share of the steps before the close-up after which spare stamps are moved to the gaps. */
const GAPS_FILLED_AT = 0.5;
/** Until then the motifs travel, and the target takes on their hues anew after so many steps. */
const STEPS_PER_TINT = 10;

/**
 * A loss from a distance cannot see a stamp twitch. So in a video, steps shrink by these powers of one minus the
 * steadiness, and a stamp of the underlayer must gain this much more to replace another.
 */
const STILLNESS = { motif: 5, resized: 2.5, underlayer: 1.3 };
const STEADY_MARGIN = 3;

/** So many primitives stand for all. */
const SAMPLE = 5;

function sparsenessOf(measures: Measures): number {
  const { length } = measures.inks;
  const sample = [...measures.inks.keys()].filter((k) => k % Math.ceil(length / SAMPLE) === 0);
  return meanOf(sample.map((k) => measures.formOf(k).sparseness));
}

export class RevealRecipe implements Recipe {
  readonly space: Workspace;
  /** The picture's loss leaves the forces out, so its lowest is not the best. */
  readonly erratic = true;
  private readonly tuning: Tuning;
  private readonly distance: number;
  private readonly closeDistance: number;
  private readonly forces: Forces;
  private readonly auto: AutoRecipe;
  private readonly renewal: Renewal;
  /** Whether the target follows the motifs. */
  private readonly tints: boolean;
  private layouts: Layouts;
  /** Whether the gaps between the motifs are still to be filled. */
  private hasGaps: boolean;
  /** Whether the stamps have been fitted before. */
  private continues: boolean;
  private stepScale = 1;
  private resumption: Resumption = {};
  /** In a video: how still the stamps keep, and the motifs that are changing size. */
  private steadiness = 0;
  private resized = new Map<LiveStamp, number>();
  /** The share of the run after which the close-up begins, and the step at which it did. */
  private closeFrom = 1;
  private closeStep?: number;
  private closePixels: Int32Array = new Int32Array();
  /** The latest evaluation of the whole canvas. A close-up measures only a part. */
  private whole?: Evaluation;

  constructor(problem: Problem, backend: Backend) {
    const { settings } = problem.plan;
    const measures = new Measures(problem.primitives);
    const tuning = tuningOf(settings, sparsenessOf(measures));
    const defaults = autoDefaults(problem);
    const fills = defaults.coverage > 0 || settings.loss?.coverage !== undefined;
    this.tuning = tuning;
    this.distance = Math.max(1, Math.round(spacingOf(problem) / tuning.viewSpacing));
    this.closeDistance = Math.ceil(this.distance / CLOSE_UP.times);
    // Fitted to a target that the motifs have tinted, the background would take their hue.
    const background = keepsHue(settings) && problem.background === "auto" ? defaults.background : problem.background;
    const own: RecipeDefaults = {
      ...defaults,
      opacity: [1, 1],
      motifs: true,
      distance: this.distance,
      // A face may enter a video at any frame.
      distances: problem.goal.detail || problem.plan.findsFaces ? [this.closeDistance] : [],
      smallest: problem.goal.detail ? Math.min(tuning.finest, CLOSE_UP.finest) : tuning.finest,
      sharpest: SHARPEST,
      coverage: fills ? defaults.coverage * (0.1 + 0.9 * tuning.underlaid) : tuning.bare / (2 * COVERAGE_AIM_BELOW - 1),
      lessCoverage: fills ? 0 : COVERAGE_AIM_BELOW,
    };
    const space = new Workspace({ ...problem, background }, backend, own, measures);
    this.space = space;
    this.tints = keepsHue(settings) || knocksOut(space);

    const fitted = new Set(space.stamps.filter((stamp) => !stamp.locked));
    this.layouts = layoutsOf(space, tuning);
    this.continues = fitted.size > 0;
    this.hasGaps = problem.plan.grows && settings.restarts !== false && !this.continues && !problem.goal.addition;
    layOut(space, tuning, this.layouts);
    this.forces = new Forces(space, tuning, fitted);
    this.forces.aimAnew(this.layouts.keepOut);
    this.renewal = new Renewal(space, tuning);
    this.auto = new AutoRecipe(space, (step, focus) => this.forces.apply(step, focus));
    this.setStepScale(this.continues ? CONTINUED_STEP_SCALE : 1);
  }

  resume({ steadiness, ...resumption }: Resumption = {}): void {
    const { margin, focus = WHOLE } = resumption;
    const renews = steadiness !== undefined && this.space.plan.video.renews;
    this.continues = true;
    this.hasGaps = false;
    this.layouts = layoutsOf(this.space, this.tuning);
    this.forces.aimAnew(this.layouts.keepOut);
    if (renews) {
      this.resized = this.renewal.renew(focus, this.layouts);
      this.steadiness = steadiness;
    }
    this.resumption = { ...resumption, margin: margin && margin * (1 + STEADY_MARGIN * this.steadiness) };
    this.closeStep = undefined;
    this.auto.resume(this.resumption);
    this.forces.enlist();
    if (renews) this.forces.follow(this.resized, steadiness, focus);
    this.setStepScale(resumption.stepScale ?? 1);
  }

  async advance([moment]: Moment[]): Promise<Evaluation[]> {
    if (moment.step === 0) this.planCloseUp(moment);
    if (moment.step === 0 || (this.tints && this.hasGaps && moment.step % STEPS_PER_TINT === 0)) this.aim();
    if (this.hasGaps && moment.done >= GAPS_FILLED_AT * this.closeFrom) this.fillGaps();
    if (this.isCloseUpDue(moment)) this.startCloseUp(moment);
    const [last] = await this.auto.advance([this.withinPhase(moment)]);
    if (this.closeStep === undefined) this.whole = last;
    return [this.whole ?? last];
  }

  conclude(): void {
    if (this.space.plan.keepsApart) moveApart(this.space, this.resumption.focus ?? WHOLE);
  }

  /** Again whenever the motifs may have moved far. */
  private aim(): void {
    const target = targetWithAllowances(this.space);
    if (target) this.space.objective.aim(target);
  }

  private setStepScale(stepScale: number): void {
    this.stepScale = stepScale;
    for (const stamp of this.space.edit()) {
      const stillness = STILLNESS[!stamp.role ? "underlayer" : this.resized.has(stamp) ? "resized" : "motif"];
      stamp.stepScale = stepScale * (stamp.role ? this.tuning.stepScale : 1) * (1 - this.steadiness) ** stillness;
    }
  }

  private planCloseUp({ next }: Moment): void {
    this.closePixels = closeUpPixels(this.space);
    const wanted = next * CLOSE_UP.fewestSteps <= 1 && this.closePixels.length > 0;
    this.closeFrom = wanted ? 1 - CLOSE_UP.share : 1;
    if (!wanted) return;
    if (this.continues) {
      this.auto.resume({ ...this.resumption, focus: sparingFeatures(this.space, this.resumption.focus ?? WHOLE) });
      this.setStepScale(this.stepScale);
    }
    this.auto.reserve(closeUpReserves(this.space, this.closePixels));
  }

  /** A time limit can hurry the run, and the stamps that were kept back need two steps to be grown. */
  private isCloseUpDue({ done, next }: Moment): boolean {
    if (this.closeStep !== undefined || this.closeFrom === 1) return false;
    return done >= this.closeFrom || 1 - done <= (FEWEST_STEPS_TO_GROW + 0.5) * (next - done);
  }

  private fillGaps(): void {
    fillGaps(this.space, this.layouts.field);
    this.hasGaps = false;
    this.forces.enlist();
    if (this.tints) this.aim();
    this.setStepScale(this.stepScale);
  }

  /** The close-up and the steps before it are each a whole run of the auto recipe. */
  private withinPhase({ step, done, next }: Moment): Moment {
    const [from, to] = this.closeStep === undefined ? [0, this.closeFrom] : [this.closeFrom, 1];
    const share = (at: number) => (at - from) / (to - from);
    return { step: step - (this.closeStep ?? 0), done: share(done), next: Math.min(1, share(next)) };
  }

  private startCloseUp({ step, done }: Moment): void {
    const focus = closeUpFocus(this.space, this.resumption.focus ?? WHOLE, this.closeDistance, this.closePixels);
    this.closeStep = step;
    this.closeFrom = done;
    this.auto.resume({ ...this.resumption, focus });
    this.setStepScale(Math.min(this.stepScale, CLOSE_UP.stepScale));
  }
}
