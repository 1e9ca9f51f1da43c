// How many stamps go where, and how large they are there.
import type { Rgb } from "../../../../shared/color.ts";
import { clamp } from "../../../../shared/math.ts";
import type { Range } from "../../../../shared/options/kinds.ts";
import { blurPlane, channelOf, lumaPlane, type Plane } from "../../../pixels/planes.ts";
import { Separation } from "../../../prepare/tones/separation.ts";
import type { Goal } from "../../goal/goal.ts";

/** What a region's stamps can do. Areas are a typical capsule's, in pixels. */
export interface Medium {
  count: number;
  areas: Range;
  /** The share of a capsule that is ink. */
  fill: number;
  /** The share of the darkest parts that capsules cover. */
  peak: number;
  /** Whether the tones are to be reached as they are, and not scaled to the peak. */
  isLiteral: boolean;
}

/** Each is [height × width]. */
export interface Density {
  /** Stamps to a pixel. */
  stamps: Float32Array;
  /** A typical capsule's area there. */
  areas: Float32Array;
}

/** Less ink than this is bare paper, or stray stamps would litter it. */
const TOE = 0.04;
/** Edges gain this share of their difference from a blur over so many spacings. */
const SHARPENING = { amount: 0.7, reach: 0.9 };
/** Stamps have this many times less area where the detail map is white, and along the strongest edges. */
const FINER = { detail: 3, edges: 2.4 };
/** A difference from the blur that counts as the strongest edge. */
const EDGE = 0.12;
/** The tone along the outline of a cut-out, which would be lost wherever it is light. */
const OUTLINE = 0.3;
/** With too little ink, tones go up to this part of the way to their squares. That makes up this share of the lack, and a lower peak the rest. */
const THINNING = { most: 0.75, share: 0.55 };
/**
 * Capsules that hold little ink, as words do, can show few tones. Between the fills `none` and `full`, they come to show only
 * those `from` one `to` another, and their sizes vary less, so that all can be read. What is darker still on a face gets
 * this much more ink, or its eyes would be lost.
 */
const SPARSE = { none: 0.85, full: 0.45, from: 0.05, to: 0.85, evenness: 0.15, accent: 1 };
/** With too much ink, the middle tones darken by up to this much. Then the darkest parts take up to so many times their own. */
const SURPLUS = { middle: 0.6, darkest: 8 };
/** A stamp's area goes as the root of the tone, down to this tone. */
const LIGHTEST = 0.2;
/** The scale is solved for on about this many pixels. */
const SOLVED_PIXELS = 10_000;

export interface Tones {
  /** [height × width]: the share that ink would cover, were it solid. */
  ink: Float32Array;
  /** [height × width]: 1 where fidelity counts most. */
  detail: Float32Array;
  /** [height × width]: what the stamps' areas are divided by. */
  fineness: Float32Array;
}

/** `spacing` is the mean distance between stamps, in pixels. */
export function tonesOf(goal: Goal, inks: Rgb[], paper: Rgb, spacing: number, sharpens: boolean): Tones {
  const plain = inkOf(goal, inks, paper);
  const sigma = SHARPENING.reach * spacing;
  const blurred = sharpens ? blurPlane(plain, sigma).data : undefined;
  const busy = edgesOf(lumaPlane(goal), sigma);
  const outline = goal.confined && sharpens ? outlineOf(goal, sigma) : undefined;
  // A face that is large enough for stamps in its own colours still needs all the help that it can get in ink.
  const strongest = goal.detail?.data.reduce((most, value) => Math.max(most, value), 0) || 1;
  const ink = plain.data;
  const [detail, fineness] = [new Float32Array(ink.length), new Float32Array(ink.length)];
  for (let i = 0; i < ink.length; i++) {
    if (blurred) ink[i] = clamp((ink[i] + SHARPENING.amount * (ink[i] - blurred[i]) - TOE) / (1 - TOE), 0, 1);
    if (outline) ink[i] = Math.max(ink[i], OUTLINE * outline[i]);
    detail[i] = goal.detailAt(i) / strongest;
    fineness[i] = (1 + (FINER.detail - 1) * detail[i]) * (1 + (FINER.edges - 1) * Math.min(1, busy[i] / EDGE));
  }
  return { ink, detail, fineness };
}

/** A shape with no ink anywhere, such as a white logo on nothing, is there to be filled. */
function inkOf(goal: Goal, inks: Rgb[], paper: Rgb): Plane {
  const separation = new Separation([paper, ...inks]);
  const shares = new Float32Array(separation.inks.length);
  const data = new Float32Array(goal.width * goal.height);
  let most = 0;
  for (let i = 0; i < data.length; i++) {
    separation.mix(goal.data, 4 * i, shares);
    data[i] = (1 - shares[0]) * goal.coverageAt(i);
    most = Math.max(most, data[i]);
  }
  if (most <= TOE && goal.confined) for (let i = 0; i < data.length; i++) data[i] = goal.coverageAt(i);
  return { width: goal.width, height: goal.height, data };
}

