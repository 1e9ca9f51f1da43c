// Packings: how much they cover, how their time grows, and a word cloud beside Python's wordcloud.
import { spawnSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import sharp from "sharp";
import { fit } from "../daemon/api/fit.ts";
import type { FitRequest } from "../daemon/api/fit-request.ts";
import { render } from "../daemon/api/render.ts";
import { weighWords } from "../daemon/io/read/text/weights.ts";
import { PACKAGE_ROOT } from "../daemon/package.ts";
import { overlapOf } from "../daemon/rules/overlap.ts";
import { examplePath } from "./support/examples.ts";
import { rounded } from "./support/measure.ts";

const SIDE = 1000;
const FONT = "/usr/share/fonts/truetype/dejavu/DejaVuSans-Bold.ttf";
const HEART = examplePath("shapes/heart.svg");
const PEER_SHAPE = join(PACKAGE_ROOT, "out", "heart-shape.png");

/** It prints its seconds, the share of the shape that it covers, and how many words it placed. */
const PEER = `
import json, sys, time, numpy
from PIL import Image
from wordcloud import WordCloud
inside = numpy.array(Image.open(sys.argv[1]))[:, :, 3] >= 128
start = time.time()
cloud = WordCloud(font_path=sys.argv[2], mask=numpy.uint8(255 * ~inside), margin=0, prefer_horizontal=1, random_state=1,
                  mode="RGBA", background_color=None).generate_from_frequencies(json.load(sys.stdin))
seconds = time.time() - start
print(seconds, ((numpy.array(cloud.to_image())[:, :, 3] >= 128) & inside).sum() / inside.sum(), len(cloud.layout_))
`;

const shapeOf = (path: string) => sharp(path).resize(SIDE).ensureAlpha();
const opaqueIn = (rgba: Uint8Array) => rgba.filter((value, i) => i % 4 === 3 && value >= 128).length;

async function measure(target: string, request: FitRequest) {
  const { scene, fitSeconds } = await fit({ target, preset: "pack", gap: 0, ...request });
  const { data } = await render(scene, { exportSize: SIDE });
  const covered = opaqueIn(data) / opaqueIn(await shapeOf(target).raw().toBuffer());
  return {
    stamps: scene.stamps.length,
    covered: rounded(covered, 3),
    overlap: overlapOf(scene),
    seconds: rounded(fitSeconds),
  };
}

export async function run(): Promise<void> {
  const rows: Record<string, object> = {};
  const garden = ["flowers", "leaves", "butterflies"].map((set) => examplePath(`primitives/${set}`));
  for (const count of [200, 2000, 20_000]) {
    const row = await measure(HEART, { primitives: garden, count });
    rows[`garden, ${count}`] = { ...row, "peak MB so far": Math.round(process.resourceUsage().maxRSS / 1024) };
  }
  rows.feathers = await measure(HEART, { primitives: [examplePath("primitives/feathers")] });
  rows.logos = await measure(examplePath("shapes/25.svg"), {
    primitives: [examplePath("primitives/marks")],
    rotation: "upright",
  });

  const pages = readdirSync(join(PACKAGE_ROOT, "docs")).filter((name) => name.endsWith(".md"));
  const manual = pages.map((name) => readFileSync(join(PACKAGE_ROOT, "docs", name), "utf8")).join("\n");
  const words = weighWords(manual).words.slice(0, 200);
  const text = words.map(({ name, weight }) => `${name}\t${weight}`).join("\n");
  rows.words = await measure(HEART, { primitives: [{ text, split: "weighted", font: FONT }] });

  mkdirSync(dirname(PEER_SHAPE), { recursive: true });
  await shapeOf(HEART).toFile(PEER_SHAPE);
  const input = JSON.stringify(Object.fromEntries(words.map(({ name, weight }) => [name, weight])));
  const peer = spawnSync("python3", ["-c", PEER, PEER_SHAPE, FONT], { input, encoding: "utf8" });
  if (peer.status === 0) {
    const [seconds, covered, stamps] = peer.stdout.split(" ").map(Number);
    rows["words, by wordcloud"] = { stamps, covered: rounded(covered, 3), seconds: rounded(seconds) };
  } else {
    const cause = peer.stderr?.trim().split("\n").at(-1) || peer.error?.message;
    console.log(`Python's wordcloud did not run (${cause}). It needs: pip install wordcloud`);
  }
  console.table(rows);
}
