// A refined or edited result is a new group. This sees that the artist's work on the old one comes along, or is named.
import { sameCrop } from "../../../shared/crop.ts";
import { layersToCarry, layersToLock } from "../../../shared/result/carry.ts";
import type { Edits } from "../../../shared/result/read-edits.ts";
import type { Output } from "../../../shared/result/record.ts";
import type { SceneFile } from "../../../shared/scene-file.ts";
import { historyMark } from "../../photoshop/documents.ts";
import type { Finished } from "../../state/delivery.ts";
import type { Task } from "../../state/task.ts";
import { findPaint } from "./find-paint.ts";
import { tellOfKeptEdits, tellOfLeftPaint } from "./notices.ts";
import type { OpenResult } from "./open-result.ts";

export interface OwnWork {
  holdsWork: boolean;
  isBasePainted: boolean;
  /** The background that a PSD from the command line has below its group. */
  backdropId?: number;
}

/** Also marks the painted stamps among the result's edits. */
export async function findOwnWork(task: Task, result: OpenResult): Promise<OwnWork> {
  const { document, group } = result;
  const { results } = task.panel;
  const mark = historyMark(document.id);
  const holdsWork = !results.isPristine(document.id, group, mark);
  const paint = results.isUntouched(document.id, group, mark) ? undefined : await findPaint(task, result);
  return { holdsWork, isBasePainted: paint?.onBase ?? false, backdropId: backdropOf(result) };
}

function backdropOf({ group, record, edits: { backdrop, base } }: OpenResult): number | undefined {
  return !base && backdrop?.id === record.backdropId && group.id === record.groupId ? backdrop?.id : undefined;
}

interface Before extends OwnWork {
  /** The old group's scene, with its `edits`. */
  scene: SceneFile;
  edits: Edits;
  output: Output;
}

export function withOwnWork({ panel }: Task, finished: Finished, before: Before): Finished {
  const { edits, holdsWork } = before;
  // The layer of the old background would cover a new one, or all of the stamps if there is none. It fits only its crop.
  const { background, crop } = finished.scene;
  const keepsBase = String(background) === String(before.scene.background) && sameCrop(crop, before.scene.crop);
  const carried = layersToCarry(keepsBase ? edits : { ...edits, base: undefined }, finished.scene);
  const carriesAll = keepsBase && before.output !== "flat";
  const locks = edits.stamps?.some(({ stamp }) => stamp.wrap) ? layersToLock(carried, finished.scene) : [];
  const onPlaced = (output: Output) => {
    const isFlat = output === "flat";
    tellOfKeptEdits(panel, edits, isFlat);
    if (before.isBasePainted && (isFlat || !carriesAll)) tellOfLeftPaint(panel, edits);
    finished.onPlaced?.(output);
  };
  // A new background in the group would cover whatever the artist has put on the one below, or above it.
  const backdropId = keepsBase ? before.backdropId : undefined;
  // That layer is hidden if the result loses its background.
  const spot = { ...finished.delivery.spot, shapeIds: before.backdropId === undefined ? [] : [before.backdropId] };
  return {
    ...finished,
    delivery: { ...finished.delivery, spot },
    backdropId,
    carried,
    locks,
    holdsWork,
    carriesAll,
    onPlaced,
  };
}
