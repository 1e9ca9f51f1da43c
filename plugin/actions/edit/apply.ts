// Changes the current result with no fit: the Edit page's Apply.
import { leavesOf } from "../../../shared/document/layer-tree.ts";
import { sizeOf } from "../../../shared/document/rect.ts";
import { InputError } from "../../../shared/errors.ts";
import { fitSettings } from "../../../shared/options/presets.ts";
import { translateFirstRelease } from "../../../shared/plan/first-release.ts";
import type { EditJob } from "../../../shared/protocol/jobs.ts";
import { atTheirDepths } from "../../../shared/result/carry.ts";
import { type EditedStamp, editedScene } from "../../../shared/result/read-edits.ts";
import type { Output } from "../../../shared/result/record.ts";
import { formatSceneFile, parseSceneFile, type SceneFile } from "../../../shared/scene-file.ts";
import { counted } from "../../format.ts";
import { readSelection } from "../../photoshop/read-masks.ts";
import { overBlack } from "../../pixels/channels.ts";
import { atMost, resample } from "../../pixels/resample.ts";
import type { Delivery, Finished } from "../../state/delivery.ts";
import { changesScene, type Draft, NO_DRAFT, replacementsFor } from "../../state/draft.ts";
import type { Panel } from "../../state/panel.ts";
import { checkTyping } from "../../state/refusals.ts";
import { perform, type Task } from "../../state/task.ts";
import { inPanelWords } from "../../state/wording.ts";
import { deliver } from "../compose/deliver.ts";
import { LEAST_SIDE, readPrimitives } from "../compose/read-inputs.ts";
import { hasRoom } from "../compose/room.ts";
import { type OpenResult, openCurrentResult } from "../refine/open-result.ts";
import { findOwnWork, withOwnWork } from "../refine/own-work.ts";

/** `output` is the user's answer when told that the layers may not fit. */
export function applyDraft(panel: Panel, output?: Output): Promise<void> {
  return perform(panel, "Reading your edits", async (task) => {
    checkTyping(panel);
    const result = await openCurrentResult(panel);
    const { document, found, group, record, edits } = result;
    const { draft } = panel.get();
    const replacements = replacementsFor(draft, record.scene.primitives);
    const delivery: Delivery = {
      step: "DiffBMP Edit",
      name: group.name,
      document,
      frame: record.frame,
      inputs: record.inputs,
      asked: record.asked,
      output: output ?? record.output,
      spot: { aboveId: group.id, resultIds: [], supersededIds: [group.id] },
      replacesId: group.id,
      hideIds: replacements.flatMap(([, one]) =>
        one.kind === "layer" && one.documentId === document.id ? [one.layer.id] : [],
      ),
      refinedId: group.id,
    };
    const { shadow } = draft.options;
    const options = fitSettings({ ...translateFirstRelease(record.scene.options), ...(shadow && { shadow }) });
    const wanted = { ...delivery, count: (edits.stamps ?? record.scene.stamps).length, options };
    if (!output && !hasRoom(panel, found, wanted, (answer) => applyDraft(panel, answer))) return;

    const work = await findOwnWork(task, result);
    const before = editedScene(record, edits);
    const owners = ownersOf(before, edits.stamps);
    const edited = changesScene(draft, before.primitives) && (await runEdit(task, result, draft, before, owners));
    if (edited && !edited.differs && !draft.group) return panel.notify({ tone: "info", text: edited.report });

    const { scene, origins } = edited || { scene: before, origins: [...before.stamps.keys()] };
    const onPlaced = () => {
      // The selected pixels are still there, but the layers that were selected are not.
      panel.set({ draft: { ...NO_DRAFT, scope: draft.scope === "area" ? "area" : "all" } });
      if (edited) panel.notify({ tone: "info", text: edited.report });
    };
    const made: Finished = { delivery, scene, psnr: null, carried: [], group: draft.group, onPlaced };
    const finished = withOwnWork(task, made, { ...work, scene: before, edits, output: record.output });
    const layers = origins.map((origin) => owners[origin]?.layer);
    const carried = atTheirDepths(finished.carried, edits, layers);
    // Groups would put other stamps above and below a layer of the artist's that lies among them.
    const isAmong = carried.some(({ above }) => typeof above === "number");
    await deliver(task, { ...finished, carried, ...(isAmong && { group: "none" }) });
    if (isAmong && (draft.group ?? "none") !== "none") {
      const text = "Layers of yours lie among the stamps, so these stay in one list; move yours to the top for groups.";
      panel.notify({ tone: "info", text });
    }
  });
}

/** By stamp of the edited scene: what it was read from. A pattern's blank parts have no layer. */
function ownersOf({ stamps }: SceneFile, read: EditedStamp[] = []): (EditedStamp | undefined)[] {
  let next = 0;
  return stamps.map(({ x, y }) => (read[next]?.stamp.x === x && read[next].stamp.y === y ? read[next++] : undefined));
}

type Owners = ReturnType<typeof ownersOf>;

async function runEdit(task: Task, result: OpenResult, draft: Draft, before: SceneFile, owners: Owners) {
  const replacements = replacementsFor(draft, before.primitives);
  const limits = await limitsOf(result, draft, owners);
  const choices = replacements.map(([, choice]) => choice);
  const pictures = await readPrimitives(choices, result.found.tree);
  // A masked or erased layer may not cover what its stamp would.
  const isUnread = (index: number) => owners[index]?.complete === false;
  const stamps = before.stamps.map((stamp, index) => (isUnread(index) ? { ...stamp, opacity: 0 } : stamp));
  const request: EditJob = {
    kind: "edit",
    scene: formatSceneFile({ ...before, stamps }),
    replace: replacements.map(([name, { key }]) => ({ name, primitives: pictures.get(key) ?? [] })),
    ...limits,
    options: draft.options,
  };
  task.begin("Editing");
  const { scene: text, origins, changed, dropped } = await task.run(request, (job) => job.result);
  const scene = parseSceneFile(text);
  for (const [index, origin] of origins.entries()) {
    if (isUnread(origin)) scene.stamps[index].opacity = before.stamps[origin].opacity;
  }
  const hasNewBackground = String(scene.background) !== String(before.background);
  const deeds = [
    changed > 0 && `Changed ${counted(changed, "stamp")}.`,
    dropped > 0 && `Removed ${counted(dropped, "stamp")} that did not show.`,
    hasNewBackground && "Changed the background.",
  ].filter(Boolean);
  const differs = deeds.length > 0;
  const report = [...(differs ? deeds : ["Nothing has changed."]), ...task.notes.map(inPanelWords)].join(" ");
  return { scene, origins, differs, report };
}

async function limitsOf(
  { document, found, group, record }: OpenResult,
  { scope }: Draft,
  owners: Owners,
): Promise<Pick<EditJob, "mask" | "stamps">> {
  if (scope === "area") {
    const patch = await readSelection(document.id, LEAST_SIDE);
    if (!patch) throw new InputError("No pixels are selected; make a selection on the canvas, or apply to all stamps.");
    return { mask: overBlack(resample(patch, record.frame, atMost(sizeOf(record.frame), LEAST_SIDE))) };
  }
  if (scope === "all") return {};
  const ids = new Set(found.selected.flatMap(leavesOf).map(({ id }) => id));
  const stamps = owners.flatMap((owner, index) => (owner && ids.has(owner.layer.id) ? [index] : []));
  if (stamps.length > 0) return { stamps };
  throw new InputError(`No stamp of “${group.name}” is selected; select some of its layers, or apply to all stamps.`);
}
