// Files that state their colours, their turn or their main picture in ways that sharp alone gets wrong.
import { readFileSync } from "node:fs";
import sharp from "sharp";
import { describe, expect, test } from "vitest";
import { readPicture } from "../../../daemon/io/read/picture.ts";
import { readPrimitives } from "../../../daemon/io/read/primitives.ts";
import { srgbToLinear } from "../../../shared/color.ts";
import { ffmpeg, HAS_FFMPEG } from "../../motion/video/clips.ts";
import { needs } from "../../support/needs.ts";
import { paint } from "../../support/pictures.ts";
import { scratchFolder } from "../../support/scratch.ts";
import { asPremultiplied, asSequence, withProperties } from "./avif-file.ts";
import { box } from "./heic-file.ts";
import { pngChunk, profileOf, SPACES, tagPng } from "./profiles.ts";
import { greyPage, image, join, pixelAt, put, refusal, tiffOf, u16, u32 } from "./support.ts";

const folder = scratchFolder();
const RED = [180, 30, 30];

/** From linear sRGB, by ITU-R BT.2087. */
const BT_2020 = [
  [0.6274, 0.3293, 0.0433],
  [0.0691, 0.9195, 0.0114],
  [0.0164, 0.088, 0.8956],
];
const SAME = [0, 1, 2].map((row) => [0, 1, 2].map((column) => +(row === column)));
const { encode: srgb, fromSrgb: P3 } = SPACES["Display P3"];
const linear = (light) => light;
const pq = (light) => {
  const y = ((203 * light) / 10_000) ** (2610 / 16384);
  return ((0.8359375 + 18.8515625 * y) / (1 + 18.6875 * y)) ** 78.84375;
};

/** RED, as it is stored with these primaries and this curve. */
function stored(matrix, encode, deep = true) {
  const pixel = matrix.map((row) => encode(row.reduce((sum, k, c) => sum + k * srgbToLinear(RED[c] / 255), 0)));
  const data = Uint16Array.from({ length: 16 * 16 * 3 }, (_, i) => Math.round(65535 * pixel[i % 3]));
  return sharp(data, { raw: { width: 16, height: 16, channels: 3 } }).toColourspace(deep ? "rgb16" : "srgb");
}

const withChunks = (png, chunks) =>
  join(png.subarray(0, 33), ...Object.entries(chunks).map(([type, data]) => pngChunk(type, data)), png.subarray(33));
const codes = (primaries, curve, full = 1) => ({ cICP: Buffer.of(primaries, curve, 0, full) });
const nclx = (primaries, curve) => box("colr", "nclx", u16(primaries, curve, 6), [0x80]);

async function expectRed(file, within = 2) {
  const [{ picture }] = await readPrimitives([file], { ground: "keep" });
  for (const read of [picture, await readPicture(file, "target", { longerSide: 8 })]) {
    const pixel = pixelAt(read, 0.5, 0.5);
    expect(Math.max(...[...RED, 255].map((value, c) => Math.abs(value - pixel[c]))), `${pixel}`).toBeLessThanOrEqual(
      within,
    );
  }
}

describe("a PNG's colours", () => {
  const WIDE = u32(31270, 32900, 70800, 29200, 17000, 79700, 13100, 4600);

  test.each([
    ["PQ", BT_2020, pq, codes(9, 16)],
    ["PQ in a narrow range", BT_2020, (light) => (16 + 219 * pq(light)) / 255, codes(9, 16, 0)],
    ["Display P3", P3, srgb, codes(12, 13)],
    ["a gamma of 1", SAME, linear, { gAMA: u32(100_000) }],
    ["a gamma of 1.8 and wide primaries", BT_2020, (light) => light ** (1 / 1.8), { gAMA: u32(55_556), cHRM: WIDE }],
    ["the gamma that stands for sRGB", SAME, srgb, { gAMA: u32(45_455) }],
    ["sRGB, whatever its gamma", SAME, srgb, { sRGB: Buffer.of(0), gAMA: u32(100_000) }],
    ["primaries that span nothing", SAME, srgb, { cHRM: Buffer.alloc(32) }],
  ])("come from %s", async (_, matrix, encode, chunks) => {
    await expectRed(withChunks(await stored(matrix, encode).png().toBuffer(), chunks));
  });

  test("come from its codes before its profile, also in 8 bits", async () => {
    const png = tagPng(await stored(P3, srgb, false).png().toBuffer(), profileOf(SPACES["Adobe RGB"]));
    await expectRed(withChunks(png, codes(12, 13)));
  });

  test("keep their hue and their steps where HDR is brighter than white", async () => {
    const read = async (...whites) => {
      const data = Uint16Array.from(whites, (light) => Math.round(65535 * pq(light)));
      const image = sharp(data, { raw: { width: 1, height: 1, channels: 3 } }).toColourspace("rgb16");
      const png = withChunks(await image.png().toBuffer(), codes(1, 16));
      return [...(await readPicture(png, "target")).data.subarray(0, 3)];
    };
    const greys = await Promise.all([1, 2, 1000 / 203].map(async (light) => (await read(light, light, light))[0]));
    expect(greys).toEqual([238, 250, 255]);
    const [red, green, blue] = (await read(4, 2, 0.4)).map((byte) => srgbToLinear(byte / 255));
    expect([green / red, blue / red]).toEqual([expect.closeTo(0.5, 2), expect.closeTo(0.1, 2)]);
  });

  test("are converted in grey too, and alpha is not", async () => {
    const half = sharp(Uint16Array.of(0x4000, 0x8000), { raw: { width: 1, height: 1, channels: 2 } });
    const png = withChunks(await half.toColourspace("grey16").png().toBuffer(), { gAMA: u32(100_000) });
    expect([...(await readPicture(png, "target")).data]).toEqual([137, 137, 137, 128]);
  });
});

