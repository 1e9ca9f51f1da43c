// The colour that a motif leans to, and the limits that set it off from its ground.
import { colorDistance, lumaOf, type Rgb } from "../../../../shared/color.ts";
import { clamp, smoothstep } from "../../../../shared/math.ts";
import { colorAround, matchColor } from "../../placing/spawn.ts";
import { LiveStamp } from "../../stamps/live-stamp.ts";
import type { Workspace } from "../../workspace.ts";
import { keptHueOf, withHueOf } from "./allowance.ts";
import type { Tuning } from "./tuning.ts";

export interface Aim {
  color: Rgb;
  /** Limits on its colour's luma, beyond which it would not show well. */
  darkest: number;
  lightest: number;
}

/** A silhouette is lighter than its ground, which its shadow suits, unless the ground is lighter than about this. */
const LIGHTEST_GROUND = 0.82;
/** A primitive with a finer grain than this blurs towards its ground, and needs a larger step from it. */
const FINE_GRAIN = 0.12;
/** Speckle need not be resolved, so it counts as this many times coarser. */
const SPECKLE = 1.3;
/** Shadows are faint on skin, so a motif there is this much lighter again. */
const SKIN_STEP = 0.04;
/** Between these lumas of the picture, a shaded motif comes to be this much lighter than it, and a silhouette by part of that again. */
const ON_BLACK = { from: 0.35, to: 0.15, step: 0.06 };

const scratch = new LiveStamp();

/** `jitter`, in −1..1, sets the motif's lightness apart from its neighbours'. */
export function aimOf(space: Workspace, tuning: Tuning, stamp: LiveStamp, jitter: number): Aim {
  const form = space.formOf(stamp.primitive);
  const { goal, inks, background } = space;
  const { step, headroom, scatter, nature, bare } = tuning;
  const own = inks[stamp.primitive].color;
  const under = colorAround(goal, stamp.x, stamp.y, 0.25 * stamp.size);
  const luma = lumaOf(under);
  const pixel = goal.pixelAt(stamp.x, stamp.y);
  const skin = goal.skinAt(pixel);
  const share = 1 - goal.detailAt(pixel);
  const flat = stamp.colorMode === "tint";
  const kept = keptHueOf(space, stamp) ?? (flat ? 0 : share * nature);
  // On skin, the scatter is all towards the light.
  const lighter = share * scatter * (jitter + 0.5 * skin * (1 - jitter));
  scratch.colorMode = stamp.colorMode;
  matchColor(scratch, withHueOf(own, kept, under).map((value) => value + lighter) as Rgb, own);
  const { color } = scratch;
  // No shadow shows on black, so there a motif needs a step instead.
  const blackness = smoothstep(ON_BLACK.from, ON_BLACK.to, luma);
  if (!flat) {
    // Shading needs room above and below.
    const room = stamp.colorMode === "shade" ? share * headroom : 0;
    // A soft relief shows mostly by its outline, as a silhouette does.
    if (stamp.relief) return { color, darkest: Math.min(1, luma + SKIN_STEP), lightest: 1 };
    const lift = share * ON_BLACK.step * blackness;
    return { color, darkest: Math.max(room, lift > 0 ? luma + lift : 0), lightest: 1 - room };
  }

  // A silhouette shows only by its step from the ground, and sparse or fine ink needs a larger one.
  const fineness = clamp(Math.sqrt(FINE_GRAIN / Math.min(form.grain, SPECKLE * form.finestGrain)), 1, tuning.fine);
  const wanted = (share * (step * fineness + Math.max(skin * SKIN_STEP, 0.4 * blackness * ON_BLACK.step))) / form.fill;
  const onBackground = background && colorDistance(background, under) < 3 * bare;
  const ground = onBackground ? lumaOf(background) : luma;
  const isLighter = Math.abs(luma - ground) > 0.05 ? luma > ground : ground < LIGHTEST_GROUND + 0.04 * jitter;
  if (isLighter) return { color, darkest: Math.min(1, ground + wanted), lightest: 1 };
  return { color, darkest: 0, lightest: Math.max(0, ground - wanted) };
}
