// The textures that a scene's stamps are drawn from.
import type { Picture, Size } from "../../shared/picture.ts";
import type { Primitive, Stamp } from "../../shared/scene.ts";
import { showsOwnColor } from "../../shared/stamp.ts";
import { reliefsOf } from "../pixels/relief.ts";
import type { Texture } from "./backend/backend.ts";
import { shadowShape } from "./shadow.ts";
import { sharedTexture } from "./shared-textures.ts";
import { TextureBatch } from "./texture.ts";

/** Shadows whose blurs differ by less than one of these steps to an octave share a texture. */
const BLURS_PER_OCTAVE = 8;
const LEAST_BLUR = 2 ** -12;

/** Stamps with the same key are drawn from the same textures. */
export function texturesKey(stamp: Stamp): string {
  return `${bodyKey(stamp)}, ${stamp.shadow ? shadowKey(stamp) : ""}`;
}

function bodyKey({ primitive, colorMode, relief }: Stamp): string {
  return `${primitive} ${colorMode === "shade" ? (relief ?? "relief") : showsOwnColor(colorMode) ? "own" : "mask"}`;
}

function shadowKey(stamp: Stamp): string {
  return `${stamp.primitive} ${blurOf(stamp)}`;
}

export function blurOf({ shadow }: Stamp): number {
  const steps = Math.log2(Math.max(LEAST_BLUR, shadow?.blur ?? 0)) * BLURS_PER_OCTAVE;
  return 2 ** (Math.round(steps) / BLURS_PER_OCTAVE);
}

export class SceneTextures {
  readonly textures: Texture[] = [];
  private readonly bodies = new Map<string, number>();
  private readonly shadows = new Map<string, { texture: number; spread: Size }>();

  /** `scale` is the number of pixels to one of the scene's canvas. */
  constructor(primitives: Primitive[], stamps: readonly Stamp[], scale: number) {
    const batch = new TextureBatch();
    const bodies = largestBy(stamps, bodyKey);
    // Made together, the reliefs share the threads.
    const reliefs = new Map<Stamp, Picture>();
    for (const kind of [undefined, "soft"] as const) {
      const shaded = [...bodies.values()].filter(({ colorMode, relief }) => colorMode === "shade" && relief === kind);
      const pictures = shaded.map(({ primitive }) => primitives[primitive].picture);
      for (const [k, relief] of reliefsOf(pictures, kind).entries()) reliefs.set(shaded[k], relief);
    }
    for (const [key, stamp] of bodies) {
      const { picture } = primitives[stamp.primitive];
      const relief = reliefs.get(stamp);
      const options = { colored: relief !== undefined || showsOwnColor(stamp.colorMode), largest: stamp.size * scale };
      const texture = sharedTexture(relief ?? picture, options, batch);
      this.bodies.set(key, this.textures.push(texture) - 1);
    }
    const casting = stamps.filter((stamp) => stamp.shadow);
    for (const [key, stamp] of largestBy(casting, shadowKey)) {
      const { picture, spread } = shadowShape(primitives[stamp.primitive].picture, blurOf(stamp));
      const largest = stamp.size * scale * Math.max(spread.width, spread.height);
      const texture = this.textures.push(batch.add(picture, { colored: false, largest })) - 1;
      this.shadows.set(key, { texture, spread });
    }
    batch.build();
  }

  bodyOf(stamp: Stamp): number {
    return this.bodies.get(bodyKey(stamp)) ?? -1;
  }

  shadowOf(stamp: Stamp): { texture: number; spread: Size } {
    return this.shadows.get(shadowKey(stamp)) ?? { texture: -1, spread: { width: 1, height: 1 } };
  }
}

function largestBy(stamps: readonly Stamp[], keyOf: (stamp: Stamp) => string): Map<string, Stamp> {
  const largest = new Map<string, Stamp>();
  for (const stamp of stamps) {
    const key = keyOf(stamp);
    if (stamp.size > (largest.get(key)?.size ?? -1)) largest.set(key, stamp);
  }
  return largest;
}
