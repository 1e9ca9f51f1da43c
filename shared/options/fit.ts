import { LIMITS } from "../limits.ts";
import { choice, color, either, integer, list, namedWeights, number, range, toggle, weights } from "./kinds.ts";
import { MOSAIC_OPTIONS } from "./mosaic.ts";
import { PACK_OPTIONS } from "./pack.ts";
import { PAGE_OPTIONS } from "./page.ts";
import { SUBJECT_OPTIONS } from "./subject.ts";
import type { Options, OptionTable, Settings } from "./table.ts";
import { TONE_OPTIONS } from "./tones.ts";

export const MAIN_OPTIONS = {
  reveal: {
    kind: number(0, 1, "0..1"),
    help: "From the picture (0) to your bitmaps (1). At 0.5 the picture is plain from afar, and the bitmaps from close up. By default 0, or the preset's.",
  },
  count: { kind: integer(1, LIMITS.stamps), short: "n", default: 2000, help: "How many stamps." },
  add: {
    kind: integer(1, LIMITS.stamps),
    help: (w) =>
      `With ${w.option("from")}: keep the scene's stamps as they are, and add this many in front, within ${w.option("mask")} if one is given.`,
  },
  stampSize: {
    kind: range(1, 2 * LIMITS.canvasSide),
    help: "Limits on a stamp's longer side, in working pixels. By default they follow from the canvas and the count.",
  },
  color: {
    kind: either(choice("tint", "original", "multiply", "shade"), number(0, 1, "0..1")),
    default: "tint",
    help: (w) =>
      `One fitted colour per stamp, the ${w.primitive}'s own colours, their product, a fitted colour with its shading, or a mix with this share of its own. With ${w.option("reveal")}, shade by default.`,
  },
  quality: {
    kind: choice("draft", "normal", "fine"),
    default: "normal",
    help: "How long to work: sets the resolution and the iterations.",
  },
  preset: {
    kind: choice("painterly", "collage", "mosaic", "stipple", "lettering", "pack"),
    help: "A named look. Other options override its values.",
  },
  background: {
    kind: either(choice("auto", "transparent"), color),
    default: "auto",
    help: "What lies behind the stamps. auto is transparent for a cut-out, and otherwise a colour from the target.",
  },
  seed: { kind: integer(0, 2 ** 32 - 1), default: 1, help: "Another seed gives another arrangement." },
} as const satisfies OptionTable;

export const STAMP_OPTIONS = {
  opacity: {
    kind: range(0, 1),
    help: (w) =>
      `Limits on a stamp's opacity. 1 makes every stamp opaque. By default 0.2:1; in the paper ${w.recipe}, 0:1.`,
  },
  ownColor: {
    kind: number(0, 1, "0..1"),
    help: (w) =>
      `How much of their own colour the ${w.primitive}s keep, from the picture's colours (0) to theirs alone (1). Faces keep less.`,
  },
  shadow: {
    kind: number(0, 1, "0..1"),
    help: (w) => `How dark a soft shadow each stamp casts. By default ${w.option("reveal")} sets it.`,
  },
  overlap: {
    kind: number(0, 1, "0..1"),
    help: (w) =>
      `How much stamps may overlap: 0 keeps them apart, and 1 lets them pile up. By default ${w.option("reveal")} sets it.`,
  },
  faces: {
    kind: toggle,
    help: (w) => `Find faces, and give them finer stamps and more weight. By default on with ${w.option("reveal")}.`,
  },
  rotation: {
    kind: either(choice("free", "upright", "edges", "crossed"), range(-360, 360)),
    default: "free",
    help: "Any angle, none, along the target's edges, or within a range of degrees. In a packing, crossed turns some stamps a quarter turn.",
  },
  flip: { kind: toggle, default: false, help: "Let stamps be mirrored." },
  stretch: { kind: number(1, 16, "K"), default: 1, help: "Let stamps become up to this many times wider or taller." },
  palette: { kind: list(color), help: "Use only these colours. One colour is a single ink." },
  balance: { kind: toggle, default: false, help: (w) => `Use every ${w.primitive} about equally often.` },
  sizeWeights: {
    kind: namedWeights(0.1, 10),
    help: (w) => `Make the stamps of some ${w.primitive}s so many times as large, as in rose:2,leaf:0.5.`,
  },
  shareWeights: {
    kind: namedWeights(0.01, 100),
    help: (w) => `Use some ${w.primitive}s so many times as often as the others, as in leaf:3.`,
  },
  start: {
    kind: choice("structure", "random", "grid"),
    default: "structure",
    help: (w) =>
      `Where the stamps go: more and smaller where the target is busy, or on a grid. In the paper ${w.recipe}, random starts them anywhere.`,
  },
  hold: {
    kind: list(choice("position", "size", "angle", "opacity", "color", "primitive")),
    help: (w) => `Keep these as each stamp started with them. ${w.primitive} also keeps its flip and stretch.`,
  },
} as const satisfies OptionTable;

