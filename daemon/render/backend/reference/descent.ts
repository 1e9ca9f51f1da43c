// The fit's inner loop in plain float64: the judge of native/core/descent/.
import type { Rgb } from "../../../../shared/color.ts";
import { type Canvas, type FloatImage, type Floats, NO_LOSS, ROW, type StepResult, type Target } from "../backend.ts";
import { type Descent, KEEP, type Outcome, type Rules, type Step } from "../descent.ts";
import { moveWithin, pixelAt } from "../limits.ts";
import type { Penalties } from "../penalties.ts";
import * as R from "../record.ts";
import { adam, adamOnLogits } from "./adam.ts";
import { checkFloats } from "./check.ts";
import { penaltySlopes } from "./penalties.ts";
import { type Guide, placeProbes } from "./probes.ts";
import { chainRule, joinShadow, rowOf, shadowRowOf } from "./stamp.ts";
import { appraise, choose, parabolaOf } from "./survey.ts";

export interface View extends Target {
  /** Its pixels to one of the target's. */
  scale: number;
}

export type Differentiation = Pick<Step, "background" | "loss" | "lessCoverage" | "byImage"> & {
  survey?: boolean;
  residual?: Float32Array;
};

type Stamp = Float64Array;

export abstract class ReferenceDescent implements Descent {
  protected views: View[] = [];
  private given?: Rules;
  private penalties?: Penalties;
  private stamps: Stamp[] = [];
  private sites: { depth: number; probes: Stamp[] }[] = [];
  private best?: { stamps: Stamp[]; loss: number };

  abstract render(rows: Floats, canvas: Canvas, into?: Float32Array): FloatImage;
  protected abstract differentiate(rows: Floats, view: Target, request: Differentiation, gradients: Floats): StepResult;

  setRules(rules: Rules): void {
    this.given = structuredClone(rules);
    this.sites = [];
  }

  loadStamps(records: Float32Array): void {
    const length = Math.ceil(records.length / R.RECORD);
    checkFloats("records", records, length * R.RECORD);
    this.stamps = Array.from({ length }, (_, i) =>
      Float64Array.from(records.subarray(i * R.RECORD, (i + 1) * R.RECORD)),
    );
    this.sites = [];
  }

  setPenalties(penalties: Penalties): void {
    this.penalties = structuredClone(penalties);
  }

  readStamps(best = false, into?: Float32Array): Float32Array {
    const stamps = best ? (this.best?.stamps ?? []) : this.stamps;
    const records = into ?? new Float32Array(stamps.length * R.RECORD);
    for (const [i, stamp] of stamps.entries()) records.set(stamp, i * R.RECORD);
    return records;
  }

  descend(steps: Step[], scores?: Float32Array): Outcome[] {
    return steps.map((step, k) => this.take(step, k === steps.length - 1 ? scores : undefined));
  }

  arrange(order: Int32Array): void {
    const newcomers = this.sites.map(({ probes }) => probes[0].with(R.STATE, R.LOOSE));
    const sources = [...this.stamps, ...newcomers];
    if (order.some((index) => !sources[index])) throw new RangeError("order must name stamps and sites");
    this.stamps = Array.from(order, (index) => sources[index].slice());
    this.sites = [];
  }

  drawStamps(background: Canvas["background"], into: Float32Array): void {
    const { width, height } = this.rules;
    this.render(this.drawList(false, 1).rows, { width, height, background }, into);
  }

  private get rules(): Rules {
    if (!this.given) throw new Error("The descent has no rules: call setRules first");
    return this.given;
  }

  /** The rows to draw, and where each stamp's or probe's own starts. */
  private drawList(withProbes: boolean, scale: number): { rows: Float64Array; starts: Map<Stamp, number> } {
    const drawn = [...this.stamps];
    for (const { depth, probes } of withProbes ? this.sites.toReversed() : []) drawn.splice(depth, 0, ...probes);
    const rows: number[] = [];
    const starts = new Map<Stamp, number>();
    for (const stamp of drawn) {
      const row = rowOf(stamp, this.rules.palette, scale);
      starts.set(stamp, rows.length);
      rows.push(...row, ...(shadowRowOf(stamp, row, scale) ?? []));
    }
    return { rows: Float64Array.from(rows), starts };
  }

