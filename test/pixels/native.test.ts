// The addon's work on pixels, each function against its plain form.
import { describe, expect, test } from "vitest";
import { cpuAddon } from "../../daemon/addons.ts";
import { pixelsAbove, writeFloats, writeLifted, writeWeights } from "../../daemon/fit/goal/pixels.ts";
import { writeClearance } from "../../daemon/fit/goal/regions.ts";
import { writeHilbertPath } from "../../daemon/fit/placing/hilbert.ts";
import { writeSides, writeSquareErrors } from "../../daemon/fit/recipes/reveal/square-errors.ts";
import { coherenceOf, scanLines } from "../../daemon/pixels/outline.ts";
import { blankPlane, writeBlurred, writeResized, writeResizedAlpha } from "../../daemon/pixels/planes.ts";
import { drawReliefs, softenReliefs } from "../../daemon/pixels/relief.ts";
import { sortedPart } from "../../daemon/pixels/sorted-part.ts";
import { paintEllipse } from "../../daemon/prepare/ellipse.ts";
import { openCpu } from "../../daemon/render/backend/cpu.ts";
import { writeReduced } from "../../daemon/render/backend/reduce-target.ts";
import { fillLevels, TextureBatch } from "../../daemon/render/texture.ts";
import { Random } from "../../shared/random.ts";
import { largestDifference } from "../support/compare.ts";
import { needs } from "../support/needs.ts";
import { paint } from "../support/pictures.ts";

needs("the cpu addon (npm run build:native)", cpuAddon());

const FUNCTIONS = {
  ...{ coherenceOf, drawReliefs, fillLevels, paintEllipse, pixelsAbove, scanLines, softenReliefs, writeBlurred },
  ...{ writeClearance, writeFloats, writeHilbertPath, writeLifted, writeReduced, writeResized, writeResizedAlpha },
  ...{ sortedPart, writeSides, writeSquareErrors, writeWeights },
};

/** Each is a function's name, its arguments, and the most by which a number that it writes or returns may differ. */
function casesOf(width, height) {
  const random = new Random(width);
  const size = { width, height };
  const floats = (count, low = 0, high = 1) => Float32Array.from({ length: count }, () => random.between(low, high));
  const values = (low, high) => floats(width * height, low, high);
  const plane = { ...size, data: values() };
  const image = { ...size, data: floats(4 * width * height) };
  const target = { ...image, weight: values(0, 3) };
  const picture = paint(width, height, (u, v) => [
    u,
    (v + random.next()) / 2,
    (7 * u) % 1,
    Math.max(0, 2 - 2.4 * Math.hypot(2 * u - 1, 2 * v - 1)),
  ]);
  const empty = { ...size, data: new Uint8Array(4 * width * height) };
  const detail = values(-1, 1).map((value) => Math.max(0, value));
  const ellipse = { x: 0.8 * width, y: 2, across: 30, down: 12, cos: 0.8, sin: 0.6, reach: 1.5, strength: 0.9 };
  const complexion = { pixels: picture.data, red: 0.4, blue: 0.3, darkest: 300, closest: 0.1, farthest: 0.3 };
  const reduced = (factor) => {
    const sides = { width: Math.ceil(width / factor), height: Math.ceil(height / factor) };
    const count = sides.width * sides.height;
    return [target, factor, { ...sides, data: new Float32Array(4 * count), weight: new Float32Array(count) }];
  };
  const job = (options) => ({ picture, texture: new TextureBatch().add(picture, options), blur: options.blur });
  const mips = [
    { colored: true, largest: 200, blur: 0 },
    { colored: true, largest: 9, blur: 0.03 },
    { colored: false, largest: 30, blur: 0.01 },
  ];
  const rising = floats(4 * width * height, 0, 2).map((value, i) => value + 2 * Math.floor(i / (width * height)) - 4);
  const labels = Int8Array.from(values(), (value, i) => (value < 0.02 ? -1 : +(i % width > width / 3 && value < 0.99)));
  return [
    ["fillLevels", [mips.map(job)], 1],
    [
      "drawReliefs",
      [
        [picture, empty],
        [structuredClone(empty), structuredClone(empty)],
      ],
      0,
    ],
    ["softenReliefs", [[picture], [empty]], 0],
    ["scanLines", [picture, 24, 2, 0.8, -0.6], 1e-7],
    ...(height > 18 && width > 18 ? [["coherenceOf", [picture, 10, 8, 2], 1e-9]] : []),
    ["writeResized", [plane, blankPlane({ width: 23, height: 90 })], 1e-5],
    ["writeResizedAlpha", [picture, blankPlane({ width: 9, height: 7 })], 1e-3],
    ["writeResizedAlpha", [picture, blankPlane(size)], 1e-3],
    ["writeBlurred", [plane, 2.3, blankPlane(size)], 1e-5],
    ["writeFloats", [picture, image.data], 1e-7],
    ["writeWeights", [image, detail, 16, 0.5 * width * height, values()], 1e-5],
    ["writeWeights", [image, undefined, 16, 7, values()], 1e-5],
    ["writeLifted", [image, values(), detail, 0.2, { from: 0.6, to: 0.9 }], 1e-6],
    ["writeReduced", reduced(4), 1e-5],
    ["writeReduced", reduced(1.375), 1e-5],
    ["pixelsAbove", [detail, 0.4], 0],
    ["sortedPart", [detail, 30, 5000], 0],
    ["sortedPart", [plane.data, 0, 2], 0],
    ["paintEllipse", [plane, ellipse], 1e-6],
    ["paintEllipse", [blankPlane(size), ellipse, complexion], 1e-6],
    ["paintEllipse", [plane, { ...ellipse, x: -1e6 }], 0],
    ["writeSquareErrors", [target, [1, 2, 4, 8], 4e-4, floats(4 * width * height)], 1e-5],
    ["writeSides", [rising, plane, values(2, 9), { tolerance: -0.5, first: 5, largest: 14 }, values()], 1e-3],
    ["writeClearance", [labels, -1, blankPlane(size)], 0],
    ["writeHilbertPath", [{ ...size, data: new Int32Array(width * height) }], 0],
  ];
}

