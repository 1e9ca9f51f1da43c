// Where the centres of each region's stamps may lie.

import { nativeOr } from "../../addons.ts";
import { blankPlane, type Plane } from "../../pixels/planes.ts";
import type { Target } from "../../render/backend/backend.ts";

/** Labels of pixels that take no stamps: outside the goal, and outside the mask of an addition. */
export const OUTSIDE = -1;
const FENCED = -2;

/** A translucent pixel is inside, unless one within so many pixels has twice its coverage: then it is on an edge. */
const EDGE_REACH = 3;

/** `masks` are front to back, and the front one wins. `areas` are by region, and count the fenced pixels too. */
export function labelRegions(goal: Target, masks: Plane[], fence?: Plane) {
  const areas = new Array<number>(Math.max(1, masks.length)).fill(0);
  const openAreas = [...areas];
  const labels = new Int8Array(goal.width * goal.height).map((_, pixel) => {
    if (!isInside(goal, pixel)) return OUTSIDE;
    let label = 0;
    for (let region = 1; region < masks.length && masks[label].data[pixel] < 0.5; region++) {
      if (masks[region].data[pixel] > masks[label].data[pixel]) label = region;
    }
    areas[label] += goal.data[4 * pixel + 3];
    if (fence && fence.data[pixel] < 0.5) return FENCED;
    openAreas[label] += goal.data[4 * pixel + 3];
    return label;
  });
  return { labels, areas, openAreas };
}

function isInside({ width, height, data }: Target, pixel: number): boolean {
  const coverage = data[4 * pixel + 3];
  if (coverage === 0 || coverage >= 0.5) return coverage > 0;
  const x = pixel % width;
  const y = Math.floor(pixel / width);
  for (let row = Math.max(0, y - EDGE_REACH); row <= Math.min(height - 1, y + EDGE_REACH); row++) {
    for (let column = Math.max(0, x - EDGE_REACH); column <= Math.min(width - 1, x + EDGE_REACH); column++) {
      if (data[4 * (row * width + column) + 3] > 2 * coverage) return false;
    }
  }
  return true;
}

const EARLIER_NEIGHBOURS = [
  [-1, 0],
  [-1, -1],
  [0, -1],
  [1, -1],
];

/** [height × width]: pixels to the nearest border with another region or a fence. A chamfer distance, in two sweeps. */
export function clearanceOf(labels: Int8Array, width: number, height: number): Float32Array {
  const clearance = blankPlane({ width, height });
  writeClearance(labels, OUTSIDE, clearance);
  return clearance.data;
}

export const writeClearance = nativeOr("writeClearance", (labels: Int8Array, outside: number, into: Plane) => {
  const { width, height, data: distance } = into;
  distance.fill(width + height);
  for (const direction of [1, -1]) {
    for (let n = 0; n < labels.length; n++) {
      const i = direction > 0 ? n : labels.length - 1 - n;
      for (const [dx, dy] of EARLIER_NEIGHBOURS) {
        const x = (i % width) + direction * dx;
        const other = i + direction * (dy * width + dx);
        if (x < 0 || x >= width || other < 0 || other >= labels.length) continue;
        const border = labels[other] !== labels[i] && labels[other] !== outside && labels[i] !== outside;
        distance[i] = Math.min(distance[i], border ? 0.5 : distance[other] + (dx && dy ? Math.SQRT2 : 1));
      }
    }
  }
});
