import { clamp } from "../../../../shared/math.ts";
import { LEAST_OVERLAP, type PlanSettings } from "../../../../shared/plan/method.ts";
import type { Form } from "../../stamps/form.ts";

/**
 * The reveal recipe's constants, each as knots from the picture (0) to the bitmaps (1). Penalties are in the loss's own
 * unit: a weight of 0.01 costs as much as an error of 0.1 over the same area.
 */
const LAYOUT = {
  /** The most that motifs take of the stamps, and the share of the canvas, calmest first, that they lie on. */
  motifShare: [0.05, 0.3, 0.65, 0.76, 0.95],
  area: [0.1, 0.55, 0.87, 0.95, 1],
  /** Their footprints over that area. */
  pack: [0.9, 0.98, 0.9],
  /** Limits on a motif's size, over the size that they would all have on a plain picture. */
  smallest: [0.55, 0.78, 0.8],
  largest: [2.5, 2.8, 1.7],
  /** Sizes scatter by up to e to this power either way. */
  sizeScatter: [0.15, 0.08, 0.05],
  /** The penalty for covering the background. Where it is nearly the right colour, motifs then stand on it alone. */
  bare: [0, 0.0007, 0.0025, 0.025, 0.149],
  /** Penalties for a motif that overlaps another, or leaves its size. */
  repel: [0.04, 0.08, 0.14, 0.7, 3],
  spring: [0.05, 0.1, 0.25, 0.8, 2],
  /** The penalty for the size of any other stamp, which would spread unseen behind the motifs. */
  shrink: [0, 0.0001, 0.0007, 0.0007, 0.0007],
  /** The share by which motifs end smaller than the size that the spring holds them to. */
  give: [0.01, 0.012, 0.017, 0.022, 0.03],
  /** The loss is taken on a canvas so small that stamps are this many pixels apart. */
  viewSpacing: [10, 5.5, 5, 5, 5.5],
  /** Scales the motifs' steps. */
  stepScale: [0.4, 0.42, 0.35],
};

const COLORING = {
  /** How far a silhouette's lightness is to be from its ground's, and a shaded motif's from black. */
  step: [0, 0.028, 0.036, 0.052, 0.066],
  headroom: [0, 0.05, 0.06, 0.1, 0.1],
  /** The most by which a fine grain multiplies the step. */
  fine: [3.9, 3.9, 1.5],
  /** A motif leans to a lightness up to this far from the picture's, and to this share of its primitive's own hue. */
  scatter: [0, 0.05, 0.025],
  nature: [0, 0.15, 0.25],
};

/** Scales `bare`. Ground between solid motifs is a bald patch, while sparse ones are read best on it. */
const BARE = { solid: 0.2, sparse: 4 };

export type Tuning = ReturnType<typeof tuningOf>;

/**
 * `overlap` decides the layout, and `reveal` the colours. Below LEAST_OVERLAP, motifs take the underlayer's place.
 * `sparseness` is the mean of the primitives'.
 */
export function tuningOf({ reveal, overlap }: PlanSettings, sparseness: number) {
  const layout = valuesAt(LAYOUT, (1 - overlap) / (1 - LEAST_OVERLAP));
  const apart = Math.max(0, 1 - overlap / LEAST_OVERLAP);
  return {
    ...layout,
    ...valuesAt(COLORING, reveal),
    motifShare: layout.motifShare + apart * (1 - layout.motifShare),
    pack: layout.pack - 0.18 * apart,
    /** The least size of a stamp, in spacings. */
    finest: 0.42 - 0.27 * apart,
    repel: layout.repel * (1 + 4 * apart),
    bare: layout.bare * (BARE.solid + BARE.sparse * sparseness) * (1 - apart) + 1e-6,
    /** 1, or down to 0 as the underlayer goes. */
    underlaid: 1 - apart,
  };
}

/** Without an underlayer, motifs are to lie apart whatever they are made of. */
export function crowdingOf({ crowding }: Form, { underlaid }: Tuning): number {
  return 1 + underlaid * (crowding - 1);
}

function valuesAt<Name extends string>(curves: Record<Name, number[]>, at: number): Record<Name, number> {
  const interpolate = (knots: number[]) => {
    const place = clamp(at, 0, 1) * (knots.length - 1);
    const low = knots[Math.floor(place)];
    const high = knots[Math.ceil(place)];
    return low + (place % 1) * (high - low);
  };
  const entries = Object.entries<number[]>(curves).map(([name, knots]) => [name, interpolate(knots)]);
  return Object.fromEntries(entries);
}
