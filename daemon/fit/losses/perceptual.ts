// The perceptual loss: the mean squared difference between the image's and the target's features in VGG-16.

import { inputError } from "../../../shared/errors.ts";
import { sumOf } from "../../../shared/math.ts";
import type { Size } from "../../../shared/picture.ts";
import { backward } from "../../networks/onnx/backward.ts";
import { elementCount, Graph, type Tensor, type Value } from "../../networks/onnx/graph.ts";
import { convolve, maxPool, type PixelStatistics, relu, standardize } from "../../networks/onnx/layers.ts";
import { map, overLastAxis } from "../../networks/onnx/operators.ts";
import { loadRuntime } from "../../networks/onnx/runtime.ts";
import { type NetworkOptions, openNetwork } from "../../networks/onnx/session.ts";
import { VGG_WEIGHTS } from "../../networks/weights/catalog.ts";
import { locateWeights, type ModelOptions } from "../../networks/weights/locate.ts";
import type { Weights } from "../../networks/weights/safetensors.ts";
import type { FloatImage } from "../../render/backend/backend.ts";
import type { ImageLoss } from "./image-loss.ts";
import { applyMatte, matteBackward } from "./matte.ts";
import { forEachPixel, reduce, reduceBackward, reducedSize } from "./reduce.ts";

/** The convolutions up to relu3_3, by their index in torchvision's `features`. Each stage halves the one before. */
const STAGES = [
  [0, 2],
  [5, 7],
  [10, 12, 14],
];
const STRIDE = 2 ** (STAGES.length - 1);

const IMAGENET_PIXELS: PixelStatistics = { mean: [0.485, 0.456, 0.406], deviation: [0.229, 0.224, 0.225] };

/** As in the paper's fits, so that their weights mean the same here. */
const LOSS_SCALE = 1 / 100;

/** The network takes some kilobytes for each pixel, so a larger canvas is reduced first. */
const MAX_PIXELS = 1024 * 1024;

export interface PerceptualOptions extends ModelOptions, NetworkOptions {
  weight: number;
  /** [height × width]: multiplies the loss. Pixels where it is 0 do not count at all. */
  pixelWeight?: Float32Array;
}

export async function perceptualLoss(
  target: FloatImage,
  options: PerceptualOptions,
): Promise<{ loss: ImageLoss; dispose(): Promise<void> }> {
  const { pixelWeight } = options;
  const factor = Math.ceil(Math.sqrt((target.width * target.height) / MAX_PIXELS));
  const size = reducedSize(target, factor);
  if (Math.min(size.width, size.height) < STRIDE) {
    throw inputError("model.narrow-canvas", { size: { width: target.width, height: target.height } });
  }
  const runtime = loadRuntime();
  const weights = await locateWeights(VGG_WEIGHTS, ["features.0.weight"], options);

  const graph = new Graph();
  const input = graph.input("image", [1, 3, size.height, size.width]);
  const features = vggFeatures(input, weights);
  const difference = map("Sub", features, graph.input("wanted", features.shape));
  const weighted = pixelWeight
    ? map("Mul", difference, graph.constant(featureWeight(pixelWeight, target, factor, features)))
    : difference;
  const squares = overLastAxis("sum", map("Mul", weighted, difference));
  const network = await openNetwork(
    runtime,
    graph,
    { features, squares, gradient: backward(features, weighted, input) },
    options,
  );

  const count = elementCount(features.shape);
  const gain = (options.weight * LOSS_SCALE) / count;
  const { features: wanted } = await network.run({
    image: reduce(target, factor).data,
    wanted: new Float32Array(count),
  });

  // A feature sees 40 pixels across, so what lies outside a mask would leak in unless it is made to match.
  const matte = pixelWeight && { inside: pixelWeight.map(Math.sign), outside: (i: number) => target.data[i] };
  const loss: ImageLoss = async (image) => {
    const seen = reduce(matte ? applyMatte(image, matte) : image, factor);
    const result = await network.run({ image: seen.data, wanted });
    const gradient = reduceBackward(result.gradient, image, factor, 2 * gain);
    return {
      loss: gain * sumOf(result.squares),
      gradient: matte ? matteBackward(gradient, matte) : gradient,
    };
  };
  return { loss, dispose: network.dispose };
}

function vggFeatures(image: Value, weights: Weights): Value {
  let x = standardize(image, IMAGENET_PIXELS);
  for (const [stage, layers] of STAGES.entries()) {
    if (stage > 0) x = maxPool(x);
    for (const layer of layers) {
      const kernel = weights.tensor(`features.${layer}.weight`, [null, x.shape[1], 3, 3]);
      x = relu(convolve(x, kernel, weights.tensor(`features.${layer}.bias`, [kernel.shape[0]])));
    }
  }
  return x;
}

/** The mean weight of the pixels under each feature: [height × width]. */
function featureWeight(pixelWeight: Float32Array, canvas: Size, factor: number, features: Value): Tensor {
  const blocks = reducedSize(canvas, factor * STRIDE);
  const means = new Float32Array(blocks.width * blocks.height);
  forEachPixel(canvas, factor * STRIDE, (pixel, block, share) => {
    means[block] += share * pixelWeight[pixel];
  });
  // Pooling drops a last block that is not whole.
  const [, , height, width] = features.shape;
  const data = means.filter((_, block) => block % blocks.width < width && block < height * blocks.width);
  return { shape: [height, width], data };
}
