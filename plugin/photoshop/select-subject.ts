// Photoshop's Select Subject.
import { rectOf } from "../../shared/document/rect.ts";
import type { Picture } from "../../shared/picture.ts";
import { overBlack } from "../pixels/channels.ts";
import { resample } from "../pixels/resample.ts";
import { play } from "./commands.ts";
import { unlessCancelled } from "./modal.ts";
import { inPictureDocument } from "./picture-document.ts";
import { currentSelection } from "./read-masks.ts";

/** An opaque grey picture of the same size. Undefined if Photoshop finds no subject. */
export async function selectSubject(picture: Picture): Promise<Picture | undefined> {
  const patch = await inPictureDocument("Select Subject", picture, async (documentId) => {
    // Having no subject may be reported as an error, in the user's language.
    await play([{ _obj: "autoCutout", sampleAllLayers: false }]).catch(unlessCancelled);
    return currentSelection(documentId, Math.max(picture.width, picture.height));
  });
  const mask = patch && overBlack(resample(patch, rectOf(picture), picture));
  const has = (isSelected: boolean) => mask?.data.some((value, i) => i % 4 === 0 && value >= 128 === isSelected);
  return has(true) && has(false) ? mask : undefined;
}
