// The textures that a fit draws from.
import type { Picture, Size } from "../../../shared/picture.ts";
import { reliefsOf } from "../../pixels/relief.ts";
import type { Texture, TextureLevel } from "../../render/backend/backend.ts";
import { shadowShape } from "../../render/shadow.ts";
import { TextureBatch } from "../../render/texture.ts";

/** A primitive's size, and the indices of its textures. */
export interface TextureSet extends Size {
  /** Its mask, with its own colours if any stamp shows them. */
  plain: number;
  /** For the `shade` mode. */
  relief?: number;
  soft?: number;
  shadow?: { texture: number; spread: Size };
}

/** Which textures a primitive needs. */
export interface TextureSetRequest {
  picture: Picture;
  colored: boolean;
  shaded: boolean;
  /** Whether some stamps may show its soft relief. */
  softened: boolean;
  /** The blur of its shadows, if it casts any. */
  shadowBlur?: number;
}

export interface TextureSetOptions {
  /** Whether all stamps are, and so hide the shadow under them. */
  opaque: boolean;
  /** As a TextureBatch takes them. */
  largest: number;
  blur: number;
}

/** A set for each request, and the textures that they index. */
export function buildTextureSets(requests: TextureSetRequest[], { opaque, largest, blur }: TextureSetOptions) {
  const picturesOf = (wanted: "shaded" | "softened") => requests.flatMap((one) => (one[wanted] ? one.picture : []));
  const reliefs = reliefsOf(picturesOf("shaded")).reverse();
  const softReliefs = reliefsOf(picturesOf("softened"), "soft").reverse();
  const batch = new TextureBatch();
  const nextOf = (pictures: Picture[]) => batch.add(pictures.pop() as Picture, { colored: true, largest, blur });
  const textures: Texture[] = [];
  const add = (texture: Texture) => textures.push(texture) - 1;

  const sets = requests.map(({ picture, colored, shaded, softened, shadowBlur }) => {
    const relief = shaded ? nextOf(reliefs) : undefined;
    const plain = relief && !colored ? { ...relief, colored } : batch.add(picture, { colored, largest, blur });
    const set: TextureSet = { width: picture.width, height: picture.height, plain: add(plain) };
    if (relief) set.relief = add(relief);
    if (softened) set.soft = add(nextOf(softReliefs));
    if (shadowBlur === undefined) return set;
    // In a small stamp, mask and shadow blur into each other, and more of the shadow would show than does in an export.
    // So the levels of a rim average the shadow only over what the stamp leaves bare.
    const shape = shadowShape(picture, shadowBlur, opaque);
    const shadow = batch.add(shape.picture, { colored: opaque, largest });
    if (opaque) batch.afterwards(() => shadow.levels.forEach(redToAlpha));
    set.shadow = { texture: add({ ...shadow, colored: false }), spread: shape.spread };
    return set;
  });
  batch.build();
  return { sets, textures };
}

function redToAlpha({ texels }: TextureLevel): void {
  for (let i = 0; i < texels.length; i += 4) texels[i + 3] = texels[i];
}
