// `fit` with many targets: the primitives are read once, and each target's outputs are named by a pattern.

import { mkdir, stat } from "node:fs/promises";
import { dirname, parse } from "node:path";
import { InputError, inputError, messageOf } from "../../shared/errors.ts";
import { type Message, message, word } from "../../shared/messages/message.ts";
import { cpuAddon } from "../addons.ts";
import { withCodes } from "../api/callbacks.ts";
import { readAhead } from "../api/inputs/look.ts";
import { splitLayerPath } from "../io/disk/layer-path.ts";
import { isDiskFull, writeProblem } from "../io/disk/problems.ts";
import { expandTargets } from "../io/read/paths.ts";
import { formatOf } from "../io/write/formats.ts";
import { loadSharp } from "../pixels/sharp.ts";
import type { Addon } from "../render/backend/addon.ts";
import { collectGarbage } from "../server/jobs/memory.ts";
import { requestFromFlags } from "./fit-flags.ts";
import { checkOutputInks, checkOutputPaths } from "./outputs.ts";
import { fitAndWrite, lookOutputs, type Maker, type StillFlags, startFitting } from "./still.ts";
import { note } from "./terminal.ts";

const NAME = "{name}";

/** The codes of the notes that are the same for every target. */
const ABOUT_ALL = /^(plan|primitive|look|backend|cuda)\./;

export type SeriesFlags = StillFlags & { record?: string };

const pathsIn = ({ output = [], record }: SeriesFlags) => (record === undefined ? output : [...output, record]);

/** Throws if there are many targets and no pattern to name their outputs by. */
export async function isSeries(operands: string[], flags: SeriesFlags): Promise<boolean> {
  const paths = pathsIn(flags);
  if (paths.some((path) => path.includes(NAME))) return true;
  if (operands.length === 1 && !(await stat(operands[0]).catch(() => undefined))?.isDirectory()) return false;
  if (paths.length === 0) throw inputError("cli.no-output");
  throw inputError("cli.no-pattern", { path: paths[0], operand: operands[1] ?? operands[0] });
}

export async function makeSeries(
  flags: SeriesFlags,
  operands: string[],
  makerFor: (flags: SeriesFlags) => Promise<Maker>,
): Promise<void> {
  const targets = await expandTargets(operands, note);
  const fixed = pathsIn(flags).find((path) => !path.includes(NAME));
  if (fixed !== undefined && targets.length > 1)
    throw inputError("cli.no-pattern", { path: fixed, operand: targets[1] });
  const ownFlags = namesOf(targets).map((name) => {
    const named = (path: string) => path.split(NAME).join(name);
    return { ...flags, output: flags.output?.map(named), record: flags.record && named(flags.record) };
  });

  // Whatever would fail for every target is refused before the first.
  const { request: given, inputs } = await requestFromFlags(flags);
  flags.output?.forEach(formatOf);
  await checkOutputInks(flags, given);
  const { request } = await readAhead(startFitting(given));
  if (!request.from && [request, ...(request.regions ?? [])].every(({ primitives }) => !primitives?.length)) {
    throw inputError("fit.no-primitives", {});
  }
  for (const path of ownFlags.flatMap(pathsIn)) {
    await mkdir(dirname(path), { recursive: true }).catch((error) => Promise.reject(writeProblem(error, path)));
  }
  const others = [...ownFlags.flatMap(({ record }) => record ?? []), flags.saveLook ?? []].flat();
  const output = ownFlags.flatMap((own) => own.output ?? []);
  await checkOutputPaths({ ...flags, output }, [...targets, ...inputs], others);

  await keepMemoryLevel();
  const pictures: object[] = [];
  const outputs: string[] = [];
  const errors: unknown[] = [];
  let looks = lookOutputs(flags, request);
  for (const [index, target] of targets.entries()) {
    if (request.signal?.aborted) break;
    // Pixels lie outside the collector's heap, so it would let those of many pictures pile up.
    if (index > 0) collectGarbage();
    note(`[${index + 1}/${targets.length}] ${target}`);
    const onNote = withCodes((text: string, said?: Message) =>
      note(ABOUT_ALL.test(said?.code ?? "") ? text : `${target}: ${text}`),
    );
    try {
      const { run, extras = [] } = await makerFor(ownFlags[index]);
      const maker = { run, extras: [...looks, ...extras] };
      const { summary } = await fitAndWrite(ownFlags[index], { ...request, target, onNote }, maker);
      looks = [];
      pictures.push({ target, ...summary });
      outputs.push(...summary.outputs);
    } catch (error) {
      note(`diffbmp: ${messageOf(error).includes(target) ? "" : `${target}: `}${messageOf(error)}`);
      pictures.push({ target, error: messageOf(error) });
      errors.push(error);
      if (error instanceof Error && isDiskFull(error)) break;
    }
  }

  const skipped = targets.slice(pictures.length);
  if (skipped.length > 0) note(`Stopped before "${skipped[0]}", with ${skipped.length} of ${targets.length} to go.`);
  if (flags.json) console.log(JSON.stringify({ pictures, skipped, outputs }));
  if (errors.length === 0) return;
  const failure = inputError("cli.series-failed", { count: errors.length, total: targets.length });
  // The exit code for bad input says that nothing was made.
  const isRefusal = outputs.length === 0 && errors.every((error) => error instanceof InputError && !isDiskFull(error));
  throw isRefusal ? failure : new Error(failure.message);
}

async function keepMemoryLevel(): Promise<void> {
  // No picture is decoded twice, so this cache would only hold on to the earlier ones.
  (await loadSharp()).cache(false);
  cpuAddon<Addon>()?.returnLargeBuffers();
}

/** Each target's name, with a number where an earlier one has it. Some disks tell neither case nor accents' forms apart. */
function namesOf(targets: string[]): string[] {
  const keyOf = (name: string) => name.normalize().toLowerCase();
  // A file called "...png" would otherwise lead out of the outputs' folder.
  const stems = targets.map((target) => parse(splitLayerPath(target).path).name.replace(/^\.*$/, "_"));
  const reserved = new Set(stems.map(keyOf));
  const taken = new Set<string>();
  return stems.map((stem, index) => {
    let name = stem;
    for (let copy = 2; taken.has(keyOf(name)) || (name !== stem && reserved.has(keyOf(name))); copy++) {
      name = `${stem}-${copy}`;
    }
    taken.add(keyOf(name));
    if (name !== stem) note(word(message("cli.renamed", { path: targets[index], name })));
    return name;
  });
}
