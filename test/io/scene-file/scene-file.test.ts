import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { render } from "../../../daemon/api/render.ts";
import { readScene, sceneFromText, sceneToFile, sceneToText } from "../../../daemon/io/scene-file.ts";
import { formatSceneFile, parseSceneFile } from "../../../shared/scene-file.ts";
import { disc, paint } from "../../support/pictures.ts";
import { scratchFolder } from "../../support/scratch.ts";
import { pixelAt, put, refusal } from "../read/support.ts";
import { sampleScene } from "../write/support.ts";

const folder = scratchFolder();
const scene = sampleScene({
  regions: [{ name: '머리 "hair"\n' }, { name: "skin" }],
  primitives: [disc(6, 4), disc(3)].map((picture) => ({ name: "é", picture })),
});
const text = await sceneToText(scene);

test("a scene comes back exactly, with one stamp a line", async () => {
  expect(await sceneFromText(text)).toEqual(scene);
  expect(text.split("\n").filter((line) => line.includes('"angle"'))).toHaveLength(40);
  expect(formatSceneFile(parseSceneFile(text))).toBe(text);
});

test("masks and the detail map come back exactly, and a damaged one is named", async () => {
  const ramp = (width) => paint(width, 5, (u) => [u, u, u]);
  const regions = [{ name: "hair", mask: ramp(7) }, { name: "skin" }];
  const confined = { ...scene, regions, mask: ramp(9), detail: disc(4) };
  const saved = await sceneToText(confined);
  expect(await sceneFromText(saved)).toStrictEqual(confined);
  expect(await refusal(sceneFromText(saved.replace('"width":7', '"width":8')))).toContain('mask of the region "hair"');
  expect(await refusal(sceneToText({ ...scene, mask: "mask.png" }))).toContain("mask cannot be");
});

test("every number keeps all of its digits", async () => {
  const between = (min, max) => fc.double({ min, max, noNaN: true });
  const numbers = fc.record({
    x: between(1e-9, 1e4),
    size: between(0, 8192),
    opacity: between(0, 1),
    colorMode: between(0, 1),
  });
  const survives = fc.asyncProperty(numbers, async (changes) => {
    const stamps = [{ ...scene.stamps[0], ...changes }];
    expect((await sceneFromText(await sceneToText({ ...scene, stamps }))).stamps).toEqual(stamps);
  });
  await fc.assert(survives, { seed: 1, numRuns: 30 });
});

test("the file of format version 1 opens and draws, as it always must", async () => {
  const path = fileURLToPath(new URL("fixtures/version-1.json", import.meta.url));
  expect(JSON.parse(readFileSync(path, "utf8")).version).toBe(1);
  const old = await readScene(path);
  expect(old.regions).toEqual([{ name: "top" }, { name: "bottom" }]);
  expect(old.options).toEqual({ count: 4, stampSize: [8, 32], rotation: [-90, 90], loss: { mse: 1, ssim: 0.2 } });
  expect(old.stamps.map(({ locked }) => locked)).toEqual([true, false, false, false]);

  // The primitive is orange on its left half and clear on its right.
  const picture = await render(path);
  const seen = (x, y) => pixelAt(picture, x / 64, y / 64).slice(0, 3);
  const near = (...color) => color.map((value) => expect.closeTo(value, -0.5));
  expect([picture.width, picture.height]).toEqual([128, 128]);
  expect([seen(10, 16), seen(22, 16)]).toEqual([near(127.5, 127.5, 255), near(255, 255, 255)]); // tint, half opaque
  expect([seen(42, 16), seen(54, 16)]).toEqual([near(255, 255, 255), near(255, 128, 0)]); // original, flipped
  expect([seen(16, 42), seen(16, 54)]).toEqual([near(127.5, 128, 0), near(255, 255, 255)]); // multiply, turned
  expect([seen(42, 48), seen(42, 57)]).toEqual([near(64, 32, 191), near(255, 255, 255)]); // mixed, stretched
});

