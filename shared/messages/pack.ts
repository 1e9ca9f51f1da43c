// What a packing refuses, and what it notes.
import { counted, type Names, quoteNames } from "./phrases.ts";
import type { Wordings } from "./vocabulary.ts";

export const PACK_MESSAGES = {
  "pack.no-addon": () => "A packing needs the native renderer, which does not load here; install DiffBMP again.",
  "pack.nothing-around": (_: object, w) =>
    `${w.option("invert")} leaves nothing to fill; give a cut-out, a mask, or a figure on a plain ground.`,
  "pack.pattern-unmasked": (_: object, w) =>
    `A pattern fills the whole canvas, so masks have no effect; ${w.choose("repeat", "none")} to use them.`,
  "pack.unused": ({ count, offered }: { count: number; offered: number }, w) =>
    `There are stamps for ${count} of the ${offered} ${w.primitive}s; raise the count to use all.`,
  "pack.once": ({ count }: { count: number }, w) =>
    `Each ${w.primitive} is used once, which makes ${counted(count, "stamp")}; add ${w.primitive}s for more.`,
  "pack.unknown-names": ({ option, names, example }: { option: string; names: Names; example: string }, w) =>
    `${w.option(option)} names ${quoteNames(names, w)}, which no ${w.primitive} is called; give names such as ${w.quote(example)}.`,
  "pack.unweighted": ({ names }: { names: Names }, w) =>
    `Left out ${quoteNames(names, w)}, with no weight above 0; give each word a number.`,
  "pack.heaviest": ({ kept, total }: { kept: number; total: number }) =>
    `Took the ${kept} heaviest of the ${total} words; raise the count, or shorten the list.`,
  "pack.legacy-text": ({ path }: { path: string }, w) =>
    `${w.file(path)} is not Unicode, and was read as Western European; if letters are wrong, save it as UTF-8.`,
  "pack.small-tile": ({ limit }: { limit: number }, w) =>
    `A stamp of over ${limit} px would touch itself in the next tile; lower ${w.option("stampSize")}.`,
  "pack.too-thin": (_: object, w) =>
    `The shape is too thin for any stamp; thicken it, or raise ${w.option("resolution")}.`,
  "pack.custom-loss": (_: object, w) =>
    `A packing only fills its shape, and follows neither a prompt nor another loss; change ${w.option("preset")} to use one.`,
  "pack.unplaced": () =>
    "A packing finds its own places, so placements give only the count; lock stamps to keep theirs.",
  "pack.not-once": (_: object, w) =>
    `${w.option("once")} gave way to the stamps that are locked or added, so some ${w.primitive}s are used again.`,
} satisfies Wordings;
