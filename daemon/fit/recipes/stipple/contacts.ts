// Keeps capsules off each other.

import { clamp } from "../../../../shared/math.ts";
import { sortedPart } from "../../../pixels/sorted-part.ts";
import type { Particle } from "./particle.ts";

/** Where all stamps crowd onto a speck, each lists only so many of about its size, or the pairs would fill the memory. */
const MOST_PEERS = 200;

/** [pairs × 2]: the indices of the particles whose bounding circles meet, once those are `slack` times as large. */
export function neighboursOf(particles: readonly Particle[], slack: number): number[] {
  const pairs: number[] = [];
  if (particles.length < 2) return pairs;
  const extents = new Float32Array(particles.map(({ extent }) => slack * extent));
  const middle = extents.length >> 1;
  const side = Math.max(1, 2 * sortedPart(extents, middle, middle + 1)[0]);
  const binOf = (at: number) => clamp(Math.floor(at / side), 0, 4095);
  const columns = 1 + binOf(particles.reduce((most, { x }) => Math.max(most, x), 0));
  const rows = 1 + binOf(particles.reduce((most, { y }) => Math.max(most, y), 0));
  // Each bin is a list: its first particle, and by particle the next.
  const firsts = new Int32Array(columns * rows).fill(-1);
  const nexts = new Int32Array(particles.length);
  for (let i = 0; i < particles.length; i++) {
    const bin = binOf(particles[i].y) * columns + binOf(particles[i].x);
    nexts[i] = firsts[bin];
    firsts[bin] = i;
  }
  for (let i = 0; i < particles.length; i++) {
    const { x, y } = particles[i];
    // The larger of two finds the pair.
    const reach = 2 * extents[i];
    let peers = 0;
    const left = binOf(x - reach);
    const right = Math.min(columns - 1, binOf(x + reach));
    for (let row = binOf(y - reach), last = Math.min(rows - 1, binOf(y + reach)); row <= last; row++) {
      for (let bin = row * columns + left; bin <= row * columns + right; bin++) {
        for (let j = firsts[bin]; j >= 0 && peers < MOST_PEERS; j = nexts[j]) {
          if (extents[j] > extents[i] || (extents[j] === extents[i] && j >= i)) continue;
          const dx = particles[j].x - x;
          const dy = particles[j].y - y;
          if (dx * dx + dy * dy >= (extents[i] + extents[j]) ** 2) continue;
          pairs.push(i, j);
          if (2 * extents[j] > extents[i]) peers++;
        }
      }
    }
  }
  return pairs;
}

/** The shortest way from the first one's segment to the second one's. It is good until the next call. */
function gapBetween(a: Particle, b: Particle): Readonly<typeof GAP> {
  const dx = b.x - a.x;
  const dy = b.y - a.y;
  const cos = a.alongX * b.alongX + a.alongY * b.alongY;
  const onA = dx * a.alongX + dy * a.alongY;
  const onB = dx * b.alongX + dy * b.alongY;
  const first = clamp(cos * cos < 0.9999 ? (onA - cos * onB) / (1 - cos * cos) : onA / 2, -a.half, a.half);
  const t = clamp(first * cos - onB, -b.half, b.half);
  const s = clamp(t * cos + onA, -a.half, a.half);
  GAP.x = dx + t * b.alongX - s * a.alongX;
  GAP.y = dy + t * b.alongY - s * a.alongY;
  GAP.length = Math.sqrt(GAP.x ** 2 + GAP.y ** 2);
  // Segments that cross part along the line between their middles.
  const length = GAP.length > 1e-6 ? GAP.length : Math.hypot(dx + 1e-6, dy);
  GAP.x = (GAP.length > 1e-6 ? GAP.x : dx + 1e-6) / length;
  GAP.y = (GAP.length > 1e-6 ? GAP.y : dy) / length;
  return GAP;
}

/** A unit vector, and a length in pixels. They start as −0 for the reason that a Particle's fields do. */
const GAP = { x: -0, y: -0, length: -0 };

/** One sweep. */
export function pushApart(
  particles: readonly Particle[],
  pairs: readonly number[],
  allows: Parameters<Particle["move"]>[2],
): void {
  for (let k = 0; k < pairs.length; k += 2) {
    const a = particles[pairs[k]];
    const b = particles[pairs[k + 1]];
    if (a.isFrozen && b.isFrozen) continue;
    const { x, y, length } = gapBetween(a, b);
    const wanted = Math.max(a.firmRadius + b.firmRadius, 2 * Math.min(a.evenRadius, b.evenRadius));
    const depth = Math.min(wanted - length, Math.min(a.radius, b.radius));
    if (depth <= 0) continue;
    if (!a.isFrozen) a.move((-depth * x) / 2, (-depth * y) / 2, allows);
    if (!b.isFrozen) b.move((depth * x) / 2, (depth * y) / 2, allows);
  }
}

/** By particle: the factor by which it would have to shrink, were its neighbours to do the same. */
export function roomOf(particles: readonly Particle[], pairs: readonly number[]) {
  const room = new Float32Array(particles.length).fill(1);
  for (let k = 0; k < pairs.length; k += 2) {
    const [i, j] = [pairs[k], pairs[k + 1]];
    const { x, y, length } = gapBetween(particles[i], particles[j]);
    const free = length - particles[i].firmRadius - particles[j].firmRadius;
    const factor = 1 + free / (growthOf(particles[i], x, y) + growthOf(particles[j], x, y) + 1e-9);
    room[i] = Math.min(room[i], factor);
    room[j] = Math.min(room[j], factor);
  }
  return room;
}

/** How far it reaches along a unit vector, and so how fast a gap that way closes as it grows. */
function growthOf({ half, firmRadius, alongX, alongY, isFrozen }: Particle, x: number, y: number) {
  return isFrozen ? 0 : firmRadius + half * Math.abs(x * alongX + y * alongY);
}
