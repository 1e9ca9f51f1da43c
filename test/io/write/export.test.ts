import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import sharp from "sharp";
import { describe, expect, test, vi } from "vitest";
import { exportScene } from "../../../daemon/api/export.ts";
import { render } from "../../../daemon/api/render.ts";
import { readPicture } from "../../../daemon/io/read/picture.ts";
import { checkExport, exportSizeOf } from "../../../daemon/io/write/formats.ts";
import { scratchFolder } from "../../support/scratch.ts";
import { refusal } from "../read/support.ts";
import { blendLayers, encodeScene, overGrey, psnrBetween, sampleScene, shadedScene } from "./support.ts";

// So that a PSD past the limit need not have 2 GB.
vi.mock("../../../daemon/io/write/formats.ts", async (original) => ({ ...(await original()), MAX_PSD_BYTES: 3e6 }));

const folder = scratchFolder();
const scene = sampleScene();

describe.each([
  ["png", "png", 100],
  ["tif", "tiff", 100],
  ["jpg", "jpeg", 40],
  ["webp", "webp", 34],
  ["avif", "heif", 38],
])("a .%s file", (extension, format, least) => {
  const path = join(folder, `flat.${extension}`);

  test("is the render, tagged as sRGB", async () => {
    await exportScene(scene, path);
    const about = await sharp(readFileSync(path)).metadata();
    expect(about).toMatchObject({ format, width: 240, height: 160, hasAlpha: false, hasProfile: true });
    const stored = await sharp(readFileSync(path), { ignoreIcc: true }).raw().toBuffer();
    expect(psnrBetween(stored, overGrey(await render(scene)))).toBeGreaterThanOrEqual(least);
  });

  test("keeps a transparent background or, if it cannot, is on white", async () => {
    const cutOut = { ...scene, background: null };
    await exportScene(cutOut, path);
    const [read, drawn] = [await readPicture(path, "result"), await render(cutOut)];
    expect(psnrBetween(overGrey(read, 0), overGrey(drawn, format === "jpeg" ? 255 : 0))).toBeGreaterThan(
      Math.min(least, 50),
    );
  });
});

test("the size is the target's own, a multiple of the canvas, or a longer side", async () => {
  expect(exportSizeOf(scene)).toEqual({ width: 240, height: 160 });
  expect(await render(scene, { exportScale: 0.5 })).toMatchObject({ width: 48, height: 32 });
  expect(await render(scene, { exportSize: 30 })).toMatchObject({ width: 30, height: 20 });
  expect(await refusal(render(scene, { exportSize: 30, exportScale: 1 }))).toContain("only one");
  expect(await refusal(render(scene, { exportScale: 1000 }))).toContain("1,000 megapixels");
  expect(await refusal(render(scene, { exportScale: -1 }))).toContain("--export-scale");
});

test.each([
  [{ layers: "smart" }, ["--layers has no effect here; it is for a PSD."]],
  [{ group: "ink", compress: true }, [/^--group has no effect/, /^--compress has no effect/]],
  [{ ppi: 300 }, ["--ppi has no effect here; it is for a file, or a scene that has a page."]],
  [{ exportScale: 1 }, []],
] as const)("a render with %j is drawn, and notes what has no effect", async (options, expected) => {
  const notes: string[] = [];
  const drawn = await render(scene, { exportScale: 1, ...options, onNote: (text) => notes.push(text) });
  expect(drawn).toEqual(await render(scene, { exportScale: 1 }));
  expect(notes).toEqual(expected.map((note) => expect.stringMatching(note)));
});

test("a scene file is drawn from its path, and never overwritten by its own export", async () => {
  const path = join(folder, "scene.json");
  await exportScene(scene, path);
  expect(psnrBetween((await render(path)).data, (await render(scene)).data)).toBe(100);
  expect(await refusal(exportScene(path, path))).toContain("also an input");
});

