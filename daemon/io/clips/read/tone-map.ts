// From HDR and wide gamuts to ordinary colours. ffmpeg could do it, but only with a filter that some builds lack.
import { clamp } from "../../../../shared/math.ts";
import { codedSpace, dimming, IDENTITY } from "../../read/formats/color-space.ts";
import type { Stream } from "./probe.ts";

/** Not sRGB's curve, so that the frames match those of ordinary video, which are taken as they are. */
const DISPLAY_GAMMA = 2.4;

/** The standard's codes, by ffprobe's names. */
const WIDE_PRIMARIES: Record<string, number | undefined> = { bt2020: 9, smpte431: 11, smpte432: 12 };
const HDR_CURVES: Record<string, number | undefined> = { smpte2084: 16, "arib-std-b67": 18 };
const ORDINARY = 1;

export function isHdr({ color_transfer = "" }: Stream): boolean {
  return HDR_CURVES[color_transfer] !== undefined;
}

/** Turns RGBA of 16 bits into bytes. Undefined if the stream's colours are ordinary already. */
export function toneMapperOf(stream: Stream): ((deep: Uint16Array) => Uint8Array) | undefined {
  const { color_transfer = "", color_primaries } = stream;
  const primaries = WIDE_PRIMARIES[color_primaries ?? (isHdr(stream) ? "bt2020" : "")];
  const space = codedSpace(primaries ?? ORDINARY, HDR_CURVES[color_transfer] ?? ORDINARY);
  if (!space) return undefined;
  const { matrix: m = IDENTITY, curve } = space;
  const toLight = curve ?? ((signal: number) => signal ** DISPLAY_GAMMA);
  const light = Float32Array.from({ length: 65536 }, (_, code) => toLight(code / 65535));

  return (deep) => {
    const bytes = new Uint8ClampedArray(deep.length);
    for (let i = 0; i < deep.length; i += 4) {
      const r = light[deep[i]];
      const g = light[deep[i + 1]];
      const b = light[deep[i + 2]];
      const red = m[0] * r + m[1] * g + m[2] * b;
      const green = m[3] * r + m[4] * g + m[5] * b;
      const blue = m[6] * r + m[7] * g + m[8] * b;
      const gain = curve ? dimming(red, green, blue) : 1;
      bytes[i] = toCode(gain * red);
      bytes[i + 1] = toCode(gain * green);
      bytes[i + 2] = toCode(gain * blue);
      bytes[i + 3] = deep[i + 3] / 257;
    }
    return new Uint8Array(bytes.buffer);
  };
}

function toCode(light: number): number {
  return 255 * clamp(light, 0, 1) ** (1 / DISPLAY_GAMMA);
}