/** How far a plane differs from its blur, near each pixel. */
function edgesOf(plane: Plane, sigma: number): Float32Array {
  const blurred = blurPlane(plane, sigma).data;
  for (let i = 0; i < blurred.length; i++) blurred[i] = Math.abs(plane.data[i] - blurred[i]);
  return blurPlane({ ...plane, data: blurred }, sigma / 2).data;
}

/** 0..1, and highest just inside the edge of the goal's coverage. */
function outlineOf(goal: Goal, sigma: number): Float32Array {
  const plane = channelOf(goal, 3);
  const blurred = blurPlane(plane, sigma / 2).data;
  return plane.data.map((coverage, i) => clamp(3 * (coverage - blurred[i]), 0, 1));
}

/** Spends exactly the medium's count on `pixels`. Sizes are scaled to suit it; where their limits forbid that, tones are. */
export function densityOf({ ink, detail, fineness }: Tones, pixels: Int32Array, medium: Medium): Density {
  const { count, fill, peak, isLiteral } = medium;
  const [least, most] = medium.areas;
  const sparseness = clamp((SPARSE.none - fill) / (SPARSE.none - SPARSE.full), 0, 1);
  const [from, to] = isLiteral ? [0, fill * peak] : [sparseness * SPARSE.from, 1 - sparseness * (1 - SPARSE.to)];
  const tones = new Float32Array(pixels.length);
  const relative = new Float32Array(pixels.length);
  for (let k = 0; k < pixels.length; k++) {
    // Even blank paper must take its stamps.
    const i = pixels[k];
    const tone = clamp((ink[i] - from) / (to - from), 0, 1);
    const accent = isLiteral
      ? 0
      : sparseness * SPARSE.accent * detail[i] * Math.max(0, (ink[i] - to) / (1 - to + 1e-6));
    tones[k] = 1e-5 + tone + accent;
    const area = Math.sqrt(Math.max(LIGHTEST, tone)) / fineness[i];
    relative[k] = sparseness > 0 ? area ** (1 - sparseness * SPARSE.evenness) : area;
  }
  const stride = Math.ceil(pixels.length / SOLVED_PIXELS) | 1;
  const needed = (scale: number, curve: (tone: number) => number) => {
    let sum = 0;
    for (let k = 0; k < tones.length; k += stride) sum += curve(tones[k]) / clamp(scale * relative[k], least, most);
    return (peak * sum * tones.length) / Math.ceil(tones.length / stride);
  };
  const scale = Math.exp(solve((log) => needed(Math.exp(log), (tone) => tone) > count, -10, 20));
  const curve = curveFor(count, (tried) => needed(scale, tried), isLiteral);

  const density = { stamps: new Float32Array(ink.length), areas: new Float32Array(ink.length) };
  let total = 0;
  for (let k = 0; k < pixels.length; k++) {
    const area = clamp(scale * relative[k], least, most);
    density.areas[pixels[k]] = area;
    density.stamps[pixels[k]] = curve(tones[k]) / area;
    total += density.stamps[pixels[k]];
  }
  for (let k = 0; k < pixels.length; k++) density.stamps[pixels[k]] *= count / total;
  return density;
}

type Curve = (tone: number) => number;

/** With too little ink the middle tones lighten, so the darks keep their strength. */
function curveFor(count: number, needed: (curve: Curve) => number, isLiteral: boolean): Curve {
  const plain = needed((tone) => tone);
  if (plain < 0.99 * count) {
    const darkest: Curve = (tone) => Math.min(1, tone * tone * tone) ** 2;
    const middle: Curve = (tone) => tone * Math.max(0, 1 - tone);
    const room = needed(middle) + 1e-9;
    const lift = Math.min(SURPLUS.middle, (count - plain) / room);
    const rest = Math.min(SURPLUS.darkest, (count - plain - lift * room) / (needed(darkest) + 1e-9));
    return (tone) => tone + lift * middle(tone) + rest * darkest(tone);
  }
  if (isLiteral || plain < 1.01 * count) return (tone) => tone;
  const thinned = count * (plain / count) ** (1 - THINNING.share);
  const part = Math.min(THINNING.most, (plain - thinned) / (plain - needed((tone) => tone * tone) + 1e-9));
  return (tone) => tone * (1 - part + part * tone);
}

/** By bisection: where `isBelow` stops being true, or the nearer end. */
function solve(isBelow: (value: number) => boolean, from: number, to: number): number {
  let [low, high] = [from, to];
  while (high - low > 0.004) {
    const middle = (low + high) / 2;
    if (isBelow(middle)) low = middle;
    else high = middle;
  }
  return (low + high) / 2;
}
