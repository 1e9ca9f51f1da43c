// Flicker along the motion on camera footage: npm run bench -- footage CLIP[@SECONDS] ...
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { video } from "../daemon/api/video.ts";
import { openClip } from "../daemon/io/clips/read/clip.ts";
import { Flow } from "../daemon/motion/video/flow.ts";
import { withLongerSide } from "../shared/picture.ts";
import { primitivePath } from "./support/examples.ts";
import { changeOf, framesOf, type Motion, scoreOf } from "./support/flicker.ts";
import { rounded } from "./support/measure.ts";

const SIDE = 384;
const FRAMES = 12;
const FIT = { primitives: [primitivePath("leaf")], count: 1000 };

export async function run(clips: string[]): Promise<void> {
  console.log(
    `${FRAMES} frames of ${SIDE} px, ${FIT.count} stamps. Shares are of the flicker of fitting each frame alone.`,
  );
  console.log(
    "`source ×` is the source's own change along the motion: what stamps that only rode with it would score.",
  );
  if (clips.length === 0) return console.log("Name some clips, such as those of Debian's opencv-doc.");
  const output = mkdtempSync(join(tmpdir(), "diffbmp-bench-"));
  const table: Record<string, object> = {};
  try {
    for (const name of clips) {
      const [, input, time = 0] = /^(.*?)(?:@([\d.]+))?$/.exec(name) ?? [];
      const startTime = Number(time);
      const clip = await openClip(input, { startTime });
      const size = withLongerSide(clip.size, SIDE);
      const sources = await framesOf(clip, size, FRAMES);
      const everywhere = new Uint8Array(size.width * size.height).fill(1);
      const flows = sources.slice(1).map((frame, k) => new Flow(frame, sources[k], everywhere));
      const motion: Motion = (frame, x, y) => flows[frame - 1].at(x, y);
      const measure = async (independent: boolean) => {
        await video({
          ...FIT,
          input,
          output,
          startTime,
          independent,
          frames: FRAMES,
          resolution: SIDE,
          exportSize: SIDE,
        });
        return scoreOf(await framesOf(await openClip(output), size, sources.length), sources, motion);
      };
      const alone = await measure(true);
      const steady = await measure(false);
      table[basename(name)] = {
        "PSNR alone": rounded(alone.psnr),
        "flicker alone": rounded(alone.tracked),
        "dB to alone": rounded(steady.psnr - alone.psnr),
        "flicker ×": rounded(steady.tracked / alone.tracked),
        "source ×": rounded(changeOf(sources, motion) / alone.tracked),
      };
    }
  } finally {
    rmSync(output, { recursive: true, force: true });
  }
  console.table(table);
}
