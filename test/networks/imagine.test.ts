// Whole runs on a tiny model with random weights. It knows no witches, but it has opinions that a fit can follow.
import { execFile } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { readPsd } from "ag-psd";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { WebSocket } from "ws";
import { fit } from "../../daemon/api/fit.ts";
import { imagine } from "../../daemon/api/imagine.ts";
import { render } from "../../daemon/api/render.ts";
import { readScene, sceneToText } from "../../daemon/io/scene-file.ts";
import { PACKAGE_ROOT } from "../../daemon/package.ts";
import { encodePng } from "../../daemon/pixels/sharp.ts";
import { DaemonClient } from "../../plugin/connection/client.ts";
import { startScratchDaemon } from "../../scripts/scratch-daemon.ts";
import { memoryStore, until, watched } from "../server/support.ts";
import { disc, landscape, paint } from "../support/pictures.ts";
import { scratchFolder } from "../support/scratch.ts";
import { writeModelFolder } from "./random-weights.ts";
import { needsRuntime } from "./support.ts";

needsRuntime();

const folder = scratchFolder();
const model = writeModelFolder(join(folder, "model"));
const primitives = [{ name: "disc", picture: disc(32, 16) }];
const options = {
  prompt: "a witch on a broom",
  count: 100,
  resolution: 48,
  iterations: 60,
  threads: 1,
  backend: "cpu",
};
const small = (changes = {}) => ({ ...options, primitives, model, ...changes });

/** Each step's views are random, so it is the means that must rise, over stretches that grow as the gains shrink. */
function expectSteadyRise(similarities) {
  const means = [
    [0, 2],
    [2, 8],
    [8, 25],
    [25, 60],
  ].map(([from, to]) => similarities.slice(from, to).reduce((sum, value) => sum + value) / (to - from));
  for (let i = 1; i < means.length; i++) expect(means[i]).toBeGreaterThan(means[i - 1]);
  expect(means.at(-1)).toBeGreaterThan(means[0] + 0.15);
}

describe("imagine", () => {
  test.each(["auto", "paper"])(
    "raises the similarity steadily with the %s recipe, on unseen views too",
    async (recipe) => {
      const similarities = [];
      const result = await imagine(
        small({ recipe, views: 8, onProgress: (step) => similarities.push(step.similarity) }),
      );
      expectSteadyRise(similarities);
      expect(result.similarity).toBeGreaterThan(
        (await imagine(small({ recipe, views: 8, iterations: 0 }))).similarity + 0.15,
      );
      expect(result).toMatchObject({ psnr: null, steps: 60, stopped: false });
    },
  );

  test("is held back by a negative prompt that outweighs the same prompt", async () => {
    const start = await imagine(small({ iterations: 0 }));
    const result = await imagine(small({ iterations: 20, negative: `${options.prompt}:2` }));
    expect(result.similarity).toBeLessThan(start.similarity - 0.05);
  });

  test("with a target, trades fidelity for similarity as the prompt's weight rises", async () => {
    const results = [];
    for (const promptWeight of [0.01, 0.5, 10])
      results.push(await imagine(small({ target: landscape(), promptWeight })));
    const [low, middle, high] = results;
    expect(low.psnr).toBeGreaterThan(middle.psnr + 2);
    expect(middle.psnr).toBeGreaterThan(high.psnr + 2);
    expect(middle.similarity).toBeGreaterThan(low.similarity);
    expect(high.similarity).toBeGreaterThan(middle.similarity + 0.05);
  });

  test("with a mask, takes its shape, fills it and stays inside", async () => {
    const similarities = [];
    const mask = paint(90, 60, (u) => Array(3).fill(u < 0.6 ? 1 : 0));
    const { scene } = await imagine(
      small({ mask, views: 8, onProgress: (step) => similarities.push(step.similarity) }),
    );
    const { width, height, data } = await render(scene);
    expect([width, height]).toEqual([90, 60]);
    const coverage = (from, to) => {
      const alphas = data.filter((_, i) => i % 4 === 3 && (i >> 2) % width >= from && (i >> 2) % width < to);
      return alphas.reduce((sum, alpha) => sum + alpha, 0) / alphas.length / 255;
    };
    expect(coverage(0, 50)).toBeGreaterThan(0.8);
    expect(coverage(58, 90)).toBeLessThan(0.01);
    expect(similarities.at(-1)).toBeGreaterThan(similarities[0]);
  });

  test("adds the caller's own loss", async () => {
    const redder = ({ data }) => ({ loss: 0, gradient: data.map((_, i) => (i % 4 === 0 ? -1 : i % 4 === 3 ? 0 : 1)) });
    const { data } = await render((await imagine(small({ customLoss: redder }))).scene, { exportSize: 1 });
    expect(data[0] - data[1]).toBeGreaterThan(200);
  });

  test("stops with what it has, and a later run or a plain fit goes on from there", async () => {
    const stop = new AbortController();
    const first = await imagine(small({ signal: stop.signal, onProgress: ({ step }) => step === 5 && stop.abort() }));
    expect(first).toMatchObject({ steps: 5, stopped: true });
    expect((await imagine(small({ from: first.scene }))).similarity).toBeGreaterThan(first.similarity);
    expect((await fit({ from: first.scene, target: landscape(48, 48), iterations: 30 })).psnr).toBeGreaterThan(15);
  });

  test("takes its steps from the quality", async () => {
    const stop = new AbortController();
    const onProgress = vi.fn(() => stop.abort());
    await imagine(small({ iterations: undefined, quality: "draft", signal: stop.signal, onProgress }));
    expect(onProgress).toHaveBeenCalledWith(expect.objectContaining({ steps: 150 }));
  });

  test.each([
    [{ prompt: undefined }, /There is no prompt/],
    [{ prompt: " " }, /There is no prompt/],
    [{ views: 0 }, /--views cannot be 0/],
    [{ primitives: [] }, /has no primitives/],
    [{ mask: paint(4, 4, () => [0, 0, 0]) }, /The mask leaves nothing/],
    [{ onStart: () => expect.unreachable("too large") }, /too large/],
  ])("refuses %o before it looks for the model", async (changes, message) => {
    await expect(imagine(small({ model: join(folder, "none"), ...changes }))).rejects.toThrow(message);
  });
});

