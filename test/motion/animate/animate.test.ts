import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { animate, record } from "../../../daemon/api/animate.ts";
import { fit } from "../../../daemon/api/fit.ts";
import { render } from "../../../daemon/api/render.ts";
import { readScene, sceneToText } from "../../../daemon/io/scene-file.ts";
import { Recorder } from "../../../daemon/motion/animate/recorder.ts";
import { disc, landscape } from "../../support/pictures.ts";
import { scratchFolder } from "../../support/scratch.ts";
import { difference, readClip, readWithSharp } from "../video/clips.ts";
import { randomScene, shadedScene } from "./scenes.ts";

const folder = scratchFolder();
const at = (name: string) => join(folder, name);
const scene = randomScene(1);
const SHORT = { duration: 0.5, pause: 0.2, fps: 10, threads: 1 };

test("one run writes several films, which end on the scene", async () => {
  const progress: number[] = [];
  const outputs = [at("a.gif"), at("a.webp"), at("frames/")];
  const film = await animate(scene, outputs, { ...SHORT, exportScale: 2, onProgress: (done) => progress.push(done) });
  expect(film).toEqual({ width: 120, height: 80, frames: 7, seconds: 0.7, outputs });
  expect(progress).toEqual([0, 1, 2, 3, 4, 5, 6, 7].map((frame) => frame / 7));

  const still = await render(scene, { exportScale: 2 });
  expect(difference((await readClip(at("frames"))).pictures[6], still)).toBe(0);
  for (const path of outputs.slice(0, 2)) {
    const { pictures, delays } = await readWithSharp(path);
    expect(delays).toEqual([100, 100, 100, 100, 300]);
    expect(difference(pictures[4], still)).toBeLessThan(4);
  }
});

test("a folder takes layers and scenes, and tells of frames that are left from a longer film", async () => {
  const notes: string[] = [];
  await animate(scene, at("both"), { ...SHORT, frameFormat: ["psd", "json"] });
  expect(readdirSync(at("both")).slice(-2)).toEqual(["frame-00007.json", "frame-00007.psd"]);
  expect(readFileSync(at("both/frame-00003.psd"), "latin1")).toMatch(/^8BPS/);
  expect((await readScene(at("both/frame-00007.json"))).stamps).toEqual(scene.stamps);
  await animate(scene, at("both"), { ...SHORT, pause: 0, onNote: (text) => notes.push(text) });
  expect(notes).toEqual([expect.stringContaining("earlier film, from frame-00006.json on")]);
});

test("the options for layers reach a folder's PSDs, and get a note without any", async () => {
  const notes: string[] = [];
  const options = { ...SHORT, duration: 0.2, pause: 0, group: "ink", onNote: (text) => notes.push(text) };
  const black = { ...scene, stamps: scene.stamps.map((stamp) => ({ ...stamp, colorMode: "tint", color: [0, 0, 0] })) };
  await animate(black, at("grouped"), { ...options, frameFormat: ["psd"] });
  expect([readFileSync(at("grouped/frame-00002.psd"), "latin1").includes("#000000"), notes]).toEqual([true, []]);
  await animate(black, at("grouped"), options);
  expect(notes).toEqual(["--group has no effect here; it is for a PSD."]);
});

test("shading, shadows and roles reach a film's pictures and scenes, and a recording's steps", async () => {
  const shaded = shadedScene(1);
  await animate(shaded, at("shaded"), { ...SHORT, exportScale: 4, frameFormat: ["png", "json"] });
  expect((await readScene(at("shaded/frame-00007.json"))).stamps).toEqual(shaded.stamps);
  expect(difference((await readClip(at("shaded"))).pictures[6], await render(shaded, { exportScale: 4 }))).toBe(0);

  const recorder = new Recorder();
  for (const step of [scene, shaded]) recorder.watch({ scene: () => step });
  const { momentAt } = recorder.script(shaded);
  expect([momentAt(0).stamps, momentAt(1).stamps]).toStrictEqual([scene.stamps, shaded.stamps]);
});

test("a photograph's size is cut down unless a size is asked for", async () => {
  const large = { ...scene, exportSize: { width: 6000, height: 40 } };
  expect(await animate(large, at("large.gif"), SHORT)).toMatchObject({ width: 1280 });
  expect(await animate(large, at("large.gif"), { ...SHORT, exportSize: 1500 })).toMatchObject({ width: 1500 });
});

test("a signal leaves an earlier film as it was, and nothing beside it", async () => {
  mkdirSync(at("stop"));
  writeFileSync(at("stop/old.gif"), "old");
  const controller = new AbortController();
  const onProgress = (done: number) => done > 0.5 && controller.abort();
  await expect(animate(scene, at("stop/old.gif"), { ...SHORT, signal: controller.signal, onProgress })).rejects.toThrow(
    /abort/,
  );
  expect([readdirSync(at("stop")), readFileSync(at("stop/old.gif"), "utf8")]).toEqual([["old.gif"], "old"]);
});

test.each([
  [[], "x.gif", {}, /no scene/],
  [[scene], [], {}, /no output/],
  [[scene], "x.avi", {}, /no extension that names a film/],
  [[scene], "nowhere/x.gif", {}, /does not exist/],
  [[scene], "x.gif", { effect: "morph" }, /needs two scenes/],
  [[scene], "x.gif", { frameFormat: ["psd"] }, /does nothing without a folder/],
  [[scene], "x.gif", { fps: 0 }, /--fps cannot be 0/],
  [[scene], "x.webp", { exportSize: 20_000 }, /past the limit of 16,383 px/],
])("refuses %#", async (scenes, output, options, message) => {
  const error = await animate(scenes, [output].flat().map(at), options as object).catch((thrown) => thrown);
  expect([error.name, error.message]).toEqual(["InputError", expect.stringMatching(message)]);
  expect(existsSync(at("x.gif"))).toBe(false);
});

test("frames may not replace the scene that they come from", async () => {
  mkdirSync(at("own"));
  writeFileSync(at("own/frame-00002.json"), await sceneToText(scene));
  await expect(animate(at("own/frame-00002.json"), at("own"), { frameFormat: ["json"] })).rejects.toThrow(
    /holds the input/,
  );
});

test("a recording shows the fit improve, ends on its result, and does not change it", async () => {
  const request = { target: landscape(), primitives: [disc()], count: 60, iterations: 20, threads: 1 };
  const recording = await record(at("fit"));
  const result = await fit({ ...request, onProgress: recording.watch });
  await recording.save(result.scene);
  expect(result.scene).toEqual((await fit(request)).scene);

  const { pictures } = await readClip(at("fit"));
  expect(difference(pictures[0], request.target)).toBeGreaterThan(1.5 * difference(pictures[19], request.target));
  expect(difference(pictures[pictures.length - 1], await render(result.scene))).toBe(0);
});

test("a long fit is recorded at evenly spaced steps", () => {
  const recorder = new Recorder();
  for (let x = 0; x < 5000; x++) recorder.watch({ scene: () => ({ ...scene, stamps: [{ ...scene.stamps[0], x }] }) });
  const { frames, momentAt } = recorder.script(scene);
  expect(frames).toBeLessThan(240);
  expect([0, 1, 2, 156].map((frame) => momentAt(frame).stamps[0].x)).toEqual([0, 32, 64, 4992]);
});
