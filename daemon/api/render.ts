import { message, tell } from "../../shared/messages/message.ts";
import { BACKEND_OPTIONS, type BackendOptions } from "../../shared/options/backend.ts";
import { EXPORT_OPTIONS, type ExportOptions } from "../../shared/options/export.ts";
import { readOptions } from "../../shared/options/table.ts";
import type { Picture } from "../../shared/picture.ts";
import type { Scene } from "../../shared/scene.ts";
import { resolveScene } from "../io/scene-file.ts";
import { checkPlan, exportSizeOf, noteIdleOptions } from "../io/write/formats.ts";
import { type ExportCallbacks, withBackend } from "../io/write/job.ts";
import type { Backend } from "../render/backend/backend.ts";
import { SceneRenderer } from "../render/scene-renderer.ts";
import { withCallbacks } from "./callbacks.ts";

/**
 * Draws a scene, or the scene file at a path, from its full-resolution primitives: by default at the target's own size.
 *
 * @example const { width, height, data } = await render("scene.json", { exportSize: 4000 });
 */
export async function render(
  scene: Scene | string,
  { onNote, ...options }: ExportOptions & BackendOptions & Pick<ExportCallbacks, "onNote"> = {},
): Promise<Picture> {
  const settings = readOptions({ ...EXPORT_OPTIONS, ...BACKEND_OPTIONS }, options);
  return withCallbacks({ onNote }, async (guarded) => {
    const checked = await resolveScene(scene, guarded.onNote);
    const size = exportSizeOf(checked, settings);
    checkPlan("png", { size, stamps: checked.stamps.length }, settings, "The picture");
    // Programs share one object of options with `exportScene`, so those for files are not refused.
    noteIdleOptions(["png"], settings, guarded.onNote);
    if (settings.ppi && !checked.page) tell(guarded.onNote, message("print.no-effect", { option: "ppi" }));
    const draw = (backend: Backend) => new SceneRenderer(backend, checked, size).draw();
    return withBackend({ ...settings, onNote: guarded.onNote }, draw);
  });
}
