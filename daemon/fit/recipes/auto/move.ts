import { clamp } from "../../../../shared/math.ts";
import type { Move } from "../../../render/backend/descent.ts";
import { SWATCHES_SETTLE } from "../../stamps/limits.ts";
import type { Moment } from "../recipe.ts";
import type { TUNING } from "./tuning.ts";

/** The gradient step: Adam, with rates that follow each stamp's size. */
export function moveAt({ done, next }: Moment, spacing: number, tuning: typeof TUNING): Move {
  const { move, resize, turn, stretch, fade, tint, slowing, slowingSteps, lastStepScale, beta1, beta2 } = tuning;
  const stepScale =
    lastStepScale +
    (1 - lastStepScale) * Math.min(1, (1 - done) / clamp(slowingSteps * (next - done), slowing[0], slowing[1]));
  const along = stepScale * move * spacing;
  const color = stepScale * tint;
  const rates = [
    along,
    along,
    stepScale * resize * spacing,
    stepScale * turn,
    stepScale * stretch,
    stepScale * fade,
    color,
    color,
    color,
  ];
  return {
    rates,
    beta1,
    beta2,
    decorrelation: tuning.decorrelation,
    epsilon: 1e-14,
    unitSize: spacing,
    logits: false,
    holdsSwatches: done > SWATCHES_SETTLE,
  };
}
