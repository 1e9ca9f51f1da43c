// What keeps motifs plain to see, one part at a time.
import { expect, test } from "vitest";
import { render } from "../../daemon/api/render.ts";
import { lumaOf } from "../../shared/color.ts";
import { Random } from "../../shared/random.ts";
import { disc, landscape, paint } from "../support/pictures.ts";
import { maskOf, needsAddon, smallFit } from "./support.ts";

needsAddon();

const revealed = (request) => smallFit({ primitives: [disc()], reveal: 0.5, faces: false, ...request });
const motifsOf = ({ scene }) => scene.stamps.filter(({ role }) => role);

test("silhouettes stand off from a plain ground", async () => {
  const motifs = motifsOf(await revealed({ target: paint(96, 64, () => [0.4, 0.4, 0.4]) }));
  const steps = motifs.map(({ color }) => lumaOf(color) - 0.4).sort((a, b) => a - b);
  expect(steps[Math.floor(0.1 * steps.length)]).toBeGreaterThan(0.025);
});

test("a few motifs go where the picture is calm", async () => {
  const random = new Random(1);
  const blocks = Array.from({ length: 24 * 16 }, () => random.next());
  const target = paint(192, 128, (u, v) =>
    Array(3).fill(u < 0.5 ? blocks[24 * Math.floor(16 * v) + Math.floor(24 * u)] : 0.5),
  );
  const motifs = motifsOf(await revealed({ target, reveal: 0.15, count: 400, iterations: 4 }));
  expect(motifs.length).toBeGreaterThan(10);
  expect(motifs.filter(({ x }) => x > 96).length / motifs.length).toBeGreaterThan(0.9);
});

test("crowded motifs do not hide beyond the canvas", async () => {
  const motifs = motifsOf(await revealed({ reveal: 1, stampSize: [12, 14] }));
  const beyond = motifs.map(({ x, y }) => Math.max(-x, -y, x - 96, y - 64));
  expect(Math.max(...beyond) + 0).toBe(0);
});

test("the last steps work on the detailed area alone", async () => {
  const scenes = [];
  const request = { target: landscape(288, 192), detail: maskOf((u) => u > 0.5), count: 200 };
  await revealed({ ...request, onProgress: ({ scene }) => scenes.push(scene()) });
  const part = (step, inside) => scenes[step].stamps.filter(({ x }) => inside(x));
  const [isPlain, isDetailed] = [(x) => x < 120, (x) => x > 160];
  expect(part(20, isPlain)).not.toEqual(part(30, isPlain));
  expect(part(39, isPlain)).toEqual(part(30, isPlain));
  expect(part(39, isDetailed)).not.toEqual(part(30, isDetailed));
});

test("a scene whose primitives are a canvas's clamped bytes is drawn and continued as any other", async () => {
  const shaded = paint(40, 40, (u, v) => [u, v, 0.5, +(Math.hypot(u - 0.5, v - 0.5) < 0.45)]);
  const { scene } = await revealed({ primitives: [shaded] });
  expect(scene.stamps.some(({ colorMode, shadow }) => colorMode === "shade" && shadow)).toBe(true);
  const primitives = scene.primitives.map((one) => ({
    ...one,
    picture: { ...one.picture, data: Uint8ClampedArray.from(one.picture.data) },
  }));
  const outcomeOf = async (from) => [await render(from), (await revealed({ primitives: [], from })).scene.stamps];
  expect(await outcomeOf({ ...scene, primitives })).toEqual(await outcomeOf(scene));
});
