// Every native backend against the reference backend, on seeded random scenes.
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { BIAS, CONTRAST, FROZEN, GAIN, MAP, OPACITY, ROW, WEIGHT } from "../../daemon/render/backend/backend.ts";
import { ReferenceBackend } from "../../daemon/render/backend/reference/reference.ts";
import { TextureBatch } from "../../daemon/render/texture.ts";
import { cpuBackends, nativeBackends } from "../support/backends.ts";
import { largestDifference, relativeDifference } from "../support/compare.ts";
import { needs } from "../support/needs.ts";
import { paint } from "../support/pictures.ts";
import { columns, EVERY_LOSS, MSE, prepared, randomScene } from "./scenes.ts";

needs("the cpu addon (npm run build:native)", cpuBackends().length);

const KINDS = [
  [MAP, 4],
  [MAP + 4, 2],
  [OPACITY, 1],
  [BIAS, 3],
  [GAIN, 3],
  [WEIGHT, 1],
  [CONTRAST, 1],
];

function everyCall(backend, scene, request) {
  const { stamps, canvas, upstream, textures } = scene;
  prepared(backend, scene);
  if (textures) backend.setTextures(textures);
  const [stepped, backward] = [stamps.map(() => 7), stamps.map(() => 7)];
  const residual = new Float32Array(upstream.length);
  const background = request.background ?? canvas.background;
  const result = backend.step(stamps, { loss: MSE, ...request, background, residual }, stepped);
  backend.backward(stamps, { ...canvas, background }, upstream, backward);
  const image = backend.render(stamps, { ...canvas, background }).data;
  const layers = backend.renderLayers(stamps, canvas);
  backend.dispose();
  return { ...result, stepped, backward, residual, image, layers };
}

function expectAgreement(backend, scene, request = {}) {
  const [actual, expected] = [backend, new ReferenceBackend()].map((one) => everyCall(one, scene, request));
  expect(largestDifference(actual.image, expected.image)).toBeLessThan(1e-4);
  expect(largestDifference(actual.residual, expected.residual)).toBeLessThan(1e-4);
  expect(relativeDifference([actual.loss, actual.squaredError], [expected.loss, expected.squaredError])).toBeLessThan(
    1e-5,
  );
  for (const call of ["stepped", "backward"]) {
    for (const kind of KINDS) {
      expect(relativeDifference(columns(actual[call], ...kind), columns(expected[call], ...kind))).toBeLessThan(1e-3);
    }
  }
  expect(actual.layers.length).toBe(expected.layers.length);
  for (const [i, { alpha, color, ...box }] of expected.layers.entries()) {
    const layer = actual.layers[i];
    expect(layer).toMatchObject(box);
    expect(largestDifference(layer.alpha, alpha)).toBeLessThanOrEqual(1);
    // Where alpha rounds to 0 on one side only, the colours differ but cannot be seen.
    const seen = (planes) => planes?.filter((_, k) => alpha[k % alpha.length] > 1) ?? [];
    expect(largestDifference(seen(layer.color), seen(color))).toBeLessThanOrEqual(1);
  }
}

describe.each(nativeBackends())("$label", ({ open }) => {
  test("agrees with the reference on any canvas, loss and background", () => {
    const side = fc.integer({ min: 1, max: 75 });
    fc.assert(
      fc.property(fc.nat(), side, side, fc.boolean(), fc.boolean(), (seed, width, height, noisy, survey) => {
        const request = noisy ? { background: { noise: seed }, loss: EVERY_LOSS, survey } : { survey };
        expectAgreement(open(), randomScene(seed, { width, height }), request);
      }),
      { seed: 1, numRuns: 20 },
    );
  });

  test("draws an empty scene", () => {
    expectAgreement(open(), randomScene(1, { count: 0 }));
  });

  test("draws magnified and very small stamps", () => {
    expectAgreement(open(), randomScene(2, { largest: 90 }));
    expectAgreement(open(), randomScene(3, { largest: 0.2, count: 40 }));
  });

  test("draws stamps that are mostly solid or empty, where most blocks need no sampling", () => {
    const frame = paint(97, 71, (u, v) => [u, v, 0.5, +(u < 0.4 || v > 0.6 || Math.abs(u - v - 0.5) < 0.02)]);
    const batch = new TextureBatch();
    const textures = [false, true, false, false].map((colored) => batch.add(frame, { colored, largest: 100 }));
    batch.build();
    for (const survey of [false, true])
      expectAgreement(open(), { ...randomScene(8, { width: 70, height: 66, largest: 45 }), textures }, { survey });
  });

  test("clips a coloured stamp's colour, whose gradient stops beyond black and white but not at them", () => {
    const scene = randomScene(7, { count: 1, largest: 30 });
    const painted = (bias, gain) => {
      scene.stamps.set([...bias, ...gain, 1], BIAS);
      scene.stamps.set([9, 0, 0, 9, 12, 12, 1], MAP);
      expectAgreement(open(), scene);
      return everyCall(open(), scene, {});
    };
    const [beyond, at] = [painted([-2, 3, 0.5], [0, 0, 0]), painted([0, 1, 0.5], [0, 0, 0])];
    expect(beyond.image).toEqual(at.image);
    expect([...beyond.stepped.subarray(BIAS, GAIN)].map((slope) => slope !== 0)).toEqual([false, false, true]);
    expect(at.stepped.subarray(BIAS, GAIN).includes(0)).toBe(false);
    painted([-0.6, 0.4, -0.2], [2, 1.5, 1.7]);
  });

  test("has no cap on the stamps over a pixel", () => {
    const scene = randomScene(4, { width: 9, height: 6, count: 4500, largest: 12 });
    for (let row = 0; row < scene.stamps.length; row += ROW) scene.stamps[row + OPACITY] = 0.002;
    expectAgreement(open(), scene, { survey: true });
  });

  test("gives frozen stamps no gradient, and the others theirs, whether or not tiles are skipped", () => {
    const scene = randomScene(5, { width: 130, height: 100, count: 40 });
    for (let row = 3 * ROW; row < scene.stamps.length; row += ROW) scene.stamps[row + FROZEN] = 1;
    expectAgreement(open(), scene);
    const [all, skipping] = [false, true].map((skipFrozen) => everyCall(open(), scene, { skipFrozen }));
    expect(all.stepped.subarray(3 * ROW).every((value) => value === 0)).toBe(true);
    expect(relativeDifference(skipping.stepped, all.stepped)).toBeLessThan(1e-6);
    expect(skipping.loss).toBeLessThan(all.loss);
  });

  test("gives the same bits whatever the thread count", () => {
    const scene = randomScene(6, { width: 150, height: 110, count: 300, largest: 30 });
    const [one, many] = [1, 5].map((threads) => everyCall(open(threads), scene, { survey: true }));
    expect(many.loss).toBe(one.loss);
    for (const output of ["stepped", "backward", "image"]) expect(largestDifference(many[output], one[output])).toBe(0);
  });
});
