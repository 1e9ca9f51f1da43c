// Gets a finished fit into the document. Until that has worked the panel holds it, so that it is never lost.

import { sameSize, sizeOf } from "../../../shared/document/rect.ts";
import { InputError, messageOf } from "../../../shared/errors.ts";
import { MM_PER_INCH } from "../../../shared/page.ts";
import { stampCountOf } from "../../../shared/pattern.ts";
import { methodOf } from "../../../shared/plan/method.ts";
import { BACKDROP_VERSION } from "../../../shared/result/note.ts";
import { type Output, RECORD_VERSION } from "../../../shared/result/record.ts";
import { formatSceneFile, type SceneFile } from "../../../shared/scene-file.ts";
import { wholeFile } from "../../connection/downloads.ts";
import { JobError } from "../../connection/types.ts";
import { counted, formatCount } from "../../format.ts";
import { DocumentClosed, historyMark, isOpen, usableDocument } from "../../photoshop/documents.ts";
import { groupFromFile, groupFromPixels } from "../../photoshop/make-group.ts";
import { type Placed, type Placement, placeResult } from "../../photoshop/place.ts";
import { routes } from "../../photoshop/routes.ts";
import { type FileEntry, writeTemporaryFile } from "../../photoshop/runtime.ts";
import { openAsDocument, removeTemporary } from "../../photoshop/temporary-document.ts";
import type { Finished } from "../../state/delivery.ts";
import { repeats } from "../../state/looks.ts";
import { isCancel, type Panel } from "../../state/panel.ts";
import { perform, type Task } from "../../state/task.ts";
import { inPanelWords } from "../../state/wording.ts";
import { keepsColors } from "./color-space.ts";
import { groupingOf, withNewLayers } from "./new-layers.ts";
import { offerToDelete } from "./room.ts";
import { layerBytes, MOST_LAYER_BYTES } from "./weight.ts";

const ABOUT_GROUPS = /^export\..*group/;

/** `output` is the user's answer when told that the layers are too large. */
export async function deliver(task: Task, finished: Finished, output?: Output): Promise<void> {
  const { panel } = task;
  const { delivery, scene } = finished;
  panel.set({ held: finished });
  const replaced = panel.results.recordOf(delivery.document.id, delivery.replacesId)?.scene;
  // A copy, so that the WeakMap does not keep a whole chain of earlier scenes alive.
  if (replaced) panel.forerunners.set(scene, { ...replaced });
  const bytes = delivery.output === "flat" ? 0 : layerBytes(scene, delivery.frame);
  if (!output && !keepsColors(panel, finished, () => placeHeld(panel))) return;
  if (!output && bytes > MOST_LAYER_BYTES) {
    const choices = [
      ["Use one flat layer", "flat"],
      ["Try anyway", delivery.output],
    ] as const;
    panel.notify({
      tone: "warning",
      text: `At this document's size the layers would take about ${Math.round(bytes / 1e9)} GB. Use smaller stamps, or:`,
      actions: choices.map(([label, chosen]) => ({ label, run: () => placeHeld(panel, chosen) })),
    });
    return;
  }

  const mark = isOpen(delivery.document.id) ? historyMark(delivery.document.id) : Number.NaN;
  const placed = await place(task, { ...finished, delivery: { ...delivery, output: output ?? delivery.output } }).catch(
    (error) => {
      if (!(error instanceof DocumentClosed)) throw error;
      throw new InputError(
        `“${delivery.document.name}” has been closed; open the result as a document of its own, or save it.`,
      );
    },
  );
  panel.results.add(delivery.document.id, placed, mark, finished.holdsWork);
  panel.set({ held: undefined });
  tellOfResult(panel, finished, placed);
  for (const note of task.notes) {
    if (ABOUT_GROUPS.test(note.code ?? "")) panel.notify({ tone: "info", text: inPanelWords(note) });
  }
  finished.onPlaced?.(placed.record.output);
}

/** Where the document is not simply what the preview showed. */
function tellOfResult(panel: Panel, { delivery, scene, endedEarly }: Finished, placed: Placed): void {
  const { document, count = 0, underlay } = delivery;
  const has = (groupId: number) => panel.results.has(document.id, groupId);
  const holds = () => has(placed.group.id);
  if (placed.hasHidden) {
    panel.notify({
      tone: "info",
      text: "The earlier result may hold your own work, so it is only hidden, below the new one.",
      actions: offerToDelete(panel, document.id, placed.keptIds),
      holds: () => holds() && placed.keptIds.every(has),
    });
  }
  const made = stampCountOf(scene);
  const lack = count - made;
  const { stopPsnr, timeLimit } = scene.options;
  // A packing or a grid has all of its stamps however soon it ends, and any lack has another cause.
  const { grows, recipe } = methodOf(scene.options, { hasTarget: true });
  if (lack > 0 && grows && recipe !== "pack" && (endedEarly || stopPsnr || timeLimit)) {
    const text =
      `The fit ended early, with ${formatCount(made)} of its ${counted(count, "stamp")}; ` +
      `for the rest, set “Refine adds” to ${formatCount(lack)} and press Refine.`;
    panel.notify({ tone: "info", text, holds });
  }
  if (underlay && !scene.background) {
    const text = `The result has no background, so ${underlay} shows through; hide that to see it as in the preview.`;
    panel.notify({ tone: "info", text, holds });
  }
  if (scene.page && delivery.refinedId === undefined) {
    const { width, height, bleed } = scene.page;
    const inInches = scene.options.page?.endsWith("in");
    const sides = [width, height].map((side) => (inInches ? +(side / MM_PER_INCH).toFixed(3) : Math.round(side)));
    const page = `${sides.join(" × ")} ${inInches ? "in" : "mm"}${bleed > 0 ? ", with its bleed" : ""}`;
    panel.notify({ tone: "info", text: `The canvas keeps its size. “Save as…” writes the result at ${page}.`, holds });
  }
  if (repeats(scene.options) && delivery.refinedId === undefined) {
    const actions = [{ label: "Define pattern", run: () => panel.definePattern() }];
    panel.notify({ tone: "info", text: "This tile can become one of Photoshop's patterns.", actions, holds });
  }
  if (placed.bulkFailure) panel.note(`copying layers in bulk failed: ${placed.bulkFailure}`);
  if (!placed.isStored) {
    const text =
      "Photoshop would not keep the scene with the group, so Refine works only until the document is closed.";
    panel.notify({ tone: "warning", text });
  }
}

