// What is done to a picture whose subject is known. Its mask is 0..1, at the picture's size.
import { LUMA, lumaOf, parseColor, parsePalette, type Rgb } from "../../../shared/color.ts";
import { clamp, sumOf } from "../../../shared/math.ts";
import type { FitOptions } from "../../../shared/options/fit.ts";
import type { Range } from "../../../shared/options/kinds.ts";
import { type Picture, withLongerSide } from "../../../shared/picture.ts";
import { blurPlane, channelOf, type Plane, resizePlane } from "../../pixels/planes.ts";
import { paperFor } from "../tones/tones.ts";

/** The background is blurred at this longer side, by so many of those pixels. */
const SOFT = { side: 96, blur: 1.3 };
/** What it keeps of its differences in lightness, and of its colour. */
const KEPT = { contrast: 0.35, chroma: 0.65 };
/** The outline is the subject within about this share of the picture's longer side from the background. */
const RIM = 0.012;
/** Lightnesses, in 0..1, that are this far apart no longer melt together. */
const APART = 0.17;
/** What a change of lightness costs, squared, where an outline that melts all the way round costs 1. */
const CHANGE_COST = 1.2;
/** The lightnesses to choose from. Ink on paper can only be quiet by being sparse. */
const TONES: Record<string, Range> = { any: [0.16, 0.92], inDarkInk: [0.72, 0.92], inLightInk: [0.08, 0.28] };
const TONE_STEP = 0.02;

/** A cut-out is its own subject's mask, so multiplying the two would thin its soft parts. */
export function cutOut(picture: Picture, subject: Plane): Picture {
  const data = new Uint8Array(picture.data);
  for (let i = 0; i < subject.data.length; i++)
    data[4 * i + 3] = Math.min(data[4 * i + 3], Math.round(255 * subject.data[i]));
  return { ...picture, data };
}

export function tonesFor({ palette = [], background = "auto" }: Pick<FitOptions, "palette" | "background">): Range {
  const inks = parsePalette(palette);
  if (inks.length !== 1) return TONES.any;
  return lumaOf(inks[0]) > lumaOf(parseColor(background) ?? paperFor(inks)) ? TONES.inLightInk : TONES.inDarkInk;
}

interface Quieted {
  picture: Picture;
  /** The background's mean lightness. */
  tone: number;
}

/** The background goes soft and dull, in a lightness within `tones` that the subject's outline does not have. */
export function quieted(picture: Picture, subject: Plane, tones: Range): Quieted {
  const { soft, mean } = backgroundOf(picture, subject);
  const tone = toneFor(rimLumasOf(picture, subject), mean, tones);
  const data = new Uint8Array(picture.data);
  const color: Rgb = [0, 0, 0];
  for (let i = 0; i < subject.data.length; i++) {
    const share = subject.data[i];
    for (let c = 0; c < 3; c++) color[c] = soft[c].data[i];
    const own = lumaOf(color);
    const lightness = tone + KEPT.contrast * (own - mean);
    for (let c = 0; c < 3; c++) {
      const quiet = 255 * clamp(lightness + KEPT.chroma * (color[c] - own), 0, 1);
      data[4 * i + c] = Math.round(share * data[4 * i + c] + (1 - share) * quiet);
    }
  }
  return { picture: { ...picture, data }, tone };
}

/** Its three channels in 0..1, blurred with nothing of the subject in them, and its mean lightness. */
function backgroundOf(picture: Picture, subject: Plane): { soft: Plane[]; mean: number } {
  const small = withLongerSide(picture, SOFT.side);
  const softened = (data: Float32Array) =>
    blurPlane(resizePlane({ ...subject, data }, small), SOFT.blur).data.map((value) => Math.max(0, value));
  const weights = subject.data.map((share, i) => ((1 - share) ** 2 * picture.data[4 * i + 3]) / 255);
  const cover = softened(weights);
  // Deep inside the subject there is no background to blur, and its mean stands in.
  const standIn = 1e-3;
  let mean = 0;
  const soft = LUMA.map((part, c) => {
    const sums = softened(channelOf(picture, c, 1 / 255).data.map((value, i) => value * weights[i]));
    const usual = sumOf(sums) / (sumOf(cover) + standIn);
    mean += part * usual;
    return resizePlane(
      { ...small, data: sums.map((sum, i) => (sum + standIn * usual) / (cover[i] + standIn)) },
      picture,
    );
  });
  return { soft, mean };
}

/** [256]: the share of the subject's outline that has each lightness. */
function rimLumasOf({ width, height, data }: Picture, subject: Plane): Float64Array {
  const around = blurPlane(subject, RIM * Math.max(width, height)).data;
  const counts = new Float64Array(256);
  for (let i = 0; i < around.length; i++) {
    const lightness = Math.round(lumaOf([data[4 * i], data[4 * i + 1], data[4 * i + 2]]));
    if (subject.data[i] > 0.9) counts[lightness] += Math.max(0, 1 - around[i]);
  }
  const total = counts.reduce((sum, count) => sum + count, 1e-9);
  return counts.map((count) => count / total);
}

function toneFor(outline: Float64Array, own: number, [darkest, lightest]: Range): number {
  const costOf = (tone: number) =>
    outline.reduce((sum, share, byte) => sum + share * Math.exp(-(((byte / 255 - tone) / APART) ** 2)), 0) +
    CHANGE_COST * (tone - own) ** 2;
  let best = lightest;
  for (let tone = darkest; tone < lightest; tone += TONE_STEP) if (costOf(tone) < costOf(best)) best = tone;
  return best;
}
