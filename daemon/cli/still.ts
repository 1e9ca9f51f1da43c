// What `fit` and `imagine` share: from flags to a request, and from its result to files and a summary.

import { basename } from "node:path";
import { InputError } from "../../shared/errors.ts";
import { message, word } from "../../shared/messages/message.ts";
import { BACKEND_OPTIONS } from "../../shared/options/backend.ts";
import { FIT_OPTIONS } from "../../shared/options/fit.ts";
import { type Options, pickOptions } from "../../shared/options/table.ts";
import { stampCountOf } from "../../shared/pattern.ts";
import type { Scene } from "../../shared/scene.ts";
import type { FitProgress, FitRequest, FitResult } from "../api/fit-request.ts";
import { readAhead } from "../api/inputs/look.ts";
import { shareTextures } from "../render/shared-textures.ts";
import { FILE, JSON_FLAG } from "./command.ts";
import { FIT_FLAGS, FIT_SECTIONS, requestFromFlags } from "./fit-flags.ts";
import { checkOutputInks, checkOutputPaths, checkOutputSizes, OUTPUT_FLAGS, writeOutputs } from "./outputs.ts";
import { note, showStatus, stoppableFit, timeLeft } from "./terminal.ts";

const { output, ...exportFlags } = OUTPUT_FLAGS;
const { primitive, ...fitFlags } = FIT_FLAGS;
const saveLook = {
  kind: FILE,
  help: "Also save the options and the primitives as one file, for --look and the panel.",
};

export const STILL_FLAGS = { primitive, output, ...JSON_FLAG, ...fitFlags, saveLook, ...exportFlags };
export const STILL_SECTIONS = { ...FIT_SECTIONS, Look: { ...FIT_SECTIONS.Look, saveLook }, Export: exportFlags };

export type StillFlags = Options<typeof STILL_FLAGS>;

/** A further file. It is written last, so that nothing that goes wrong with it costs the fit. */
export interface ExtraOutput {
  path: string;
  write(scene: Scene): Promise<unknown>;
}

/** `run` adds what is its own to the request. Whatever its result has beyond the scene goes into the summary. */
export interface Maker {
  run(request: FitRequest): Promise<FitResult>;
  extras?: ExtraOutput[];
}

export async function makeStill(flags: StillFlags, target: string | undefined, maker: Maker): Promise<void> {
  const { request: given, inputs } = await requestFromFlags(flags);
  const others = [...(maker.extras ?? []).map(({ path }) => path), flags.saveLook ?? []].flat();
  await checkOutputPaths(flags, target === undefined ? inputs : [target, ...inputs], others);
  await checkOutputInks(flags, given);
  const stoppable = startFitting(given);
  const request = flags.saveLook === undefined ? stoppable : (await readAhead(stoppable)).request;
  const extras = [...lookOutputs(flags, request), ...(maker.extras ?? [])];
  const { scene, summary } = await fitAndWrite(flags, { ...request, target }, { ...maker, extras });
  if (process.stderr.isTTY && target !== undefined && scene.options.reveal === undefined && !scene.options.preset) {
    note("To see your bitmaps in the picture, add --reveal 0.5.");
  }
  if (flags.json) console.log(JSON.stringify(summary));
}

/** Call once, before the first fit. */
export function startFitting(request: FitRequest): FitRequest {
  shareTextures();
  return {
    ...request,
    ...stoppableFit("Stopping, and writing the best result so far. Press Ctrl-C again to give it up."),
  };
}

export async function fitAndWrite(flags: StillFlags, request: FitRequest, { run, extras = [] }: Maker) {
  const { scene, ...figures } = await run({
    ...request,
    onStart: (plan) => checkOutputSizes(flags, plan),
    onProgress: showProgress,
  });

  // A packing does not try to look like its target.
  const quality = figures.psnr === null || scene.options.preset === "pack" ? "" : `, ${figures.psnr.toFixed(2)} dB`;
  note(
    `${stampCountOf(scene)} stamp${stampCountOf(scene) === 1 ? "" : "s"}${quality}, in ${figures.fitSeconds.toFixed(2)} s on ${figures.backend} (${figures.backendDetail})`,
  );
  // An output that fails does not cost the further files either.
  const failures: unknown[] = [];
  const outputs: string[] = [];
  await writeOutputs(scene, flags).then(
    (written) => outputs.push(...written),
    (error) => failures.push(error),
  );
  for (const { path, write } of extras) {
    try {
      await write(scene);
      outputs.push(path);
      note(`Wrote ${path}`);
    } catch (error) {
      failures.push(error);
    }
  }
  // The exit code for bad input says that nothing was fitted.
  const [failure] = failures;
  if (failure) throw failure instanceof InputError ? new Error(failure.message, failure) : failure;
  return { scene, summary: { ...figures, stamps: stampCountOf(scene), canvas: scene.canvas, outputs } };
}

/** The file of --save-look, if that is given. The result is its preview. */
export function lookOutputs({ saveLook: path }: StillFlags, request: FitRequest): ExtraOutput[] {
  if (path === undefined) return [];
  const write = async (scene: Scene) => {
    const [looks, { render }] = await Promise.all([import("../api/look.ts"), import("../api/render.ts")]);
    const { primitives, from, regions = [] } = request;
    if (regions.length > 0) note(word(message("look.without-regions")));
    if (request.backgroundPrimitives?.length) note(word(message("subject.not-in-look")));
    const preview = await render(scene, { ...pickOptions(BACKEND_OPTIONS, request), exportSize: looks.PREVIEW_SIDE });
    const name = basename(path).replace(/(?<=.)(\.look)?\.\w+$/i, "");
    const parts = { ...pickOptions(FIT_OPTIONS, request), primitives, from, name, preview, onNote: note };
    await looks.saveLook(await looks.makeLook(parts), path);
  };
  return [{ path, write }];
}

function showProgress({ step, steps, psnr, stamps, secondsLeft }: FitProgress): void {
  showStatus(step / steps, psnr !== null && `${psnr.toFixed(1)} dB`, `${stamps} stamps`, timeLeft(secondsLeft));
}
