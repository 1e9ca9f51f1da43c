// Quality, flicker and time of the ways to fit a clip, and how memory grows with its length.
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { video } from "../daemon/api/video.ts";
import { openClip } from "../daemon/io/clips/read/clip.ts";
import { encodePng } from "../daemon/pixels/sharp.ts";
import type { VideoOptions } from "../shared/options/video.ts";
import { makeClips, type TestClip } from "./support/clips.ts";
import { primitivePath } from "./support/examples.ts";
import { framesOf, scoreOf, toFloats } from "./support/flicker.ts";
import { isolated, rounded } from "./support/measure.ts";

const SIZE = { width: 384, height: 216 };
const FRAMES = 12;
const FIT = { primitives: [primitivePath("leaf")], count: 1000 };

/** The paper's switches alone, on our recipe. */
const PLAIN = { motion: false, cuts: false, steadiness: 0 };
const METHODS: Record<string, VideoOptions> = {
  "each frame alone": { independent: true },
  "warm start": { ...PLAIN, fade: false, freeze: false },
  "warm, fade": { ...PLAIN, freeze: false },
  "warm, freeze": { ...PLAIN, fade: false },
  "warm, fade, freeze": PLAIN,
  default: {},
};

const fitAlone = await isolated(import.meta.url, ({ input, frames }: { input: string; frames: number }) =>
  video({ ...FIT, quality: "draft", input, frames, output: `${input}.webp` }),
);

export async function run(): Promise<void> {
  console.log(
    `${FRAMES} frames of ${SIZE.width} × ${SIZE.height} px, ${FIT.count} stamps, scored against the frames without noise.`,
  );
  console.log("flicker = mean |(result[t] − result[t−1]) − (source[t] − source[t−1])| over pixels and RGB, in 255ths.");
  console.log("For the pan, `tracked` is the same with frame t−1 moved along with the camera.");
  const folder = mkdtempSync(join(tmpdir(), "diffbmp-bench-"));
  try {
    const clips = await makeClips(SIZE, FRAMES);
    for (const [name, clip] of Object.entries(clips)) {
      const input = await writeFrames(join(folder, name), clip, FRAMES);
      const sources = Array.from({ length: FRAMES }, (_, frame) => toFloats(clip.clean(frame)));
      const table: Record<string, object> = {};
      let alone: Score | undefined;
      for (const [method, options] of Object.entries(METHODS)) {
        const output = join(folder, "out");
        const { fitSeconds } = await video({ ...FIT, ...options, input, output });
        const results = await framesOf(await openClip(output), SIZE, FRAMES);
        const score = { ...scoreOf(results, sources, () => [clip.pan ?? 0, 0]), seconds: fitSeconds / FRAMES };
        alone ??= score;
        table[method] = rowOf(score, alone, clip);
      }
      console.log(name);
      console.table(table);
    }

    const input = await writeFrames(join(folder, "long"), clips.pan, 300);
    const [short, long] = [30, 300].map((frames) => fitAlone({ input, frames })["peak MB"]);
    console.log(`Peak memory: ${short} MB for 30 frames, ${long} MB for 300, ${(long / short).toFixed(2)}×`);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

interface Score {
  psnr: number;
  ssim: number;
  flicker: number;
  tracked: number;
  seconds: number;
}

function rowOf(score: Score, alone: Score, { pan }: TestClip): object {
  return {
    PSNR: rounded(score.psnr),
    SSIM: rounded(score.ssim, 3),
    flicker: rounded(score.flicker),
    ...(pan && { tracked: rounded(score.tracked) }),
    "ms a frame": rounded(1000 * score.seconds, 0),
    "dB to alone": rounded(score.psnr - alone.psnr),
    "flicker ×": rounded(score.flicker / alone.flicker),
    ...(pan && { "tracked ×": rounded(score.tracked / alone.tracked) }),
    "time ×": rounded(score.seconds / alone.seconds),
  };
}

async function writeFrames(folder: string, { clean, noisy = clean }: TestClip, frames: number): Promise<string> {
  mkdirSync(folder);
  for (let frame = 0; frame < frames; frame++)
    writeFileSync(join(folder, `${frame}.png`), await encodePng(noisy(frame)));
  return folder;
}