test.each([
  ["a byte-order mark", Buffer.from(`\ufeff${text}`)],
  ["CRLF", Buffer.from(text.replaceAll("\n", "\r\n"))],
  ["UTF-16", Buffer.from(`\ufeff${text}`, "utf16le")],
  ["big-endian UTF-16", Buffer.from(`\ufeff${text}`, "utf16le").swap16()],
  ["UTF-16 without a mark", Buffer.from(text, "utf16le")],
  ["another layout", JSON.stringify(JSON.parse(text), null, "\t")],
])("a file saved again with %s is the same scene", async (_, bytes) => {
  expect(await readScene(put(folder, "again.json", bytes))).toEqual(scene);
});

describe("what is wrong is named", () => {
  const edited = (edit) => {
    const json = JSON.parse(text);
    edit(json);
    return sceneFromText(JSON.stringify(json), "mine.json");
  };
  const set = (pick, changes) => (json) => Object.assign(pick(json), changes);
  const [top, stamp, primitive] = [(json) => json, (json) => json.stamps[3], (json) => json.primitives[0]];

  test.each([
    ["version 4, which is newer", set(top, { version: 4, stamps: "in a new form" })],
    ["is not a diffbmp scene", set(top, { format: undefined })],
    ["canvas.width cannot be 5000", set(top, { canvas: { width: 5000, height: 5 } })],
    ["background is missing", set(top, { background: undefined })],
    ["options.count cannot be 0", set(top, { options: { count: 0 } })],
    ["has no primitives", set(top, { primitives: [] })],
    ["100,001 stamps, past the limit", set(top, { stamps: Array(100_001).fill(0) })],
    ["stamps[3].opacity cannot be 1.5", set(stamp, { opacity: 1.5 })],
    ["stamps[3].x cannot be null", set(stamp, { x: null })],
    ["stamps[3].primitive cannot be 2", set(stamp, { primitive: 2 })],
    ["stamps[3].color cannot be [255, 0, 0]", set(stamp, { color: [255, 0, 0] })],
    ["keep each region's stamps together", set(stamp, { region: 1 })],
    ['primitive "é" is not a whole PNG', set(primitive, { png: "AAAA" })],
    ["not a whole PNG of 2 × 2", set(primitive, { width: 2, height: 2 })],
    ["250 megapixels", set(primitive, { width: 30_000, height: 30_000 })],
  ])("%s", async (words, edit) => {
    const message = await refusal(edited(edit));
    expect(message).toContain('The scene "mine.json"');
    expect(message).toContain(words);
  });

  test("a file that is cut short, not text, or missing", async () => {
    expect(await refusal(sceneFromText(text.slice(0, 900)))).toContain("cut short");
    expect(await refusal(sceneFromText(text.replace('"canvas"', "canvas")))).toContain("at line 4");
    expect(await refusal(readScene(put(folder, "legacy.json", Buffer.from(text, "latin1"))))).toContain(
      "save it as UTF-8",
    );
    expect(await refusal(readScene("nowhere.json"))).toContain("does not exist");
  });

  test("in a scene that a program made", async () => {
    const stamps = [{ ...scene.stamps[0], size: Number.NaN }];
    expect(await refusal(render({ ...scene, stamps }))).toContain("stamps[0].size cannot be NaN");
    const primitives = [{ name: "short", picture: { width: 2, height: 2, data: new Uint8Array(12) } }];
    expect(await refusal(sceneToText({ ...scene, primitives }))).toContain("primitives[0].picture.data");
    expect(await refusal(render(undefined))).toContain("give a scene");
  });

  test("but fields and options that a later release adds are passed over", async () => {
    expect(
      await edited((json) => Object.assign(json, { extra: 1 }, { options: { ...json.options, extra: 2 } })),
    ).toEqual(scene);
  });
});

test("a scene whose stamps and pictures together pass the room for it is refused", async () => {
  const file = await sceneToFile(scene, 2 * text.length);
  expect(formatSceneFile(file)).toBe(text);
  const primitives = Array(200).fill(scene.primitives[0]);
  await expect(sceneToFile({ ...scene, primitives }, 2 * text.length)).rejects.toThrow(
    /over the limit.*fewer primitives/,
  );
});
