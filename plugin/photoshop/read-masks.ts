// Reads masks and the selection, as opaque grey pictures. The document is left as it was.
import { type Rect, sameRect, sizeOf } from "../../shared/document/rect.ts";
import { InputError } from "../../shared/errors.ts";
import type { Picture } from "../../shared/picture.ts";
import { overBlack } from "../pixels/channels.ts";
import { atMost, type PlacedPicture, resample, resize } from "../pixels/resample.ts";
import { layerRef, play } from "./commands.ts";
import { readRect } from "./descriptors.ts";
import { openDocument } from "./documents.ts";
import { tryOut } from "./edit.ts";
import { whileReading } from "./modal.ts";
import { readMaskPixels, readSelectionPixels } from "./pixels.ts";

const COMMAND = "Read masks";

/** A layer's mask over `frame`, as an opaque grey picture. */
export async function readLayerMask(documentId: number, layerId: number, frame: Rect, side: number): Promise<Picture> {
  const whole = await whileReading(COMMAND, () => readMaskPixels(documentId, layerId, frame).catch(() => undefined));
  if (whole && sameRect(whole.rect, frame)) return resize(whole.picture, atMost(sizeOf(frame), side));
  // A trimmed mask does not say whether it is black or white beyond its bounds. A selection made from it does.
  return tryOut(documentId, COMMAND, async () => {
    const patch = await readChannel(documentId, layerId, "mask", side);
    if (!patch) throw new InputError("The layer's mask hides everything; paint it white where the stamps should go.");
    return overBlack(resample(patch, frame, atMost(sizeOf(frame), side)));
  });
}

/** The pixel selection, as an opaque grey picture over its bounds. Undefined when nothing is selected. */
export function readSelection(documentId: number, side: number): Promise<PlacedPicture | undefined> {
  return whileReading(COMMAND, () => currentSelection(documentId, side));
}

/** The same, within a modal scope. */
export async function currentSelection(documentId: number, side: number): Promise<PlacedPicture | undefined> {
  const bounds = openDocument(documentId).selection.bounds;
  if (!bounds) return undefined;
  // Read at full size: a reduced read does not say which cache level its bounds are in.
  const { picture, rect } = await readSelectionPixels(documentId, readRect(bounds));
  return { picture: resize(picture, atMost(picture, side)), rect };
}

/** Only within `tryOut`, since it goes through the pixel selection. Undefined if the channel is black. */
export async function readChannel(
  documentId: number,
  layerId: number,
  name: "mask" | "transparencyEnum",
  side: number,
) {
  const channel = { _ref: [{ _ref: "channel", _enum: "channel", _value: name }, layerRef(layerId)] };
  await play([{ _obj: "set", _target: [{ _ref: "channel", _property: "selection" }], to: channel }]);
  const patch = await currentSelection(documentId, side);
  if (patch) await openDocument(documentId).selection.deselect();
  return patch;
}
