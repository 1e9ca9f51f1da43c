// Filters on single-channel float images.
import { LUMA } from "../../shared/color.ts";
import type { Picture, Size } from "../../shared/picture.ts";
import { nativeOr } from "../addons.ts";

/** [height × width], top row first. */
export interface Plane extends Size {
  data: Float32Array;
}

/** For each output sample, `span` weights on consecutive input samples, starting at `first`. */
interface Taps {
  span: number;
  first: Int32Array;
  weights: Float32Array;
}

/** Weights from a kernel over distances in input samples. They sum to 1, so edges keep their value. */
function tapsOf(from: number, to: number, radius: number, kernel: (distance: number) => number): Taps {
  const span = Math.min(from, Math.ceil(2 * radius) + 1);
  const taps = { span, first: new Int32Array(to), weights: new Float32Array(to * span) };
  for (let i = 0; i < to; i++) {
    const centre = ((i + 0.5) * from) / to - 0.5;
    const first = Math.max(0, Math.min(from - span, Math.ceil(centre - radius)));
    let total = 0;
    for (let k = 0; k < span; k++) {
      taps.weights[i * span + k] = kernel(Math.abs(first + k - centre));
      total += taps.weights[i * span + k];
    }
    for (let k = 0; k < span; k++) taps.weights[i * span + k] /= total;
    taps.first[i] = first;
  }
  return taps;
}

/** Filters each row and writes it as a column, so two calls filter both ways. Four rows share each weight. */
function filterAndTranspose({ width, height, data }: Plane, { span, first, weights }: Taps, out: Float32Array): Plane {
  const count = first.length;
  for (let y = 0; y < height; y += 4) {
    // Four rows are filtered at a time. Those past the end repeat the last row.
    const one = Math.min(1, height - 1 - y);
    const two = Math.min(2, height - 1 - y);
    const three = Math.min(3, height - 1 - y);
    const second = one * width;
    const third = two * width;
    const fourth = three * width;
    for (let x = 0; x < count; x++) {
      let a = 0;
      let b = 0;
      let c = 0;
      let d = 0;
      for (let k = x * span, end = k + span, at = y * width + first[x]; k < end; k++, at++) {
        const weight = weights[k];
        a += weight * data[at];
        b += weight * data[at + second];
        c += weight * data[at + third];
        d += weight * data[at + fourth];
      }
      const to = x * height + y;
      out[to] = a;
      out[to + one] = b;
      out[to + two] = c;
      out[to + three] = d;
    }
  }
  return { width: height, height: count, data: out };
}

/** Fresh memory takes longer to touch than to filter, so small planes share one buffer between their two passes. */
const between = new Float32Array(2 ** 18);

export function blankPlane({ width, height }: Size): Plane {
  return { width, height, data: new Float32Array(width * height) };
}

function filter(plane: Plane, into: Plane, across: Taps, down: Taps): Plane {
  const length = into.width * plane.height;
  const half = filterAndTranspose(plane, across, length <= between.length ? between : new Float32Array(length));
  return filterAndTranspose(half, down, into.data);
}

function catmullRom(x: number): number {
  return x < 1 ? (1.5 * x - 2.5) * x * x + 1 : x < 2 ? ((2.5 - 0.5 * x) * x - 4) * x + 2 : 0;
}

/** Resizes with a cubic filter, which may overshoot the input's range a little. */
export function resizePlane(plane: Plane, size: Size): Plane {
  if (size.width === plane.width && size.height === plane.height) return plane;
  const resized = blankPlane(size);
  writeResized(plane, resized);
  return resized;
}

export const writeResized = nativeOr("writeResized", (plane: Plane, into: Plane) => {
  filter(plane, into, cubicTaps(plane.width, into.width), cubicTaps(plane.height, into.height));
});

/** The same filter for input that has been averaged in blocks of `block` samples. */
function inBlocks({ span, first, weights }: Taps, from: number, block: number): Taps {
  const blocks = Math.ceil(from / block);
  const wide = Math.min(blocks, Math.ceil(span / block) + 1);
  const starts = first.map((start) => Math.min(blocks - wide, Math.floor(start / block)));
  const sums = new Float32Array(first.length * wide);
  for (let i = 0; i < first.length; i++) {
    for (let k = 0; k < span; k++)
      sums[i * wide + Math.floor((first[i] + k) / block) - starts[i]] += weights[i * span + k];
  }
  return { span: wide, first: starts, weights: sums };
}

