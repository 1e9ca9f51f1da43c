// Turns a primitive's picture into the mip levels that a backend samples.
import { type Picture, type Size, withLongerSide } from "../../shared/picture.ts";
import { nativeOr } from "../addons.ts";
import { blurPlane, type Plane, resizeChannel, resizePlane } from "../pixels/planes.ts";
import { MAX_TEXELS_PER_PIXEL, type Texture, type TextureLevel } from "./backend/backend.ts";

export interface TextureOptions {
  colored: boolean;
  /** The longer side of the largest stamp that will be drawn, in pixels. Finer levels are not built. */
  largest: number;
  /** Blurs the mask. The deviation, as a share of the primitive's longer side. */
  blur?: number;
}

/** Levels have fixed sizes, whatever `largest` is, so a stamp looks the same in the fit and in an export. */
const LEVELS_PER_OCTAVE = 3;
const LONGEST_LEVEL = 4096;

interface TextureJob {
  picture: Picture;
  texture: Texture;
  blur: number;
}

/** Textures that are built together, so that they share the threads. */
export class TextureBatch {
  private readonly jobs: TextureJob[] = [];
  private readonly uses: (() => void)[] = [];

  /** The texture is blank until `build`. */
  add(picture: Picture, { colored, largest, blur = 0 }: TextureOptions): Texture {
    const texture = { colored, levels: blankLevels(levelSizes(picture, largest)) };
    this.jobs.push({ picture, texture, blur });
    return texture;
  }

  /** `use` is called once the textures have been built. */
  afterwards(use: () => void): void {
    this.uses.push(use);
  }

  build(): void {
    fillLevels(this.jobs.splice(0));
    for (const use of this.uses.splice(0)) use();
  }
}

/** They share one buffer, since thousands of small ones keep the garbage collector busy. */
function blankLevels(sizes: Size[]): TextureLevel[] {
  const buffer = new ArrayBuffer(sizes.reduce((sum, { width, height }) => sum + width * height * 4, 0));
  let offset = 0;
  return sizes.map(({ width, height }) => {
    const texels = new Uint8Array(buffer, offset, width * height * 4);
    offset += texels.length;
    return { width, height, texels };
  });
}

export const fillLevels = nativeOr("fillLevels", (jobs: TextureJob[]) => jobs.forEach(fillTexture));

function fillTexture({ picture, texture: { colored, levels }, blur }: TextureJob): void {
  // Colours are filtered premultiplied, so that what lies under transparent pixels cannot leak in.
  const planes = [(colored ? [3, 0, 1, 2] : [3]).map((channel) => resizeChannel(picture, channel, levels[0]))];
  for (const level of levels.slice(1)) {
    const from = planes[planes.length - LEVELS_PER_OCTAVE] ?? planes[0];
    planes.push(from.map((plane) => resizePlane(plane, level)));
  }
  for (let k = levels.length - 1; k >= 0; k--) {
    const [alpha, ...colors] = planes[k];
    const { buffer, byteOffset, length } = levels[k].texels;
    const texels = new Uint8ClampedArray(buffer, byteOffset, length);
    const { data } = blurPlane(alpha, blur * Math.max(alpha.width, alpha.height));
    for (let i = 0; i < data.length; i++) texels[i * 4 + 3] = data[i];
    if (colored) fillColors(texels, alpha, colors, levels[k + 1]);
  }
}

function levelSizes(picture: Picture, largest: number): Size[] {
  const own = Math.min(LONGEST_LEVEL, Math.max(picture.width, picture.height));
  const sides = new Set([own]);
  for (let k = Math.ceil(Math.log2(own) * LEVELS_PER_OCTAVE) - 1; k >= 0; k--) {
    sides.add(Math.round(2 ** (k / LEVELS_PER_OCTAVE)));
  }
  // The shorter side is rounded down, so that it is the longer one that picks the level.
  const shrunk = (side: number) => (side === own ? withLongerSide(picture, side) : floorSize(picture, side));
  return [...sides].filter((side) => side <= Math.max(1, largest * MAX_TEXELS_PER_PIXEL)).map(shrunk);
}

function floorSize({ width, height }: Size, longerSide: number): Size {
  const side = (length: number) => Math.max(1, Math.floor((length * longerSide) / Math.max(width, height)));
  return { width: side(width), height: side(height) };
}

/** Where the mask is nearly empty, the colour comes from the next coarser level: a stamp's edge then has no fringe. */
function fillColors(texels: Uint8ClampedArray, mask: Plane, colors: Plane[], coarser?: TextureLevel): void {
  const { width, height } = mask;
  for (let y = 0, i = 0; y < height; y++) {
    for (let x = 0; x < width; x++, i++) {
      if (coarser && mask.data[i] < 4) {
        const line = Math.floor(((y + 0.5) * coarser.height) / height);
        const from = (line * coarser.width + Math.floor(((x + 0.5) * coarser.width) / width)) * 4;
        for (let c = 0; c < 3; c++) texels[i * 4 + c] = coarser.texels[from + c];
      } else {
        for (let c = 0; c < 3; c++) texels[i * 4 + c] = (255 * colors[c].data[i]) / mask.data[i];
      }
    }
  }
}
