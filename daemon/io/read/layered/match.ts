// Reads a stamp back from a pixel layer, by comparing the layer with what was drawn into it.
import type { Rgb } from "../../../../shared/color.ts";
import { intersect, isEmpty, rectOf, sameSize, sizeOf } from "../../../../shared/document/rect.ts";
import { clamp } from "../../../../shared/math.ts";
import { type StampReading, shapeFromCorners } from "../../../../shared/result/read-stamp.ts";
import type { ResultRecord } from "../../../../shared/result/record.ts";
import type { Scene, Stamp } from "../../../../shared/scene.ts";
import { type Affine, cornersOf, stampMap } from "../../../../shared/stamp.ts";
import type { Backend } from "../../../render/backend/backend.ts";
import { SceneRenderer } from "../../../render/scene-renderer.ts";
import { interleave, joinParts, reframe } from "../../../render/stamp-layer.ts";
import { compose, mapPoint } from "../../../vector/path.ts";
import { findPose, invert, meanColor, misfit, type PositionedPixels, samplesOf } from "./pose.ts";

/** Mean squares, of values in 0..1: what rounding leaves, and what resampling does. */
const SAME = (1.5 / 255) ** 2;
const ALIKE = 0.06 ** 2;
/** Less of a change in the mean colour, or in the proportions, is taken for resampling. */
const SAME_COLOR = 0.012;
/** Another colour is taken only if its misfit is under this share of the simpler explanation's. */
const CLEARLY_BETTER = 0.9;
/** Keeps a step finite for a channel that the stamp's colour barely changes. */
const LEAST_SLOPE = 0.05;
const SAME_PROPORTIONS = 0.03;
const RGB = [0, 1, 2];
const ALPHA = [3];

export class LayerMatcher {
  private readonly renderer: SceneRenderer;

  /** Without `readsColors`, as in a document of another colour space, only shapes are compared. */
  constructor(
    backend: Backend,
    private readonly record: ResultRecord,
    private readonly scene: Scene,
    private readonly readsColors: boolean,
  ) {
    this.renderer = new SceneRenderer(backend, scene, sizeOf(record.frame), [
      ...scene.stamps,
      ...scene.stamps.map(tinted),
    ]);
  }

  /** The scene's stamp at `index`, as its layer now shows it, but for the opacity. Undefined if it has been erased. */
  read(index: number, actual: PositionedPixels | undefined): StampReading | undefined {
    const before = this.scene.stamps[index];
    const drawn = this.draw(before, index);
    if (!drawn) return { stamp: before, complete: !actual };
    if (!actual) return undefined;

    const shift: Affine = [1, 0, 0, 1, actual.left - drawn.left, actual.top - drawn.top];
    const expected = samplesOf(drawn, drawn);
    const shifted = sameSize(actual, drawn) && misfit(expected, samplesOf(actual, drawn, shift), ALPHA) <= SAME;
    // A round or square stamp may be turned within its own outline.
    const inPlace = shifted && (!this.readsColors || misfit(expected, samplesOf(actual, drawn, shift), RGB) <= SAME);
    const own = compose(
      [1, 0, 0, 1, this.record.frame.left, this.record.frame.top],
      stampMap(this.scene, before, this.renderer.size),
    );
    let move = inPlace ? shift : withoutSkew(findPose(drawn, actual), own);
    if (shifted && Math.hypot(move[0] - 1, move[1], move[2], move[3] - 1) < SAME_PROPORTIONS) move = shift;

    const samples = samplesOf(actual, drawn, move);
    const shape = shapeFromCorners(this.record, before, cornersOf(compose(move, own)));
    const paint = inPlace || !this.readsColors ? undefined : this.findPaint(index, samples, expected);
    const stamp = { ...before, ...shape, ...paint?.paint };
    if (before.shadow && move !== shift) {
      // The shadow is among the pixels, so it has turned with them.
      const offset = mapPoint([move[0], move[1], move[2], move[3], 0, 0], before.shadow);
      const [x, y] = [offset.x, offset.y].map((value) => clamp((value * before.size) / stamp.size, -4, 4));
      stamp.shadow = { ...before.shadow, x, y };
    }
    return {
      stamp,
      complete: shape !== undefined && Math.max(misfit(expected, samples, ALPHA), paint?.cost ?? 0) <= ALIKE,
    };
  }

