// For commands that work only on a document. In one of our own, they leave the artist's selection and History as they are.
import type { Picture } from "../../shared/picture.ts";
import { openDocument } from "./documents.ts";
import { bringToFront } from "./edit.ts";
import { made, reselectLayers } from "./layers.ts";
import { modal } from "./modal.ts";
import { writePixels } from "./pixels.ts";
import { inScratchDocument } from "./probes/scratch.ts";

/** Runs `body` in a modal scope. The document in front then holds only the picture, as its selected layer. */
export function inPictureDocument<T>(
  command: string,
  picture: Picture,
  body: (documentId: number) => Promise<T>,
): Promise<T> {
  const { width, height } = picture;
  const name = `DiffBMP ${command}`;
  return inScratchDocument(
    { name, width, height, fill: "transparent", profile: "sRGB IEC61966-2.1" },
    (info) =>
      modal(command, async () => {
        bringToFront(info.id);
        const { id } = made(await openDocument(info.id).createPixelLayer({}));
        await writePixels(info, id, picture, 0, 0);
        await reselectLayers(info.id, [id]);
        return body(info.id);
      }),
    command,
  );
}
