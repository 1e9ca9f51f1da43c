// A primitive's relief: its shading around middle grey, which the `shade` colour mode adds to a colour.
// docs/scene-format.md fixes these constants, since stored scenes are drawn with them.
import { crc32 } from "node:zlib";
import type { Picture } from "../../shared/picture.ts";
import type { Relief } from "../../shared/scene.ts";
import { nativeOr } from "../addons.ts";

/** Every relief has about this mean absolute deviation, unless that takes more than this gain. */
const CONTRAST = 0.13;
const MOST_GAIN = 5;

/** How far below middle grey a soft relief goes. */
const SOFT_DEPTH = 0.15;

const WHITE = 4 * 255;

interface Reliefs {
  /** A program may change a primitive's pixels between two drawings, which this shows. */
  checksum: number;
  full?: Picture;
  soft?: Picture;
}

const made = new WeakMap<Uint8Array, Reliefs>();

/** It has the picture's own alpha. The result is shared, so do not change it. */
export function reliefOf(picture: Picture, kind?: Relief): Picture {
  return reliefsOf([picture], kind)[0];
}

/** The same for many, which share the threads. */
export function reliefsOf(pictures: Picture[], kind?: Relief): Picture[] {
  const known = pictures.map(({ data }) => {
    const checksum = crc32(data);
    if (made.get(data)?.checksum !== checksum) made.set(data, { checksum });
    return made.get(data) as Reliefs;
  });
  const complete = (key: "full" | "soft", sources: Picture[], draw: typeof drawReliefs) => {
    const missing = [...known.keys()].filter((k) => !known[k][key]);
    const from = missing.map((k) => sources[k]);
    const blanks = from.map(({ width, height, data }) => ({ width, height, data: new Uint8Array(data.length) }));
    draw(from, blanks);
    for (const [n, k] of missing.entries()) known[k][key] = blanks[n];
    return known.map((reliefs) => reliefs[key] as Picture);
  };
  const full = complete("full", pictures, drawReliefs);
  return kind ? complete("soft", full, softenReliefs) : full;
}

export const drawReliefs = nativeOr("drawReliefs", (pictures: Picture[], into: Picture[]) => {
  for (const [k, { data }] of pictures.entries()) drawRelief(data, into[k].data);
});

export const softenReliefs = nativeOr("softenReliefs", (reliefs: Picture[], into: Picture[]) => {
  for (const [k, { data }] of reliefs.entries()) softenRelief(data, into[k].data);
});

/** In thousandths of a level. Whole numbers round the same way on every machine. */
function lumaAt(data: Uint8Array, at: number): number {
  return 299 * data[at] + 587 * data[at + 1] + 114 * data[at + 2];
}

/** A flower's black heart would be a spot on skin. This keeps the lights, and lets no dark go deep. */
function softenRelief(data: Uint8Array, soft: Uint8Array): void {
  const deepest = 255 * SOFT_DEPTH;
  const curve = Uint8ClampedArray.from({ length: 256 }, (_, k) =>
    k < 128 ? 128 - deepest * Math.tanh((128 - k) / deepest) : k,
  );
  for (let i = 0; i < soft.length; i += 4) {
    soft[i] = soft[i + 1] = soft[i + 2] = curve[Math.round(lumaAt(data, i) / 1000)];
    soft[i + 3] = data[i + 3];
  }
}

/** It keeps a quarter of the differences in hue. */
function drawRelief(data: Uint8Array, relief: Uint8Array): void {
  // [pixels × RGB], in quarters of a level.
  const values = new Int16Array((3 * data.length) / 4);
  const means = new Float64Array(3);
  let total = 1e-9;
  for (let i = 0, at = 0; i < data.length; i += 4, at += 3) {
    const alpha = data[i + 3];
    if (alpha === 0) continue;
    const grey = Math.round((3 * lumaAt(data, i)) / 1000);
    for (let c = 0; c < 3; c++) {
      values[at + c] = grey + data[i + c];
      means[c] += alpha * values[at + c];
    }
    total += alpha;
  }
  const middles = Int32Array.from(means, (sum) => Math.round(sum / total));
  let deviation = 1e-9;
  for (let i = 3, at = 0; i < data.length; i += 4, at += 3) {
    for (let c = 0; c < 3; c++) deviation += data[i] * Math.abs(values[at + c] - middles[c]);
  }
  const gain = Math.min(MOST_GAIN, (CONTRAST * 3 * WHITE * total) / deviation);
  const level = (k: number) => 128 + 127.5 * Math.tanh((2 * gain * (k - WHITE)) / WHITE);
  const curve = Uint8Array.from({ length: 2 * WHITE + 1 }, (_, k) => level(k));

  relief.fill(128);
  for (let i = 0, at = 0; i < data.length; i += 4, at += 3) {
    relief[i + 3] = data[i + 3];
    if (data[i + 3] > 0) for (let c = 0; c < 3; c++) relief[i + c] = curve[values[at + c] - middles[c] + WHITE];
  }
}
