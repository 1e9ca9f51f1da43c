import type { Picture } from "../../../shared/picture.ts";
import { cpuAddon } from "../../addons.ts";
import { defaultThreads } from "../backend/cpu.ts";
import type { LayerParts } from "../stamp-layer.ts";
import type { Coding, Encoded, Encoder } from "./encoder.ts";

/** What native/binding/encoding.cpp exports. The bytes of each call wait in it until they are taken. */
interface Binding {
  /** Both return IMAGE_NUMBERS for each image. */
  layers(layers: LayerParts[], coding: Coding): Float64Array;
  planes(picture: Picture, hasAlpha: boolean, coding: Coding): Float64Array;
  /** Returns the checksum, carried on from the one given. */
  pngLines(picture: Picture, hasAlpha: boolean, checksum: number): number;
  readonly byteLength: number;
  take(into: Uint8Array): void;
  dispose(): void;
}

/** An image's left, top, width and height, and the lengths of four channels. */
const IMAGE_NUMBERS = 8;

export class NativeEncoder implements Encoder {
  /** Fresh memory takes longer to touch than to fill, so the results take turns with two buffers. */
  private buffers = [new Uint8Array(0), new Uint8Array(0)];

  private constructor(private readonly binding: Binding) {}

  /** Undefined without the cpu addon. */
  static open(threads = defaultThreads()): NativeEncoder | undefined {
    const addon = cpuAddon<{ Encoder: new (threads: number) => Binding }>();
    return addon ? new NativeEncoder(new addon.Encoder(threads)) : undefined;
  }

  layers(layers: LayerParts[], coding: Coding): Encoded {
    return this.encoded(this.binding.layers(layers, coding));
  }

  planes(picture: Picture, hasAlpha: boolean, coding: Coding): Encoded {
    return this.encoded(this.binding.planes(picture, hasAlpha, coding));
  }

  /** Some lines of a PNG, filtered and deflated, as blocks that can follow those of the lines above. */
  pngLines(lines: Picture, hasAlpha: boolean, checksum: number): { checksum: number; bytes: Uint8Array } {
    return { checksum: this.binding.pngLines(lines, hasAlpha, checksum), bytes: this.take() };
  }

  dispose(): void {
    this.binding.dispose();
  }

  private encoded(numbers: Float64Array): Encoded {
    const images = Array.from({ length: numbers.length / IMAGE_NUMBERS }, (_, k) => {
      const [left, top, width, height, ...lengths] = numbers.subarray(k * IMAGE_NUMBERS, (k + 1) * IMAGE_NUMBERS);
      return { left, top, width, height, lengths };
    });
    return { images, bytes: this.take() };
  }

  private take(): Uint8Array {
    const { byteLength } = this.binding;
    const [older, newer] = this.buffers;
    const buffer = older.length >= byteLength ? older : new Uint8Array(Math.ceil(1.25 * byteLength));
    this.buffers = [newer, buffer];
    this.binding.take(buffer.subarray(0, byteLength));
    return buffer.subarray(0, byteLength);
  }
}
