// Whole jobs, in turns with an earlier release: npm run bench -- release FOLDER [TARGET PRIMITIVES]. That release is built
// in FOLDER, and this one here. The jobs at print size use TARGET and PRIMITIVES, or else the example astronaut and flowers.
import { spawnSync } from "node:child_process";
import { closeSync, fdatasyncSync, mkdirSync, mkdtempSync, openSync, rmSync, statSync, writeSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import sharp from "sharp";
import { PACKAGE_ROOT } from "../daemon/package.ts";
import { Random } from "../shared/random.ts";
import { examplePath, primitivePath, targetPath } from "./support/examples.ts";
import { rounded } from "./support/measure.ts";

const REPEATS = { small: 9, large: 3 };
/** The longer side of an A2 sheet at 300 ppi, and a square document of 24 megapixels. */
const A2_SIDE = 7016;
const DOCUMENT = { width: 4900, height: 4900 };
const LOGOS = 600;

const REPORT_PEAK = "data:text/javascript,process.on('exit',()=>console.error('peak',process.resourceUsage().maxRSS))";

/** Does one of the daemon's jobs on scene.json, as its worker process would. */
const RUN_JOB = `
  const [module, request, file] = process.argv.slice(1);
  const scene = (await import("node:fs")).readFileSync("scene.json", "utf8");
  const context = { file, signal: new AbortController().signal, onNote() {}, progress() {}, preview() {} };
  const ending = await (await import(module)).runTask({ ...JSON.parse(request), scene }, context);
  if (ending.type !== "done") throw new Error(JSON.stringify(ending));
  console.log("{}");`;

interface Case {
  /** Node's arguments, for the release that is built in `root`. */
  args(root: string): string[];
  /** The file that it writes, or the largest. */
  file: string;
  env?: NodeJS.ProcessEnv;
  /** The earlier release cannot do it. */
  isNew?: boolean;
}

function fit(flags: string[], files = ["out.psd", "out.png"]): Case {
  const outputs = files.flatMap((file) => ["-o", file]);
  return {
    args: (root) => [join(root, "dist/daemon/cli/main.js"), "fit", ...flags, ...outputs, "--json"],
    file: files[0],
  };
}

function job(request: object): Case {
  const module = (root: string) => pathToFileURL(join(root, "dist/daemon/server/worker/run-task.js")).href;
  return {
    args: (root) => ["--input-type=module", "-e", RUN_JOB, module(root), JSON.stringify(request), "job"],
    file: "job",
  };
}

const FLOWERS = examplePath("primitives/flowers");
const AVX2 = process.arch === "x64" ? { DIFFBMP_ISA: "avx2" } : {};
const leaf = ["target.png", "-p", primitivePath("leaf")];
const flowers = ["target.png", "-p", FLOWERS];

const SMALL: Record<string, Case> = {
  default: fit(leaf),
  AVX2: { ...fit(leaf), env: AVX2 },
  "eight coloured": fit([...flowers, "--color", "0.5"]),
  "--reveal 0.5": fit([...leaf, "--reveal", "0.5"]),
  "eight, --reveal 0.5": fit([...flowers, "--reveal", "0.5"]),
  "the same, one thread": fit([...flowers, "--reveal", "0.5", "--threads", "1"]),
  SSIM: fit([...leaf, "--loss", "mse,ssim:0.2"]),
  "one logo": fit(["target.png", "-p", "logos/0.png"]),
  "many logos": fit(["target.png", "-p", "logos"]),
};

function largeCases(portrait: string[]): Record<string, Case> {
  const sheet = [...portrait, "--export-size", `${A2_SIDE}`];
  const bounds = { left: 0, top: 0, ...DOCUMENT };
  return {
    "A2 PSD": fit(sheet, ["out.psd"]),
    "A2 PSD, --compress": { ...fit([...sheet, "--compress"], ["out.psd"]), isNew: true },
    "A2 PNG": fit(sheet, ["out.png"]),
    "Compose, as a PSD": job({ kind: "document", document: { ...DOCUMENT, resolution: 300 }, bounds, name: "Stamps" }),
    "Compose, layer by layer": job({ kind: "layers", size: DOCUMENT }),
  };
}

export async function run([given, target, primitives = FLOWERS]: string[]): Promise<void> {
  if (!given) throw new Error("Name the folder in which the earlier release is built: bench -- release FOLDER.");
  const earlier = resolve(given);
  const folder = mkdtempSync(join(tmpdir(), "diffbmp-bench-"));
  const table = (cases: Record<string, Case>, repeats: number) =>
    Object.fromEntries(Object.entries(cases).map(([name, one]) => [name, compare(one, repeats, earlier, folder)]));
  try {
    await sharp(targetPath("astronaut")).resize(1024, 1024).toFile(join(folder, "target.png"));
    await drawLogos(join(folder, "logos"), LOGOS);
    console.log("From a 1024² target to a PSD and a PNG. Each × is our figure over the earlier release's");
    const small = table(SMALL, REPEATS.small);
    console.table(small);
    console.log(`${LOGOS} logos take ${rounded(small["many logos"].s / small["one logo"].s)} times as long as one`);

    const portrait = [target ? resolve(target) : "target.png", "-p", resolve(primitives), "--reveal", "0.5"];
    // Both releases compose the same scene, so the earlier one makes it.
    measure(fit(portrait, ["scene.json"]), earlier, folder);
    console.log("At print size. The disk's time is that of writing as many bytes as ours, and flushing them");
    const large = Object.entries(table(largeCases(portrait), REPEATS.large));
    const withDisk = large.map(([name, row]) => [name, { ...row, "disk, s": diskSeconds(row["file MB"], folder) }]);
    console.table(Object.fromEntries(withDisk));
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** Other work on the machine only ever adds time, so the fastest of a few runs counts. The two take turns. */
function compare(one: Case, repeats: number, earlier: string, cwd: string) {
  const roots = one.isNew ? [PACKAGE_ROOT] : [PACKAGE_ROOT, earlier];
  const rounds = Array.from({ length: repeats }, () =>
    roots.map((root) => {
      const figures = measure(one, root, cwd);
      rmSync(join(cwd, one.file));
      return figures;
    }),
  );
  type Figure = keyof ReturnType<typeof measure>;
  const least = (key: Figure, side = 0) => Math.min(...rounds.map((round) => round[side]?.[key]));
  const ratio = (key: Figure) => rounded(least(key) / least(key, 1)) || "";
  return {
    dB: rounded(least("psnr")) || "",
    "earlier dB": rounded(least("psnr", 1)) || "",
    "fit, s": rounded(least("fitSeconds")) || "",
    "fit ×": ratio("fitSeconds"),
    s: rounded(least("seconds")),
    "s ×": ratio("seconds"),
    "peak MB": Math.round(least("peak")),
    "peak ×": ratio("peak"),
    "file MB": Math.round(least("bytes") / 1e6),
  };
}

function measure({ args, file, env }: Case, root: string, cwd: string) {
  const start = performance.now();
  const options = { cwd, env: { ...process.env, ...env }, encoding: "utf8" } as const;
  const ran = spawnSync(process.execPath, ["--import", REPORT_PEAK, ...args(root)], options);
  const seconds = (performance.now() - start) / 1000;
  if (ran.status !== 0) throw new Error(ran.stderr);
  const { fitSeconds, psnr }: { fitSeconds: number; psnr: number } = JSON.parse(ran.stdout);
  const peak = Number(/peak (\d+)\s*$/.exec(ran.stderr)?.[1]) / 1024;
  return { fitSeconds, psnr, seconds, peak, bytes: statSync(join(cwd, file)).size };
}

function diskSeconds(megabytes: number, folder: string): number {
  const megabyte = Buffer.alloc(1e6, "stamps");
  const file = openSync(join(folder, "bytes"), "w");
  const start = performance.now();
  for (let k = 0; k < megabytes; k++) writeSync(file, megabyte);
  fdatasyncSync(file);
  const seconds = (performance.now() - start) / 1000;
  closeSync(file);
  return rounded(seconds);
}

/** 400 px each: a few coloured polygons and rings on nothing. */
async function drawLogos(folder: string, count: number): Promise<void> {
  mkdirSync(folder);
  const random = new Random(1);
  const point = () => [random.between(20, 380), random.between(20, 380)];
  const color = () => `hsl(${random.below(360)} 70% ${25 + random.below(50)}%)`;
  for (let k = 0; k < count; k++) {
    const polygons = [0, 1, 2].map(
      () => `<polygon points="${[0, 1, 2, 3, 4].map(point).join(" ")}" fill="${color()}"/>`,
    );
    const ring = `<circle cx="200" cy="200" r="${random.between(120, 175)}" fill="none" stroke="${color()}" stroke-width="40"/>`;
    const svg = `<svg xmlns="http://www.w3.org/2000/svg" width="400" height="400">${ring}${polygons.join("")}</svg>`;
    await sharp(Buffer.from(svg)).toFile(join(folder, `${k}.png`));
  }
}
