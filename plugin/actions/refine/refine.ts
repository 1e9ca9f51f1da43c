import { type Rect, sameRect } from "../../../shared/document/rect.ts";
import { InputError } from "../../../shared/errors.ts";
import { fitSettings } from "../../../shared/options/presets.ts";
import { stampCountOf } from "../../../shared/pattern.ts";
import { translateFirstRelease } from "../../../shared/plan/first-release.ts";
import type { FitJob } from "../../../shared/protocol/jobs.ts";
import { editedScene } from "../../../shared/result/read-edits.ts";
import type { LayerRef, Output, TargetSource } from "../../../shared/result/record.ts";
import { formatSceneFile } from "../../../shared/scene-file.ts";
import { readSelection } from "../../photoshop/read-masks.ts";
import type { Delivery } from "../../state/delivery.ts";
import type { Panel } from "../../state/panel.ts";
import { madeWith, optionsFor } from "../../state/refine-options.ts";
import { checkTyping } from "../../state/refusals.ts";
import { panelSettings } from "../../state/settings.ts";
import type { MaskSource, Sources } from "../../state/state.ts";
import { perform } from "../../state/task.ts";
import { deliver } from "../compose/deliver.ts";
import { frameOf, pixelsIn, readInputs, readPrimitives } from "../compose/read-inputs.ts";
import { backgroundOf } from "../compose/request.ts";
import { hasRoom } from "../compose/room.ts";
import { runFit } from "../compose/run-fit.ts";
import { findLayer } from "../follow/scan.ts";
import { newChoices } from "./new-choices.ts";
import { tellOfUnheeded } from "./notices.ts";
import { type OpenResult, openCurrentResult } from "./open-result.ts";
import { findOwnWork, withOwnWork } from "./own-work.ts";
import { reframed } from "./reframe.ts";

/** The selection that stamps are added in is read with at most this longer side. */
const SELECTION_SIDE = 1024;

interface RefineOptions {
  /** Whether the controls take the place of the options that the result was made with. */
  obeys?: boolean;
  /** The user's answer when told that the layers may not fit. */
  output?: Output;
}

export function refine(panel: Panel, { obeys = false, output }: RefineOptions = {}): Promise<void> {
  return perform(panel, "Reading your edits", async (task) => {
    checkTyping(panel);
    const result = await openCurrentResult(panel);
    const { document, found, group, record, edits } = result;
    const { settings } = panel.get();
    const { addStamps, keepStamps } = panelSettings(settings);
    const showing = optionsFor(madeWith(record), settings);
    const onlyAdds = keepStamps && addStamps > 0;
    const targeted = { ...record, inputs: { ...record.inputs, target: targetOf(panel, result) } };
    const chosen = newChoices(targeted, panel.get(), document.id, { obeys, onlyAdds });
    // Stamps that were added, or deleted by hand, stay so, unless the count itself has been changed.
    const count = addStamps + (chosen.count ?? stampCountOf(editedScene(record, edits)));
    if (count === 0) throw new InputError(`“${group.name}” shows no stamps; add some, or press Compose.`);

    const delivery: Delivery = {
      step: "DiffBMP Refine",
      name: group.name,
      document,
      frame: record.inputs.frame ?? record.frame,
      inputs: chosen.inputs,
      asked: chosen.asked,
      count,
      output: output ?? chosen.output,
      spot: { aboveId: group.id, resultIds: [], supersededIds: [group.id] },
      replacesId: group.id,
      hideIds: chosen.hideIds,
      refinedId: group.id,
    };
    const options = fitSettings(obeys ? showing : translateFirstRelease(record.scene.options));
    const wanted = { ...delivery, count, options };
    if (!output && !hasRoom(panel, found, wanted, (answer) => refine(panel, { obeys, output: answer }))) return;
    const work = await findOwnWork(task, result);

    const patch = onlyAdds ? await readSelection(document.id, SELECTION_SIDE) : undefined;
    // Where the mask's or the detail's layer has gone, the scene's own copy serves.
    const [mask, detail] = [record.inputs.mask, record.inputs.detail].map((ref) => stillThere(result, ref));
    const area: MaskSource | undefined = patch
      ? { kind: "selection", patch }
      : (chosen.mask ?? (mask && { kind: "layer", layer: mask }));
    const sources = {
      ...delivery.inputs,
      mask: area,
      detail: chosen.detail ?? detail,
      subjectMask: chosen.subjectMask,
      regions: [],
    };
    const isCropped = record.inputs.frame !== undefined;
    if (obeys && showing.invert && !onlyAdds && !isCropped) delivery.frame = frameAround(result, sources);
    const framed = isCropped || sameRect(delivery.frame, record.frame) ? result : reframed(result, delivery.frame);
    // A PSD from the command line is all crop, and so is the target that has been placed in it.
    const scene = { ...editedScene(framed.record, framed.edits), ...(!isCropped && { crop: undefined }) };
    const resolution = Math.max(scene.canvas.width, scene.canvas.height);
    const background = obeys && scene.regions.length === 0 ? backgroundOf(panel.get()) : [];
    const request: FitJob = {
      kind: "fit",
      ...(await readInputs(found, sources, delivery.frame, resolution)),
      from: formatSceneFile(scene),
      backgroundPrimitives: pixelsIn(await readPrimitives(background, found.tree), background),
      ...(obeys && { inherit: false }),
      options: {
        ...(obeys && showing),
        ...(onlyAdds ? { add: addStamps, count: undefined } : { count }),
        ...chosen.inputs.prompt,
      },
    };
    const finished = await runFit(task, delivery, document, request);
    const onPlaced = () => tellOfUnheeded(panel, chosen.unheeded);
    const before = { ...work, scene, edits: framed.edits, output: record.output };
    await deliver(task, withOwnWork(task, { ...finished, onPlaced }, before));
  });
}

/** What lies around a shape reaches past its layer. A map that only the scene has fits no other bounds than its own. */
function frameAround(
  { document, found, record }: OpenResult,
  sources: Pick<Sources, "target" | "mask" | "detail">,
): Rect {
  const { mask, detail, subject, regions } = record.scene;
  const isBound = regions.length > 0 || subject || (mask && !sources.mask) || (detail && !sources.detail);
  return isBound ? record.frame : frameOf(document, found.tree, sources.target, true);
}

function stillThere({ record, found, group }: OpenResult, ref: LayerRef | undefined): LayerRef | undefined {
  const layer = ref && findLayer(found.tree, ref);
  // A copy of the group may be in another document, where the id is some other layer's.
  return layer && (group.id === record.groupId || layer.name === ref.name) ? ref : undefined;
}

/** The result's own target or, if that layer has gone, the one that the user has chosen since. */
function targetOf(panel: Panel, result: OpenResult): TargetSource | undefined {
  const { record, document, group } = result;
  const { target, prompt } = record.inputs;
  if (target ? target.kind !== "layer" || stillThere(result, target.layer) : prompt) return target;
  const { sources } = panel.get();
  if (!sources.following && sources.documentId === document.id && sources.target) return sources.target;
  // A PSD from the command line does not hold its target.
  if (target?.kind !== "layer")
    throw new InputError(
      `“${group.name}” has no target in this document; place the picture, press Use active layer, then Refine.`,
    );
  throw new InputError(
    `The target of “${group.name}”, “${target.layer.name}”, has gone; choose one with Use active layer, then Refine.`,
  );
}
