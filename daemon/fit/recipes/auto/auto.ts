// Our own recipe. It starts with a few large stamps, adds the rest in front where they gain most, and keeps replacing
// those that are worth least. Sizes and rates follow from the target and the primitives' ink.
import { clamp } from "../../../../shared/math.ts";
import { FEWEST_STEPS_TO_GROW } from "../../../../shared/plan/method.ts";
import { showsOwnColor } from "../../../../shared/stamp.ts";
import type { Backend } from "../../../render/backend/backend.ts";
import type { Outcome } from "../../../render/backend/descent.ts";
import type { Evaluation, StepPlan } from "../../losses/objective.ts";
import { moveApart } from "../../packing/apart.ts";
import { rebalance } from "../../placing/pool.ts";
import type { Problem } from "../../problem.ts";
import { type Focus, WHOLE } from "../../stamps/focus.ts";
import { type RecipeDefaults, Workspace } from "../../workspace.ts";
import type { Moment, Recipe, Resumption } from "../recipe.ts";
import { medianColor, refinedBackground } from "./background.ts";
import { CoarseToFine } from "./coarse-to-fine.ts";
import { Growth } from "./growth.ts";
import { moveAt } from "./move.ts";
import { dropSurplus, placeFirstStamps } from "./start.ts";
import { swapPrimitives } from "./swap.ts";
import { TUNING, tuningFor } from "./tuning.ts";

/**
 * A noise canvas adds the variance of uniform noise, times the share left bare, squared, to the expected loss. A
 * coverage loss of this weight is the same without the noise.
 */
const NOISE_VARIANCE = 1 / 12;

/** A round of growth takes no more steps than this. */
const MOST_STEPS_PER_ROUND = 8;

/** Stamps from a finished scene are nearly right already. */
export const CONTINUED_STEP_SCALE = 0.5;

export function autoDefaults({ goal, plan, background }: Problem): RecipeDefaults {
  const covers = !goal.paper && (plan.settings.noise ?? background === null);
  return {
    blur: 0,
    opacity: [TUNING.leastOpacity, 1],
    coverage: goal.confined ? TUNING.coverage : covers ? NOISE_VARIANCE : 0,
    background: goal.hasPicture && background === "auto" ? medianColor(goal) : [1, 1, 1],
  };
}

export function startAuto(problem: Problem, backend: Backend): Recipe {
  const coarseToFine = problem.plan.grows ? CoarseToFine.of(problem) : undefined;
  const space = new Workspace(problem, backend, { ...autoDefaults(problem), distances: coarseToFine?.distances });
  for (const stamp of space.edit()) stamp.stepScale = CONTINUED_STEP_SCALE;
  return new AutoRecipe(space, undefined, coarseToFine);
}

export class AutoRecipe implements Recipe {
  readonly erratic: boolean;
  private readonly growth?: Growth;
  private fitsBackground: boolean;
  /** Steps from one round of swaps to the next, or 0 for none. */
  private swapSteps = 0;
  /** By region. */
  private readonly firstCounts: number[];
  private focus = WHOLE;
  private nextRoundStep = 0;
  private nextSwapStep = 0;

  /** `penalize` keeps the backend's penalties up to date, before each step. With it, the stamps keep their primitives. */
  constructor(
    readonly space: Workspace,
    private readonly penalize?: (step: number, focus: Focus) => void,
    private coarseToFine?: CoarseToFine,
  ) {
    const { problem, goal, settings } = space;
    const { grows } = problem.plan;
    this.erratic = problem.erratic || penalize !== undefined;
    this.fitsBackground = goal.hasPicture && problem.background === "auto";
    // Growth already picks among shapes. Swaps pay where colours differ too, or where stamps cannot be replaced.
    const maySwap = !penalize && goal.hasPicture && !settings.hold.includes("primitive");
    const swaps = maySwap && space.groups.some(({ primitives }) => primitives.length > 1);
    if (swaps && !grows) this.swapSteps = TUNING.swapStepsInPlace;
    else if (swaps && showsOwnColor(settings.color)) this.swapSteps = TUNING.swapSteps;

    dropSurplus(space);
    rebalance(space);
    if (!grows || space.stamps.length === 0) placeFirstStamps(space, grows ? TUNING.firstShare : 1);
    this.firstCounts = this.counts();
    if (grows) this.growth = new Growth(space, this.firstCounts);
  }

