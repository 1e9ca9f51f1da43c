// What gave way, when a result cannot keep all of its rules.
import { counted } from "./phrases.ts";
import type { Vocabulary, Wordings } from "./vocabulary.ts";

const limit = (option: string) => (count: number, w: Vocabulary) =>
  `${w.option(option)} does not hold for ${counted(count, "stamp")}; start a new fit.`;

const BROKEN = {
  stampSize: limit("stampSize"),
  opacity: limit("opacity"),
  rotation: limit("rotation"),
  stretch: limit("stretch"),
  flip: limit("flip"),
  palette: limit("palette"),
  mask: (count, w) =>
    `The mask leaves out ${counted(count, "stamp")} that could not move; change ${w.option("hold")} or the placements.`,
  region: (count) => `The regions leave out ${counted(count, "stamp")}; start a new fit.`,
  primitives: (count, w) => `A ${w.primitive} of another region is on ${counted(count, "stamp")}; start a new fit.`,
  locks: (count) => `The lock did not hold on ${counted(count, "stamp")}; keep the earlier result.`,
  hold: (count, w) =>
    `${w.option("hold")} gave way for ${counted(count, "stamp")}, to the limits on size, angle, opacity or colour; widen those.`,
  maxUses: (count, w) =>
    `${w.option("maxUses")} gave way for ${count} of the photos; add photos, or start a new mosaic.`,
  twinDistance: () => "Some twins are nearer than the twin distance; add photos, or ask for less.",
  balance: (count, w) =>
    `${w.option("balance")} gave way for ${count} of the ${w.primitive}s, to stamps that are locked or held, or to another rule.`,
  overlap: (percent, w) =>
    `${w.option("overlap")} gave way, and ${percent}% of the ink overlaps; unlock the stamps that touch, or keep none from a pile.`,
  count: (count) =>
    `The count gave way, since ${counted(count, "stamp")} found no room apart from the others; let stamps be smaller.`,
} satisfies Record<string, (amount: number, words: Vocabulary) => string>;

export type Rule = keyof typeof BROKEN;

export const RULE_MESSAGES = {
  "rule.broken": ({ rule, amount }: { rule: Rule; amount: number }, w) => BROKEN[rule](amount, w),
} satisfies Wordings;
