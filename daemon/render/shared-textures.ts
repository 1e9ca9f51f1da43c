// With hundreds of primitives, building a scene's textures takes far longer than drawing it.
import type { Picture } from "../../shared/picture.ts";
import type { Texture } from "./backend/backend.ts";
import type { TextureBatch } from "./texture.ts";

interface Wanted {
  colored: boolean;
  largest: number;
}

/** The last texture that was built from each picture, keyed by its pixels. */
let kept: WeakMap<Uint8Array, Wanted & { texture: Texture }> | undefined;

/** From now on, drawings of one size share their textures. Only for a process in which no picture is ever changed. */
export function shareTextures(): void {
  kept ??= new WeakMap();
}

export function sharedTexture(picture: Picture, wanted: Wanted, batch: TextureBatch): Texture {
  const last = kept?.get(picture.data);
  if (last?.colored === wanted.colored && last.largest === wanted.largest) return last.texture;
  const texture = batch.add(picture, wanted);
  batch.afterwards(() => kept?.set(picture.data, { ...wanted, texture }));
  return texture;
}
