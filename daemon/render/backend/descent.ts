// The seam's second half: a backend holds the stamps of a fit and moves them, step by step, as TypeScript asks.
// reference/descent.ts is the plain form of it, and native/core/descent/ the quick one.
import type { Rgb } from "../../../shared/color.ts";
import type { Range } from "../../../shared/options/kinds.ts";
import type { Size } from "../../../shared/picture.ts";
import type { Canvas, PixelLoss, StepResult } from "./backend.ts";
import type { Penalties } from "./penalties.ts";

export const MOST_STEPS_IN_CALL = 64;

/** The hard limits on a stamp. The size is the working canvas's. */
export interface LimitRules extends Size {
  size: Range;
  opacity: Range;
  /** Left out if any will do. */
  angle?: Range;
  stretch: number;
  /** [PARAMETERS]: 1 for each that may change, otherwise 0. */
  free: number[];
  /** [height × width], in degrees. Stamps lie along these. */
  edges?: Float32Array;
  /** [height × width]: the region, or a negative number. A stamp does not leave its own. */
  labels?: Int8Array;
  /** [height × width]: the largest size there, unless the least is more. */
  room?: Float32Array;
  /** [colours × RGB]. Empty if any colour will do. */
  palette: Float32Array;
  /** [primitives × (least, most)]: narrower limits on the size of each one's stamps. */
  sizes?: Float32Array;
}

export interface Rules extends LimitRules {
  /** [primitives × PROTOTYPE]. */
  prototypes: Float32Array;
  /** Runs of indices into `prototypes`. */
  pools: Int32Array;
  /** A probe takes the nearest in colour of one random prototype and this many more. */
  colorTrials: number;
  flips: boolean;
  /** [height × width]. If given, sites go where it is not 0. */
  active?: Uint8Array;
  /** Memory for so many is set aside at once. There may be more. */
  mostStamps: number;
  mostProbes: number;
}

/** [PARAMETERS]: a large stamp moves further than a small one, and turns and changes colour less. */
export const SIZE_POWERS = [0.5, 0.5, 0.25, -0.75, -0.75, -0.5, -0.5, -0.5, -0.5];

/** One step of Adam. */
export interface Move {
  /** [PARAMETERS]. Each stamp's own step scale multiplies them. */
  rates: number[];
  beta1: number;
  beta2: number;
  epsilon: number;
  /**
   * Adam steps along each parameter alone, and so zigzags where they trade off, as when a stamp must grow and keep one edge
   * in place. With this, the step of the pose is multiplied by the inverse of the correlations between its gradients.
   * They count at this `share`, which is below 1, and at half of it after `youth` steps. `beta` is their memory. Position
   * then counts along the stamp's own sides, and goes further along the longer one.
   */
  decorrelation?: { share: number; beta: number; youth: number };
  /** Unless 0, the size that the rates are for. For other sizes they go by SIZE_POWERS. */
  unitSize: number;
  /** Whether the colour, and the opacity's place between its limits, move as logits. */
  logits: boolean;
  /** Stops the colours of stamps that show a swatch. */
  holdsSwatches: boolean;
}

/** One region's part in a probing. */
export interface RegionProbing {
  sites: number;
  /** The error is read on a lattice with this many pixels between its points. If it finds none, sites go to the pixel `home`. */
  stride: number;
  home: number;
  /** Its run in the rules' pools. */
  poolStart: number;
  poolSize: number;
  /** The probes' typical size. */
  size: number;
  /** So many stamps lie in front of its probes. No fewer than for the region before. */
  depth: number;
}

/** Makes probes, which are candidate stamps, at sites with chances in proportion to the error. */
export interface Probing {
  seed: number;
  probesPerSite: number;
  /** A probe's colour goes past the target's by this share of the error. */
  overshoot: number;
  /** Sizes are the typical one times or over up to e to this power. */
  spread: number;
  /** By region. */
  regions: RegionProbing[];
}

/**
 * The loss is a parabola in any one stamp's opacity. A survey draws the probes too, faintly, and scores from those
 * parabolas: a stamp by its worth, or infinity if it may not be replaced; a faint stamp by what it would gain at its
 * own opacity; and a site by what its best probe would gain at the best one.
 */
export interface Survey {
  /** How much of a stamp's worth carries over from the last survey. */
  memory: number;
  /** A stamp may be replaced once it has had this many steps, this one included. */
  grace: number;
  /** A site's best probe is left with this share of its best opacity. */
  caution: number;
}

/** Whether the stamps, as a step finds them, become the best. The best of another number of stamps is always beaten. */
export const KEEP = { never: 0, ifBest: 1, always: 2 } as const;

export interface Step {
  background: Canvas["background"];
  loss: PixelLoss;
  /** The loss's coverage term aims this far below the wanted coverage. */
  lessCoverage?: number;
  skipFrozen?: boolean;
  /** 0 for the target, or 1 + the index of one of its reductions. */
  view: number;
  keep: (typeof KEEP)[keyof typeof KEEP];
  /** Without it, the step only measures. */
  move?: Move;
  /** At most one of these. */
  probing?: Probing;
  survey?: Survey;
  /** A further loss, and its gradient by the image at the working size: [height × width × RGBA]. */
  imageLoss?: number;
  byImage?: Float32Array;
  /** Whether the slopes of the penalties are added to the gradients. */
  penalized?: boolean;
}

/** Of the stamps as the step found them. */
export interface Outcome extends StepResult {
  /** For fitting the background. Means over pixels: of the error times the share left bare, and of that share squared. */
  bareError: Rgb;
  bareSquared: number;
  kept: boolean;
}

export interface Descent {
  /** Call it before the others. It drops the probes. */
  setRules(rules: Rules): void;
  /** [stamps × RECORD], front to back. It drops the probes, and leaves the best as they are. */
  loadStamps(records: Float32Array): void;
  /** They hold until the next call, through any loading and arranging. */
  setPenalties(penalties: Penalties): void;
  readStamps(best?: boolean, into?: Float32Array): Float32Array;
  /** If the last step surveys, `scores` can receive its scores: [stamps + sites]. */
  descend(steps: Step[], scores?: Float32Array): Outcome[];
  /** The stamps become those with these indices into a survey's scores. A site gives its best probe. */
  arrange(order: Int32Array): void;
  /** At the working size, into [height × width × RGBA]. */
  drawStamps(background: Canvas["background"], into: Float32Array): void;
}
