// What matters in a portrait: where a face needs fine stamps, and where it needs calm ones.
import { lumaOf, type Rgb } from "../../shared/color.ts";
import { clamp, DEGREE, medianOf } from "../../shared/math.ts";
import type { Picture, Size } from "../../shared/picture.ts";
import type { Face } from "../networks/faces/finder.ts";
import { blankPlane, type Plane } from "../pixels/planes.ts";
import { type Complexion, type Ellipse, paintEllipse } from "./ellipse.ts";

/** Both are 0..1, at the picture's size. */
export interface Portrait {
  /** 1 on eyes and lips, less on brows and nose, and least on the rest of the head. */
  detail: Plane;
  /** 1 on the face, and on what has its colour nearby. */
  skin: Plane;
}

/** An ellipse in a face's own frame, in face sizes. */
type Oval = Omit<Ellipse, "cos" | "sin">;

/** A face that is fewer stamps high than the first needs all the help there is. From the second on it gets the least. */
const HEIGHTS = { small: 7, large: 22 };
const LEAST_HELP = 0.15;

/** Around the face's centre. Skin is sought as far as the neck and the shoulders. */
const HEAD = { x: 0, y: -0.04, across: 0.42, down: 0.48, reach: 1.7, strength: 1 };
const INNER_FACE = { x: 0, y: -0.04, across: 0.3, down: 0.42, reach: 1.35, strength: 1 };
const HEAD_AND_NECK = { x: 0, y: 0.15, across: 0.48, down: 0.85, reach: 1.3, strength: 1 };
const SHOULDERS = { x: 0, y: 1.15, across: 0.9, down: 0.35, reach: 1.3, strength: 1 };

/** Around their landmarks. A brow's is the eye's, and it lies a little further out. */
const EYE = { x: 0, y: 0, across: 0.125, down: 0.07, reach: 1.5, strength: 1 };
const BROW = { x: 0, y: -0.11, across: 0.14, down: 0.05, reach: 1.6, strength: 0.7 };
const BROWS_APART = 1.1;
const NOSTRILS = { x: 0, y: 0.03, across: 0.11, down: 0.06, reach: 1.6, strength: 0.7 };
const LIPS = { x: 0, y: 0, across: 0.18, down: 0.085, reach: 1.5, strength: 1 };

/** Skin has about the cheeks' shares of red and blue, and at least this part of their luma. */
const SKIN = { closest: 0.045, farthest: 0.09, darkest: 0.25 };
/** Where its colour is sampled: around the centre, clear of the eyes and the mouth. */
const CHEEKS = [-0.22, 0.05, 0.22, 0.05, 0, -0.05, 0, -0.32, -0.15, 0.02, 0.15, 0.02, 0, -0.2];

/**
 * `spacing` is the mean distance between stamps, in the picture's pixels, and `mostHelp` the detail of a small head.
 * Undefined if there are no faces.
 */
export function portraitOf(
  faces: readonly Face[],
  picture: Picture,
  spacing: number,
  mostHelp = 1,
): Portrait | undefined {
  if (faces.length === 0) return undefined;
  const detail = blankPlane(picture);
  const skin = blankPlane(picture);
  for (const face of faces) {
    const largeness = Math.log(face.size / (HEIGHTS.small * spacing)) / Math.log(HEIGHTS.large / HEIGHTS.small);
    const help = mostHelp + (LEAST_HELP - mostHelp) * clamp(largeness, 0, 1);
    for (const oval of [{ ...HEAD, strength: help }, ...featuresOf(face)]) paint(detail, face, oval);
    paint(skin, face, INNER_FACE);
    const complexion = complexionOf(face, picture);
    for (const oval of [HEAD_AND_NECK, SHOULDERS]) paint(skin, face, oval, complexion);
  }
  return { detail, skin };
}

/** 1 on each face, and 0 beyond its head. */
export function headsOf(faces: readonly Face[], size: Size): Plane {
  const heads = blankPlane(size);
  for (const face of faces) paint(heads, face, HEAD);
  return heads;
}

function featuresOf(face: Face): Oval[] {
  const cos = Math.cos(face.angle * DEGREE) / face.size;
  const sin = Math.sin(face.angle * DEGREE) / face.size;
  const [left, right, nose, mouth] = [0, 2, 4, 6].map((k) => {
    const dx = face.landmarks[k] - face.x;
    const dy = face.landmarks[k + 1] - face.y;
    return { x: cos * dx + sin * dy, y: cos * dy - sin * dx };
  });
  const at = ({ x, y }: { x: number; y: number }, oval: Oval) => ({ ...oval, x: x + oval.x, y: y + oval.y });
  const brows = [left, right].map(({ x, y }) => at({ x: BROWS_APART * x, y }, BROW));
  return [at(left, EYE), at(right, EYE), ...brows, at(nose, NOSTRILS), at(mouth, LIPS)];
}

function paint(plane: Plane, face: Face, oval: Oval, complexion?: Complexion): void {
  const cos = Math.cos(face.angle * DEGREE);
  const sin = Math.sin(face.angle * DEGREE);
  const x = face.x + face.size * (cos * oval.x - sin * oval.y);
  const y = face.y + face.size * (sin * oval.x + cos * oval.y);
  const sides = { across: face.size * oval.across, down: face.size * oval.down };
  paintEllipse(plane, { ...oval, ...sides, x, y, cos, sin }, complexion);
}

function complexionOf(face: Face, { width, height, data }: Picture): Complexion {
  const cos = face.size * Math.cos(face.angle * DEGREE);
  const sin = face.size * Math.sin(face.angle * DEGREE);
  const pixels = Array.from({ length: CHEEKS.length / 2 }, (_, k) => {
    const [u, v] = CHEEKS.slice(2 * k);
    const x = clamp(Math.floor(face.x + cos * u - sin * v), 0, width - 1);
    return clamp(Math.floor(face.y + sin * u + cos * v), 0, height - 1) * width + x;
  });
  const color = [0, 1, 2].map((c) => medianOf(pixels.map((pixel) => data[4 * pixel + c]))) as Rgb;
  const whole = color[0] + color[1] + color[2] + 1;
  const darkest = 3 * SKIN.darkest * lumaOf(color);
  return { ...SKIN, pixels: data, red: color[0] / whole, blue: color[2] / whole, darkest };
}
