// The addon's encoder against its plain form, and both against other people's decoders.
import { inflateSync } from "node:zlib";
import fc from "fast-check";
import sharp from "sharp";
import { expect, test } from "vitest";
import { cpuAddon } from "../../daemon/addons.ts";
import { NativeEncoder } from "../../daemon/render/encode/native.ts";
import { packedBound } from "../../daemon/render/encode/pack-bits.ts";
import { PlainEncoder } from "../../daemon/render/encode/plain.ts";
import { pngOf } from "../../daemon/render/encode/png.ts";
import { roundPixels } from "../../daemon/render/to-bytes.ts";
import { Random } from "../../shared/random.ts";
import { largestDifference } from "../support/compare.ts";
import { needs } from "../support/needs.ts";
import { bytesOf, channelsOf, inflated, layersOf } from "./support.ts";

needs("the cpu addon (npm run build:native)", cpuAddon());

const plain = new PlainEncoder();
const same = (a, b) => Buffer.compare(a, b) === 0;

function encodeNatively(threads, use) {
  const encoder = NativeEncoder.open(threads);
  try {
    return use(encoder);
  } finally {
    encoder.dispose();
  }
}

test.each(["rgba", "runs", "long runs"] as const)("layers in %s are those of the plain form, to the byte", (coding) => {
  for (let seed = 0; seed < 25; seed++) {
    // The last has several bands.
    const layers = layersOf(seed, { most: seed === 24 ? 400 : 50 });
    const [actual, expected] = [encodeNatively(2, (one) => one.layers(layers, coding)), plain.layers(layers, coding)];
    expect(actual.images).toEqual(expected.images);
    expect(same(actual.bytes, expected.bytes)).toBe(true);
  }
});

test("a layer over its shadow has the plain form's bounds, and its pixels but for rounding", () => {
  for (let seed = 0; seed < 40; seed++) {
    const layers = layersOf(seed, { shadows: true, most: seed === 39 ? 400 : 50 });
    const [actual, expected] = [encodeNatively(2, (one) => one.layers(layers, "rgba")), plain.layers(layers, "rgba")];
    expect(actual.images).toEqual(expected.images);
    // The plain form leaves the colour of a pixel that the shadow hardly reaches, which can matter where little shows.
    const shown = ({ bytes }) => bytes.map((value, i) => (i % 4 < 3 ? (value * bytes[i | 3]) / 255 : value));
    expect(largestDifference(shown(actual), shown(expected))).toBeLessThanOrEqual(1);
  }
});

test("zipped layers inflate to what zlib's own do", () => {
  for (let seed = 0; seed < 25; seed++) {
    const layers = layersOf(seed, { most: seed > 22 ? 400 : 50 });
    const actual = encodeNatively(2, (one) => one.layers(layers, "zip"));
    expect(same(inflated(actual), inflated(plain.layers(layers, "zip")))).toBe(true);
  }
});

test("bytes whose Huffman codes would be too long, and runs of every length, inflate to themselves", () => {
  const skewed = Array.from({ length: 22 }, (_, k) => Array(Math.round(1.62 ** k)).fill(k + 1)).flat();
  const runs = Array.from({ length: 540 }, (_, k) => [7, ...Array(k).fill(0)]).flat();
  for (const differences of [skewed, runs, [0], [5]]) {
    let sum = 0;
    const data = new Uint8Array(4 * differences.length);
    for (const [i, step] of differences.entries()) data[4 * i] = sum += step;
    const picture = { width: differences.length, height: 1, data };
    const [red] = channelsOf(encodeNatively(1, (one) => one.planes(picture, false, "zip")));
    expect(same(inflateSync(red.subarray(2)), Uint8Array.from(differences))).toBe(true);
  }
});

test("any row unpacks to itself, within the bound", () => {
  const encoder = NativeEncoder.open(1);
  fc.assert(
    fc.property(fc.nat(), fc.integer({ min: 1, max: 900 }), (seed, width) => {
      const row = bytesOf(new Random(seed), width);
      const picture = { width, height: 1, data: new Uint8Array(4 * width).map((_, i) => row[i >> 2]) };
      const packed = Buffer.from(channelsOf(encoder.planes(picture, false, "runs"))[0]);
      const unpacked = [];
      for (let at = 4; at < packed.length; ) {
        const code = packed.readInt8(at++);
        unpacked.push(...(code < 0 ? Array(1 - code).fill(packed[at]) : packed.subarray(at, at + code + 1)));
        at += code < 0 ? 1 : code + 1;
      }
      expect(unpacked.join()).toBe(row.join());
      expect(packed.readUInt16BE(2)).toBe(packed.length - 4);
      expect(packed.length - 4).toBeLessThanOrEqual(packedBound(width));
    }),
    { seed: 1, numRuns: 200 },
  );
});

