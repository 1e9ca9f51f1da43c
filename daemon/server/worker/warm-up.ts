import type { Picture } from "../../../shared/picture.ts";
import { runFit } from "./fit-job.ts";

/** A gradient that fades out towards the bottom if it is `soft`. */
function gradient(side: number, soft: boolean): Picture {
  const data = new Uint8Array(side * side * 4);
  for (let i = 0; i < side * side; i++) {
    const u = (255 * (i % side)) / side;
    const v = (255 * i) / (side * side);
    data.set([u, v, (u * v) % 256, soft ? 255 - v : 255], i * 4);
  }
  return { width: side, height: side, data };
}

/** Loads the libraries and compiles the hot code with a short fit like the panel's first preview, so that a real one starts at once. */
export async function warmUp(): Promise<void> {
  const quiet = { onNote() {}, progress() {}, preview() {} };
  await runFit(
    {
      kind: "fit",
      target: gradient(512, false),
      primitives: [{ name: "gradient", picture: gradient(256, true) }],
      // CUDA would keep the card awake, and on the reference backend even this would take seconds.
      options: { reveal: 0.5, iterations: 16, backend: "cpu" },
    },
    { ...quiet, file: "", signal: new AbortController().signal },
  ).catch(() => {
    // With no cpu addon, the first real job says what to do.
  });
}
