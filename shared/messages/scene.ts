// Scenes that cannot be read: from a program, a scene file, a PSD or a group of layers.
import type { Size } from "../picture.ts";
import { formatCount, type Names, pixels } from "./phrases.ts";
import type { Wordings } from "./vocabulary.ts";

/** `subject` starts the sentence. */
export interface About {
  subject: string;
}

const FIELDS = {
  "field.unknown": ({ subject, field, known }: About & { field: string; known: string[] }) =>
    `${subject} is not valid: there is no field ${field}; use ${known.join(", ")}.`,
  "field.bad-value": ({
    subject,
    field,
    given,
    expected,
  }: About & { field: string; given?: string; expected: string }) =>
    `${subject} is not valid: ${field} ${given === undefined ? "is missing" : `cannot be ${given}`}; give ${expected}.`,
  "field.too-many": ({ subject, field, count, limit }: About & { field: string; count: number; limit: number }, w) =>
    `${subject} has ${formatCount(count)} ${field === "primitives" ? `${w.primitive}s` : field}, past the limit of ${formatCount(limit)}; use fewer.`,
} satisfies Wordings;

const FILES = {
  "scene.not-an-object": ({ given }: { given: string }) =>
    `The scene cannot be ${given}; give a scene or a scene file's path.`,
  "scene.no-primitives": ({ subject }: About, w) => `${subject} has no ${w.primitive}s; give it at least one.`,
  "scene.split-region": ({ subject, stamp, region }: About & { stamp: number; region: number }) =>
    `${subject} is not valid: stamps[${stamp}] is apart from the rest of region ${region}; keep each region's stamps together.`,
  "scene.other-format": ({ subject }: About) =>
    `${subject} is not a diffbmp scene; use a .json file that diffbmp wrote.`,
  "scene.newer": ({ subject, version, newest }: About & { version: number; newest: number }) =>
    `${subject} has format version ${version}, which is newer than this diffbmp reads (${newest}); update diffbmp.`,
  "scene.no-version": ({ subject, newest }: About & { newest: number }) =>
    `${subject} has no valid "version"; it should be a whole number from 1 to ${newest}.`,
  "scene.not-json": ({ subject, line }: About & { line?: number }) =>
    `${subject} is cut short or is not JSON${line ? ` at line ${line}` : ""}; mend it, or use a file that diffbmp wrote.`,
  "scene.too-many-bytes": ({ limit }: { limit: number }, w) =>
    `The scene is over the limit of ${limit} MB as a file; use fewer ${w.primitive}s.`,
  "scene.too-many-pixels": ({ subject, limit }: About & { limit: number }, w) =>
    `${subject} has ${w.primitive}s and masks past the limit of ${limit} megapixels in all; use fewer or smaller ones.`,
  "scene.damaged-primitive": ({ subject, name, size }: About & { name: string; size: Size }, w) =>
    damagedPart(subject, `${w.primitive} ${w.quote(name)}`, size),
  "scene.damaged-map": ({ subject, role, size }: About & { role: string; size: Size }) =>
    damagedPart(subject, role, size),
} satisfies Wordings;

function damagedPart(subject: string, part: string, size: Size): string {
  return `${subject} is damaged: its ${part} is not a whole PNG of ${pixels(size)}; save the scene again.`;
}

export interface AboutLayers extends About {
  names: Names;
}

function layerList({ first, total }: Names): string {
  const more = total > first.length ? ` and ${total - first.length} more` : "";
  return first.map((name) => JSON.stringify(name)).join(", ") + more;
}

const LAYERS = {
  "record.damaged": ({ subject, inFile }: About & { inFile: boolean }) =>
    `${subject} is damaged; ${inFile ? "use a copy that is whole" : "press Compose to make a new result"}.`,
  "record.newer": ({ subject, inFile }: About & { inFile: boolean }) =>
    `${subject} is from a newer ${inFile ? "diffbmp" : "panel"}; update this one.`,
  "layers.resized": ({ subject, size }: About & { size: Size }) =>
    `${subject} was ${pixels(size)} when its stamps were made; go back to that size, and save it again.`,
  "layers.no-scene": ({ subject }: About) =>
    `${subject} is a Photoshop file that carries no scene; use a .json file, or a PSD that this version of diffbmp or its panel made.`,
  "layers.lost-scene": ({ subject }: About) =>
    `${subject} is a Photoshop file that carries no scene, though it has stamps, as happens when GIMP or another editor saves it; use the PSD from before that, or the scene's .json file.`,
  "layers.no-group": ({ subject }: About) =>
    `${subject} no longer has its group of stamps; use a copy from before they were merged or ungrouped.`,
  "layers.flat": ({ subject }: About) => `${subject} has its stamps in one flat layer, so edits to it are not read.`,
  "layers.unread-edits": ({ subject, names }: AboutLayers) =>
    `${subject} has edits that a stamp cannot hold, so the nearest thing is used for ${layerList(names)}.`,
  "layers.not-stamps": ({ subject, names }: AboutLayers) =>
    `${subject} has layers that are not stamps of its group, which are left out: ${layerList(names)}.`,
  "layers.styled-groups": ({ subject, names }: AboutLayers) =>
    `${subject} has groups whose mask, style, opacity or blend mode is left out: ${layerList(names)}.`,
} satisfies Wordings;

export const SCENE_MESSAGES = { ...FIELDS, ...FILES, ...LAYERS };