test.each([false, true])("a composite's planes are the plain form's, with alpha %s", (hasAlpha) => {
  const picture = { width: 301, height: 120, data: bytesOf(new Random(3), 4 * 301 * 120) };
  const actual = encodeNatively(2, (one) => one.planes(picture, hasAlpha, "runs"));
  const expected = plain.planes(picture, hasAlpha, "runs");
  expect(actual.images).toEqual(expected.images);
  expect(same(actual.bytes, expected.bytes)).toBe(true);
});

test.each([
  [1, 1],
  [1, 300],
  [37, 21],
  [1500, 720],
])("a PNG of %i × %i decodes to its pixels", async (width, height) => {
  const part = bytesOf(new Random(width), 50_003);
  const data = new Uint8Array(Buffer.alloc(4 * width * height, part));
  expect(
    same(
      await sharp(await pngOf({ width, height, data }))
        .raw()
        .toBuffer(),
      data,
    ),
  ).toBe(true);
});

test("any number of threads gives the same bytes", () => {
  const layers = layersOf(5, { most: 500, shadows: true });
  const picture = { width: 500, height: 300, data: bytesOf(new Random(4), 4 * 500 * 300) };
  const everything = (encoder) =>
    Buffer.concat([
      ...["rgba", "runs", "zip"].map((coding) => Buffer.from(encoder.layers(layers, coding).bytes)),
      encoder.pngLines(picture, false, 1).bytes,
    ]);
  const alone = encodeNatively(1, everything);
  for (const threads of [2, 7]) expect(same(encodeNatively(threads, everything), alone)).toBe(true);
});

test("a result stays as it is during the next call", () => {
  const encoder = NativeEncoder.open(1);
  for (let seed = 0; seed < 6; seed++) {
    const { bytes } = encoder.layers(layersOf(seed), "rgba");
    const before = bytes.slice();
    encoder.layers(layersOf(seed + 50), "rgba");
    expect(same(bytes, before)).toBe(true);
  }
});

test.each([false, true])("floats are rounded as in the plain form, with transparency %s", (transparent) => {
  const random = new Random(2);
  const image = Float32Array.from({ length: 4 * 999 }, (_, i) => (i < 8 ? 0 : random.between(-0.1, 1.1)));
  const [actual, expected] = [new Uint8Array(image.length), new Uint8Array(image.length)];
  cpuAddon().toBytes(image, transparent, actual);
  roundPixels.plain(image, transparent, expected);
  // Floats and doubles may part within a hair of a half.
  expect(largestDifference(actual, expected)).toBeLessThanOrEqual(1);
  expect(actual.filter((value, i) => value !== expected[i]).length).toBeLessThan(3);
});

test("a bad argument throws", () => {
  const encoder = NativeEncoder.open(1);
  const body = { left: 0, top: 0, width: 2, height: 2, alpha: new Uint8Array(4) };
  const layer = { body, tint: [0, 0, 0] };
  const encode =
    (changes, coding = "runs") =>
    () =>
      encoder.layers([{ ...layer, ...changes }], coding as "runs");
  expect(encode({ body: { ...body, width: 3 } })).toThrow(/alpha must have 6 values/);
  expect(encode({ body: { ...body, color: body.alpha } })).toThrow(/color must have 12 values/);
  expect(encode({ body: { ...body, left: Number.NaN } })).toThrow(/left must/);
  expect(encode({ body: { left: 0, top: 0, width: 70_000, height: 1 } })).toThrow(/long runs/);
  expect(encode({ shadow: body, opacity: 2, shadowOpacity: 1 })).toThrow(/opacity must/);
  expect(encode({}, "lzw")).toThrow(/coding must/);
  expect(() => encoder.pngLines({ width: 2, height: 2, data: body.alpha }, true, 1)).toThrow(/16 values/);
  encoder.dispose();
  expect(encode({})).toThrow(/disposed/);
});