function numbersIn(value) {
  if (ArrayBuffer.isView(value)) return [...value];
  return typeof value === "object" ? Object.values(value).flatMap(numbersIn) : typeof value === "number" ? [value] : [];
}

/** All numbers in its result, and in a copy of the arguments afterwards. */
function outcomeOf(call, given) {
  const args = structuredClone(given);
  return numbersIn([call(...args), args]);
}

describe.each([
  [101, 67],
  [1, 40],
  [3, 1],
  [1, 1],
])("on %i × %i pixels", (width, height) => {
  test.each(casesOf(width, height))("%s is its plain form", (name, args, tolerance) => {
    const [actual, expected] = [cpuAddon()[name], FUNCTIONS[name].plain].map((call) => outcomeOf(call, args));
    expect(largestDifference(actual, expected)).toBeLessThanOrEqual(tolerance);
  });
});

test("every function is tried, and writes or returns something", () => {
  const cases = casesOf(101, 67);
  const active = cases.filter(([name, args]) => outcomeOf(FUNCTIONS[name], args).join() !== numbersIn(args).join());
  expect([...new Set(active.map(([name]) => name))].sort()).toEqual(Object.keys(FUNCTIONS).sort());
});

test("they give the same bits on the threads of an open renderer", () => {
  const all = () => casesOf(101, 67).map(([name, args]) => outcomeOf(cpuAddon()[name], args));
  const alone = all();
  const backend = openCpu(5);
  const shared = all();
  backend.dispose();
  for (const [k, numbers] of shared.entries()) expect(largestDifference(numbers, alone[k])).toBe(0);
});

test("sortedPart puts what is not a number last", () => {
  const values = Float32Array.of(Number.NaN, 3, Number.POSITIVE_INFINITY, -1, Number.NaN, 2);
  expect([...cpuAddon().sortedPart(values, 1, 5)]).toEqual([2, 3, Number.POSITIVE_INFINITY, Number.NaN]);
});

const TAKE_ANY_LENGTH = ["pixelsAbove", "sortedPart"];

/** Copies of the value, in each of which one array is a number short. */
function shortened(value) {
  if (ArrayBuffer.isView(value)) return [value.subarray(1)];
  if (typeof value !== "object") return [];
  const withOne = (key, one) => Object.assign(Array.isArray(value) ? [...value] : { ...value }, { [key]: one });
  return Object.keys(value).flatMap((key) => shortened(value[key]).map((one) => withOne(key, one)));
}

test.each(casesOf(21, 19).filter(([name]) => !TAKE_ANY_LENGTH.includes(name)))(
  "%s refuses a short array",
  (name, args) => {
    expect(shortened(args).length).toBeGreaterThan(0);
    for (const bad of shortened(args)) expect(() => cpuAddon()[name](...bad)).toThrow(RangeError);
  },
);
