// What a fit notes about its subject and its page.
import { type Names, quoteNames } from "./phrases.ts";
import type { Vocabulary, Wordings } from "./vocabulary.ts";

const showIt = (w: Vocabulary) =>
  w.hasTerminal ? `give ${w.option("subjectMask")}` : "press Select Subject, or select it yourself";

export const SUBJECT_MESSAGES = {
  "subject.not-found": (_: object, w) =>
    `The picture shows no person, and nothing on a plain ground, so all of it is rebuilt; ${showIt(w)}.`,
  "subject.outside": (_: object, w) =>
    `The subject lies outside the crop or the mask, so ${w.option("subject")} has no effect; move those, or ${showIt(w)}.`,
  "subject.no-background": (_: object, w) =>
    `There is no background to set the subject apart from; give a picture that has one, or ${w.choose("subject", "all")}.`,
  "subject.unused-mask": (_: object, w) =>
    `${w.option("subjectMask")} has no effect while the whole picture is rebuilt; ${w.choose("subject", "only")}.`,
  "subject.unused-primitives": (_: object, w) =>
    `The background's own ${w.primitive}s have no effect; they need a still picture whose subject is set apart, with no other regions.`,
  "subject.not-in-look": (_: object, w) =>
    `A Look has one set of ${w.primitive}s, so the background's own are not in it; give them again with it.`,
  "subject.not-in-frames": (_: object, w) =>
    `Some frames show no person, and nothing on a plain ground, so they are all background; ${showIt(w)} for a fixed shape.`,
  "page.coarse": ({ names, ppi, times }: { names: Names; ppi: number; times: number }, w) =>
    `${quoteNames(names, w)} will print at as little as ${ppi} pixels per inch, and may look blurred; use ${w.primitive}s ${times === 2 ? "twice" : `${times} times`} as large, more stamps, or a smaller page.`,
  "page.two-sizes": (_: object, w) =>
    `On a page, ${w.option("ppi")} sets the size in pixels too; leave it out, or give no other size.`,
  "page.not-given": (_: object, w) =>
    `There is no page to crop to; give ${w.option("page")}, in millimetres or inches if it is to have a bleed.`,
} satisfies Wordings;
