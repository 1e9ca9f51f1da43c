// Structural similarity (Wang, Bovik, Sheikh and Simoncelli, 2004), as a measure and as a loss.

import type { BackendOptions } from "../../../shared/options/backend.ts";
import { cpuAddon } from "../../addons.ts";
import { channelOf, type Plane } from "../../pixels/planes.ts";
import type { FloatImage, Target } from "../../render/backend/backend.ts";
import { openCpu } from "../../render/backend/cpu.ts";
import { FINE_LOSSES, type ImageLoss } from "./image-loss.ts";

/** The window is a box of 7 × 7 pixels, cut off at the canvas's edge. */
const RADIUS = 3;
const C1 = 0.01 ** 2;
const C2 = 0.03 ** 2;

/** The sum over each pixel's window. It is its own transpose, which the gradient relies on. */
function windowSums({ width, height, data }: Plane): Float64Array {
  const columns = new Float64Array(width);
  const sums = new Float64Array(data.length);
  for (let y = -RADIUS; y < height; y++) {
    for (let x = 0; y + RADIUS < height && x < width; x++) columns[x] += data[(y + RADIUS) * width + x];
    for (let x = 0; y > RADIUS && x < width; x++) columns[x] -= data[(y - RADIUS - 1) * width + x];
    for (let x = -RADIUS, sum = 0; y >= 0 && x < width; x++) {
      if (x + RADIUS < width) sum += columns[x + RADIUS];
      if (x > RADIUS) sum -= columns[x - RADIUS - 1];
      if (x >= 0) sums[y * width + x] = sum;
    }
  }
  return sums;
}

function product(a: Plane, b: Plane): Plane {
  const data = new Float32Array(a.data.length);
  for (let i = 0; i < data.length; i++) data[i] = a.data[i] * b.data[i];
  return { ...a, data };
}

/** `weight` × the mean over pixels and RGB of (1 − SSIM) × the target's weight at the pixel. */
export function ssimLoss(target: Target, weight: number): (image: FloatImage) => Awaited<ReturnType<ImageLoss>> {
  const { width, height } = target;
  const pixels = width * height;
  const blank = () => ({ width, height, data: new Float32Array(pixels) });
  const shares = windowSums({ width, height, data: new Float32Array(pixels).fill(1) }).map((count) => 1 / count);
  const wanted = [0, 1, 2]
    .map((c) => channelOf(target, c))
    .map((y) => ({ y, sums: windowSums(y), squares: windowSums(product(y, y)) }));

  return (image) => {
    const gradient = new Float32Array(pixels * 4);
    let loss = 0;
    for (const [c, { y, sums, squares }] of wanted.entries()) {
      const x = channelOf(image, c);
      const [sumX, sumXX, sumXY] = [x, product(x, x), product(x, y)].map(windowSums);
      // The loss's slopes by those three sums.
      const byX = blank();
      const byXX = blank();
      const byXY = blank();
      for (let i = 0; i < pixels; i++) {
        const meanX = sumX[i] * shares[i];
        const meanY = sums[i] * shares[i];
        const light = 2 * meanX * meanY + C1;
        const lightNorm = meanX * meanX + meanY * meanY + C1;
        const structure = 2 * (sumXY[i] * shares[i] - meanX * meanY) + C2;
        const structureNorm = (sumXX[i] + squares[i]) * shares[i] - meanX * meanX - meanY * meanY + C2;
        const similarity = (light * structure) / (lightNorm * structureNorm);
        const scale = (weight * (target.weight?.[i] ?? 1)) / (3 * pixels);
        loss += scale * (1 - similarity);
        const factor = (-2 * scale * shares[i]) / (lightNorm * structureNorm);
        byX.data[i] = factor * (meanY * (structure - light) - similarity * meanX * (structureNorm - lightNorm));
        byXX.data[i] = -factor * similarity * lightNorm;
        byXY.data[i] = factor * light;
      }
      const [spreadX, spreadXX, spreadXY] = [byX, byXX, byXY].map(windowSums);
      for (let i = 0; i < pixels; i++)
        gradient[i * 4 + c] = spreadX[i] + spreadXX[i] * x.data[i] + spreadXY[i] * y.data[i];
    }
    return { loss, gradient };
  };
}

/** The same from the cpu addon, which `ssimLoss` judges and stands in for. A gradient is only good until the next. */
export function openSsimLoss(target: Target, weight: number, { backend, threads }: BackendOptions) {
  const cpu = backend !== "reference" && cpuAddon() ? openCpu(threads) : undefined;
  const gradient = new Float32Array(target.data.length);
  const loss: ImageLoss = cpu
    ? (image) => ({ loss: cpu.ssim(image.data, target, weight, gradient), gradient })
    : ssimLoss(target, weight);
  FINE_LOSSES.add(loss);
  return { loss, dispose: () => cpu?.dispose() };
}

/** The mean structural similarity over pixels and RGB: 1 for equal images. */
export function ssim(image: FloatImage, target: FloatImage): number {
  return 1 - ssimLoss(target, 1)(image).loss;
}
