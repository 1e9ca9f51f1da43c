// Runs the networks that come with the package. They are small convolutions, and take any size in multiples of 32 pixels.
import { closeSync, fstatSync, openSync, readFileSync, readSync } from "node:fs";
import { join } from "node:path";
import type { Picture, Size } from "../../../shared/picture.ts";
import { PACKAGE_ROOT } from "../../package.ts";

export const MODEL_FOLDER = join(PACKAGE_ROOT, "daemon", "networks", "bundled", "model");

/** One call of a kernel in kernels.c. Tensor 0 is the picture, and layer i makes tensor i + 1. */
export interface Layer {
  kernel: "patches" | "mix" | "filter" | "halve" | "enlarge" | "mean" | "gate" | "add" | "rectify" | "swish" | "unsign";
  input: number;
  channels: number;
  /** Pixels of the picture to one of this layer's, or 0 if it is a single pixel. */
  stride: number;
  /** Where its weights start, in values. */
  weights?: number;
  /** Of a filter, if that is not 3. */
  side?: number;
  /** A tensor that is added to the result, or a gate's logits. */
  skip?: number;
  relu?: boolean;
}

/** What the network sees: pixel (0, 0) starts at `left`, `top` in the picture, and each covers `step` of its pixels. */
export interface View extends Size {
  left: number;
  top: number;
  step: number;
  /** The step down the picture, if that differs. */
  stepDown?: number;
}

/** [height × width × channels]. It holds until a network runs again. */
export interface Output extends Size {
  channels: number;
  data: Float32Array;
}

/** Gives the layers that feed no other, in their order. */
export type Network = (picture: Picture, view: View) => Output[];

/** `far` finds small faces and `near` large ones. `people` tells people from their background. */
export type NetworkName = "far" | "near" | "people";

type Kernels = Record<Layer["kernel"] | "widen" | "shrink", (...numbers: number[]) => void> & {
  memory: { buffer: ArrayBuffer; grow(pages: number): void };
};

// Node's types leave WebAssembly to the browser's.
declare const WebAssembly: {
  Module: new (code: Uint8Array) => object;
  Instance: new (module: object) => { exports: Kernels };
};

/** Bytes of the kernels' memory. */
interface Block {
  address: number;
  bytes: number;
}

interface Tensor extends Size, Block {
  channels: number;
}

interface Machine {
  kernels: Kernels;
  heap: Heap;
}

const PAGE = 65536;
/** Pixels to a call. V8 moves to optimised code only between calls, so the first run gains from short ones. */
const BATCH = 256;

const WARM_UP = { width: 64, height: 64, data: new Uint8Array(4 * 64 * 64) };

/** Hands out the lowest free addresses: touching a page for the first time costs a first run more than its arithmetic. */
class Heap {
  /** By address. The kernels keep their stack in the first pages. */
  private readonly taken: Block[] = [{ address: 0, bytes: 2 * PAGE }];

  constructor(private readonly memory: Kernels["memory"]) {}

  take(wanted: number): Block {
    const { taken, memory } = this;
    const bytes = 16 * Math.ceil(wanted / 16);
    const endOf = (block: Block) => block.address + block.bytes;
    const before = taken.findIndex((one, i) => i === taken.length - 1 || endOf(one) + bytes <= taken[i + 1].address);
    const block = { address: endOf(taken[before]), bytes };
    taken.splice(before + 1, 0, block);
    if (endOf(block) > memory.buffer.byteLength)
      memory.grow(Math.ceil((endOf(block) - memory.buffer.byteLength) / PAGE));
    return block;
  }

  free({ address }: Block): void {
    this.taken.splice(
      this.taken.findIndex((one) => one.address === address),
      1,
    );
  }
}

let machine: Machine | undefined;
const loaded: Partial<Record<NetworkName, Network>> = {};

/** Each is read once, and all share one memory. */
export function loadNetwork(name: NetworkName): Network {
  machine ??= startMachine();
  const isFirst = Object.keys(loaded).length === 0;
  loaded[name] ??= readNetwork(name, machine);
  // V8 optimises a kernel on another thread once it has run for a while. A small run now starts that before the real one.
  if (isFirst) loaded[name](WARM_UP, { ...WARM_UP, left: 0, top: 0, step: 1 });
  return loaded[name];
}