  /** The colour that explains the samples best: the same, another in the stamp's own mode, or a flat one. */
  private findPaint(index: number, samples: Float32Array, expected: Float32Array) {
    const before = this.scene.stamps[index];
    const sample = (stamp: Stamp) => {
      const patch = this.draw(stamp, index);
      return patch ? samplesOf(patch, patch) : expected;
    };
    const meanOf = (some: Float32Array) => meanColor(some, expected);
    const wanted = meanOf(samples);
    const unchanged = { paint: {}, cost: misfit(expected, samples, RGB) };
    if (meanOf(expected).every((value, c) => Math.abs(value - wanted[c]) <= SAME_COLOR)) return unchanged;

    const tries = [before, tinted(before)].map((stamp) => {
      const [dark, light] = [0, 1].map((value) => meanOf(sample({ ...stamp, color: [value, value, value] })));
      let color = stamp.color;
      let shown = sample(stamp);
      // The mean is linear in the colour but for clipping, so a few steps settle it.
      for (let step = 0; step < 3; step++) {
        const mean = meanOf(shown);
        const slope = (c: number) => Math.max(LEAST_SLOPE, light[c] - dark[c]);
        color = color.map((value, c) => clamp(value + (wanted[c] - mean[c]) / slope(c), 0, 1)) as Rgb;
        shown = sample({ ...stamp, color });
      }
      return { paint: { color, colorMode: stamp.colorMode }, cost: misfit(shown, samples, RGB) };
    });
    return [unchanged, ...tries].reduce((best, one) => (one.cost < CLEARLY_BETTER * best.cost ? one : best));
  }

  /** As much of the stamp as the layer at `index` held when it was made. Undefined if that is nothing. */
  private draw(stamp: Stamp, index: number): PositionedPixels | undefined {
    const { frame, layers } = this.record;
    const held = layers[index]?.bounds ?? frame;
    const margin = Math.max(
      0,
      frame.left - held.left,
      frame.top - held.top,
      held.right - frame.right,
      held.bottom - frame.bottom,
    );
    const [parts] = this.renderer.layerParts([stamp], margin);
    const layer = joinParts(parts);
    const placed = { ...layer, left: layer.left + frame.left, top: layer.top + frame.top };
    const kept = intersect(rectOf(placed, placed.left, placed.top), held);
    if (isEmpty(kept)) return undefined;
    const box = { left: kept.left, top: kept.top, ...sizeOf(kept) };
    return { ...box, data: interleave(reframe(placed, box), parts.tint) };
  }
}

function tinted(stamp: Stamp): Stamp {
  return { ...stamp, colorMode: "tint" };
}

/** The nearest move that leaves the stamp, whose map is `own`, a rectangle. */
function withoutSkew(move: Affine, own: Affine): Affine {
  const [a, b, c, d, x, y] = compose(move, own);
  const side = Math.sign(a * d - b * c) || 1;
  const angle = Math.atan2(side * b - c, side * a + d);
  let width = Math.hypot(a, b);
  let height = Math.hypot(c, d);
  const stretch = width / height / (Math.hypot(own[0], own[1]) / Math.hypot(own[2], own[3]));
  if (Math.abs(stretch - 1) < SAME_PROPORTIONS) {
    width = width / Math.sqrt(stretch);
    height = height * Math.sqrt(stretch);
  }
  const cos = Math.cos(angle);
  const sin = Math.sin(angle);
  return compose([side * width * cos, side * width * sin, -height * sin, height * cos, x, y], invert(own));
}
