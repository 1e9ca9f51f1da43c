// A series of 20 targets in one command, beside commands with one target each. It runs the built command line.

import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import sharp from "sharp";
import { PACKAGE_ROOT } from "../daemon/package.ts";
import { meanOf } from "../shared/math.ts";
import { examplePath, primitivePath, TARGETS, targetPath } from "./support/examples.ts";
import { rounded } from "./support/measure.ts";

const PICTURES = 20;
/** One of each example. */
const ALONE = TARGETS.length;

const flowers = ["-p", examplePath("primitives/flowers")];
const CASES = [
  { name: "a leaf", flags: ["-p", primitivePath("leaf")] },
  { name: "eight flowers, --reveal 0.5", flags: [...flowers, "--reveal", "0.5"] },
  { name: "a mosaic of 48 photos", flags: ["-p", examplePath("album"), "--preset", "mosaic"] },
];

/** Notes the process's use of the computer as each target starts, and at the end. */
const METER = `data:text/javascript,${encodeURIComponent(`
  const marks = [];
  const mark = () => {
    const { userCPUTime, systemCPUTime, maxRSS } = process.resourceUsage();
    marks.push({ cpu: (userCPUTime + systemCPUTime) / 1e6, wall: performance.now() / 1000, peak: maxRSS / 1024 });
  };
  const write = process.stderr.write.bind(process.stderr);
  process.stderr.write = (text) => (/^\\[\\d+\\//.test(text) && mark(), write(text));
  process.on("exit", () => (mark(), console.log(JSON.stringify(marks))));
`)}`;

/** Seconds, seconds and megabytes. */
type Mark = { cpu: number; wall: number; peak: number };

export async function run(): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), "diffbmp-bench-"));
  try {
    const targets = await writeTargets(join(folder, "in"));
    const rows = CASES.map(({ name, flags }) => {
      const alone = targets.slice(0, ALONE).flatMap((target) => marksOf([target, ...flags, "-o", "one.png"], folder));
      // The first is from before the first picture, so the nth is from after n of them.
      const series = marksOf([...targets, ...flags, "-o", "out/{name}.png"], folder);
      const whole = (clock: "cpu" | "wall") => meanOf(alone.map((mark) => mark[clock]));
      const further = (clock: "cpu" | "wall") => (series[PICTURES][clock] - series[1][clock]) / (PICTURES - 1);
      return {
        case: name,
        "whole command, s": rounded(whole("wall")),
        "further picture, s": rounded(further("wall")),
        share: rounded(further("wall") / whole("wall")),
        "share of CPU time": rounded(further("cpu") / whole("cpu")),
        "peak MB after 1, 5, 10, 15, 20": [1, 5, 10, 15, 20].map((done) => Math.round(series[done].peak)).join(" "),
      };
    });
    console.table(rows);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** No two are alike, so nothing that is remembered of one picture helps with another. */
async function writeTargets(folder: string): Promise<string[]> {
  mkdirSync(folder);
  const paths = Array.from({ length: PICTURES }, (_, index) => join(folder, `${index + 1}.jpg`));
  for (const [index, path] of paths.entries()) {
    await sharp(targetPath(TARGETS[index % ALONE]))
      .resize(1024, 1024)
      .modulate({ hue: index })
      .toFile(path);
  }
  return paths;
}

function marksOf(words: string[], cwd: string): Mark[] {
  const main = join(PACKAGE_ROOT, "dist/daemon/cli/main.js");
  const ran = spawnSync(process.execPath, ["--import", METER, main, "fit", ...words], { cwd, encoding: "utf8" });
  if (ran.status !== 0) throw new Error(ran.stderr);
  return JSON.parse(ran.stdout);
}
