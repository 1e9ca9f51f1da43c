import type { Picture } from "../../shared/picture.ts";
import { nativeOr } from "../addons.ts";
import type { FloatImage } from "./backend/backend.ts";

/** Rounds a rendered image to 8 bits. A `transparent` one must have been drawn over black. */
export function writePixels({ data }: FloatImage, transparent: boolean, destination: Uint8Array): void {
  roundPixels(data, transparent, destination.subarray(0, data.length));
}

export const roundPixels = nativeOr("toBytes", (data: Float32Array, transparent: boolean, bytes: Uint8Array) => {
  const out = new Uint8ClampedArray(bytes.buffer, bytes.byteOffset, bytes.length);
  for (let i = 0; i < data.length; i += 4) {
    const alpha = transparent ? data[i + 3] : 1;
    const scale = alpha > 0.5 / 255 ? 255 / alpha : 0;
    out[i] = data[i] * scale;
    out[i + 1] = data[i + 1] * scale;
    out[i + 2] = data[i + 2] * scale;
    out[i + 3] = alpha * 255;
  }
});

export function toPicture(image: FloatImage, transparent: boolean): Picture {
  const data = new Uint8Array(image.data.length);
  writePixels(image, transparent, data);
  return { width: image.width, height: image.height, data };
}