test("a fit with the perceptual loss alone lowers it", async () => {
  const losses = [];
  const { prompt, ...request } = small({ iterations: 40, onProgress: ({ loss }) => losses.push(loss) });
  await fit({ ...request, target: landscape(), loss: { perceptual: 1 } });
  expect(losses.at(-1)).toBeLessThan(losses[0] / 3);
});

describe("the command line", () => {
  const primitive = join(folder, "disc.png");
  async function run(...args) {
    writeFileSync(primitive, await encodePng(primitives[0].picture));
    const command = ["--import", "tsx", "daemon/cli/main.ts", "imagine", options.prompt, "-p", primitive, ...args];
    const env = { ...process.env, DIFFBMP_CACHE: join(folder, "cache") };
    return promisify(execFile)(process.execPath, command, { cwd: PACKAGE_ROOT, env }).catch((failure) => failure);
  }

  test("makes the same steadily improving run as the library, and writes its layers", async () => {
    const [psd, json] = [join(folder, "out.psd"), join(folder, "out.json")];
    const flags = "-n 100 --resolution 48 --iterations 60 --threads 1 --backend cpu --views 8 --size 120x90 --json";
    const negatives = ["--negative", "blurry:0.1,text", "--negative", "a frame"];
    const { stdout, stderr } = await run(...flags.split(" "), ...negatives, "--model", model, "-o", psd, "-o", json);

    const similarities = [];
    const expected = await imagine({
      ...small({ views: 8, size: { width: 120, height: 90 }, negative: "blurry:0.1,text,a frame" }),
      primitives: [primitive],
      onProgress: (step) => similarities.push(step.similarity),
    });
    expectSteadyRise(similarities);
    expect(JSON.parse(stdout)).toMatchObject({ similarity: expected.similarity, psnr: null, stamps: 100, steps: 60 });
    expect(stderr).toContain(`Similarity to the prompt: ${expected.similarity.toFixed(3)}`);
    expect(await sceneToText(await readScene(json))).toBe(await sceneToText(expected.scene));
    const document = readPsd(readFileSync(psd), {
      skipLayerImageData: true,
      skipCompositeImageData: true,
      skipThumbnail: true,
    });
    expect(document).toMatchObject({ width: 120, height: 90 });
    expect(document.children.flatMap((layer) => layer.children ?? [])).toHaveLength(100);
  });

  test("offline and without the model, exits with 2 and says what to do", async () => {
    const { code, stderr } = await run("-o", join(folder, "offline.png"));
    expect(code).toBe(2);
    expect(stderr).toMatch(/CLIP ViT-B\/32 \(606 MB\) cannot be downloaded.* give that with --model\.\n$/);
  });
});

test("through the daemon, the panel's client gets previews, rising similarities and the library's scene", async () => {
  const daemon = await startScratchDaemon({ model });
  const client = new DaemonClient({
    port: daemon.port,
    tokens: memoryStore(daemon.token),
    openSocket: (url) => new WebSocket(url, { origin: "file://" }),
  });
  onTestFinished(() => {
    client.close();
    return daemon.close();
  });
  await until(() => client.state.phase === "connected");

  const more = { views: 8, negative: [{ text: "blurry", weight: 0.1 }] };
  const size = { width: 300, height: 200 };
  const { job, statuses, previews } = watched(client, {
    kind: "fit",
    size,
    primitives,
    options: { ...options, ...more },
  });
  const result = await job.result;

  const similarities = [];
  const expected = await imagine(small({ ...more, size, onProgress: (step) => similarities.push(step.similarity) }));
  expectSteadyRise(similarities);
  // The daemon passes on only some of the steps.
  const heard = statuses.flatMap(({ progress }) => progress ?? []);
  expect(heard.map(({ similarity }) => similarity)).toEqual(heard.map(({ step }) => similarities[step - 1]));
  expect(heard.at(-1).step).toBe(60);
  expect(result).toMatchObject({
    scene: await sceneToText(expected.scene),
    similarity: expected.similarity,
    psnr: null,
  });
  expect(previews[0]).toMatchObject({ width: 48, height: 32 });
});
