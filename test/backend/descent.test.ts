// The native inner loop and SSIM, each against its plain form in TypeScript.
import { describe, expect, test } from "vitest";
import { ssimLoss } from "../../daemon/fit/losses/ssim.ts";
import { KEEP } from "../../daemon/render/backend/descent.ts";
import * as P from "../../daemon/render/backend/penalties.ts";
import * as R from "../../daemon/render/backend/record.ts";
import { ReferenceBackend } from "../../daemon/render/backend/reference/reference.ts";
import { Random } from "../../shared/random.ts";
import { cpuBackends, nativeBackends } from "../support/backends.ts";
import { largestDifference, relativeDifference } from "../support/compare.ts";
import { needs } from "../support/needs.ts";
import { EVERY_LOSS, MSE, randomScene, TEXTURES } from "./scenes.ts";

needs("the cpu addon (npm run build:native)", cpuBackends().length);

const { target, upstream } = randomScene(1, { width: 37, height: 26 });
const COUNT = 12;
const plane = (Type, value) => Type.from({ length: 37 * 26 }, (_, i) => value(i % 37, Math.floor(i / 37)));
/** A mask, a product with a shadow, and a relief. */
const STYLES = [
  [0, 1.6, 10, 0, 0, 1, 0, 0, 0.5, 1, 0, 0, 0, 0, 0, 0],
  [1, 1.6, 0, 1, 0, 0, 0, 1, 0, 1, 0, 0.5, 0.05, 0.1, 1.2, 1.3],
  [2, 0.5, 90, 3, -0.2, 1, 0.4, 0, 0.5, 0, 0, 0, 0, 0, 0, 0],
];
const FREE = {
  ...{ width: 37, height: 26, size: [3, 15], opacity: [0.2, 0.9], stretch: 2, free: Array(9).fill(1) },
  ...{ palette: new Float32Array(), colorTrials: 2, flips: true, mostStamps: 0, mostProbes: 0 },
  prototypes: Float32Array.from(STYLES.flatMap((style, k) => [...style, 0.2 + 0.3 * k, 0.5, 0.4, 0])),
  pools: Int32Array.of(0, 1, 2, 2),
};
const BOUND = {
  ...FREE,
  angle: [-60, 80],
  free: [1, 1, 1, 1, 0, 1, 1, 0, 1],
  edges: plane(Float32Array, (x, y) => 3 * x - y),
  labels: plane(Int8Array, (x) => (x < 18 ? 0 : 1)),
  room: plane(Float32Array, (x, y) => (y > 22 ? 2 : 6 + x / 4)),
  active: plane(Uint8Array, (_, y) => (y < 20 ? 1 : 0)),
  palette: Float32Array.of(0, 0, 0, 1, 0.2, 0.2, 0.5, 0.6, 0.9),
};
// A large epsilon keeps a gradient near 0 from turning a rounding error into a whole step.
const MOVE = { rates: [1, 1, 2, 9, 0.1, 0.2, 0.1, 0.1, 0.1], beta1: 0.8, beta2: 0.9, epsilon: 1e-3, unitSize: 8 };
const DECORRELATED = { ...MOVE, epsilon: 3e-4, decorrelation: { share: 0.9, beta: 0.3, youth: 0.5 } };
const STEP = { background: [1, 0.5, 0], loss: MSE, view: 0, keep: KEEP.ifBest, move: MOVE };
const PART = { stride: 2, home: 0, size: 7 };
const PROBING = {
  ...{ seed: 2 ** 32 - 1, probesPerSite: 2, overshoot: 0.3, spread: 0.5 },
  regions: [
    { ...PART, sites: 3, poolStart: 0, poolSize: 3, depth: 2 },
    { ...PART, sites: 2, poolStart: 3, poolSize: 1, depth: 6 },
  ],
};

