// The seam between the code that decides (TypeScript) and the code that draws and differentiates (a backend).
// docs/architecture.md has the conventions; native/core/ mirrors the layouts.
import type { Rgb } from "../../../shared/color.ts";
import type { Bounds, Size } from "../../../shared/picture.ts";
import type { Descent } from "./descent.ts";

/** Stamps cross the seam as rows of this many floats, front to back. Their gradients come back in the same shape. */
export const ROW = 16;

/** Columns of a stamp's row, and up to GAIN + 2 of its gradient's. */
export const MAP = 0; // 6 floats: an Affine from the primitive's [−1, 1]² to pixels, whose centres lie at n + ½
export const OPACITY = 6;
export const BIAS = 7; // 3 floats: the colour is bias + gain × texel, clipped to 0..1 if the texture is coloured
export const GAIN = 10; // 3 floats
export const TEXTURE = 13; // index into the backend's textures
export const FROZEN = 14; // 1 if no gradient is wanted: its row comes back as zeros

/** Further columns of a gradient's row, only in a survey. Both are sums over pixels, times the pixel's weight, over the pixel count. */
export const WEIGHT = 13; // (transmittance × alpha)²: how much of the stamp shows
export const CONTRAST = 14; // (transmittance × mask)² × mean over RGB of (colour − colour behind)²

/** A stamp is sampled from the finest level that has at most this many texels to a pixel along both of its axes. */
export const MAX_TEXELS_PER_PIXEL = 1.41;

/** A colour keeps its gradient up to this far beyond 0..1, so that rounding cannot take it from black or white. */
export const CLIP_SLACK = 1e-3;

/** Errors below this are squared by the Huber loss. */
export const HUBER_DELTA = 0.1;

export type Floats = Float32Array | Float64Array;

export interface TextureLevel extends Size {
  /**
   * [height × width × RGBA], 0..255, not premultiplied. The texels' outer edges span [−1, 1]². Beyond them the mask
   * is 0 and the colour that of the nearest texel. Only `reference` takes floats.
   */
  texels: Uint8Array | Float64Array;
}

/** A primitive as a backend holds it. */
export interface Texture {
  /** Finest first. */
  levels: TextureLevel[];
  /** If false, every texel's colour counts as 0, which spares three quarters of the sampling. */
  colored: boolean;
}

export interface Canvas extends Size {
  /** A colour, or a seed for uniform noise. Over black, the image is premultiplied by its coverage. */
  background: Readonly<Rgb> | { noise: number };
}

/** [height × width × RGBA], top row first. RGB includes the background; A is the stamps' coverage. */
export interface FloatImage extends Size {
  data: Float32Array;
}

export interface Target extends Size {
  /** [height × width × RGBA]: the wanted colour, and the wanted coverage. */
  data: Float32Array;
  /** [height × width]: multiplies the colour losses. 1 if left out. */
  weight?: Float32Array;
}

/**
 * The loss is the mean over pixels of weight × (colour terms) + coverage × (A − wanted A)². With r = image − target,
 * `mse` is r², `l1` is |r|, and `huber` is r² up to HUBER_DELTA and linear beyond, each averaged over RGB. The grey
 * forms take the luma of r.
 */
export interface PixelLoss {
  mse: number;
  l1: number;
  huber: number;
  greyMse: number;
  greyL1: number;
  greyHuber: number;
  coverage: number;
}

export const NO_LOSS: Readonly<PixelLoss> = {
  mse: 0,
  l1: 0,
  huber: 0,
  greyMse: 0,
  greyL1: 0,
  greyHuber: 0,
  coverage: 0,
};

export interface StepRequest {
  background: Canvas["background"];
  loss: PixelLoss;
  /** Also measure each stamp's WEIGHT and CONTRAST. */
  survey?: boolean;
  /** [height × width × RGBA]: receives the error map, which is image − target. */
  residual?: Float32Array;
  /**
   * Leave out the tiles that only frozen stamps reach, or none. The loss, the error and the residual are then those
   * of the other tiles, whose size is the backend's choice.
   */
  skipFrozen?: boolean;
}

export interface StepResult {
  loss: number;
  /** The mean over pixels and RGB of weight × r², whatever the loss is. */
  squaredError: number;
}

/** One stamp drawn alone at full opacity, cropped to the canvas. Empty if it lies outside. */
export interface Layer extends Bounds {
  /** [height × width]. */
  alpha: Uint8Array;
  /** [RGB × height × width], not premultiplied. Left out when the texture is not coloured: the colour is the bias. */
  color?: Uint8Array;
}

export type BackendName = "cuda" | "cpu" | "reference";

/** Every call is synchronous, and throws on a bad length, index or non-finite number. */
export interface Backend extends Descent {
  readonly name: BackendName;
  /** Such as "AVX-512, 8 threads". */
  readonly detail: string;
  setTextures(textures: Texture[]): void;
  /** What a step compares with, which also sets its canvas size. A descent can also see it reduced by these factors, in whole 64ths. */
  setTarget(target: Target, reductions?: number[]): void;
  /** `into` spares a caller that draws often the cost of fresh memory, which can exceed that of drawing. */
  render(stamps: Floats, canvas: Canvas, into?: Float32Array): FloatImage;
  /** Forward, loss and backward in one pass. Overwrites `gradients`, which has the shape of `stamps`. */
  step(stamps: Floats, request: StepRequest, gradients: Floats): StepResult;
  /** The gradients of any loss, given its gradient by the image: [height × width × RGBA]. */
  backward(stamps: Floats, canvas: Canvas, imageGradient: Float32Array, gradients: Floats): void;
  /** The layers may lie in `into`, as far as that has room. */
  renderLayers(stamps: Floats, canvas: Size, into?: Uint8Array): Layer[];
  /** Frees threads and memory at once. */
  dispose(): void;
}
