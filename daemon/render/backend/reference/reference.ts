import { toByte } from "../../../../shared/color.ts";
import type { Size } from "../../../../shared/picture.ts";
import type {
  Backend,
  Canvas,
  FloatImage,
  Floats,
  Layer,
  StepRequest,
  StepResult,
  Target,
  Texture,
} from "../backend.ts";
import { reduceTarget, writeReduced } from "../reduce-target.ts";
import { addGradients, blendPixels } from "./blend.ts";
import { checkFloats, checkStamps } from "./check.ts";
import { type Differentiation, ReferenceDescent } from "./descent.ts";
import { pixelLoss } from "./loss.ts";
import { colorAt, type Placed, placeStamps, sampleStamp } from "./sample.ts";

/** The method in plain float64: the judge of the other backends, and the slow fallback when none of them loads. */
export class ReferenceBackend extends ReferenceDescent implements Backend {
  readonly name = "reference";
  readonly detail = "plain TypeScript, 1 thread";
  private textures: Texture[] = [];

  setTextures(textures: Texture[]): void {
    this.textures = textures;
  }

  setTarget(target: Target, reductions: number[] = []): void {
    checkFloats("target", target.data, target.width * target.height * 4);
    if (target.weight) checkFloats("weight", target.weight, target.width * target.height);
    const { width, height, data, weight } = target;
    this.views = [
      { width, height, data: data.slice(), weight: weight?.slice(), scale: 1 },
      ...reductions.map((factor) => ({ ...reduceTarget(target, factor, writeReduced.plain), scale: 1 / factor })),
    ];
  }

  render(
    stamps: Floats,
    canvas: Canvas,
    data: Float32Array = new Float32Array(canvas.width * canvas.height * 4),
  ): FloatImage {
    for (const pixel of blendPixels(this.place(stamps, canvas), canvas)) data.set(pixel.value, pixel.index * 4);
    return { width: canvas.width, height: canvas.height, data };
  }

  step(stamps: Floats, request: StepRequest, gradients: Floats): StepResult {
    if (!this.views[0]) throw new Error("step needs a target: call setTarget first");
    return this.differentiate(stamps, this.views[0], request, gradients);
  }

  protected differentiate(stamps: Floats, target: Target, request: Differentiation, gradients: Floats): StepResult {
    const canvas = { width: target.width, height: target.height, background: request.background };
    const share = 1 / (canvas.width * canvas.height);
    const sums = new Float64Array(stamps.length);
    const result = { loss: 0, squaredError: 0 };
    for (const pixel of blendPixels(this.place(stamps, canvas), canvas)) {
      const weight = target.weight?.[pixel.index] ?? 1;
      const residual = pixel.value.map((value, c) => value - target.data[pixel.index * 4 + c]);
      const { value, gradient } = pixelLoss(
        residual.with(3, residual[3] + (request.lessCoverage ?? 0)),
        weight,
        request.loss,
      );
      result.loss += share * value;
      result.squaredError += (share * weight * (residual[0] ** 2 + residual[1] ** 2 + residual[2] ** 2)) / 3;
      request.residual?.set(residual, pixel.index * 4);
      const whole = gradient.map((slope, c) => slope + (request.byImage?.[pixel.index * 4 + c] ?? 0) / share);
      addGradients(pixel, whole, weight, request.survey ?? false, sums);
    }
    gradients.set(sums.map((sum) => sum * share));
    return result;
  }

  backward(stamps: Floats, canvas: Canvas, imageGradient: Float32Array, gradients: Floats): void {
    const pixels = canvas.width * canvas.height;
    checkFloats("imageGradient", imageGradient, pixels * 4);
    const sums = new Float64Array(stamps.length);
    for (const pixel of blendPixels(this.place(stamps, canvas), canvas)) {
      addGradients(pixel, [...imageGradient.subarray(pixel.index * 4, pixel.index * 4 + 4)], 1 / pixels, false, sums);
    }
    gradients.set(sums);
  }

  renderLayers(stamps: Floats, canvas: Size): Layer[] {
    return this.place(stamps, canvas).map(drawLayer);
  }

  dispose(): void {}

  private place(stamps: Floats, canvas: Size): Placed[] {
    checkStamps(stamps, this.textures.length);
    return placeStamps(stamps, this.textures, canvas);
  }
}

function drawLayer(stamp: Placed): Layer {
  const { left, top } = stamp;
  const width = stamp.right - left;
  const height = stamp.bottom - top;
  const alpha = new Uint8Array(width * height);
  const color = stamp.colored ? new Uint8Array(3 * alpha.length) : undefined;
  for (let index = 0; index < alpha.length; index++) {
    const sample = sampleStamp(stamp, left + (index % width), top + Math.floor(index / width));
    if (!sample) continue;
    alpha[index] = toByte(sample.value[3]);
    // Empty pixels stay black, which compresses well.
    if (!color || alpha[index] === 0) continue;
    for (let c = 0; c < 3; c++) color[c * alpha.length + index] = toByte(colorAt(stamp, sample, c));
  }
  return { left, top, width, height, alpha, color };
}
