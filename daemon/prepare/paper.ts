// Finds the bare paper in a picture, which stamps are to leave empty.
import { lumaOf, type Rgb, toByte } from "../../shared/color.ts";
import { medianOf } from "../../shared/math.ts";
import type { Plane } from "../pixels/planes.ts";
import type { FloatImage } from "../render/backend/backend.ts";

export interface Paper {
  color: Rgb;
  /** 1 where the picture is paper, otherwise 0. */
  mask: Plane;
}

/** In any channel: a JPEG's paper varies by the first, and by the second next to ink. */
const EVEN = 0.013;
const NEAR = 0.036;
/** Paper that nobody named is at least this light, and is even along this share of the picture's border. */
const DARKEST = 0.9;
const LEAST_BORDER = 0.35;
/** Of a grid with so many cells a side, this share is all paper. A thin margin is not enough. */
const GRID = 24;
const LEAST_CELLS = 0.08;
/** With less than this share of ink, the picture is taken for a plain colour. */
const LEAST_INK = 0.002;

/** `given` is the background that the user chose. Undefined if too little of the picture is paper, or all of it. */
export function findPaper(picture: FloatImage, given?: Rgb): Paper | undefined {
  const { width, height, data } = picture;
  const color = given ?? borderColor(picture);
  if (!color || bareCellsOf(picture, color) < LEAST_CELLS * GRID * GRID) return undefined;
  const mask = new Float32Array(width * height);
  let ink = 0;
  for (let i = 0; i < mask.length; i++) {
    if (distanceOf(data, i, color) <= NEAR) mask[i] = 1;
    else ink += data[4 * i + 3];
  }
  return ink < LEAST_INK * mask.length ? undefined : { color, mask: { width, height, data: mask } };
}

/** A photograph shows ink at the first pixel of most cells, so this costs it next to nothing. */
function bareCellsOf({ width, height, data }: FloatImage, color: Rgb): number {
  const edge = (cell: number, side: number) => Math.ceil((cell * side) / GRID);
  const isBare = (column: number, row: number) => {
    const right = edge(column + 1, width);
    for (let y = edge(row, height); y < edge(row + 1, height); y++) {
      for (let x = edge(column, width); x < right; x++) if (distanceOf(data, y * width + x, color) > NEAR) return false;
    }
    return true;
  };
  let bare = 0;
  for (let cell = 0; cell < GRID * GRID; cell++) if (isBare(cell % GRID, Math.floor(cell / GRID))) bare++;
  return bare;
}

/** In 8 bits, as every export holds it. */
function borderColor({ width, height, data }: FloatImage): Rgb | undefined {
  const border: number[] = [];
  for (let x = 0; x < width; x += 4) border.push(x, (height - 1) * width + x);
  for (let y = 0; y < height; y += 4) border.push(y * width, y * width + width - 1);
  const light = border.filter((i) => lumaOf([data[4 * i], data[4 * i + 1], data[4 * i + 2]]) >= DARKEST);
  if (light.length === 0) return undefined;
  const color = [0, 1, 2].map((c) => toByte(medianOf(light.map((i) => data[4 * i + c]))) / 255) as Rgb;
  const even = light.filter((i) => distanceOf(data, i, color) <= EVEN);
  return even.length >= LEAST_BORDER * border.length ? color : undefined;
}

/** A clear pixel is no paper. */
function distanceOf(data: Float32Array, pixel: number, color: Rgb): number {
  const at = 4 * pixel;
  const most = Math.max(Math.abs(data[at] - color[0]), Math.abs(data[at + 1] - color[1]), 1 - data[at + 3]);
  return Math.max(most, Math.abs(data[at + 2] - color[2]));
}
