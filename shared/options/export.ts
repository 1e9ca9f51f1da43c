import { choice, integer, number, toggle } from "./kinds.ts";
import type { Options, OptionTable } from "./table.ts";

/** The longest side of a PSB file, and so of any export, in pixels. */
export const MAX_EXPORT_SIDE = 300_000;

/** For a scene that has no resolution of its own. */
export const DEFAULT_PPI = 72;

export const EXPORT_OPTIONS = {
  layers: {
    kind: choice("pixel", "smart"),
    default: "pixel",
    help: "In a PSD, make each stamp a pixel layer or a smart object.",
  },
  group: {
    kind: choice("auto", "primitive", "ink", "none"),
    help: (w) =>
      `Sort the stamps' layers into groups, wherever that keeps the picture. Auto goes by ink if there is a palette, and else by ${w.primitive}.${w.hasTerminal ? " By default auto for a packing, and else none." : ""}`,
  },
  compress: {
    kind: toggle,
    help: "In a PSD, store the layers with ZIP. A print-size file is about a third smaller, but a few programs cannot read its layers.",
  },
  exportScale: {
    kind: number(0.01, 1000, "K"),
    help: "Export at this many times the working canvas. By default at the target's own size.",
  },
  exportSize: { kind: integer(1, MAX_EXPORT_SIDE, "PX"), help: "Export with this longer side." },
  ppi: {
    kind: number(1, 10_000),
    help: `Pixels per inch in print. By default the target's own, or else ${DEFAULT_PPI}. On a page it sets the size in pixels, and is 300 up to A2. A scene remembers it.`,
  },
} as const satisfies OptionTable;

export type ExportOptions = Options<typeof EXPORT_OPTIONS>;
