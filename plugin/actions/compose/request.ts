// From the artist's choices to a fit's request. Compose and the live preview both go this way, so they ask the same.
import { InputError } from "../../../shared/errors.ts";
import { fitSettings, QUALITIES } from "../../../shared/options/presets.ts";
import type { Picture } from "../../../shared/picture.ts";
import type { FitJob } from "../../../shared/protocol/jobs.ts";
import type { Inputs } from "../../../shared/result/record.ts";
import type { Primitive } from "../../../shared/scene.ts";
import { usableDocument } from "../../photoshop/documents.ts";
import { askedFor, LOOKS, lookOf, usedBy } from "../../state/looks.ts";
import type { Panel } from "../../state/panel.ts";
import { fitOptions, panelSettings, type Settings, usesTarget } from "../../state/settings.ts";
import {
  aidLayers,
  allPrimitives,
  type MaskSource,
  type PrimitiveChoice,
  type Sources,
  type State,
  subjectOf,
  targetKey,
} from "../../state/state.ts";
import { namesOf, weighing } from "../../state/weights.ts";
import { primitivesFor } from "../choose/built-ins.ts";
import type { Scan } from "../follow/scan.ts";
import { setThumbnail } from "../follow/thumbnails.ts";
import { frameOf, LEAST_SIDE, type Pictures, pixelsIn, readInputs, readPrimitives } from "./read-inputs.ts";

export type Choices = Pick<State, "sources" | "settings">;

/** All that a request takes from Photoshop. */
export interface Reading {
  pictures: Pictures;
  /** By their choices' keys. */
  primitives: Map<string, Primitive[]>;
}

export function inputsOf({ sources, settings }: Choices, documentId: number): Inputs {
  const { mask, detail } = sources;
  const isPrompt = panelSettings(settings).mode === "prompt";
  if (isPrompt && !settings.prompt.prompt) {
    throw new InputError("The prompt is empty; type what the picture should show.");
  }
  let target = usesTarget(settings) ? sources.target : undefined;
  if (usesTarget(settings) && !target) {
    throw new InputError("There is no target; select the picture's layer and press Use active layer, or Merged image.");
  }
  if (target?.kind === "merged") target = { kind: "merged", without: aidLayers(sources, documentId) };
  return {
    target,
    mask: mask?.kind === "layer" ? mask.layer : undefined,
    detail: target && detail,
    prompt: isPrompt ? settings.prompt : undefined,
  };
}

export function subjectMaskOf({ sources, settings }: Choices): MaskSource | undefined {
  const { subject = "all" } = fitOptions(settings);
  const patch = subjectOf(sources)?.patch;
  return patch && subject !== "all" ? { kind: "selection", patch } : undefined;
}

/** The background's own primitives, where they have an effect. */
export function backgroundOf({ sources, settings }: Choices): PrimitiveChoice[] {
  return fitOptions(settings).subject === "apart" && sources.regions.length === 0 ? (sources.background ?? []) : [];
}

export function readingSide(settings: Settings): number {
  const { quality, resolution = QUALITIES[quality].resolution } = fitSettings(fitOptions(settings));
  return Math.max(LEAST_SIDE, resolution);
}

/** What is in `kept` is not read again. */
export async function readChoices(
  panel: Panel,
  choices: Choices,
  found: Scan,
  kept: Partial<Reading> = {},
): Promise<Reading> {
  const { sources, settings } = choices;
  const document = usableDocument(found.tree.documentId);
  const inputs = inputsOf(choices, document.id);
  const frame = frameOf(document, found.tree, inputs.target, fitOptions(settings).invert);
  const areas = { ...inputs, mask: sources.mask, subjectMask: subjectMaskOf(choices), regions: sources.regions };
  const pictures = kept.pictures ?? (await readInputs(found, areas, frame, readingSide(settings)));
  if (pictures.target && !kept.pictures) setThumbnail(panel, targetKey(sources), pictures.target);
  if (kept.primitives) return { pictures, primitives: kept.primitives };
  const chosen = allPrimitives(sources);
  const primitives = await readPrimitives(chosen, found.tree);
  for (const { key, kind } of chosen) {
    const [read] = primitives.get(key) ?? [];
    if (kind === "layer" && key in panel.get().thumbnails) setThumbnail(panel, key, read.picture);
  }
  return { pictures, primitives };
}

/** The daemon would only say that such a region is empty. */
function checkRegions({ regions }: Sources, { pictures: { mask, regions: areas = [] } }: Reading): void {
  for (const [index, { mask: area }] of areas.entries()) {
    const name = regions[index].name.trim() || "Region";
    const meets = ({ data }: Picture) => area.data.some((value, i) => i % 4 === 0 && value > 0 && data[i] > 0);
    if (!meets(area))
      throw new InputError(`The region “${name}” lies outside the target; remove it, or choose another.`);
    if (mask && !meets(mask))
      throw new InputError(`The region “${name}” lies outside the mask; remove one of the two.`);
  }
}

export async function requestOf(panel: Panel, { sources, settings }: Choices, reading: Reading): Promise<FitJob> {
  const look = lookOf(settings);
  const asked = askedFor(look, { sources });
  if (asked) throw new InputError(`${LOOKS[look].label} is made of your own ${asked}; add some, or pick another look.`);
  checkRegions(sources, reading);
  const pixelsOf = (list: PrimitiveChoice[]) => pixelsIn(reading.primitives, list);
  const own = usedBy(look, sources);
  const options = weighing(
    fitOptions(settings),
    namesOf([...own, ...backgroundOf({ sources, settings }), ...sources.regions.flatMap((one) => one.primitives)]),
  );
  return {
    kind: "fit",
    ...reading.pictures,
    primitives: pixelsOf(await primitivesFor(panel, look, own)),
    backgroundPrimitives: pixelsOf(backgroundOf({ sources, settings })),
    regions: reading.pictures.regions?.map(({ mask }, index) => {
      const { name, primitives, count } = sources.regions[index];
      return { name: name.trim() || "Region", mask, primitives: pixelsOf(primitives), count };
    }),
    options: { ...options, ...(panelSettings(settings).mode === "prompt" && settings.prompt) },
  };
}
