import type { Move } from "../../../render/backend/descent.ts";
import { NOISY_LOSSES } from "../../losses/image-loss.ts";
import type { Problem } from "../../problem.ts";

/**
 * The auto recipe's constants. They came from searches over sixteen pairs of target and primitive; each optimum is flat.
 * Lengths count in spacings (the mean distance between stamps) or in covers (the size at which the stamps' ink adds up
 * to the canvas), so they hold at any resolution and count. Times are shares of the fit.
 */
export const TUNING = {
  /** The share of the stamps that is there from the start, their size in covers, and their opacity. */
  firstShare: 0.2,
  firstSize: 2.3,
  firstOpacity: 0.95,
  /** Fainter stamps than this cannot be recognised, and gain nothing. */
  leastOpacity: 0.2,

  /** Adam's memory is short, because the picture under a stamp keeps changing. */
  beta1: 0.74,
  beta2: 0.7,
  decorrelation: { share: 0.68, beta: 0.9, youth: 3 } as Move["decorrelation"],
  /** Steps of a stamp one spacing long. Turning is in degrees. */
  move: 0.105,
  resize: 0.35,
  turn: 20,
  stretch: 0.12,
  fade: 0.27,
  tint: 0.04,
  /** Over so many last steps, but within these shares of the fit, steps shrink evenly to `lastStepScale`. */
  slowingSteps: 60,
  slowing: [0.36, 0.55],
  lastStepScale: 0.06,

  /** All stamps are there by the first of these times, and none is replaced after the second. */
  grownBy: 0.2,
  settledBy: 0.88,
  /** A fit has about this many rounds of growth, but each takes two steps or more. */
  rounds: 80,
  /** The share of the stamps that a round may replace. */
  recycle: 0.14,
  /** Sites for each stamp that is to be added, and for each that may be replaced; and probes at each site. */
  sitesPerNew: 1.7,
  sitesPerRecycled: 2,
  probesPerSite: 2,
  /** Probes are this many covers long, times or over up to e to the power of the spread. */
  probeSize: 0.4,
  probeSpread: 1,
  /** A probe's colour goes past the target's by this share of the error, since it will be translucent. */
  overshoot: 0.18,
  survey: {
    /** Newcomers overlap, so each takes only this share of the opacity that would be best for it alone. */
    caution: 0.92,
    /** How much of a stamp's worth carries over from the last round. */
    memory: 0.35,
    /** A stamp cannot be replaced until it has had this many steps. */
    grace: 5,
  },
  /** A newcomer must gain this many times the worth of the stamp that it replaces. */
  margin: 0.63,
  /** A round that multiplies the error by more than this halves the next one's recycling. */
  harm: 1.03,

  /** The steps from one round of swaps to the next: where primitives show their own colours, and where stamps stay in place. */
  swapSteps: 12,
  swapStepsInPlace: 3,
  swapsUntil: 0.85,

  /** At first the target is seen from so far that stamps are this many pixels apart. It comes nearer at these times. */
  farSpacing: 3.7,
  stageEnds: [0.28, 0.52, 0.72],

  /** The weight of the coverage loss in a cut-out. */
  coverage: 0.5,
};

/**
 * A survey ranks the stamps by one step's gradient. With a prompt that is mostly noise, so recycling would throw away
 * what the prompt has built. Correlations between such gradients mean as little.
 */
const WITH_NOISE = { decorrelation: undefined, recycle: 0 };

/** With a prompt and no target, nothing else steadies the stamps. They take shorter steps, and Adam remembers longer. */
const ON_NOISE = { firstSize: 2.2, beta1: 0.6, beta2: 0.99, move: 0.08, resize: 0.05, turn: 3, fade: 0.03, tint: 0.06 };

/** Among motifs, decorrelated steps gain nothing, and leave more spots on skin. */
const AMONG_MOTIFS = { decorrelation: undefined };

export function tuningFor({ goal, imageLosses, plan }: Problem): typeof TUNING {
  if (imageLosses.some((loss) => NOISY_LOSSES.has(loss)))
    return { ...TUNING, ...WITH_NOISE, ...(!goal.hasPicture && ON_NOISE) };
  return plan.recipe === "reveal" ? { ...TUNING, ...AMONG_MOTIFS } : TUNING;
}
