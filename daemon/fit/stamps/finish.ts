import { lumaOf } from "../../../shared/color.ts";
import { smoothstep } from "../../../shared/math.ts";
import type { PlanSettings } from "../../../shared/plan/method.ts";
import type { Shadow } from "../../../shared/scene.ts";
import { showsOwnColor } from "../../../shared/stamp.ts";
import type { Goal } from "../goal/goal.ts";
import type { Form } from "./form.ts";
import type { LiveStamp } from "./live-stamp.ts";

const FINISH = {
  /** The strengths from a `reveal` of 0.5 on. They rise to that with its root. */
  shadow: 0.62,
  shading: 0.62,
  /** A shadow's blur, as a share of the stamp's breadth or at most of its grain. */
  blur: 0.025,
  blurInGrains: 0.15,
  /** What is left of the shading behind the motifs, and of both where a detail map is white. */
  shadingBehind: 0.6,
  flattest: 0.3,
  /** The same on skin. On eyes and lips nothing is left. */
  skin: { shading: 0.9, shadingBehind: 0.15, shadow: 0.57 },
  /** Between these distances of the picture's luma from middle grey, half of a motif's relief comes to be clipped, and it gains this share. */
  clipping: { from: 0.22, to: 0.4, gain: 0.5 },
  /** What is left of `ownColor` on a face. A motif that keeps less than `leastMix` would be flat as a mix, so it is shaded. */
  colorOnFaces: 0.25,
  leastMix: 0.45,
  /** A shadow's offset, in blurs. */
  offset: 0.5,
};
/** The way in which shadows fall. */
const FALL = { x: 0.5, y: 0.87 };

/** Gives a stamp what the fit does not move: its colour mode, its shading and its shadow. */
export class Finish {
  readonly shadow: number;
  private readonly shading: number;
  /** By primitive and opacity. Stamps share them. */
  private readonly shadows = new Map<number, Shadow>();

  constructor(
    private readonly settings: PlanSettings,
    private readonly formOf: (primitive: number) => Form,
    /** Whether some stamps are motifs, so that the others are their ground. */
    private readonly hasMotifs: boolean,
  ) {
    const { reveal } = settings;
    const rise = Math.sqrt(Math.min(1, 2 * reveal));
    this.shadow = settings.shadow ?? FINISH.shadow * rise;
    this.shading = reveal > 0 ? FINISH.shading * rise : 1;
  }

  /** The blur of a primitive's shadows. */
  blurOf(primitive: number): number {
    return shadowOf(this.formOf(primitive), 1).blur;
  }

  /** Whether two new stamps of one primitive can get different finishes. */
  varies(goal: Goal): boolean {
    const { color, reveal } = this.settings;
    return Boolean(reveal && goal.detail) && (color === "shade" || this.shadow > 0);
  }

  /** Whether some new stamps are drawn from their primitive's own colours. */
  get showsOwnColor(): boolean {
    return showsOwnColor(this.settings.color) || (this.settings.ownColor ?? 0) >= FINISH.leastMix;
  }

  /** Whether new stamps may get the soft relief. */
  softens(goal: Goal): boolean {
    return this.settings.reveal > 0 && goal.skin !== undefined;
  }

  /** The share of its primitive's own colour that `ownColor` leaves this stamp. Only motifs keep any. */
  keptColor({ role, x, y }: Readonly<LiveStamp>, goal: Goal): number {
    const { ownColor } = this.settings;
    if (!role || !ownColor) return 0;
    const pixel = goal.pixelAt(x, y);
    return ownColor * (1 - (1 - FINISH.colorOnFaces) * Math.max(goal.skinAt(pixel), goal.detailAt(pixel)));
  }

  apply(stamp: LiveStamp, goal: Goal): void {
    const { color, reveal } = this.settings;
    const kept = this.keptColor(stamp, goal);
    const mode = kept >= FINISH.leastMix ? rounded(kept, 2) : color;
    const shades = mode === "shade" && this.formOf(stamp.primitive).shaded;
    stamp.colorMode = mode === "shade" && !shades ? "tint" : mode;
    stamp.shading = stamp.relief = stamp.shadow = undefined;
    if (!shades && this.shadow === 0) return;

    const pixel = goal.pixelAt(stamp.x, stamp.y);
    const onSkin = this.softens(goal) && goal.skinAt(pixel) > 0.5;
    const behind = this.hasMotifs && !stamp.role;
    // A likeness lies in faint differences, which shading and shadows would drown.
    const flatness = onSkin ? goal.featureAt(pixel) : (1 - FINISH.flattest) * (1 - reveal / 2) * goal.detailAt(pixel);
    const strength = reveal ? 1 - flatness : 1;
    if (shades) {
      const shadingBehind = onSkin ? FINISH.skin.shadingBehind : FINISH.shadingBehind;
      const inFront = onSkin ? FINISH.skin.shading : stamp.role ? gainForClipping(goal, pixel) : 1;
      stamp.shading = rounded(Math.min(1, this.shading * strength * (behind ? shadingBehind : inFront)), 2);
      if (onSkin) stamp.relief = "soft";
    }
    // The ground behind the motifs must stay plain. Between fine ridges, a shadow would only dim them.
    const fineness = this.settings.shadow === undefined ? this.formOf(stamp.primitive).fineness : 0;
    const depth = behind ? 0 : (onSkin ? FINISH.skin.shadow : 1) * (1 - fineness);
    const opacity = rounded(this.shadow * strength * depth, 2);
    if (opacity > 0) stamp.shadow = this.shadowFor(stamp.primitive, opacity);
  }

  private shadowFor(primitive: number, opacity: number): Shadow {
    const key = 1000 * primitive + Math.round(100 * opacity);
    const shadow = this.shadows.get(key) ?? shadowOf(this.formOf(primitive), opacity);
    this.shadows.set(key, shadow);
    return shadow;
  }
}

export function shadowOf({ elongation, grain }: Pick<Form, "elongation" | "grain">, opacity: number): Shadow {
  const blur = rounded(Math.max(0.002, Math.min(FINISH.blur / Math.sqrt(elongation), FINISH.blurInGrains * grain)));
  return { opacity, blur, x: rounded(FALL.x * FINISH.offset * blur), y: rounded(FALL.y * FINISH.offset * blur) };
}

function gainForClipping({ data }: Goal, pixel: number): number {
  const { from, to, gain } = FINISH.clipping;
  const luma = lumaOf([data[4 * pixel], data[4 * pixel + 1], data[4 * pixel + 2]]);
  return 1 + gain * smoothstep(from, to, Math.abs(luma - 0.5));
}

/** Photoshop keeps an effect's opacity in whole per cent, and short numbers keep a scene file small. */
export function rounded(value: number, digits = 4): number {
  return Math.round(value * 10 ** digits) / 10 ** digits;
}