async function place(task: Task, finished: Finished): Promise<Placed> {
  const { output, document } = finished.delivery;
  task.begin("Making layers");
  if (!sameSize(usableDocument(document.id), document)) {
    throw new InputError(`The canvas of “${document.name}” has changed size; undo that, or press Compose again.`);
  }
  if (output === "flat") return placePixels(task, finished);

  let failure: unknown = "as Check Photoshop found";
  if (routes().duplicatesGroups !== false) {
    const file = await fetchDocument(task, finished);
    try {
      task.begin("Placing layers");
      return await placeResult(placementOf(task.panel, finished), groupFromFile(file));
    } catch (error) {
      if (isFinal(error)) throw error;
      failure = error;
    } finally {
      await removeTemporary(file);
    }
  }

  task.panel.note(`duplicating the group failed: ${messageOf(failure)}`);
  task.begin("Placing layers one by one");
  const placed = await placePixels(task, { ...finished, delivery: { ...finished.delivery, output: "pixel" } });
  if (output === "smart") {
    const text = `Photoshop would not copy the smart objects in (${messageOf(failure)}), so these are pixel layers.`;
    task.panel.notify({ tone: "warning", text });
  }
  return placed;
}

/** Whether another way of placing would meet the same end. */
export function isFinal(error: unknown): boolean {
  return isCancel(error) || error instanceof InputError || error instanceof JobError;
}

export async function placePixels(task: Task, finished: Finished): Promise<Placed> {
  const document = usableDocument(finished.delivery.document.id);
  try {
    return await withNewLayers(task, finished, (layers, count) =>
      placeResult(placementOf(task.panel, finished), groupFromPixels(document, layers, count), false),
    );
  } catch (error) {
    if (isFinal(error)) throw error;
    throw new InputError(
      `Photoshop would not take the layers (${messageOf(error)}); open the result as a document of its own, or save it.`,
    );
  }
}

export function placementOf(panel: Panel, finished: Finished): Placement {
  const { delivery, scene, psnr, carried, locks, carriesAll, backdropId } = finished;
  const { document, frame, inputs, asked, output, replacesId } = delivery;
  const mark = historyMark(document.id);
  const { width, height } = document;
  const version = backdropId === undefined ? RECORD_VERSION : BACKDROP_VERSION;
  const test = carriesAll && output !== "flat" ? "isUntouched" : "isPristine";
  return {
    ...delivery,
    documentId: document.id,
    spot: scene.background ? { ...delivery.spot, shapeIds: [] } : delivery.spot,
    locks,
    // A flat result has no layer for a stamp to take the place of.
    carried: output === "flat" ? carried.filter(({ replaces }) => replaces === undefined) : carried,
    mayDelete: (group) => group.id === replacesId && panel.results[test](document.id, group, mark),
    record: { version, backdropId, scene, psnr, inputs, asked, output, document: { width, height }, frame },
  };
}

/** A PSD of the document's size that holds the result's group. */
export async function fetchDocument(task: Task, finished: Finished): Promise<FileEntry> {
  const { delivery, scene } = finished;
  const { width, height, resolution } = delivery.document;
  const request = {
    kind: "document",
    scene: formatSceneFile({ ...unlocked(scene), ...(finished.backdropId !== undefined && { background: null }) }),
    document: { width, height, resolution },
    bounds: { left: delivery.frame.left, top: delivery.frame.top, ...sizeOf(delivery.frame) },
    name: delivery.name,
    options: { layers: delivery.output === "smart" ? "smart" : "pixel", group: groupingOf(task, finished) },
  } as const;
  return task.run(request, async (job) => writeTemporaryFile((await job.result).format, await wholeFile(job)));
}

/** Locked layers could be neither moved into place nor exchanged for the artist's own, which bring their locks along. */
function unlocked(scene: SceneFile): SceneFile {
  return { ...scene, stamps: scene.stamps.map((stamp) => ({ ...stamp, locked: false })) };
}

export function placeHeld(panel: Panel, output?: Output): Promise<void> {
  const { held } = panel.get();
  return perform(panel, "Making layers", async (task) => held && deliver(task, held, output));
}

export function openHeld(panel: Panel): Promise<void> {
  const { held } = panel.get();
  return perform(panel, "Making layers", async (task) => {
    if (!held) return;
    const file = await fetchDocument(task, { ...held, backdropId: undefined });
    await openAsDocument(file, held.delivery.name).finally(() => removeTemporary(file));
    discardHeld(panel);
  });
}

export function discardHeld(panel: Panel): void {
  panel.set({ held: undefined, notices: [] });
  panel.setPreview(undefined);
}