describe("before any work", () => {
  const check = (path, width, stamps = 10, options = {}) => {
    const notes = [];
    checkExport(path, { size: { width, height: 100 }, stamps }, options, (note) => notes.push(note));
    return notes;
  };

  test.each([
    ["out.gif", 100, 10, ".psd, .psb, .png"],
    ["out", 100, 10, "no extension"],
    ["out.psd", 30_001, 10, "write a .psb file"],
    ["out.webp", 16_384, 10, "16,383"],
    ["out.jpg", 65_501, 10, "65,500"],
    ["out.pdf", 14_401, 10, "--ppi 73"],
    ["out.psb", 100, 40_000, "40,000 layers"],
  ])("%s at %i px with %i stamps is refused", (path, width, stamps, words) => {
    expect(() => check(path, width, stamps)).toThrow(words);
  });

  test("what fits is passed, with a warning near Photoshop's limit", () => {
    expect([check("a.psb", 30_001), check("a.psd", 30_000, 7000), check("a.png", 9, 90_000)]).toEqual([[], [], []]);
    expect(check("a.pdf", 14_401, 10, { ppi: 73 })).toEqual([]);
    expect(check("a.psd", 100, 8000)).toEqual([expect.stringContaining("about 8,000")]);
    expect(check("a.psd", 100, 4500, { layers: "smart" })).toEqual([expect.stringContaining("--layers pixel")]);
  });
});

test("a PSD that would be too heavy becomes a PSB under a free name, before its layers are drawn", async () => {
  const [path, taken] = [join(folder, "heavy.psd"), join(folder, "heavy.psb")];
  writeFileSync(taken, "mine");
  const heard = [];
  const options = { exportSize: 1000, onNote: (note) => heard.push(note), onProgress: (done) => heard.push(done) };
  expect(await exportScene(scene, path, options)).toBe(join(folder, "heavy 2.psb"));
  expect(heard.slice(0, 2)).toEqual([0, expect.stringContaining("heavy 2.psb")]);
  expect([existsSync(path), readFileSync(taken, "utf8")]).toEqual([false, "mine"]);
  const blended = await blendLayers(readFileSync(join(folder, "heavy 2.psb")));
  expect(psnrBetween(blended, overGrey(await render(scene, { exportSize: 1000 })))).toBeGreaterThan(50);
});

describe.each(["psb", "png", "svg", "pdf"])("while a .%s file is written", (extension) => {
  test("progress rises to 1", async () => {
    const heard = [];
    await exportScene(scene, join(folder, `a.${extension}`), { onProgress: (done) => heard.push(done) });
    expect(heard).toEqual(heard.toSorted((a, b) => a - b));
    expect([heard.length > 2, heard.at(-1)]).toEqual([true, 1]);
  });

  test("an abort leaves the earlier file and nothing else", async () => {
    const place = join(folder, extension);
    mkdirSync(place);
    writeFileSync(join(place, `a.${extension}`), "earlier");
    const stop = new AbortController();
    const options = { signal: stop.signal, onProgress: (done) => done > 0 && stop.abort() };
    await expect(exportScene(scene, join(place, `a.${extension}`), options)).rejects.toMatchObject({
      name: "AbortError",
    });
    expect(readdirSync(place).map((name) => readFileSync(join(place, name), "utf8"))).toEqual(["earlier"]);
  });
});

test("a large JPEG has the standard codes, which can be written without holding the picture twice over", async () => {
  // The counts of the standard's table for the luma's AC coefficients: ITU T.81, table K.5.
  const standard = Buffer.from("0002010303020403050504040000017d", "hex");
  const isStandard = async (width, height) =>
    (await encodeScene(sampleScene({ exportSize: { width, height } }, ["tint"], 1), "jpeg")).includes(standard);
  expect([await isStandard(240, 160), await isStandard(5100, 3400)]).toEqual([false, true]);
});

test("a shaded stamp shows a change that a program has made to its primitive's pixels", async () => {
  const scene = structuredClone(shadedScene());
  const before = await render(scene);
  for (const { picture } of scene.primitives) picture.data.fill(0, 0, picture.data.length / 2);
  expect(await render(scene)).toEqual(await render(structuredClone(scene)));
  expect(await render(scene)).not.toEqual(before);
});
