// What a format cannot hold.
import { LIMITS } from "../limits.ts";
import type { Size } from "../picture.ts";
import { formatCount, pixels, type Subject, the } from "./phrases.ts";
import type { Vocabulary, Wordings } from "./vocabulary.ts";

export interface Oversize {
  subject: Subject;
  size: Size;
  limit: number;
}

const pastLimit = ({ subject, size }: Oversize, w: Vocabulary) =>
  `${the(subject, w)} would be ${pixels(size)}, past the limit of`;

const PHOTOSHOP_HOLDS = `Photoshop holds about ${formatCount(LIMITS.photoshopLayers)}`;

export const EXPORT_MESSAGES = {
  "export.unknown-format": ({ path, known }: { path: string; known: string[] }, w) =>
    `The output ${w.file(path)} has no extension that names a format; end it in one of ${known.join(", ")}.`,
  "export.two-sizes": (_: object, w) =>
    `${w.option("exportScale")} and ${w.option("exportSize")} both set the size; give only one of them.`,
  "export.too-many-layers": ({ subject, stamps, limit }: { subject: Subject; stamps: number; limit: number }, w) =>
    `${the(subject, w)} would have ${formatCount(stamps)} layers, past the limit of ${formatCount(limit)} for PSD and PSB; use fewer stamps, or write a .png, .svg or .pdf file.`,
  "export.page-too-large": (page: Oversize & { ppi: number }, w) =>
    `${pastLimit(page, w)} ${page.limit} inches a side for PDF; ${w.hasTerminal ? `${w.choose("ppi", page.ppi)} or more` : `give a smaller ${w.option("exportSize")}`}.`,
  "export.too-many-pixels": (picture: Oversize, w) =>
    `${pastLimit(picture, w)} ${formatCount(picture.limit)} megapixels; give a smaller ${w.option("exportSize")}.`,
  "export.side-too-long": (picture: Oversize & { format: string; otherFormat?: string }, w) => {
    const { limit, format, otherFormat } = picture;
    const remedy = `${otherFormat ? `write a ${otherFormat} file or ` : ""}${w.choose("exportSize", limit)} or less`;
    return `${pastLimit(picture, w)} ${formatCount(limit)} px a side for ${format.toUpperCase()}; ${remedy}.`;
  },
  "export.psd-too-large": () =>
    "The export would pass the limit of 2 GB for PSD; write a .psb file, or use a smaller size or fewer stamps.",
  "export.written-as-psb": ({ path, written }: { path: string; written: string }, w) =>
    `${w.file(path)} would pass the limit of 2 GB for PSD, so it is written as ${w.file(written)}, which Photoshop also opens.`,
  "export.many-layers": ({ path, stamps }: { path: string; stamps: number }, w) =>
    `${w.file(path)} will have ${formatCount(stamps)} layers and ${PHOTOSHOP_HOLDS}, so it may open flattened; use fewer stamps to keep them editable.`,
  "export.many-smart-objects": ({ path, stamps }: { path: string; stamps: number }, w) =>
    `${w.file(path)} will have ${formatCount(stamps)} smart objects and ${PHOTOSHOP_HOLDS} layers, which may include their colour overlays and shadows; if it opens flattened, ${w.choose("layers", "pixel")}.`,
} satisfies Wordings;