describe("an AVIF", () => {
  const avif = (pixels, bitdepth = 8) => pixels.avif({ quality: 100, effort: 0, bitdepth }).toBuffer();

  test.each([
    ["PQ", BT_2020, pq, nclx(9, 16), 12],
    ["BT.2020", BT_2020, srgb, nclx(9, 14), 10],
    ["Display P3", P3, srgb, nclx(12, 13), 8],
    ["linear light", SAME, linear, nclx(1, 8), 12],
  ])("has its colours in %s", async (_, matrix, encode, colors, depth) => {
    await expectRed(withProperties(await avif(stored(matrix, encode), depth), colors), 3);
  });

  test("that is a sequence gives its first frame", async () => {
    await expectRed(asSequence(await avif(stored(SAME, srgb))));
  });

  test.for([false, true])("that is premultiplied gets its full colours back; with a profile: %s", async (tagged) => {
    const stored = image(paint(16, 16, () => [0.4, 0.2, 0, 0.5]));
    const file = asPremultiplied(await avif(tagged ? stored.withIccProfile("srgb") : stored));
    expect("icc" in (await sharp(file).metadata())).toBe(tagged);
    const pixel = pixelAt(await readPicture(file, "target"), 0.5, 0.5);
    expect(pixel.map((value) => Math.round(value / 25.5))).toEqual([8, 4, 0, 5]);
  });

  // The top left quarter is red and the only one that shows.
  const quarter = () => image(paint(64, 32, (u, v) => (u < 0.5 && v < 0.5 ? [1, 0, 0, 1] : [0, 0, 1, 0])));

  test.each([
    ["turned", [box("irot", [1])], [0.25, 0.75]],
    ["upside down", [box("irot", [2])], [0.75, 0.75]],
    ["mirrored", [box("imir", [1])], [0.75, 0.25]],
  ])("has its alpha %s with its colours", async (_, transforms, [u, v]) => {
    const picture = await readPicture(withProperties(await avif(quarter()), ...transforms), "target");
    expect(pixelAt(picture, u, v).map((value) => Math.round(value / 255))).toEqual([1, 0, 0, 1]);
    expect([pixelAt(picture, 1 - u, v)[3], pixelAt(picture, u, 1 - v)[3]]).toEqual([0, 0]);
  });

  describe("from ffmpeg", () => {
    needs("ffmpeg", HAS_FFMPEG);

    test.each([1, 2])("of %i frames, with its codes only in its stream", async (frames) => {
      const [png, path] = [put(folder, "pq.png", await stored(BT_2020, pq).png().toBuffer()), `${folder}/pq.avif`];
      const coding =
        "-c:v libaom-av1 -crf 0 -vf scale=out_color_matrix=bt2020,setparams=colorspace=9:color_primaries=9:color_trc=16 -pix_fmt yuv444p10le";
      ffmpeg("-loop", "1", "-i", png, "-frames:v", String(frames), ...coding.split(" "), path);
      const file = readFileSync(path);
      await expectRed(file, 3);
      await expectRed(Buffer.from(file.toString("latin1").replaceAll("colr", "free"), "latin1"), 3);
    });
  });
});

test("a camera's JPEG in Adobe RGB is known by its EXIF", async () => {
  const { fromSrgb, encode } = SPACES["Adobe RGB"];
  const jpeg = await stored(fromSrgb, encode, false).jpeg({ quality: 100 }).toBuffer();
  const exif = join("Exif\0\0", tiffOf({ 34665: { 40965: { 1: "R03" } } }));
  await expectRed(join(jpeg.subarray(0, 2), u16(0xffe1, exif.length + 2), exif, jpeg.subarray(2)), 3);
});

describe("a TIFF that starts with a thumbnail", () => {
  const thumbnail = { 254: 1, ...greyPage(4, 50) };

  test.each([
    ["a later page", { ...thumbnail, next: greyPage(12, 200) }],
    ["a subdirectory", { ...thumbnail, 330: greyPage(12, 200) }],
  ])("gives its picture from %s", async (_, directories) => {
    const picture = await readPicture(tiffOf(directories), "target");
    expect([picture.width, picture.data[0]]).toEqual([12, 200]);
  });

  test.each([
    ["DNG", tiffOf({ ...thumbnail, 50706: 0x01040000 })],
    ["NEF", tiffOf({ ...thumbnail, 330: { ...greyPage(12, 200), 262: 32803 } })],
    ["ARW", tiffOf({ ...thumbnail, 330: { ...greyPage(12, 200), 259: 32767 } })],
    ["CR2", join("II*\0\x10\0\0\0CR\x02\0")],
    ["CR3", box("ftyp", "crx ", u32(1))],
    ["RAF", join("FUJIFILMCCD-RAW 0201")],
    ["ORF", join("IIRO\x08\0\0\0")],
    ["a DNG too large to read whole", join(tiffOf({ ...thumbnail, 50706: 1 }), Buffer.alloc(2 ** 25))],
  ])("is refused if it is camera raw: %s", async (_, file) => {
    expect(await refusal(readPicture(put(folder, "photo.tif", file), "target"))).toContain("camera raw");
  });
});