function startMachine(): Machine {
  const code = readFileSync(join(MODEL_FOLDER, "kernels.wasm"));
  const kernels = new WebAssembly.Instance(new WebAssembly.Module(code)).exports;
  return { kernels, heap: new Heap(kernels.memory) };
}

function readNetwork(name: NetworkName, { kernels, heap }: Machine): Network {
  const { memory } = kernels;
  const layers: Layer[] = JSON.parse(readFileSync(join(MODEL_FOLDER, `${name}.json`), "utf8"));
  const lastUse = new Map(layers.flatMap(({ input, skip = input }, i) => [[input, i] as const, [skip, i] as const]));
  const file = openSync(join(MODEL_FOLDER, `${name}.bin`), "r");
  const { size } = fstatSync(file);
  const halves = heap.take(size).address;
  readSync(file, new Uint8Array(memory.buffer, halves, size));
  closeSync(file);

  return (picture, view) => {
    const allocate = (stride: number, channels: number): Tensor => {
      const [width, height] = stride === 0 ? [1, 1] : [view.width / stride, view.height / stride];
      return { width, height, channels, ...heap.take(4 * (width * height + 3) * channels) };
    };
    const tensors = [allocate(1, 4)];
    const pixels = heap.take(picture.data.length);
    new Uint8Array(memory.buffer).set(picture.data, pixels.address);
    const { width, height, left, top, step, stepDown = step } = view;
    const { address } = pixels;
    for (let y = 0; y < height; y++) {
      const line = tensors[0].address + 16 * y * width;
      kernels.shrink(address, picture.width, picture.height, line, width, 1, left, top + y * stepDown, step, stepDown);
    }
    heap.free(pixels);

    for (const [i, layer] of layers.entries()) {
      const input = tensors[layer.input];
      const skip = tensors[layer.skip ?? -1] as Tensor | undefined;
      const spent = [layer.input, layer.skip ?? -1].filter((one) => lastUse.get(one) === i).map((one) => tensors[one]);
      // A residual sum may overwrite its skip tensor, if no later layer reads that.
      const overwrites = layer.kernel !== "gate" && skip?.channels === layer.channels && spent.includes(skip);
      const out = overwrites ? skip : allocate(layer.stride, layer.channels);
      const taps = layer.kernel === "mix" ? input.channels : sideOf(layer) ** 2;
      const count = layer.weights === undefined ? 0 : (1 + taps) * out.channels;
      const weights = heap.take(4 * count + 1);
      kernels.widen(halves + 2 * (layer.weights ?? 0), weights.address, count);
      runLayer(kernels, layer, weights.address, input, out, skip);
      for (const block of [weights, ...spent]) if (block !== out) heap.free(block);
      tensors.push(out);
    }
    return tensors
      .filter((_, i) => !lastUse.has(i))
      .map((tensor) => {
        heap.free(tensor);
        return { ...tensor, data: new Float32Array(memory.buffer, tensor.address, tensor.bytes / 4) };
      });
  };
}

const sideOf = ({ side = 3 }: Layer) => side;

function runLayer(kernels: Kernels, layer: Layer, weights: number, input: Tensor, out: Tensor, skip?: Tensor): void {
  const { address, width, height, channels } = input;
  if (layer.kernel === "mix") {
    const least = layer.relu ? 0 : -Infinity;
    for (let first = 0; first < width * height; first += BATCH) {
      const at = (tensor?: Tensor) => (tensor ? tensor.address + 4 * first * tensor.channels : 0);
      const count = Math.min(BATCH, width * height - first);
      kernels.mix(at(input), at(out), weights, count, channels, out.channels, at(skip), skip?.channels ?? 0, least);
    }
  } else if (layer.kernel === "filter") {
    const stride = width / out.width;
    for (let y = 0; y < out.height; y++)
      kernels.filter(address, out.address, weights, width, height, channels, stride, y, sideOf(layer));
  } else if (layer.kernel === "patches") {
    kernels.patches(address, out.address, width, height, Math.floor(Math.sqrt(out.channels / 3)));
  } else kernels[layer.kernel](address, out.address, width, height, channels, skip?.address ?? 0);
}
