import type { Picture } from "../../shared/picture.ts";
import { play, propertyRef } from "./commands.ts";
import { openDocument } from "./documents.ts";
import { inPictureDocument } from "./picture-document.ts";

/** Adds the tile to Photoshop's patterns. */
export function addPattern(name: string, tile: Picture): Promise<void> {
  return inPictureDocument("Define pattern", tile, async (documentId) => {
    await openDocument(documentId).selection.selectAll();
    await play([{ _obj: "make", _target: [{ _ref: "pattern" }], using: propertyRef("selection"), name }]);
  });
}
