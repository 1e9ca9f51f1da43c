import type { Size } from "../../../shared/picture.ts";
import type { Backend, Canvas, Floats, StepRequest, Target, Texture } from "./backend.ts";
import { KEEP, type Rules, type Step } from "./descent.ts";
import type { Penalties } from "./penalties.ts";

/** The stamps are fetched after about so many steps, which bounds what a move has to repeat. */
const STEPS_PER_CHECKPOINT = 48;

type Call = (backend: Backend) => unknown;

/** What a spare needs to reach the first backend's state. Copies, since the caller may reuse its buffers. */
interface Held {
  textures?: Texture[];
  target?: [Target, number[] | undefined];
  rules?: Rules;
  /** Sets the latest. */
  penalties?: Call;
  /** The descent's last checkpoint, as calls, and then its calls since. */
  best: Call[];
  since: Call[];
  steps: number;
}

/** A backend that moves to a spare when the first one fails, and repeats the failed call there. The caller goes on as if nothing had happened. */
export class FallbackBackend implements Backend {
  private current: Backend;
  /** What is needed to go on with another backend. Dropped once that has happened. */
  private held?: Held = { best: [], since: [], steps: 0 };
  /** The last step that kept its stamps, if it came after the best were last fetched. */
  private keeping?: Step;
  private hasProbes = false;

  constructor(
    first: Backend,
    private readonly openSpare: () => Backend,
    private readonly onMove: (failure: unknown) => void,
  ) {
    this.current = first;
  }

  get name() {
    return this.current.name;
  }

  get detail() {
    return this.current.detail;
  }

  setTextures(textures: Texture[]): void {
    this.call((backend) => backend.setTextures(textures));
    if (this.held) this.held.textures = structuredClone(textures);
  }

  setTarget(target: Target, reductions?: number[]): void {
    this.call((backend) => backend.setTarget(target, reductions));
    const { width, height, data, weight } = target;
    if (this.held) this.held.target = [{ width, height, data: data.slice(), weight: weight?.slice() }, reductions];
  }

  render(stamps: Floats, canvas: Canvas, into?: Float32Array) {
    return this.call((backend) => backend.render(stamps, canvas, into));
  }

  step(stamps: Floats, request: StepRequest, gradients: Floats) {
    return this.call((backend) => backend.step(stamps, request, gradients));
  }

  backward(stamps: Floats, canvas: Canvas, imageGradient: Float32Array, gradients: Floats): void {
    this.call((backend) => backend.backward(stamps, canvas, imageGradient, gradients));
  }

  renderLayers(stamps: Floats, canvas: Size, into?: Uint8Array) {
    return this.call((backend) => backend.renderLayers(stamps, canvas, into));
  }

  setRules(rules: Rules): void {
    this.call((backend) => backend.setRules(rules));
    if (this.held) this.held.rules = structuredClone(rules);
  }

  loadStamps(records: Float32Array): void {
    // Loading drops the recorded calls from which the best stamps could be rebuilt, so those are fetched first.
    this.saveBest();
    this.call((backend) => backend.loadStamps(records));
    this.startFrom(records.slice());
  }

  setPenalties(penalties: Penalties): void {
    this.call((backend) => backend.setPenalties(penalties));
    if (!this.held) return;
    const again = structuredClone(penalties);
    this.held.penalties = (backend) => backend.setPenalties(again);
    this.held.since.push(this.held.penalties);
  }

  readStamps(best?: boolean, into?: Float32Array) {
    return this.call((backend) => backend.readStamps(best, into));
  }

  descend(steps: Step[], scores?: Float32Array) {
    if (this.held && this.held.steps >= STEPS_PER_CHECKPOINT && !this.hasProbes) {
      this.saveBest();
      this.startFrom(this.readStamps());
    }
    const outcomes = this.call((backend) => backend.descend(steps, scores));
    if (!this.held) return outcomes;
    // The spare's losses will differ a little, so it is told which steps to keep. Gradients by the image are too large
    // to hold, and the few steps that are repeated without them do no lasting harm.
    const again = steps.map((step, k): Step => {
      const keep = outcomes[k].kept ? KEEP.always : KEEP.never;
      return { ...step, keep, byImage: undefined };
    });
    this.held.since.push((backend) => backend.descend(again));
    this.held.steps += steps.length * (steps.some((step) => step.byImage) ? STEPS_PER_CHECKPOINT : 1);
    this.keeping = again.findLast((step) => step.keep) ?? this.keeping;
    this.hasProbes ||= steps.some((step) => step.probing);
    return outcomes;
  }

  arrange(order: Int32Array): void {
    this.call((backend) => backend.arrange(order));
    const again = order.slice();
    this.held?.since.push((backend) => backend.arrange(again));
    this.hasProbes = false;
  }

  drawStamps(background: Canvas["background"], into: Float32Array): void {
    this.call((backend) => backend.drawStamps(background, into));
  }

  dispose(): void {
    this.held = undefined;
    this.current.dispose();
  }

  private saveBest(): void {
    if (!this.held || !this.keeping) return;
    const { background, loss, lessCoverage, view, imageLoss } = this.keeping;
    const records = this.readStamps(true);
    this.keeping = undefined;
    if (!this.held) return;
    this.held.best = [
      (backend) => backend.loadStamps(records),
      (backend) => backend.descend([{ background, loss, lessCoverage, view, imageLoss, keep: KEEP.always }]),
    ];
  }

  private startFrom(records: Float32Array): void {
    this.hasProbes = false;
    if (this.held) {
      this.held.since = [(backend) => backend.loadStamps(records)];
      if (this.held.penalties) this.held.since.push(this.held.penalties);
      this.held.steps = 0;
    }
  }

  private call<T>(work: (backend: Backend) => T): T {
    try {
      return work(this.current);
    } catch (failure) {
      if (!this.held) throw failure;
      const { textures, target, rules, best, since } = this.held;
      const spare = this.openSpare();
      let result: T;
      try {
        if (textures) spare.setTextures(textures);
        if (target) spare.setTarget(...target);
        if (rules) spare.setRules(rules);
        for (const call of [...best, ...since]) call(spare);
        result = work(spare);
      } catch (error) {
        // Both refuse the call, so the fault is the caller's, and there is no reason to move.
        spare.dispose();
        throw error;
      }
      this.dispose();
      this.current = spare;
      this.onMove(failure);
      return result;
    }
  }
}
