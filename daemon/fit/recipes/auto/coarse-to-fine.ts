// Coarse to fine. While stamps still travel and are replaced, a smaller canvas shows the way at a part of the cost.
import { FINE_LOSSES } from "../../losses/image-loss.ts";
import { pixelLossOf } from "../../losses/losses.ts";
import type { Evaluation, StepPlan } from "../../losses/objective.ts";
import { type Problem, spacingOf } from "../../problem.ts";
import type { Moment } from "../recipe.ts";
import { TUNING } from "./tuning.ts";

/** A smaller canvas than this costs little beside its stamps. */
const FEWEST_PIXELS = 128 ** 2;
/** Limits on the first distance. */
const NEAREST_START = 1.5;
const FARTHEST = 8;
/** The error looks smaller from afar, so about one step in so many is taken close up, and its error is reported. */
const STEPS_PER_GLANCE = 24;

export class CoarseToFine {
  private seen?: Evaluation;
  private nextGlance = 0;

  /** Farthest first. */
  private constructor(readonly distances: number[]) {}

  /** Undefined where it would not pay, would spoil given stamps, or where a loss must see every step. */
  static of(problem: Problem): CoarseToFine | undefined {
    const { goal, stamps, plan, imageLosses } = problem;
    const farthest = Math.min(FARTHEST, spacingOf(problem) / TUNING.farSpacing);
    const { coverage, ...colors } = pixelLossOf(plan.settings.loss, goal, 0);
    const waits =
      imageLosses.every((loss) => FINE_LOSSES.has(loss)) && Object.values(colors).some((weight) => weight > 0);
    if (farthest < NEAREST_START || goal.width * goal.height < FEWEST_PIXELS || stamps?.length || !waits)
      return undefined;
    // Each stage comes nearer by the same factor. A backend takes distances in whole 64ths.
    const { length } = TUNING.stageEnds;
    return new CoarseToFine(TUNING.stageEnds.map((_, k) => Math.round(64 * farthest ** (1 - k / length)) / 64));
  }

  adjust(plan: StepPlan, { step, done, next }: Moment): void {
    const { distances } = this;
    const distance = distances.find((_, k) => done < TUNING.stageEnds[k]);
    if (distance === undefined || next === 1) return;
    const glances = step >= this.nextGlance && !plan.survey;
    if (glances) this.nextGlance = step + STEPS_PER_GLANCE;
    plan.distance = glances ? 1 : distance;
    plan.keeps = false;
    plan.pixelsOnly = true;
  }

  report(outcome: Evaluation, { distance = 1 }: StepPlan): Evaluation {
    if (distance === 1) this.seen = outcome;
    return this.seen ?? outcome;
  }
}
