// What an edit of a scene refuses and notes, and why layers are not grouped.
import { counted, formatCount, type Names, quoteNames } from "./phrases.ts";
import type { Wordings } from "./vocabulary.ts";

export const EDIT_MESSAGES = {
  "edit.nothing": (_: object, w) =>
    `There is nothing to change; replace a ${w.primitive}, or give ${["palette", "background", "shading", "shadow"].map(w.option).join(", ")} or ${w.option("dropHidden")}.`,
  "edit.bad-field": ({ option, expected }: { option: string; expected: string }, w) =>
    `${w.option(option)} has a value that it cannot take; give ${expected}.`,
  "edit.unknown-name": ({ name, names }: { name: string; names: Names }, w) =>
    `No ${w.primitive} of the scene is called ${w.quote(name)}; give one of ${quoteNames(names, w)}.`,
  "edit.replaced-twice": ({ name }: { name: string }, w) =>
    `The ${w.primitive} ${w.quote(name)} has two replacements; give it only one.`,
  "edit.none-chosen": (_: object, w) =>
    w.hasTerminal
      ? `No stamp is within the limits of ${w.option("mask")} and ${w.option("only")}; widen them.`
      : "No stamp has its centre in the selection; select more.",
  "edit.locked": ({ count }: { count: number }, w) =>
    w.hasTerminal
      ? `Left ${counted(count, "stamp")} unchanged for being locked; unlock them to change them too.`
      : `Left ${counted(count, "stamp")} unchanged, with a lock or with edits of yours that a stamp cannot hold.`,
  "edit.not-used": ({ name }: { name: string }, w) =>
    `None of the stamps that may change is a copy of ${w.quote(name)}, so none was replaced.`,
  "edit.no-shading": (_: object, w) =>
    `${w.option("shading")} has no effect on stamps in their own colours, or of a flat ${w.primitive}; the first kind takes it with a ${w.option("palette")}.`,
  "edit.needs-replace": ({ option }: { option: string }, w) =>
    `${w.option(option)} has no effect unless a ${w.primitive} is replaced.`,
  "edit.whole-background": () => "The background is one colour, so it has changed behind all of the stamps.",
  "edit.none-hidden": () => "Every stamp shows at least a little, so none was removed.",
  "export.not-grouped": ({ group }: { group: string }, w) =>
    `The stamps overlap, so ${w.setting("group", group)} would change the picture; their layers stay in one list.`,
  "export.too-many-groups": ({ group, count, limit }: { group: string; count: number; limit: number }, w) =>
    `${w.setting("group", group)} would make ${formatCount(count)} groups, past the limit of ${limit}; the layers stay in one list.`,
  "export.partly-grouped": ({ count }: { count: number }) =>
    `Left ${counted(count, "stamp")} above the groups, since they overlap others and must keep their order.`,
} satisfies Wordings;