/** Each stamp has the row that counts from the other end. Every fourth names none. */
function penaltiesFor(records) {
  const motifs = new Float32Array(COUNT * P.MOTIF_ROW);
  for (let i = 0; i < COUNT; i++) {
    const place = records.subarray(i * R.RECORD, i * R.RECORD + 3);
    const discs = i % 3 ? [0, 3] : [3, 1];
    const holds = [9, 1e-3, 1e-4, 0.2, 0.5, 0.7, 0.4, 0.6];
    motifs.set([...place, ...discs, 0.3, 0.4, ...holds], (COUNT - 1 - i) * P.MOTIF_ROW);
  }
  return {
    ...{ motifs, discs: Float32Array.of(-0.3, 0.05, 0, 0, 0.3, -0.1, 0.02, 0), reach: 0.6 },
    clearance: { width: 10, height: 7, pitch: 4, data: Float32Array.from({ length: 70 }, (_, i) => 6 * Math.sin(i)) },
    ...{ repel: 1e-3, keepOut: 1e-3, leaning: 0.2, hue: 0.5, contrast: 2, shrink: 1e-3 },
  };
}

function loaded(backend, rules) {
  const random = new Random(3);
  const records = new Float32Array(COUNT * R.RECORD);
  for (let i = 0; i < COUNT; i++) {
    const ranges = [
      [0, 37],
      [0, 26],
      [4, 15],
      [-400, 400],
      [0.6, 1.5],
      [0.3, 0.9],
      [0, 1],
      [0, 1],
      [0, 1],
    ];
    const [stepScale, flip, region, state] = [random.between(0.5, 1), i % 2, i < 6 ? 0 : 1, i < 4 ? i : R.LOOSE];
    const values = ranges.map(([low, high]) => random.between(low, high));
    records.set(
      [...values, 0, stepScale, 0, flip, region, state, -1, i % 4 === 1 ? 0 : COUNT - i, ...STYLES[i % 3]],
      i * R.RECORD,
    );
  }
  backend.setTextures(TEXTURES);
  backend.setTarget(target, [2, 1.375]);
  backend.setRules(rules);
  backend.loadStamps(records);
  backend.setPenalties(penaltiesFor(records));
  return backend;
}

/** A round of growth, and a step after it. */
function round(backend, rules, more) {
  loaded(backend, rules);
  const [step, scores, image] = [{ ...STEP, ...more }, new Float32Array(COUNT + 5), upstream.slice()];
  const survey = { memory: 0.2, grace: 2, caution: 0.7 };
  const outcomes = backend.descend([step, { ...step, probing: PROBING }, { ...step, survey }], scores);
  backend.arrange(Int32Array.of(0, 1, 12, 14, 2, 3, 5, 16, 15, 7, 8, 13));
  outcomes.push(...backend.descend([{ ...step, keep: KEEP.never }]));
  backend.drawStamps([0, 0, 0], image);
  const result = { outcomes, scores, image, stamps: backend.readStamps(), best: backend.readStamps(true) };
  backend.dispose();
  return result;
}

