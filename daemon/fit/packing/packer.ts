// The seam to the native packer. native/pack/problem.h explains each field, and native/pack/packer.h each move.
import type { Picture, Size } from "../../../shared/picture.ts";
import { cpuAddon } from "../../addons.ts";
import type { Plane } from "../../pixels/planes.ts";

/** The numbers of one piece. Its angle is in radians. */
export const PIECE = ["outline", "pool", "state", "flip", "x", "y", "size", "angle", "measure"] as const;
export type Piece = Record<(typeof PIECE)[number], number>;

export const STATE = { waiting: 0, free: 1, fixed: 2, dropped: 3 };
export const REPEAT = { none: 0, grid: 1, "half-drop": 2 };

export interface Pool {
  region: number;
  /** By rising outline. */
  choices: { outline: number; fewest: number; most: number }[];
}

/** `data` is [height × width], and not 0 within the region. `cell` is a cell's side, and (left, top) the corner, in pixels. */
export interface RegionBitmap extends Size {
  data: Uint8Array;
  cell: number;
  left: number;
  top: number;
}

export interface PackRules extends Size {
  repeat: number;
  units: number[];
  axes: number[];
  pools: Pool[];
  regions: RegionBitmap[];
  centresOnly: boolean;
  scales?: Plane;
  directions?: Plane;
  leastSize: number;
  mostSize: number;
  leastAngle: number;
  mostAngle: number;
  turnsUpright: boolean;
  flips: boolean;
  holdsPosition: boolean;
  holdsSize: boolean;
  holdsAngle: boolean;
}

export interface Terms {
  softness: number;
  rigidity: number;
  scale: number;
  gap: number;
  leastInk: number;
  mostInk: number;
  twinCost: number;
  fine: boolean;
}

export const ANY_INK = { leastInk: 0, mostInk: 1e6 };

export interface Packer {
  /** [outlines × (body, ink, convex hull)], at a size of 1. */
  areas(): Float32Array;
  /** `pieces` is [pieces × PIECE]. */
  load(rules: PackRules, pieces: Float32Array, seed: number): void;
  setTerms(terms: Terms): void;
  insert(count: number, tries: number): void;
  relax(sweeps: number): void;
  improve(tries: number, heat: number): void;
  jump(count: number, tries: number): void;
  separate(): void;
  meanGrowth(): number;
  read(): Float32Array;
  dispose(): void;
}

export interface OutlineSource {
  picture: Picture;
  stretch: number;
}

/** Each outline is traced on about `cells` squared cells. */
type PackerClass = new (outlines: OutlineSource[], cells: number, threads: number) => Packer;

/** Undefined if the cpu addon cannot be used. */
export function nativePacker(): PackerClass | undefined {
  return cpuAddon<{ Packer: PackerClass }>()?.Packer;
}
