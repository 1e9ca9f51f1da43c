import type { Size } from "../../../shared/picture.ts";
import type { Backend, Canvas, FloatImage, PixelLoss, StepResult, Target } from "../../render/backend/backend.ts";
import { KEEP, MOST_STEPS_IN_CALL, type Outcome, type Step } from "../../render/backend/descent.ts";
import { type Focus, WHOLE } from "../stamps/focus.ts";
import type { LiveStamp } from "../stamps/live-stamp.ts";
import type { StampStore } from "../stamps/store.ts";
import { FINE_LOSSES, type ImageLoss } from "./image-loss.ts";

/** The loss of some stamps, and their mean squared error, weighted as the goal says. */
export type Evaluation = StepResult;

type Background = Canvas["background"];

/** A recipe's part of a step. */
export interface StepPlan extends Pick<Step, "background" | "move" | "probing" | "survey" | "penalized"> {
  /** In place of the focus's, or the objective's own. */
  distance?: number;
  /** Whether the stamps that it finds may become the best. */
  keeps?: boolean;
  /** Leaves out the losses on the whole image. */
  pixelsOnly?: boolean;
}

/** How the per-pixel loss sees the target. */
export interface Viewing {
  /** It is taken on a canvas this many times smaller each way. By default 1. */
  distance?: number;
  /** The other distances that steps may ask for. */
  distances?: number[];
  /** Its coverage term aims this far below the wanted coverage. */
  lessCoverage?: number;
}

/** What the fit minimises: the per-pixel loss, which the backend fuses, plus any losses on the whole image. */
export class Objective {
  /** [stamps + sites]: those of the last step that surveyed. */
  scores = new Float32Array();
  private readonly distances: number[];
  private canvas: Size = { width: 0, height: 0 };
  private unsent?: Target;
  private sites = 0;
  private image?: Float32Array;

  constructor(
    private readonly backend: Backend,
    private readonly store: StampStore,
    readonly pixelLoss: PixelLoss,
    public imageLosses: ImageLoss[],
    private readonly viewing: Viewing,
  ) {
    this.distances = [...new Set([1, viewing.distance ?? 1, ...(viewing.distances ?? [])])];
  }

  /** In one call of `descend`. A loss on the whole image has to see each step's. */
  get mostSteps(): number {
    return this.imageLosses.length > 0 ? 1 : MOST_STEPS_IN_CALL;
  }

  /** Sets what the stamps are compared with. */
  aim(target: Target): void {
    this.canvas = { width: target.width, height: target.height };
    this.unsent = target;
  }

  /** A recipe may aim again before its first step, so the target waits until a step needs it. */
  private sendTarget(): void {
    if (this.unsent) this.backend.setTarget(this.unsent, this.distances.slice(1));
    this.unsent = undefined;
  }

  /** Takes these steps, of which only the last may survey. */
  async descend(plans: StepPlan[], step: number, focus: Focus): Promise<Outcome[]> {
    const { store } = this;
    this.sendTarget();
    store.send(focus);
    const steps = plans.map((plan) => this.stepOf(plan, focus));
    const firstToKeep = store.hasBest ? undefined : steps.find(({ keep }) => keep);
    if (firstToKeep) firstToKeep.keep = KEEP.always;
    if (this.imageLosses.length > 0 && !plans[0].pixelsOnly) await this.addImageLosses(steps[0], step);

    for (const { probing } of plans)
      if (probing) this.sites = probing.regions.reduce((sum, part) => sum + part.sites, 0);
    const last = plans[plans.length - 1];
    if (last.survey) this.scores = new Float32Array(store.length + this.sites);
    const outcomes = this.backend.descend(steps, last.survey && this.scores);
    store.stepped(
      outcomes.some(({ kept }) => kept),
      plans.some(({ move }) => move),
    );
    return outcomes;
  }

  /** The per-pixel loss alone, of the fit's stamps. */
  measure(background: Background): Evaluation {
    this.sendTarget();
    this.store.send();
    return this.backend.descend([this.stepOf({ background }, WHOLE)])[0];
  }

  /** The same of any stamps, with each one's worth, or if it is faint, what it would gain. A frozen stamp's is infinite. */
  survey(stamps: readonly LiveStamp[], background: Background, focus = WHOLE): Evaluation & { scores: Float32Array } {
    this.sendTarget();
    this.store.lend(stamps, focus);
    const scores = new Float32Array(stamps.length);
    const step = this.stepOf({ background, survey: { memory: 0, grace: 0, caution: 1 } }, focus);
    return { ...this.backend.descend([step], scores)[0], scores };
  }

  /** Draws the fit's stamps with its own textures. The image is only good until the next one. */
  draw(background: Background): FloatImage {
    this.store.send();
    return this.drawLoaded(background);
  }

  /** The same for any stamps. */
  render(stamps: readonly LiveStamp[], background: Background): FloatImage {
    this.store.lend(stamps, WHOLE);
    return this.drawLoaded(background);
  }

  private drawLoaded(background: Background, fresh = false): FloatImage {
    const { width, height } = this.canvas;
    this.image ??= new Float32Array(width * height * 4);
    const data = fresh ? new Float32Array(this.image.length) : this.image;
    this.backend.drawStamps(background, data);
    return { width, height, data };
  }

  private stepOf({ background, move, probing, survey, keeps, distance, penalized }: StepPlan, focus: Focus): Step {
    const { pixelLoss: loss, viewing } = this;
    const view = this.distances.indexOf(distance ?? focus.closeUp?.distance ?? viewing.distance ?? 1);
    const keep = keeps ? KEEP.ifBest : KEEP.never;
    const skipFrozen = focus.active !== undefined;
    const { lessCoverage = 0 } = viewing;
    return { background, loss, lessCoverage, skipFrozen, view, keep, move, probing, survey, penalized };
  }

  private async addImageLosses(to: Step, step: number): Promise<void> {
    // A caller's loss may keep the image.
    const image = this.drawLoaded(to.background, !this.imageLosses.every((loss) => FINE_LOSSES.has(loss)));
    const { length } = image.data;
    const gradients: Float32Array[] = [];
    to.imageLoss = 0;
    for (const imageLoss of this.imageLosses) {
      const { loss, gradient } = await imageLoss(image, step);
      if (gradient?.length !== length || !Number.isFinite(loss)) {
        throw new RangeError(`A loss must return a finite loss and a gradient of ${length} values, as the image has.`);
      }
      to.imageLoss += loss;
      gradients.push(gradient instanceof Float32Array ? gradient : Float32Array.from(gradient));
    }
    to.byImage = gradients.reduce((sum, gradient) => sum.map((value, i) => value + gradient[i]));
  }
}
