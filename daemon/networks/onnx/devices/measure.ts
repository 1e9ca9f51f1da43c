import { sumOf } from "../../../../shared/math.ts";
import { Random } from "../../../../shared/random.ts";
import { elementCount } from "../graph.ts";
import type { Model, Network, Tensors } from "./devices.ts";

export interface Timing {
  /** Loading the network, and its first run, in which a GPU compiles it. */
  startSeconds: number;
  runSeconds: number;
}

export interface Measurement extends Timing {
  results: Tensors;
}

/** A quick device is timed again, up to so many runs within so many seconds, since its first runs are uneven. */
const TIMED = { runs: 3, seconds: 1 };

/** Runs the network on noise, which is the same in every process. */
export async function measure(model: Model, load: () => Promise<Network>): Promise<Measurement> {
  const random = new Random(1);
  const inputs: Tensors = {};
  for (const [name, shape] of Object.entries(model.inputs)) {
    inputs[name] = new Float32Array(elementCount(shape)).map(() => random.next());
  }
  const started = performance.now();
  const network = await load();
  const results = await network.run(inputs);
  const startSeconds = (performance.now() - started) / 1000;

  const times: number[] = [];
  while (times.length < TIMED.runs && sumOf(times) < TIMED.seconds) {
    const before = performance.now();
    await network.run(inputs);
    times.push((performance.now() - before) / 1000);
  }
  return { startSeconds, runSeconds: Math.min(...times), results };
}
