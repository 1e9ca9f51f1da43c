// How the controls stand to what a result was made with.

import { formatColor } from "../../shared/color.ts";
import type { FitOptions } from "../../shared/options/fit.ts";
import { isArea } from "../../shared/options/page.ts";
import { fitSettings } from "../../shared/options/presets.ts";
import type { PromptOptions } from "../../shared/options/prompt.ts";
import { translateFirstRelease } from "../../shared/plan/first-release.ts";
import { OF_ONE_RUN } from "../../shared/plan/inherit.ts";
import type { Asked, ResultRecord } from "../../shared/result/record.ts";
import { keyOf } from "../connection/keeper.ts";
import { fitOptions, panelSettings, withOption } from "./settings.ts";
import { type MaskSource, type State, subjectOf } from "./state.ts";
import { weighing } from "./weights.ts";

type Controls = Pick<State, "settings" | "sources">;

export interface MadeWith {
  options: FitOptions;
  asked: Asked;
  /** Of its primitives. */
  names: string[];
  /** The part of its target that it was cropped to. */
  area?: number[];
}

function inForce(options: FitOptions): Record<string, unknown> {
  return { reveal: 0, ...fitSettings(translateFirstRelease(options)) };
}

/** Those of the options that are of one run, or the others. */
function part(options: FitOptions, ofOneRun: boolean): FitOptions {
  const isOfOneRun = (name: string) => OF_ONE_RUN.some((one) => one === name);
  return Object.fromEntries(Object.entries(options).filter(([name]) => isOfOneRun(name) === ofOneRun));
}

export function madeWith({ scene, asked, inputs, output }: ResultRecord): MadeWith {
  const { count } = asked ?? fitSettings(translateFirstRelease(scene.options));
  const background = scene.background ? formatColor(scene.background) : "transparent";
  const [mask, detail] = [inputs.mask, inputs.detail].map((ref) => ref?.id.toString());
  return {
    options: { ...part(scene.options, false), ...asked?.ofOneRun, count, background },
    asked: asked ?? { count, output, mask, detail, prompt: promptKey(inputs.prompt) },
    names: scene.primitives.map(({ name }) => name),
    // A PSD from the command line has no frame: the target that is placed in it is cropped already.
    area: inputs.frame && isArea(scene.options.crop) ? scene.options.crop : undefined,
  };
}

function promptKey(options: PromptOptions | undefined): string | undefined {
  return options?.prompt && JSON.stringify(Object.entries(options).sort());
}

function maskKey(mask: MaskSource): string {
  return mask.kind === "layer" ? String(mask.layer.id) : JSON.stringify([keyOf(mask.patch.picture), mask.patch.rect]);
}

/** Masks count only in their own document. */
export function askedOf({ settings, sources }: Controls, documentId: number): Asked {
  const options = fitOptions(settings);
  const { mode, output } = panelSettings(settings);
  const prompt = mode === "prompt" ? promptKey(settings.prompt) : undefined;
  const asked = { count: fitSettings(options).count, output, ofOneRun: part(options, true), prompt };
  if (sources.documentId !== documentId) return asked;
  const patch = subjectOf(sources)?.patch;
  const regions = sources.regions.map(({ mask, count, primitives }) => [maskKey(mask), count, primitives.length]);
  return {
    ...asked,
    mask: sources.mask && maskKey(sources.mask),
    detail: sources.detail?.id.toString(),
    subjectMask: patch && (options.subject ?? "all") !== "all" ? maskKey({ kind: "selection", patch }) : undefined,
    regions: regions.length > 0 ? JSON.stringify(regions) : undefined,
  };
}

/** What the controls ask of a result. A restarted panel has no area to crop to, so the lack of one asks for nothing. */
export function optionsFor({ names, area }: MadeWith, settings: Controls["settings"]): FitOptions {
  return weighing(fitOptions(withOption(settings, "fit", "crop", settings.fit.crop ?? area)), names);
}

/** The names of the fit's options whose controls would give something else than the result's own. */
export function changedOptions(made: MadeWith, { settings }: Controls): string[] {
  const { options, asked } = made;
  const showing = optionsFor(made, settings);
  const before = inForce(options);
  const now = inForce(asked.ofOneRun ? showing : part(showing, false));
  const names = [...new Set([...Object.keys(before), ...Object.keys(now)])];
  const isChanged = (name: string) => JSON.stringify(before[name]) !== JSON.stringify(now[name]);
  // A scene has whatever background was chosen for it.
  if (showing.background === undefined || showing.background === "auto") now.background = before.background;
  return names.filter(isChanged);
}

/** The same for the other controls. A restarted panel has no masks, so their absence asks for nothing. */
export function changedChoices({ asked }: MadeWith, controls: Controls, documentId: number) {
  const now = askedOf(controls, documentId);
  return (["output", "mask", "detail", "subjectMask", "prompt", "regions"] as const).filter(
    (name) => now[name] && now[name] !== asked[name],
  );
}

/** All that "Refine with the new settings" would change. A scene's regions are fixed. */
export function newSettings({ result, ...controls }: Controls & Pick<State, "result">): string[] {
  if (!result?.madeWith) return [];
  const choices = changedChoices(result.madeWith, controls, result.documentId);
  return [...changedOptions(result.madeWith, controls), ...choices.filter((name) => name !== "regions")];
}
