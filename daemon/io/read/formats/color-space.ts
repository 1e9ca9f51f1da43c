// Colour spaces that a file names by code or by numbers, in place of a profile. The codes are those of ITU-T H.273.
import type { Sharp } from "sharp";
import { linearToSrgb, srgbToLinear, toByte } from "../../../../shared/color.ts";
import { clamp } from "../../../../shared/math.ts";
import type { Picture } from "../../../../shared/picture.ts";

export interface ColorSpace {
  /** From linear light to linear sRGB, row by row. Undefined for sRGB's own primaries. */
  matrix?: number[];
  /** From a signal in 0..1 to light in which paper white is 1. Undefined for sRGB's own curve. */
  curve?: (signal: number) => number;
  /** Whether the signals are stored multiplied by alpha. */
  premultiplied?: boolean;
}

/** Paper white, by ITU-R BT.2408. */
const WHITE_NITS = 203;
/** The display that HLG is shown for, and that most PQ is graded on. */
const PEAK_NITS = 1000;
/** Light up to this share of white stays as it is. What lies above is bent so that the peak just fits. */
const KNEE = 0.7;

const D65 = [0.3127, 0.329];
const ILLUMINANT_C = [0.31, 0.316];
const SRGB = [...D65, 0.64, 0.33, 0.3, 0.6, 0.15, 0.06];
const SMPTE_C = [...D65, 0.63, 0.34, 0.31, 0.595, 0.155, 0.07];
const P3 = [0.68, 0.32, 0.265, 0.69, 0.15, 0.06];

/** By code: x and y of white, red, green and blue. */
const PRIMARIES: Partial<Record<number, number[]>> = {
  4: [...ILLUMINANT_C, 0.67, 0.33, 0.21, 0.71, 0.14, 0.08],
  5: [...D65, 0.64, 0.33, 0.29, 0.6, 0.15, 0.06],
  6: SMPTE_C,
  7: SMPTE_C,
  8: [...ILLUMINANT_C, 0.681, 0.319, 0.243, 0.692, 0.145, 0.049],
  9: [...D65, 0.708, 0.292, 0.17, 0.797, 0.131, 0.046],
  10: [1 / 3, 1 / 3, 1, 0, 0, 1, 0, 0],
  11: [0.314, 0.351, ...P3],
  12: [...D65, ...P3],
  22: [...D65, 0.63, 0.34, 0.295, 0.605, 0.155, 0.077],
};

/** By code. The curves of ordinary video count as sRGB's, as they do in browsers. */
const CURVES: Partial<Record<number, ColorSpace["curve"]>> = {
  4: (signal) => signal ** 2.2,
  5: (signal) => signal ** 2.8,
  8: (signal) => signal,
  9: (signal) => (signal > 0 ? 10 ** (2 * (signal - 1)) : 0),
  10: (signal) => (signal > 0 ? 10 ** (2.5 * (signal - 1)) : 0),
  // PQ
  16(signal) {
    const root = signal ** (1 / 78.84375);
    return (10_000 / WHITE_NITS) * (Math.max(0, root - 0.8359375) / (18.8515625 - 18.6875 * root)) ** (16384 / 2610);
  },
  17: (signal) => (52.37 / 48) * signal ** 2.6,
  // HLG
  18(e) {
    const scene = e <= 0.5 ? (e * e) / 3 : (Math.exp((e - 0.55991073) / 0.17883277) + 0.28466892) / 12;
    // The display's gamma acts on each channel, as in ffmpeg's zscale. On luminance alone it leaves colours paler than SDR's.
    return (PEAK_NITS / WHITE_NITS) * scene ** 1.2;
  },
};

export const IDENTITY = [1, 0, 0, 0, 1, 0, 0, 0, 1];

/** From XYZ to the cone responses in which one white is adapted to another. */
const BRADFORD = [0.8951, 0.2664, -0.1614, -0.7502, 1.7135, 0.0367, 0.0389, -0.0685, 1.0296];

/** Undefined for sRGB, and for codes that say nothing. */
export function codedSpace(primaries: number, transfer: number): ColorSpace | undefined {
  const curve = CURVES[transfer];
  // HDR that names no primaries has those of BT.2020.
  const isUnnamedHdr = primaries === 2 && (transfer === 16 || transfer === 18);
  return spaceOf(PRIMARIES[isUnnamedHdr ? 9 : primaries], curve);
}

/** `chromaticities` are x and y of white, red, green and blue. Ones that span no colours are taken for sRGB's. */
export function spaceOf(chromaticities: number[] | undefined, curve: ColorSpace["curve"]): ColorSpace | undefined {
  const differs = chromaticities?.some((value, k) => Math.abs(value - SRGB[k]) > 0.002);
  const found = chromaticities && differs ? product(inverse(toCones(SRGB)), toCones(chromaticities)) : undefined;
  const matrix = found?.every((value) => Math.abs(value) < 10) ? found : undefined;
  return matrix || curve ? { matrix, curve } : undefined;
}

