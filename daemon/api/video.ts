import { resolve } from "node:path";
import type { Rgb } from "../../shared/color.ts";
import { inputError } from "../../shared/errors.ts";
import { FILM_OPTIONS } from "../../shared/options/film.ts";
import { pickOptions, readOptions, withDefaults } from "../../shared/options/table.ts";
import { FOLLOW_OPTIONS, VIDEO_OPTIONS } from "../../shared/options/video.ts";
import { openClip } from "../io/clips/read/clip.ts";
import { checkFilmOutputs } from "../io/clips/write/outputs.ts";
import { checkPlan, exportSizeOf } from "../io/write/formats.ts";
import { Journal } from "../motion/video/journal.ts";
import type { VideoResult } from "../motion/video/report.ts";
import { runClip } from "../motion/video/run.ts";
import { withCallbacks } from "./callbacks.ts";
import type { FitRequest } from "./fit-request.ts";
import { frameSetupOf, readClipInputs } from "./inputs/clip.ts";
import { filesOf } from "./inputs/files.ts";
import { preparedClip } from "./inputs/frames.ts";
import { withLook } from "./inputs/look.ts";
import { sceneOf } from "./inputs/problem.ts";
import { fingerprintOf } from "./video-fingerprint.ts";
import type { VideoRequest } from "./video-request.ts";

/** Behind an empty frame, when the fit chooses the background of the others. */
const WHITE: Rgb = [1, 1, 1];

const OWN_OPTIONS = { ...VIDEO_OPTIONS, ...FILM_OPTIONS };

/**
 * Rebuilds a clip from stamps that follow its motion. If the clip turns out to be damaged, the outputs get the frames
 * before the damage, and then it rejects with an InputError.
 *
 * @example const { frames, psnr } = await video({ input: "dance.mp4", primitives: ["leaf.png"], output: "out.mp4" });
 */
export function video(request: VideoRequest): Promise<VideoResult> {
  return withCallbacks(request, runVideo);
}

async function runVideo(request: VideoRequest): Promise<VideoResult> {
  if (typeof request?.input !== "string") throw inputError("fit.no-clip");
  const { input, output, onProgress, ...rest } = request;
  const { onNote, signal } = rest;
  const options = readOptions(OWN_OPTIONS, pickOptions(OWN_OPTIONS, rest));
  const settings = withDefaults(VIDEO_OPTIONS, options);
  const still: FitRequest = Object.fromEntries(
    Object.entries(rest).filter(([name]) => !Object.hasOwn(OWN_OPTIONS, name)),
  );

  const clip = await openClip(input, { fps: settings.fps, startTime: settings.startTime, onNote });
  const inputs = await readClipInputs(clip, await withLook(still));
  const outputs = await checkFilmOutputs(output, [input, ...(await filesOf(still))], { ...options, onNote });
  const size = exportSizeOf(inputs, options);
  checkPlan("png", { size, stamps: 0 }, options, "The film");

  const follow = withDefaults(FOLLOW_OPTIONS, settings);
  const fingerprint = fingerprintOf(inputs, options);
  const journal = await Journal.open(`${resolve(outputs[0].path)}.resume`, fingerprint, settings.resume, onNote);
  let complete = false;
  try {
    const background = inputs.background === undefined ? WHITE : inputs.background;
    const result = await runClip({
      clip: preparedClip(clip, inputs),
      mostFrames: settings.frames ?? Number.POSITIVE_INFINITY,
      follow,
      setup: frameSetupOf(inputs, still),
      journal,
      stage: sceneOf(inputs, { stamps: [], background }),
      size,
      outputs,
      options: { ...options, ...inputs.backend, onNote },
      onProgress,
      signal,
    });
    complete = !result.stopped;
    return result;
  } finally {
    await journal.close(complete);
  }
}