  /** Leaves so many of each region's stamps to be grown after the next `resume`. */
  reserve(counts: number[]): void {
    this.growth?.reserve(counts);
  }

  resume({ focus = WHOLE, stepScale = 1, ...rounds }: Resumption = {}): void {
    const { space, growth } = this;
    this.focus = focus;
    for (const stamp of space.edit()) stamp.rest(stepScale);
    if (!growth && this.counts().some((count, region) => count < this.firstCounts[region]))
      placeFirstStamps(space, 1, focus);
    growth?.resume(rounds);
    this.nextRoundStep = this.nextSwapStep = 0;
    this.fitsBackground = false;
    this.coarseToFine = undefined;
    if (growth) this.swapSteps = 0;
  }

  async advance(moments: Moment[]): Promise<Evaluation[]> {
    const { space, growth, coarseToFine, focus } = this;
    this.penalize?.(moments[0].step, focus);
    growth?.prepare(focus);
    const spacing = space.spacing * (focus.closeUp?.scale ?? 1);
    // The steps go on up to one after which there is something to decide.
    const plans: StepPlan[] = [];
    let endsRound = false;
    let swaps = false;
    const tuning = tuningFor(space.problem);
    for (let k = 0; k < moments.length && !endsRound && !swaps; k++) {
      const moment = moments[k];
      const plan: StepPlan = {
        background: space.backdrop,
        move: moveAt(moment, spacing, tuning),
        keeps: !this.erratic,
        penalized: this.penalize !== undefined,
      };
      const starts = !growth?.hasProbes && this.startsRound(moment);
      if (growth?.hasProbes) plan.survey = TUNING.survey;
      else if (starts) plan.probing = growth?.placeProbes(moment, stepsPerRound(moment));
      coarseToFine?.adjust(plan, moment);
      plans.push(plan);
      endsRound = growth ? plan.survey !== undefined : starts;
      // A swap has the stamps loaded anew, which would drop the probes.
      swaps =
        this.swapSteps > 0 && moment.step >= this.nextSwapStep && moment.done < TUNING.swapsUntil && !plan.probing;
      if (swaps) this.nextSwapStep = moment.step + this.swapSteps;
      if (space.objective.mostSteps === 1) break;
    }

    const outcomes = await space.objective.descend(plans, moments[0].step, focus);
    growth?.observe(outcomes[0], plans[0]);
    if (endsRound) this.endRound(outcomes[outcomes.length - 1], plans[plans.length - 1]);
    if (swaps) swapPrimitives(space, focus);
    return coarseToFine ? outcomes.map((outcome, k) => coarseToFine.report(outcome, plans[k])) : outcomes;
  }

  judge(step: number): Promise<unknown> {
    return this.space.objective.descend([{ background: this.space.backdrop, keeps: true }], step, this.focus);
  }

  conclude(): void {
    if (this.space.plan.keepsApart) moveApart(this.space, this.focus);
  }

  private startsRound(moment: Moment): boolean {
    const { step, done, next } = moment;
    const missing = this.growth?.isShort ?? false;
    if (step < this.nextRoundStep || next === 1 || (done >= TUNING.settledBy && !missing)) return false;
    this.nextRoundStep = step + stepsPerRound(moment);
    return true;
  }

  private endRound(outcome: Outcome, plan: StepPlan): void {
    const { space } = this;
    this.growth?.settle(outcome, plan);
    if (this.fitsBackground && space.background) space.background = refinedBackground(outcome, space.background);
  }

  private counts(): number[] {
    return this.space.groups.map((_, region) => this.space.stampsOf(region).length);
  }
}

function stepsPerRound({ done, next }: Moment): number {
  return clamp(Math.round(1 / (next - done) / TUNING.rounds), FEWEST_STEPS_TO_GROW, MOST_STEPS_PER_ROUND);
}