export const PRIMITIVE_OPTIONS = {
  ground: {
    kind: choice("auto", "keep", "light", "dark"),
    default: "auto",
    help: (w) => `The plain ground to remove from a ${w.primitive} with no transparency. keep leaves it a full tile.`,
  },
  trim: { kind: toggle, default: true, help: (w) => `Cut away a ${w.primitive}'s empty margins.` },
  radialFade: {
    kind: number(0, 1, "0..1"),
    default: 0,
    help: (w) => `Fade each ${w.primitive} from its centre outwards.`,
  },
} as const satisfies OptionTable;

export const METHOD_OPTIONS = {
  resolution: {
    kind: integer(8, LIMITS.canvasSide, "PX"),
    help: "The working canvas's longer side. By default the quality sets it.",
  },
  iterations: { kind: integer(0, 1_000_000), help: "How many steps. By default the quality sets it." },
  stopPsnr: { kind: number(1, 100, "DB"), help: "Stop once the PSNR reaches this." },
  timeLimit: { kind: number(0.01, 86_400, "SECONDS"), help: "Finish within about this time." },
  loss: {
    kind: weights("mse", "l1", "huber", "grey-mse", "grey-l1", "grey-huber", "coverage", "ssim", "perceptual"),
    help: "What to minimise, as a weighted sum. By default mse, with coverage for a cut-out.",
  },
  noise: {
    kind: toggle,
    help: "Fit over a noise canvas, so that stamps also cover what matches the background. By default on when the background is transparent.",
  },
  restarts: {
    kind: toggle,
    help: (w) =>
      `Move stamps that barely show to where they are needed. By default on, except with a prompt; in the paper ${w.recipe}, only for a cut-out.`,
  },
  recipe: { kind: choice("auto", "paper"), default: "auto", help: (w) => `Our own ${w.recipe}, or the paper's.` },
  blur: {
    kind: number(0, 16, "TEXELS"),
    help: (w) =>
      `Blur the ${w.primitive}s while fitting, in 128ths of their size. By default 1 in the paper ${w.recipe}, otherwise 0.`,
  },
  decay: {
    kind: number(0.5, 1, "K"),
    default: 0.99,
    help: (w) => `Paper ${w.recipe}: multiply the rates by this after each step.`,
  },
} as const satisfies OptionTable;

/** What decides the result. A scene keeps these. */
export const FIT_OPTIONS = {
  ...MAIN_OPTIONS,
  ...STAMP_OPTIONS,
  ...SUBJECT_OPTIONS,
  ...PAGE_OPTIONS,
  ...TONE_OPTIONS,
  ...MOSAIC_OPTIONS,
  ...PACK_OPTIONS,
  ...PRIMITIVE_OPTIONS,
  ...METHOD_OPTIONS,
};

export type FitOptions = Options<typeof FIT_OPTIONS>;
export type FitSettings = Settings<typeof FIT_OPTIONS>;
export type PrimitiveOptions = Options<typeof PRIMITIVE_OPTIONS>;
