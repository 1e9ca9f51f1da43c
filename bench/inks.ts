// Pictures in one ink: how well their tones follow the target's, how much ink overlaps, and how long they take.
import sharp from "sharp";
import { fit } from "../daemon/api/fit.ts";
import type { FitRequest } from "../daemon/api/fit-request.ts";
import { render } from "../daemon/api/render.ts";
import { overlapOf } from "../daemon/rules/overlap.ts";
import { meanOf } from "../shared/math.ts";
import { primitivePath, TARGETS, targetPath } from "./support/examples.ts";
import { rounded } from "./support/measure.ts";

/** Tones are compared at this size, as from afar. */
const SIDE = 96;

const DOTS: FitRequest = { preset: "stipple", primitives: [primitivePath("dot")] };
const PEN: FitRequest = { ...DOTS, count: 10_000, stampSize: [3, 3] };
const INK: FitRequest = { palette: ["black"], background: "white" };
const JOBS: Record<string, FitRequest> = {
  pen: PEN,
  // A loss is left to the reveal recipe.
  "pen, by descent": { ...PEN, levels: false, loss: { "grey-mse": 1 } },
  dots: DOTS,
  paws: { ...INK, reveal: 0.5, primitives: [primitivePath("prints/paw")] },
  words: { ...INK, preset: "lettering", primitives: [{ text: "we go to see the earth from far above" }] },
};

/** The greys, less their mean, with a length of 1. */
async function tonesOf(image: ReturnType<typeof sharp>): Promise<number[]> {
  const greys = [...(await image.resize(SIDE, SIDE, { fit: "fill" }).removeAlpha().greyscale().raw().toBuffer())];
  const mean = meanOf(greys);
  const length = Math.hypot(...greys.map((grey) => grey - mean));
  return greys.map((grey) => (grey - mean) / length);
}

export async function run(): Promise<void> {
  const rows = [];
  for (const name of TARGETS) {
    const wanted = await tonesOf(sharp(targetPath(name)));
    for (const [job, request] of Object.entries(JOBS)) {
      const { scene, fitSeconds } = await fit({ target: targetPath(name), ...request });
      const { width, height, data } = await render(scene);
      const shown = await tonesOf(sharp(data, { raw: { width, height, channels: 4 } }));
      const correlation = shown.reduce((sum, tone, i) => sum + tone * wanted[i], 0);
      rows.push({
        name,
        job,
        correlation: rounded(correlation),
        overlap: rounded(overlapOf(scene)),
        seconds: rounded(fitSeconds),
      });
    }
  }
  console.table(rows);
}
