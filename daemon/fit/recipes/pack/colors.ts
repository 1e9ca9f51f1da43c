// The colours of a packing's stamps, and of what lies behind them.
import { colorDistance, lumaOf, type Rgb } from "../../../../shared/color.ts";
import { DEGREE } from "../../../../shared/math.ts";
import { ownShare, stampSides } from "../../../../shared/stamp.ts";
import type { Goal } from "../../goal/goal.ts";
import { colorAround, matchColor } from "../../placing/spawn.ts";
import type { Problem } from "../../problem.ts";
import type { LiveStamp } from "../../stamps/live-stamp.ts";
import type { Workspace } from "../../workspace.ts";
import { medianColor } from "../auto/background.ts";

/** A target is of one colour if nearly all of it is within this squared distance of its median. */
const PLAIN = 0.02;
/** Stamps within this many spacings count against sharing a swatch. */
const NEARBY = 2;

export function isPlain(goal: Goal): boolean {
  const median = medianColor(goal);
  let others = 0;
  for (let i = 0; i < goal.data.length; i += 4) {
    if (goal.data[i + 3] > 0.9 && colorDistance(goal.data, median, i) > PLAIN) others++;
  }
  return others < 0.02 * goal.area;
}

/** Stamps in their own colours stand on the target's. Those that take its colours need a ground that differs from them. */
export function backgroundOf({ goal, plan }: Problem): Rgb {
  const median = medianColor(goal);
  const takesColors = ownShare(plan.settings.color) < 1 && !plan.settings.palette?.length;
  if (takesColors) return lumaOf(median) > 0.3 && !isPlain(goal) ? [0.1, 0.1, 0.1] : [1, 1, 1];
  return goal.hasPicture && isPlain(goal) ? median : [1, 1, 1];
}

/** Finishes the stamp, and gives it the colour of the picture under it. A word has no colour of its own to keep. */
export function paint(space: Workspace, stamp: LiveStamp): void {
  const { goal, inks, plan, problem, limits } = space;
  space.finish.apply(stamp, goal);
  if (problem.primitives[stamp.primitive].word && plan.fitsOwnShare) stamp.colorMode = "tint";
  const { width, height } = stampSides(stamp, inks[stamp.primitive]);
  const turn = (stamp.angle + (width < height ? 90 : 0)) * DEGREE;
  const along = [-0.3, 0, 0.3].map((share) => share * Math.abs(width - height));
  const colors = along.map((by) =>
    colorAround(goal, stamp.x + by * Math.cos(turn), stamp.y + by * Math.sin(turn), 0.25 * Math.min(width, height)),
  );
  matchColor(
    stamp,
    [0, 1, 2].map((c) => (colors[0][c] + colors[1][c] + colors[2][c]) / 3) as Rgb,
    inks[stamp.primitive].color,
  );
  limits.applyToColor(stamp);
}

/** On a plain shape no swatch is nearer than another, so each stamp takes the one with least area around it and in all. */
export function mixPalette({ limits, spacing }: Workspace, stamps: readonly LiveStamp[], palette: Rgb[]): void {
  const cell = NEARBY * spacing;
  const near = new Map<string, { x: number; y: number; size: number; swatch: number }[]>();
  const totals = palette.map(() => 0);
  for (const stamp of stamps.toSorted((a, b) => b.size - a.size)) {
    const { x, y, size } = stamp;
    const keyOf = (k: number) =>
      `${Math.floor(x / cell) + (k % 3) - 1} ${Math.floor(y / cell) + Math.floor(k / 3) - 1}`;
    const costs = totals.map((total) => (0.05 * total) / size ** 2);
    for (let k = 0; k < 9; k++) {
      for (const other of near.get(keyOf(k)) ?? []) {
        costs[other.swatch] += ((size + other.size) / (1 + Math.hypot(other.x - x, other.y - y))) ** 3;
      }
    }
    const swatch = costs.indexOf(Math.min(...costs));
    totals[swatch] += size ** 2;
    near.set(keyOf(4), [...(near.get(keyOf(4)) ?? []), { x, y, size, swatch }]);
    stamp.color = palette[swatch];
    limits.applyToColor(stamp);
  }
}
