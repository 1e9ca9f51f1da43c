// The flags of every command that fits, and the request that they make.

import { dirname, resolve } from "node:path";
import { inputError } from "../../shared/errors.ts";
import { message, word } from "../../shared/messages/message.ts";
import { BACKEND_OPTIONS } from "../../shared/options/backend.ts";
import {
  FIT_OPTIONS,
  MAIN_OPTIONS,
  METHOD_OPTIONS,
  PRIMITIVE_OPTIONS,
  STAMP_OPTIONS,
} from "../../shared/options/fit.ts";
import { choice, text } from "../../shared/options/kinds.ts";
import { MOSAIC_OPTIONS } from "../../shared/options/mosaic.ts";
import { PACK_OPTIONS } from "../../shared/options/pack.ts";
import { PAGE_OPTIONS } from "../../shared/options/page.ts";
import { SUBJECT_OPTIONS } from "../../shared/options/subject.ts";
import { type Options, pickOptions } from "../../shared/options/table.ts";
import { TONE_OPTIONS } from "../../shared/options/tones.ts";

import { decodeWestern } from "../../shared/text-encoding.ts";
import type { FitRequest, RegionRequest } from "../api/fit-request.ts";
import { filesOf } from "../api/inputs/files.ts";
import { checkPlacements, checkRegions } from "../api/inputs/lists.ts";
import { readJsonFile } from "../io/disk/json.ts";
import { readBytes, readTextFile } from "../io/disk/read.ts";
import { FILE, repeated } from "./command.ts";
import { note } from "./terminal.ts";

const TEXT_FLAGS = {
  text: repeated(text("WORDS"), "Use words as primitives."),
  words: {
    kind: FILE,
    help: "Use this file's words, sized by weight: a table of words and weights, or a text whose words are counted.",
  },
  font: repeated(text("FAMILY|FILE"), "The font of --text and --words. Several are mixed."),
  split: {
    kind: choice("words", "characters", "none"),
    help: "Make a primitive of each word of --text (the default), of each character, or of all.",
  },
};

const GUIDE_FLAGS = {
  mask: { kind: FILE, help: "Keep the stamps where this picture is opaque or, if it has no transparency, bright." },
  detail: { kind: FILE, help: "Be more faithful where this picture is bright." },
  regions: {
    kind: FILE,
    help: "A JSON list of regions, front to back, each with a name, a mask, and perhaps primitives and a count.",
  },
  from: { kind: FILE, help: "Continue from this scene, or from a PSD that diffbmp wrote." },
  place: { kind: FILE, help: "A JSON list of where the stamps start, each with any of x, y, size and angle." },
};

const LOOK_FLAG = {
  look: {
    kind: FILE,
    help: "Start from a saved Look. Other flags override its options, and -p adds to its primitives.",
  },
};

const SUBJECT_FLAGS = {
  subjectMask: {
    kind: FILE,
    help: "The subject is where this picture is opaque or, if it has no transparency, bright.",
  },
  backgroundPrimitive: repeated(
    FILE,
    "With --subject apart: a primitive for the background, a folder of them, or a glob.",
  ),
};

const MODEL_FLAG = {
  model: { kind: text("FOLDER"), help: "Read the networks' files from here, and download nothing." },
};

export const FIT_SECTIONS = {
  Look: { ...MAIN_OPTIONS, ...LOOK_FLAG },
  Stamps: STAMP_OPTIONS,
  Subject: { ...SUBJECT_OPTIONS, ...SUBJECT_FLAGS },
  Page: PAGE_OPTIONS,
  Tones: TONE_OPTIONS,
  Mosaic: MOSAIC_OPTIONS,
  Packing: PACK_OPTIONS,
  Primitives: { ...PRIMITIVE_OPTIONS, ...TEXT_FLAGS },
  Guides: GUIDE_FLAGS,
  Method: METHOD_OPTIONS,
  Computer: { ...BACKEND_OPTIONS, ...MODEL_FLAG },
};

export const FIT_FLAGS = {
  primitive: repeated(FILE, "A bitmap or SVG file to stamp, a folder of them, or a glob.", "p"),
  ...FIT_OPTIONS,
  ...LOOK_FLAG,
  ...TEXT_FLAGS,
  ...SUBJECT_FLAGS,
  ...GUIDE_FLAGS,
  ...BACKEND_OPTIONS,
  ...MODEL_FLAG,
};

/** The request, as yet without a target, and every file that it reads. */
export async function requestFromFlags(
  flags: Options<typeof FIT_FLAGS>,
): Promise<{ request: FitRequest; inputs: string[] }> {
  const {
    mask,
    detail,
    subjectMask,
    backgroundPrimitive: backgroundPrimitives,
    from,
    look,
    model,
    font,
    split,
  } = flags;
  if (!flags.text && (split ?? (font && !flags.words)))
    throw inputError("cli.needs-text", { option: split ? "split" : "font" });
  const listed =
    flags.words === undefined ? [] : [{ text: await readWords(flags.words), font, split: "weighted" as const }];
  const primitives = [
    ...(flags.primitive ?? []),
    ...(flags.text ?? []).map((words) => ({ text: words, font, split })),
    ...listed,
  ];
  const regions = flags.regions === undefined ? undefined : await readRegions(flags.regions);
  const placements =
    flags.place === undefined ? undefined : await readList(flags.place, "list of places", checkPlacements);

  const options = pickOptions({ ...FIT_OPTIONS, ...BACKEND_OPTIONS }, flags);
  const request = {
    ...options,
    primitives,
    backgroundPrimitives,
    look,
    mask,
    detail,
    subjectMask,
    from,
    regions,
    placements,
    model,
    onNote: note,
  };
  const lists = [flags.regions, flags.place, flags.words].filter((path) => path !== undefined);
  return { request, inputs: [...lists, ...(await filesOf(request))] };
}

/** Excel's plain CSV is in the system's code page, which is most often this one. */
async function readWords(path: string): Promise<string> {
  return readTextFile(path, "list of words").catch(async (error) => {
    const bytes = error.code === "file.not-text" && (await readBytes(path, "list of words"));
    if (!bytes || bytes.includes(0)) throw error;
    note(word(message("pack.legacy-text", { path })));
    return decodeWestern(bytes);
  });
}

async function readList<T>(path: string, role: string, check: (list: unknown, subject: string) => T): Promise<T> {
  return check(await readJsonFile(path, role), `The ${role} "${path}"`);
}

/** Paths in the file count from its own folder. */
async function readRegions(path: string): Promise<RegionRequest[]> {
  const beside = (file: unknown) => {
    if (typeof file === "string") return resolve(dirname(path), file);
    throw inputError("cli.region-not-a-path", { path });
  };
  const regions = await readList(path, "list of regions", checkRegions);
  return regions.map((region) => ({
    ...region,
    mask: beside(region.mask),
    primitives: [region.primitives ?? []].flat().map(beside),
  }));
}
