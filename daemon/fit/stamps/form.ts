// What it takes to see a primitive: how fine its detail is, and how much room it needs.
import { clamp, DEGREE, smoothstep } from "../../../shared/math.ts";
import type { Picture } from "../../../shared/picture.ts";
import { type Ink, measureInk } from "../../pixels/ink.ts";
import { coherenceOf, scanLines } from "../../pixels/outline.ts";

/** Lengths are shares of a stamp's size. */
export interface Form {
  /** The area within its outline, holes included. */
  footprint: number;
  /** The share of that which is ink. */
  fill: number;
  /** 0 for a solid primitive, and up to 1 for one that is mostly holes. */
  sparseness: number;
  /** Scales how closely its motifs lie. Lines can cross and still be read, and fine ridges cannot. */
  crowding: number;
  /** 1 if its strokes are as fine as a fingerprint's, and 0 if they are coarse. */
  fineness: number;
  /** Its length over its breadth. */
  elongation: number;
  /** A row of discs that stands for its outline: [discs × (x, y)] from the stamp's centre, and their radius. */
  discs: number[];
  radius: number;
  /** The mean distance from one of its strokes or ridges to the next. */
  grain: number;
  /** The same, with the speckle of a dry print counted too. */
  finestGrain: number;
  /** Whether it has light and dark of its own, and is not just a silhouette. */
  shaded: boolean;
}

/** It is measured along this many lines each way, at up to this many points on each. */
const LINES = 24;
const POINTS = 256;
const MOST_DISCS = 7;
/** Speckle is told from lines in so many patches each way, of so many points each way. */
const PATCHES = 10;
const PATCH = 8;
const COHERENCE = { speckle: 0.22, lines: 0.42 };
/** The outline's share of a speckled print's edges. */
const LEAST_DRAWN = 0.12;
/** From this fill on a primitive is solid, and below the other it is all lines. */
const SOLID = 0.8;
const SPARSEST = 0.25;
const GRAIN = { fine: 0.025, coarse: 0.06 };
const CROWDING = { lines: 0.7, ridges: 0.2 };
/** The deviation of luma below which a primitive is flat. */
const FLAT = 0.025;

export function measureForm(picture: Picture, { axis, share }: Ink): Form {
  const side = Math.max(picture.width, picture.height);
  const cos = Math.cos(axis * DEGREE);
  const sin = Math.sin(axis * DEGREE);
  const stride = Math.ceil(side / POINTS);
  const { along, across, light, edges } = scanLines(picture, LINES, stride, cos, sin);

  // A filled ellipse reaches two deviations from its centre.
  const [long, short] = [along, across].map((one) => clamp(2 * one.deviation, 0.02, Math.max(0.02, 0.55 * one.range)));
  const count = clamp(Math.ceil(long / short - 0.35), 1, MOST_DISCS);
  const radius = count === 1 ? Math.sqrt(long * short) : short;
  const discs = Array.from({ length: count }, (_, k) => {
    const u = along.mean + (count === 1 ? 0 : (long - short) * ((2 * k) / (count - 1) - 1));
    return [cos * u - sin * across.mean, sin * u + cos * across.mean];
  }).flat();
  const footprint = Math.PI * long * short;
  const grain = Math.min(1, (2 * footprint) / (edges * drawnShare(picture, stride) + 1e-9));
  const finestGrain = Math.min(1, (2 * footprint) / (edges + 1e-9));
  const fill = Math.min(1, share / footprint);
  const sparseness = clamp((SOLID - fill) / (SOLID - SPARSEST), 0, 1);
  const fineness = smoothstep(GRAIN.coarse, GRAIN.fine, finestGrain);
  return {
    footprint,
    fill,
    sparseness,
    fineness,
    crowding: 1 + (1 - fineness) * CROWDING.lines * sparseness ** 4 - fineness * sparseness * CROWDING.ridges,
    elongation: long / short,
    discs,
    radius,
    grain,
    finestGrain,
    shaded: light.deviation > FLAT,
  };
}

/**
 * The share of a primitive's edges that is drawing, and not the speckle of a dry print. A line runs one way within a
 * small patch, and speckle runs every way.
 */
function drawnShare(picture: Picture, stride: number): number {
  if (Math.min(picture.width, picture.height) <= (PATCH + 1) * stride) return 1;
  const coherence = coherenceOf(picture, PATCHES, PATCH, stride);
  return LEAST_DRAWN + (1 - LEAST_DRAWN) * smoothstep(COHERENCE.speckle, COHERENCE.lines, coherence);
}

/** What has been measured of a fit's primitives. A form is measured when it is first asked for. */
export class Measures {
  readonly inks: Ink[];
  private readonly forms: Form[] = [];

  constructor(private readonly primitives: { picture: Picture }[]) {
    this.inks = primitives.map(({ picture }) => measureInk(picture));
  }

  formOf(primitive: number): Form {
    this.forms[primitive] ??= measureForm(this.primitives[primitive].picture, this.inks[primitive]);
    return this.forms[primitive];
  }
}