function cubicTaps(from: number, to: number, block = 1): Taps {
  const step = Math.max(1, from / to);
  const exact = tapsOf(from, to, 2 * step, (distance) => catmullRom(distance / step));
  return block === 1 ? exact : inBlocks(exact, from, block);
}

/** Blocks of pixels are first averaged, as long as this many of them remain to an output pixel. That hardly shows. */
const OVERSAMPLING = 3;

/** A picture's alpha, or a colour premultiplied by it, in 0..255 and resized as by `resizePlane`. */
export function resizeChannel({ width, height, data }: Picture, channel: number, size: Size): Plane {
  const block = Math.max(1, Math.floor(Math.min(width / size.width, height / size.height) / OVERSAMPLING));
  const columns = Math.ceil(width / block);
  const rows = Math.ceil(height / block);
  const same = width === size.width && height === size.height;
  const means = new Float32Array(columns * rows);
  const sums = new Int32Array(width);
  for (let row = 0; row < rows; row++) {
    const lines = Math.min(block, height - row * block);
    sums.fill(0);
    for (let line = 0, at = row * block * width * 4; line < lines; line++) {
      if (channel === 3) for (let x = 0; x < width; x++, at += 4) sums[x] += data[at + 3];
      else for (let x = 0; x < width; x++, at += 4) sums[x] += data[at + channel] * data[at + 3];
    }
    const scale = 1 / (channel === 3 ? lines : 255 * lines);
    for (let x = 0, to = row * columns; x < width; to++) {
      const count = Math.min(block, width - x);
      let sum = 0;
      for (let k = 0; k < count; k++) sum += sums[x++];
      means[to] = (sum * scale) / count;
    }
  }
  const plane = { width: columns, height: rows, data: means };
  if (same) return plane;
  return filter(plane, blankPlane(size), cubicTaps(width, size.width, block), cubicTaps(height, size.height, block));
}

export const writeResizedAlpha = nativeOr("writeResizedAlpha", (picture: Picture, into: Plane) => {
  into.data.set(resizeChannel(picture, 3, into).data);
});

function smooth(plane: Plane, into: Plane, radius: number, kernel: (distance: number) => number): Plane {
  const [across, down] = [plane.width, plane.height].map((side) => tapsOf(side, side, radius, kernel));
  return filter(plane, into, across, down);
}

/** Gaussian blur; `sigma` is in pixels. */
export function blurPlane(plane: Plane, sigma: number): Plane {
  if (sigma <= 0) return plane;
  const blurred = blankPlane(plane);
  writeBlurred(plane, sigma, blurred);
  return blurred;
}

export const writeBlurred = nativeOr("writeBlurred", (plane: Plane, sigma: number, into: Plane) => {
  smooth(plane, into, Math.ceil(3 * sigma), (distance) => Math.exp(-0.5 * (distance / sigma) ** 2));
});

/** The mean over a square of 2 × radius + 1 pixels a side. */
export function boxPlane(plane: Plane, radius: number): Plane {
  return smooth(plane, blankPlane(plane), radius, (distance) => (distance <= radius ? 1 : 0));
}

/** One channel of an image with four, times `scale`. */
export function channelOf(image: Size & { data: Uint8Array | Float32Array }, channel: number, scale = 1): Plane {
  const { width, height } = image;
  const data = new Float32Array(width * height);
  for (let i = 0; i < data.length; i++) data[i] = image.data[i * 4 + channel] * scale;
  return { width, height, data };
}

/** The luma of an image with four channels in 0..1. */
export function lumaPlane({ width, height, data }: Size & { data: Float32Array }): Plane {
  const lumas = new Float32Array(width * height);
  for (let i = 0; i < lumas.length; i++)
    lumas[i] = LUMA[0] * data[4 * i] + LUMA[1] * data[4 * i + 1] + LUMA[2] * data[4 * i + 2];
  return { width, height, data: lumas };
}