  /** Differentiates. `rowsOf` gives a stamp's or a probe's row, and that row's gradient. */
  private pass(view: View, request: Differentiation) {
    const { rows, starts } = this.drawList(request.survey ?? false, view.scale);
    const gradients = rows.slice();
    const result = this.differentiate(rows, view, request, gradients);
    const rowsOf = (stamp: Stamp, behind = 0) =>
      [rows, gradients].map((all) => all.subarray((starts.get(stamp) ?? 0) + behind * ROW).subarray(0, ROW));
    for (const stamp of this.stamps) {
      if (stamp[R.SHADOW + 1] !== 0 && stamp[R.STATE] !== R.FAINT)
        joinShadow(stamp, rowsOf(stamp, 1)[1], rowsOf(stamp)[1]);
    }
    const gradientOf = (stamp: Stamp) => chainRule(stamp, rowsOf(stamp)[0], rowsOf(stamp)[1], view.scale);
    return { result, rowsOf, gradientOf };
  }

  private take(step: Step, scores?: Float32Array): Outcome {
    const { rules, stamps } = this;
    const { background, move, survey, probing, byImage } = step;
    const view = this.views[step.view];
    if (!view) throw new Error("descend needs a target with this view: call setTarget first");
    if (byImage) checkFloats("imageGradient", byImage, this.views[0].data.length);
    // A loss on the whole image has no known curvature and may be noisy, so a survey only counts it if there is no other.
    const colored = Object.entries(step.loss).some(([term, weight]) => term !== "coverage" && weight !== 0);
    const apart = byImage && (step.view > 0 || (survey && colored));
    const further = apart ? this.pass(this.views[0], { background, loss: NO_LOSS, byImage }) : undefined;
    const residual = view.data.slice();
    const request = { ...step, survey: survey !== undefined, residual, byImage: apart ? undefined : byImage };
    const { result, rowsOf, gradientOf } = this.pass(view, request);
    const loss = result.loss + (step.imageLoss ?? 0);

    if (survey) {
      const parabola = (stamp: Stamp) => parabolaOf(rowsOf(stamp)[0], rowsOf(stamp)[1], step.loss, result.squaredError);
      const worths = stamps.map((stamp) => appraise(stamp, parabola(stamp), survey));
      const gains = this.sites.map(({ probes }) => choose(probes, probes.map(parabola), survey, rules.opacity));
      scores?.set([...worths, ...gains]);
    }
    const beaten = this.best?.stamps.length !== stamps.length || loss <= this.best.loss;
    const kept = step.keep === KEEP.always || (step.keep === KEEP.ifBest && beaten);
    if (kept) this.best = { stamps: structuredClone(stamps), loss };

    const slopes = step.penalized && this.penalties ? penaltySlopes(this.penalties, stamps) : undefined;
    for (const [i, stamp] of stamps.entries()) {
      if (!move || stamp[R.STATE] >= R.FROZEN) continue;
      const more = further?.gradientOf(stamp);
      const gradient = gradientOf(stamp).map((by, k) => by + (more?.[k] ?? 0) + (slopes?.[i][k] ?? 0));
      const change = (move.logits ? adamOnLogits : adam)(stamp, move, gradient, rules);
      moveWithin(rules, stamp, change, move.holdsSwatches);
    }
    if (probing) {
      const guide = guideOf(view, residual, step.loss.coverage, probing.overshoot);
      this.sites = probing.regions.flatMap(({ depth }, region) =>
        placeProbes(rules, probing, region, guide).map((probes) => ({ depth, probes })),
      );
    }
    return { loss, squaredError: result.squaredError, ...bareMeans(residual), kept };
  }
}

function guideOf(view: View, residual: Float32Array, coverage: number, overshoot: number): Guide {
  return (x, y) => {
    const pixel = pixelAt(view, (x + 0.5) * view.scale, (y + 0.5) * view.scale);
    const [red, green, blue, surplus] = residual.subarray(4 * pixel, 4 * pixel + 4);
    const wanted = [red, green, blue].map((error, c) => view.data[4 * pixel + c] - overshoot * error);
    // Where there is no error at all, stamps that must be added still need a place.
    const squared = red ** 2 + green ** 2 + blue ** 2 + 1e-12;
    return [...wanted, (view.weight?.[pixel] ?? 1) * squared + 3 * coverage * Math.min(0, surplus) ** 2];
  };
}

function bareMeans(residual: Float32Array): Pick<Outcome, "bareError" | "bareSquared"> {
  const sums = [0, 0, 0, 0];
  for (let k = 0; k < residual.length; k++) sums[k % 4] -= (4 * residual[k | 3] * residual[k]) / residual.length;
  return { bareError: sums.slice(0, 3) as Rgb, bareSquared: -sums[3] };
}
