// Checks and writes the files that a command makes from a scene.

import { basename } from "node:path";
import { inputError } from "../../shared/errors.ts";
import { BACKEND_OPTIONS, type BackendOptions } from "../../shared/options/backend.ts";
import { formatOptionsOf, optionsFor } from "../../shared/options/by-format.ts";
import { EXPORT_OPTIONS } from "../../shared/options/export.ts";
import { fitSettings } from "../../shared/options/presets.ts";
import { MOST_INKS, PRINT_OPTIONS } from "../../shared/options/print.ts";
import { type Options, pickOptions } from "../../shared/options/table.ts";
import type { Scene } from "../../shared/scene.ts";
import { ownShare } from "../../shared/stamp.ts";
import { exportScene } from "../api/export.ts";
import type { FitPlan, FitRequest } from "../api/fit-request.ts";
import { checkOutputs } from "../io/disk/outputs.ts";
import { codeOf } from "../io/disk/problems.ts";
import { preloadWriter } from "../io/write/encode.ts";
import { checkExport, exportSizeOf, formatOf, noteIdleOptions, ppiOf } from "../io/write/formats.ts";
import { FILE, repeated } from "./command.ts";
import { endStatus, note, showStatus } from "./terminal.ts";

export const OUTPUT_FLAGS = {
  output: repeated(
    FILE,
    "A file to write: .psd, .psb, .png, .jpg, .webp, .avif, .tif, .svg, .pdf, .csv for a list of the stamps, or .json for the scene.",
    "o",
  ),
  ...EXPORT_OPTIONS,
  ...PRINT_OPTIONS,
};

const MOST_PIXELS_TOGETHER = 2 ** 22;

type OutputFlags = Options<typeof OUTPUT_FLAGS> & BackendOptions;

/** What can be checked before any input is read. `others` are further files that the command writes. */
export async function checkOutputPaths(flags: OutputFlags, inputs: string[], others: string[] = []): Promise<void> {
  const { output = [] } = flags;
  if (output.length + others.length === 0) throw inputError("cli.no-output");
  const formats = output.map(formatOf);
  await checkOutputs([...output, ...others], inputs);
  noteIdleOptions(formats, flags, note);
  formats.forEach(preloadWriter);
}

/**
 * Refuses a fit that is free to take too many colours for plates, spot colours or a plot. Where the stamps may take their
 * colours from a scene, placements, the primitives or a packing's flat shape, only the result can tell.
 */
export async function checkOutputInks(flags: OutputFlags, given: FitRequest): Promise<void> {
  if (!flags.output?.some((path) => formatOptionsOf(formatOf(path), flags).includes("inkNames"))) return;
  const request = await (await import("../api/inputs/look.ts")).withLook(given);
  if (request.from || request.placements || request.regions?.some(({ count }) => count !== undefined)) return;
  const { count, palette = [], color, ownColor, preset } = fitSettings(request);
  if (count <= MOST_INKS || ownShare(color) === 1 || ownColor === 1 || preset === "pack") return;
  if (palette.length === 0) throw inputError("print.no-palette", { limit: MOST_INKS });
  // One of the colours may be the paper's.
  if (palette.length > MOST_INKS + 1)
    throw inputError("print.long-palette", { count: palette.length, limit: MOST_INKS });
}

/** What can be checked once the sizes are known. */
export function checkOutputSizes(flags: OutputFlags, plan: FitPlan): void {
  const size = exportSizeOf(plan, flags);
  for (const path of flags.output ?? [])
    checkExport(path, { size, stamps: plan.stamps, ppi: ppiOf(plan, size) }, optionsFor(formatOf(path), flags), note);
}

/** Returns the paths written. One that fails does not cost the others: its error is thrown at the end. */
export async function writeOutputs(scene: Scene, flags: OutputFlags): Promise<string[]> {
  const options = pickOptions({ ...EXPORT_OPTIONS, ...PRINT_OPTIONS, ...BACKEND_OPTIONS }, flags);

  const paths = flags.output ?? [];
  const fractions = paths.map(() => 0);
  const write = (path: string, index: number) => {
    const onProgress = (fraction: number) => {
      fractions[index] = fraction;
      showStatus(fractions.reduce((sum, part) => sum + part) / paths.length, `writing ${basename(path)}`);
    };
    return exportScene(scene, path, { ...optionsFor(formatOf(path), options), onProgress, onNote: note });
  };
  // Small files are written together, since some encoders run on other threads. Large ones take turns, for memory.
  const { width, height } = exportSizeOf(scene, flags);
  const results: PromiseSettledResult<string>[] = [];
  if (width * height <= MOST_PIXELS_TOGETHER) results.push(...(await Promise.allSettled(paths.map(write))));
  else for (const [index, path] of paths.entries()) results.push(...(await Promise.allSettled([write(path, index)])));
  const written = results.flatMap((result) => (result.status === "fulfilled" ? [result.value] : []));
  endStatus();
  if (written.length > 0) note(`Wrote ${written.join(", ")}`);
  const failure = results.find((result) => result.status === "rejected");
  // The paths were checked beforehand, so what the disk refuses now is a failure, and no bad input.
  if (failure) throw codeOf(failure.reason?.cause) ? new Error(failure.reason.message, failure.reason) : failure.reason;
  return written;
}