describe.each(nativeBackends())("$label", ({ open }) => {
  const byImage = upstream.map((value) => value / 1000);
  test.each([
    ["free stamps", FREE, {}],
    ["every limit", BOUND, { loss: EVERY_LOSS, move: { ...MOVE, holdsSwatches: true } }],
    ["logits, over noise", FREE, { background: { noise: 5 }, move: { ...MOVE, logits: true, unitSize: 0 } }],
    [
      "a distant view, with penalties and a loss on the image",
      FREE,
      { view: 1, lessCoverage: 2, loss: EVERY_LOSS, penalized: true, byImage },
    ],
    ["penalties that outweigh the picture", BOUND, { loss: { ...MSE, mse: 0.01 }, penalized: true }],
    ["decorrelated steps", FREE, { move: DECORRELATED }],
    ["the same at one size and angle", { ...FREE, size: [9, 9], angle: [5, 5] }, { move: DECORRELATED }],
    ["the same with places held", { ...FREE, free: [0, 0, 1, 1, 1, 1, 1, 1, 1] }, { move: DECORRELATED }],
    ["a view between two whole ones", FREE, { view: 2 }],
    ["a loss on the image", FREE, { byImage, imageLoss: 0.5 }],
  ])("descends as the reference does: %s", (_, rules, more) => {
    const [actual, expected] = [open(), new ReferenceBackend()].map((backend) => round(backend, rules, more));
    const figures = ({ outcomes }) =>
      outcomes.flatMap((one) => [one.loss, one.squaredError, ...one.bareError, one.bareSquared, +one.kept]);
    expect(largestDifference(figures(actual), figures(expected))).toBeLessThan(1e-4);
    const finite = ({ scores }) => scores.filter(Number.isFinite);
    expect([...actual.scores].map(Number.isFinite)).toEqual([...expected.scores].map(Number.isFinite));
    expect(relativeDifference(finite(actual), finite(expected))).toBeLessThan(2e-3);
    // Steps are of about a pixel, and of several degrees.
    for (const part of ["stamps", "best", "image"])
      expect(largestDifference(actual[part], expected[part])).toBeLessThan(0.01);
  });

  test("takes a stamp that names a motif which is not there for none", () => {
    const [actual, expected] = [open(), new ReferenceBackend()].map((backend) => {
      const penalties = penaltiesFor(loaded(backend, FREE).readStamps());
      backend.setPenalties({ ...penalties, motifs: new Float32Array() });
      backend.descend([{ ...STEP, penalized: true }]);
      const stamps = backend.readStamps();
      backend.dispose();
      return stamps;
    });
    expect(largestDifference(actual, expected)).toBeLessThan(0.01);
  });

  test("refuses what would reach outside its memory", () => {
    const backend = loaded(open(), FREE);
    const placeProbes = (part) => () =>
      backend.descend([{ ...STEP, probing: { ...PROBING, regions: [{ ...PROBING.regions[0], ...part }] } }]);
    for (const part of [{ depth: 13 }, { poolSize: 5 }, { home: 37 * 26 }, { stride: 0 }])
      expect(placeProbes(part)).toThrow(/must be/);
    expect(() => backend.descend([{ ...STEP, view: 3 }])).toThrow(/view must/);
    expect(() => backend.setTarget(target, [1.4])).toThrow(/reduction must/);
    const penalties = penaltiesFor(backend.readStamps());
    expect(() => backend.setPenalties({ ...penalties, discs: new Float32Array(6) })).toThrow(/name discs/);
    const clearance = { ...penalties.clearance, width: 11 };
    expect(() => backend.setPenalties({ ...penalties, clearance })).toThrow(/77 values/);
    expect(() => backend.arrange(Int32Array.of(COUNT))).toThrow(/order must/);
    expect(() => backend.setRules({ ...FREE, pools: Int32Array.of(3) })).toThrow(/pools must/);
    expect(() => backend.loadStamps(new Float32Array(R.RECORD).fill(Number.NaN))).toThrow(/finite/);
    backend.setTextures(TEXTURES.slice(0, 2));
    expect(() => backend.descend([STEP])).toThrow(/texture/);
    backend.dispose();
  });
});

test.each(cpuBackends())("$label measures SSIM as the plain form does", ({ open }) => {
  const backend = open();
  for (const [width, height] of [
    [23, 97],
    [3, 2],
  ]) {
    const [wanted, image] = [2, 3].map((seed) => randomScene(seed, { width, height }).target);
    for (const aim of [wanted, { ...wanted, weight: undefined }]) {
      const [expected, gradient] = [ssimLoss(aim, 0.7)(image), image.data.slice()];
      expect(backend.ssim(image.data, aim, 0.7, gradient)).toBeCloseTo(expected.loss, 5);
      expect(relativeDifference(gradient, expected.gradient)).toBeLessThan(1e-4);
    }
  }
  backend.dispose();
});
