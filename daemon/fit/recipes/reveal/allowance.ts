// Some motifs differ from the picture on purpose, and a fit to the bare picture would undo that: it would put green stamps
// around a pink flower on a grey wall, and dark ones between the pale flowers on a cheek. So the target allows for them.
import { lumaOf, type Rgb } from "../../../../shared/color.ts";
import { clamp } from "../../../../shared/math.ts";
import type { PlanSettings } from "../../../../shared/plan/method.ts";
import type { Target } from "../../../render/backend/backend.ts";
import { FEATURES } from "../../goal/goal.ts";
import { writeLifted } from "../../goal/pixels.ts";
import type { LiveStamp } from "../../stamps/live-stamp.ts";
import type { Workspace } from "../../workspace.ts";
import { visitFootprint } from "./cover.ts";

/** Motifs on skin are a step lighter than it, which makes it about this much lighter as a whole. */
const SKIN_LIFT = 0.026;

export function keepsHue({ ownColor, color }: PlanSettings): boolean {
  return Boolean(ownColor) || typeof color === "number";
}

/** The share of its primitive's hue that the user has asked a motif to keep. Undefined if nothing was asked. */
export function keptHueOf({ settings, finish, goal }: Workspace, stamp: Readonly<LiveStamp>): number | undefined {
  if (typeof stamp.colorMode === "number") return stamp.colorMode;
  return settings.ownColor === undefined ? undefined : finish.keptColor(stamp, goal);
}

/** `color`, with this share of the hue of `own` and its lightness as it was. */
export function withHueOf(own: Rgb, share: number, color: Rgb): Rgb {
  const shift = lumaOf(color) - lumaOf(own);
  return color.map((value, c) => value + share * (own[c] + shift - value)) as Rgb;
}

/** Undefined if there is nothing to allow for. */
export function targetWithAllowances(space: Workspace): Target | undefined {
  const { target, goal, finish } = space;
  const tinted = space.stamps.filter((stamp) => stamp.role && keptHueOf(space, stamp));
  const lifts = finish.softens(goal) && space.settings.color !== "original";
  if (!goal.hasPicture || (tinted.length === 0 && !lifts && !knocksOut(space))) return undefined;
  const data = target.data.slice();
  for (const stamp of tinted.reverse()) tintUnder(space, stamp, data);
  const allowing = { width: target.width, height: target.height, weight: target.weight, data };
  if (lifts && goal.skin) writeLifted(allowing, goal.skin.data, goal.detail?.data, SKIN_LIFT, FEATURES);
  if (knocksOut(space)) knockOut(space, data);
  return allowing;
}

/** A black logo cannot take another colour to stand out from black stamps behind it, so the paper stays bare there. */
export function knocksOut({ settings, goal }: Workspace): boolean {
  return settings.color === "original" && goal.paper !== undefined;
}

function knockOut(space: Workspace, data: Float32Array): void {
  const { width, height } = space.target;
  const motifs = space.stamps.filter((stamp) => stamp.role);
  const alone = space.objective.render(motifs, space.backdrop).data;
  for (const stamp of motifs) {
    visitFootprint({ width, height, pitch: 1 }, stamp, space.formOf(stamp.primitive), stamp.size, (pixel, share) => {
      for (let c = 4 * pixel; c < 4 * pixel + 3; c++) data[c] += share * (alone[c] - data[c]);
    });
  }
}

/** `data` is a copy of the target's. */
function tintUnder(space: Workspace, stamp: Readonly<LiveStamp>, data: Float32Array): void {
  const { width, height, data: from } = space.target;
  const kept = keptHueOf(space, stamp) ?? 0;
  const own = space.inks[stamp.primitive].color;
  visitFootprint({ width, height, pitch: 1 }, stamp, space.formOf(stamp.primitive), stamp.size, (pixel, share) => {
    const at = 4 * pixel;
    const shift = lumaOf([from[at] - own[0], from[at + 1] - own[1], from[at + 2] - own[2]]);
    for (let c = 0; c < 3; c++) {
      const tinted = clamp(from[at + c] + kept * (own[c] + shift - from[at + c]), 0, 1);
      data[at + c] += share * (tinted - data[at + c]);
    }
  });
}
