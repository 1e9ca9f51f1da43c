// What curves, plots and plates cannot hold.
import { formatCount, type Names, quoteNames } from "./phrases.ts";
import type { Vocabulary, Wordings } from "./vocabulary.ts";

/** Each completes "It is for …". */
const USES: Record<string, (w: Vocabulary) => string> = {
  layers: () => "a PSD",
  group: () => "a PSD",
  compress: () => "a PSD",
  ppi: () => "a file, or a scene that has a page",
  trace: () => "an SVG or a PDF, and a plot is always traced",
  plotter: () => "an SVG",
  pen: (w) => `an SVG with ${w.option("plotter")}`,
  plates: () => "a PDF",
  spot: (w) => `a PDF without ${w.option("plates")}`,
  marks: () => "a PDF, and plates always have marks",
  inkNames: (w) => `an SVG with ${w.option("plotter")}, or a PDF with ${w.option("plates")} or ${w.option("spot")}`,
};

export const PRINT_MESSAGES = {
  "print.no-effect": ({ option }: { option: string }, w) =>
    `${w.option(option)} has no effect here; it is for ${USES[option]?.(w) ?? "another format"}.`,
  "print.kept-as-pixels": ({ names }: { names: Names }, w) =>
    `The file holds ${quoteNames(names, w)} as pixels, since curves cannot show soft edges, effects or a photo's colours; use solid shapes where print must be sharp at any size.`,
  "print.too-intricate": ({ names }: { names: Names }, w) =>
    `The file holds ${quoteNames(names, w)} as pixels, since so many shapes in so many colours would make it too large; use a simpler drawing, or ${w.choose("color", "original")}.`,
  "print.shadows-as-pixels": (_: object, w) =>
    `The shadows are pixels, since they are soft; for curves alone, ${w.choose("shadow", 0)}.`,
  "print.even-shading": (_: object, w) =>
    `Curves have even colours, so the stamps on skin lack their lighter rims; for the same look in every format, ${w.choose("color", "tint")}.`,
  "print.too-many-inks": ({ count, limit }: { count: number; limit: number }, w) =>
    `The picture has ${formatCount(count)} colours, past the limit of ${limit} inks; give its stamps a ${w.option("palette")} with fewer, and ${w.choose("color", "tint")}.`,
  "print.no-palette": ({ limit }: { limit: number }, w) =>
    `Each stamp may take a colour of its own, and the limit is ${limit} inks; give a ${w.option("palette")} of the inks to use.`,
  "print.long-palette": ({ count, limit }: { count: number; limit: number }, w) =>
    `${w.option("palette")} has ${count} colours, past the limit of ${limit} inks; give fewer.`,
  "print.no-inks": () =>
    "No stamp differs from the paper, so there is nothing to print; give the stamps another colour.",
  "print.flattened": (_: object, w) =>
    `An ink is flat, so shadows, shading and gradients are left out; to see what will print, ${w.choose("color", "tint")} and ${w.choose("shadow", 0)}.`,
  "print.solid": (_: object, w) =>
    `A pen draws solid lines, so soft edges and translucent stamps come out solid; to see what will be drawn, use crisp shapes and ${w.choose("opacity", 1)}.`,
  "print.spare-names": ({ names }: { names: Names }, w) =>
    `There is no ink for ${quoteNames(names, w)}; give ${w.option("inkNames")} one name for each colour of the palette.`,
} satisfies Wordings;
