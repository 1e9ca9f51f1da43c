// From a stamp's gradient to its change.
import { clamp, DEGREE, logit, sigmoid } from "../../../../shared/math.ts";
import type { Floats } from "../backend.ts";
import { type LimitRules, type Move, SIZE_POWERS } from "../descent.ts";
import * as R from "../record.ts";

/** Keeps a logit finite. */
const LOGIT_MARGIN = 1e-4;
/** A stamp that is longer than this moves as one of this aspect does. */
const MOST_ASPECT = 6;

/** The stamp's change. Each stamp counts its own steps, since stamps come and go. */
export function adam(stamp: Floats, move: Move, gradient: Float64Array, rules: LimitRules): Float64Array {
  const { beta1, beta2, epsilon, rates, unitSize, decorrelation } = move;
  if (decorrelation) {
    turn(gradient, -stamp[R.ANGLE]);
    // The others must not make up for a step that is never taken.
    for (const [k, range] of [undefined, undefined, rules.size, rules.angle].entries())
      gradient[k] *= range && range[0] === range[1] ? 0 : rules.free[k];
  }
  stamp[R.AGE]++;
  for (const [k, slope] of [...gradient, 1].entries()) {
    stamp[R.MEANS + k] = beta1 * stamp[R.MEANS + k] + (1 - beta1) * slope;
    stamp[R.SQUARES + k] = beta2 * stamp[R.SQUARES + k] + (1 - beta2) * slope * slope;
  }
  const direction = gradient.map((_, k) => {
    const mean = stamp[R.MEANS + k] / stamp[R.MEANS + R.PARAMETERS];
    return mean / (Math.sqrt(stamp[R.SQUARES + k] / stamp[R.SQUARES + R.PARAMETERS]) + epsilon);
  });
  if (decorrelation) solve(correlationsOf(stamp, decorrelation, epsilon, gradient), direction);

  const size = unitSize > 0 ? stamp[R.SIZE] / unitSize : 1;
  const change = direction.map((value, k) => -rates[k] * stamp[R.STEP_SCALE] * size ** SIZE_POWERS[k] * value);
  if (!decorrelation) return change;
  const length = Math.sqrt(clamp(stamp[R.ASPECT] * stamp[R.STRETCH], 1 / MOST_ASPECT, MOST_ASPECT));
  change[R.X] *= length;
  change[R.Y] /= length;
  turn(change, stamp[R.ANGLE]);
  return change;
}

function turn(values: Float64Array, degrees: number): void {
  const [cos, sin] = [Math.cos(degrees * DEGREE), Math.sin(degrees * DEGREE)];
  values.set([cos * values[R.X] - sin * values[R.Y], sin * values[R.X] + cos * values[R.Y]]);
}

/** [POSE × POSE]. It takes the gradient into the stamp's running products. */
function correlationsOf(
  stamp: Floats,
  { share, beta, youth }: NonNullable<Move["decorrelation"]>,
  epsilon: number,
  gradient: Float64Array,
): number[][] {
  const products = Array.from({ length: R.POSE }, () => Array<number>(R.POSE));
  for (let i = 0, at = R.PRODUCTS; i < R.POSE; i++) {
    for (let j = 0; j <= i; j++, at++) {
      stamp[at] = beta * stamp[at] + (1 - beta) * gradient[i] * gradient[j];
      products[i][j] = products[j][i] = stamp[at];
    }
  }
  const trust = (share * stamp[R.AGE]) / (stamp[R.AGE] + youth);
  const root = (k: number) => Math.sqrt(products[k][k]) + epsilon;
  return products.map((line, i) => line.map((value, j) => (i === j ? 1 : (trust * value) / root(i) / root(j))));
}

/** Gaussian elimination, in place, on as many of the values as the matrix has lines. */
function solve(matrix: number[][], values: Float64Array): void {
  const { length } = matrix;
  for (let k = 0; k < length; k++) {
    for (let i = k + 1; i < length; i++) {
      const times = matrix[i][k] / matrix[k][k];
      for (let j = k; j < length; j++) matrix[i][j] -= times * matrix[k][j];
      values[i] -= times * values[k];
    }
  }
  for (let k = length - 1; k >= 0; k--) {
    for (let j = k + 1; j < length; j++) values[k] -= matrix[k][j] * values[j];
    values[k] /= matrix[k][k];
  }
}

/** As `adam`, where the colour, and the opacity's place between its limits, move as logits. */
export function adamOnLogits(stamp: Floats, move: Move, gradient: Float64Array, rules: LimitRules): Float64Array {
  const [least, most] = rules.opacity;
  const place = most > least ? (stamp[R.ALPHA] - least) / (most - least) : 1;
  const shares = [place, ...stamp.subarray(R.COLOR, R.COLOR + 3)].map((share) =>
    clamp(share, LOGIT_MARGIN, 1 - LOGIT_MARGIN),
  );
  for (const [k, share] of shares.entries()) gradient[R.ALPHA + k] *= share * (1 - share);
  const change = adam(stamp, move, gradient, rules);
  for (const [k, share] of shares.entries()) change[R.ALPHA + k] = sigmoid(logit(share) + change[R.ALPHA + k]) - share;
  change[R.ALPHA] *= most - least;
  return change;
}
