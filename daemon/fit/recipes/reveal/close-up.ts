// From afar, eyes and lips are a blur, and the small stamps that would draw them seem worthless. So some stamps are kept
// back, and the last steps work only where the detail map is bright, from nearer.
import { clamp } from "../../../../shared/math.ts";
import { pixelsAbove } from "../../goal/pixels.ts";
import { Focus } from "../../stamps/focus.ts";
import type { LiveStamp } from "../../stamps/live-stamp.ts";
import type { Workspace } from "../../workspace.ts";

export const CLOSE_UP = {
  /** Its share of the steps. A run of fewer steps than `fewestSteps` has none. */
  share: 0.33,
  fewestSteps: 10,
  /** It works where the detail map is over this, from so many times nearer. */
  detail: 0.4,
  times: 3,
  stepScale: 0.45,
  /** New stamps go where the map has this share of its highest value. Their spacing is at least this share of the others'. */
  sites: 0.65,
  leastScale: 0.25,
  /** The most of a region's stamps that are kept for it, and the fewest pixels of eyes and lips to each. */
  reserve: 0.2,
  pixelsPerStamp: 6,
  /** The least size of a stamp, in spacings. */
  finest: 0.2,
};

/** The indices of the pixels that a close-up works on. There is none to take if this is empty. */
export function closeUpPixels({ goal }: Workspace): Int32Array {
  return goal.hasPicture && goal.detail ? pixelsAbove(goal.detail.data, CLOSE_UP.detail) : new Int32Array();
}

/** By region: how many of the stamps that are still to be grown wait for the close-up. */
export function closeUpReserves(space: Workspace, pixels: Int32Array): number[] {
  const { goal, groups } = space;
  const areas = goal.areas.map(() => 0);
  for (let k = 0; k < pixels.length; k++) {
    const label = goal.labels?.[pixels[k]] ?? 0;
    if (label >= 0) areas[label] += goal.featureAt(pixels[k]);
  }
  return groups.map(({ count }, region) => {
    const wanted = Math.min(CLOSE_UP.reserve * count, areas[goal.labelOf(region)] / CLOSE_UP.pixelsPerStamp);
    return Math.floor(Math.min(wanted, count - space.stampsOf(region).length));
  });
}

/** From afar, an earlier close-up's stamps would seem worthless and be taken away. So they rest until the next. */
export function sparingFeatures({ goal, stamps }: Workspace, outer: Focus): Focus {
  const fine = stamps.filter(({ role, x, y }) => !role && goal.featureAt(goal.pixelAt(x, y)) > 0.5);
  return new Focus(outer.active, new Set([...outer.resting, ...fine]));
}

/** The part of the `outer` focus that the close-up works on. */
export function closeUpFocus(
  { goal, stamps, count, spacing }: Workspace,
  outer: Focus,
  distance: number,
  pixels: Int32Array,
): Focus {
  const sites = new Uint8Array(goal.width * goal.height);
  const detail = goal.detail?.data ?? new Float32Array();
  let finest = pixels[0];
  for (let k = 1; k < pixels.length; k++) if (detail[pixels[k]] > detail[finest]) finest = pixels[k];
  const places = pixelsAbove(detail, CLOSE_UP.sites * detail[finest]);
  const { active } = outer;
  for (let k = 0; k < places.length; k++) sites[places[k]] = active ? active[places[k]] : 1;
  const isNear = ({ x, y }: LiveStamp) => {
    const pixel = goal.pixelAt(x, y);
    return goal.detailAt(pixel) > CLOSE_UP.detail && (outer.active?.[pixel] ?? 1);
  };
  const resting = stamps.filter((stamp) => outer.freezes(stamp) || !isNear(stamp));
  const scale = clamp(Math.sqrt(places.length / (CLOSE_UP.reserve * count)) / spacing, CLOSE_UP.leastScale, 1);
  const centre = { x: finest % goal.width, y: Math.floor(finest / goal.width) };
  return new Focus(sites, new Set(resting), { distance, scale, centre });
}