/** From linear RGB to cone responses that are 1 for the space's own white. */
function toCones(chromaticities: number[]): number[] {
  const [white, ...primaries] = [0, 2, 4, 6].map((at) => {
    const [x, y] = chromaticities.slice(at);
    return [x, y, 1 - x - y];
  });
  const columns = IDENTITY.map((_, k) => primaries[k % 3][Math.floor(k / 3)]);
  const strengths = apply(inverse(columns), white);
  const cones = apply(BRADFORD, white);
  return product(BRADFORD, columns).map((value, k) => (value * strengths[k % 3]) / cones[Math.floor(k / 3)]);
}

function apply(m: number[], [x, y, z]: number[]): number[] {
  return [0, 3, 6].map((row) => m[row] * x + m[row + 1] * y + m[row + 2] * z);
}

function product(a: number[], b: number[]): number[] {
  return a.map((_, k) => apply(a, [b[k % 3], b[3 + (k % 3)], b[6 + (k % 3)]])[Math.floor(k / 3)]);
}

function inverse(m: number[]): number[] {
  const at = (row: number, column: number) => m[3 * (row % 3) + (column % 3)];
  const cofactor = (r: number, c: number) => at(r + 1, c + 1) * at(r + 2, c + 2) - at(r + 1, c + 2) * at(r + 2, c + 1);
  const determinant = m[0] * cofactor(0, 0) + m[1] * cofactor(0, 1) + m[2] * cofactor(0, 2);
  return m.map((_, k) => cofactor(k % 3, Math.floor(k / 3)) / determinant);
}

/**
 * The factor that fits HDR light into white: a hyperbola that leaves the knee at slope 1 and reaches 1 at the peak.
 * One factor for all three channels keeps the hue.
 */
export function dimming(red: number, green: number, blue: number): number {
  const whites = Math.max(red, green, blue);
  if (whites <= KNEE) return 1;
  const bend = 1 / (1 - KNEE) - 1 / (PEAK_NITS / WHITE_NITS - KNEE);
  return Math.min(1, KNEE + (whites - KNEE) / (1 + bend * (whites - KNEE))) / whites;
}

/** Steps of light to a paper white, in the table that encodes it. */
const STEPS = 4096;

/** Turns RGBA of 8 or 16 bits into bytes in sRGB. Bytes are converted in place. */
export function convertToSrgb(samples: Uint8Array | Uint16Array, space: ColorSpace): Uint8Array {
  const { matrix = IDENTITY, curve = srgbToLinear, premultiplied } = space;
  const top = samples instanceof Uint16Array ? 65535 : 255;
  const linear = Float32Array.from({ length: top + 1 }, (_, k) => curve(k / top));
  const isHdr = linear[top] > 2;
  const bytes = Uint8Array.from({ length: STEPS + 1 }, (_, k) => toByte(linearToSrgb(k / STEPS)));
  const light = new Float64Array(3);
  const data = samples instanceof Uint16Array ? new Uint8Array(samples.length) : samples;
  for (let i = 0; i < data.length; i += 4) {
    if (premultiplied && samples[i + 3] > 0) {
      for (let c = 0; c < 3; c++) samples[i + c] = Math.min(top, (samples[i + c] * top) / samples[i + 3] + 0.5);
    }
    const red = linear[samples[i]];
    const green = linear[samples[i + 1]];
    const blue = linear[samples[i + 2]];
    for (let c = 0; c < 3; c++) light[c] = matrix[3 * c] * red + matrix[3 * c + 1] * green + matrix[3 * c + 2] * blue;
    const gain = isHdr ? dimming(light[0], light[1], light[2]) : 1;
    for (let c = 0; c < 3; c++) data[i + c] = bytes[Math.round(STEPS * clamp(gain * light[c], 0, 1))];
    data[i + 3] = (samples[i + 3] * 255) / top + 0.5;
  }
  return data;
}

/** Runs a pipeline of more than 8 bits, which are kept until they are converted: PQ and linear light would band. */
export async function deepToSrgb(image: Sharp, space: ColorSpace): Promise<Picture> {
  const deep = image.toColourspace("rgb16").ensureAlpha().raw({ depth: "ushort" });
  const { data, info } = await deep.toBuffer({ resolveWithObject: true });
  const samples = new Uint16Array(data.buffer, data.byteOffset, data.length / 2);
  return { width: info.width, height: info.height, data: convertToSrgb(samples, space) };
}
