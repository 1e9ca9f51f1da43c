// A scene as a few flat inks on paper.
import { colorDistance, formatColor, lumaOf, parsePalette, type Rgb } from "../../../../shared/color.ts";
import type { Shape } from "../../../../shared/drawing.ts";
import { inputError } from "../../../../shared/errors.ts";
import { message, tell } from "../../../../shared/messages/message.ts";
import { someNames } from "../../../../shared/messages/phrases.ts";
import { fitSettings } from "../../../../shared/options/presets.ts";
import { MOST_INKS } from "../../../../shared/options/print.ts";
import type { Scene, Stamp } from "../../../../shared/scene.ts";
import { measureInk } from "../../../pixels/ink.ts";
import { type Curves, paintedColor } from "../curves.ts";
import type { ExportJob } from "../job.ts";

export interface Ink {
  name: string;
  color: Rgb;
}

/** In place of an ink's index, for what leaves the paper bare. */
export const PAPER = -1;

const WHITE: Rgb = [1, 1, 1];
/** The squared distance within which two colours are one ink: three levels in each channel. */
const SAME_INK = 3 * (3 / 255) ** 2;

const isSame = (a: Readonly<Rgb>, b: Readonly<Rgb>) => colorDistance(a, b) <= SAME_INK;

export class Inks {
  /** The palette's in its order, then any others from light to dark. */
  readonly list: Ink[];
  /** The scene without shadows or unseen stamps, and with each bitmap's stamps in one flat colour. */
  readonly scene: Scene;
  private readonly paper?: Rgb;

  /** A plotter draws on paper of the background's colour. A press prints a background that is not white, as one more ink. */
  constructor(
    { scene, inkNames = [], onNote }: ExportJob,
    private readonly curves: Curves,
    backgroundIsPaper = false,
  ) {
    const { background, primitives } = scene;
    const means = primitives.map(({ picture }) => measureInk(picture).color);
    const shown = scene.stamps.filter(({ opacity, size }) => opacity > 0 && size > 0);
    const stamps = shown.map(({ shadow: _, ...stamp }): Stamp => {
      return curves.has(stamp)
        ? stamp
        : { ...stamp, color: flatColor(stamp, means[stamp.primitive]), colorMode: "tint" };
    });
    this.scene = { ...scene, stamps };
    if (background && (backgroundIsPaper || isSame(background, WHITE))) this.paper = background;

    const all = new Map(background ? [[formatColor(background), background]] : []);
    for (const stamp of stamps) {
      for (const { color } of curves.has(stamp) ? this.shapesOf(stamp) : [stamp]) all.set(formatColor(color), color);
    }
    const palette = parsePalette(fitSettings(scene.options).palette);
    const used = [...all.values()].filter((color) => !this.isPaper(color)).sort((a, b) => lumaOf(b) - lumaOf(a));
    const colors = [...palette];
    for (const color of used) {
      if (!colors.some((other) => isSame(color, other))) colors.push(color);
      if (colors.length > palette.length + MOST_INKS) break;
    }
    // Names go by the whole palette, so they stay with their colours when one of those is not used.
    this.list = colors
      .map((color, k) => ({ color, name: inkNames[k] ?? `Ink ${formatColor(color)}` }))
      .filter(({ color }, k) => used.some((one) => isSame(one, color) && nearest(colors, one) === k));
    if (this.list.length > MOST_INKS) throw inputError("print.too-many-inks", { count: used.length, limit: MOST_INKS });
    if (this.list.length === 0) throw inputError("print.no-inks");

    const spare = inkNames.slice(colors.length);
    if (spare.length > 0) tell(onNote, message("print.spare-names", { names: someNames(spare) }));
    if (shown.some((stamp) => !this.isFlat(stamp))) tell(onNote, message("print.flattened"));
  }

  /** Into `list`, or PAPER. */
  indexOf(color: Readonly<Rgb>): number {
    return this.isPaper(color)
      ? PAPER
      : nearest(
          this.list.map((ink) => ink.color),
          color,
        );
  }

  /** The shapes of a stamp that has curves, each in one flat colour. */
  shapesOf(stamp: Stamp): Shape[] {
    const shapes = this.curves.found.get(stamp.primitive)?.shapes ?? [];
    // Without its shading a logo would lose its white lettering, so that is left bare.
    const baresWhite = stamp.colorMode === "shade" && shapes.some(({ color }) => !isSame(color, WHITE));
    return shapes.map(({ gradient: _, ...shape }) => ({
      ...shape,
      color:
        baresWhite && isSame(shape.color, WHITE) ? (this.scene.background ?? WHITE) : flatColor(stamp, shape.color),
    }));
  }

  private isPaper(color: Readonly<Rgb>): boolean {
    return this.paper !== undefined && isSame(color, this.paper);
  }

  private isFlat({ primitive, colorMode, shadow }: Stamp): boolean {
    if (shadow || colorMode === "tint") return !shadow;
    const found = this.curves.found.get(primitive);
    const isShaded = (color: Rgb) => colorMode === "shade" && !isSame(color, found?.shapes[0].color ?? color);
    return found?.hasColors === true && !found.shapes.some(({ color, gradient }) => gradient || isShaded(color));
  }
}

function flatColor(stamp: Stamp, own: Rgb): Rgb {
  return stamp.colorMode === "shade" ? stamp.color : paintedColor(stamp, own);
}

function nearest(colors: Rgb[], color: Readonly<Rgb>): number {
  const distances = colors.map((other) => colorDistance(color, other));
  return distances.indexOf(Math.min(...distances));
}
