import { smoothstep } from "../../../shared/math.ts";
import type { Picture, Size } from "../../../shared/picture.ts";
import type { Plane } from "../../pixels/planes.ts";
import type { Target } from "../../render/backend/backend.ts";
import { pixelAt } from "../../render/backend/limits.ts";
import { writeFloats, writeWeights } from "./pixels.ts";
import { clearanceOf, labelRegions } from "./regions.ts";

/** What a fit aims at, all at the working size. */
export interface GoalParts {
  canvas: Size;
  picture?: Picture;
  /** 0..1. */
  mask?: Plane;
  detail?: Plane;
  skin?: Plane;
  /** Front to back. */
  regions?: Plane[];
  /** Set if stamps are added to a finished scene, perhaps `within` a mask that binds only them. */
  addition?: { within?: Plane };
}

/** How many times more an error counts where the detail map is white than where it is black. */
const DETAIL_GAIN = 16;
/** Over this range of the detail map, a place comes to count as an eye or a lip. */
export const FEATURES = { from: 0.6, to: 0.9 };

export class Goal implements Target {
  readonly width: number;
  readonly height: number;
  /** [height × width × RGBA]: the wanted colour, grey without a picture, and the wanted coverage. */
  data: Float32Array;
  /** The same before its tones were changed. A result's PSNR is measured against this. */
  readonly given: Float32Array;
  /** [height × width]: the wanted coverage times the detail's gain. Left out if that is 1 everywhere. */
  readonly weight?: Float32Array;
  /** 0..1: where fidelity counts most. */
  readonly detail?: Plane;
  /** 0..1: where stamps are to be calm, and where the picture is bare paper that they are to leave empty. */
  readonly skin?: Plane;
  paper?: Plane;
  readonly hasPicture: boolean;
  /** Whether some of the canvas is to stay empty. */
  readonly confined: boolean;
  /** The sum of the wanted coverage, in pixels. */
  readonly area: number;
  /** The same by region, and the part of each that new stamps may go to. */
  readonly areas: number[];
  readonly openAreas: number[];
  /** [height × width]: the region whose stamps may have their centres there, or a negative number. Left out if all is 0. */
  readonly labels?: Int8Array;
  /** As `clearanceOf` gives it. Left out if there is no border. */
  readonly clearance?: Float32Array;
  readonly addition: GoalParts["addition"];

  constructor({ canvas, picture, mask, detail, skin, regions = [], addition }: GoalParts) {
    const pixels = canvas.width * canvas.height;
    this.width = canvas.width;
    this.height = canvas.height;
    this.detail = detail;
    this.skin = skin;
    this.addition = addition;
    this.hasPicture = picture !== undefined;
    this.data = this.given = new Float32Array(4 * pixels);
    const area = writeFloats(picture ?? greyPicture(canvas), this.data);
    if (mask) confine(this.data, (i) => mask.data[i]);
    const union = (i: number) => regions.reduce((sum, region) => sum + region.data[i], 0);
    if (regions.length > 0) confine(this.data, (i) => Math.min(1, union(i)));
    this.area = mask || regions.length > 0 ? sumOfCoverage(this.data) : area;
    this.confined = this.area < pixels;
    if (this.confined || detail) {
      this.weight = new Float32Array(pixels);
      writeWeights(this, detail?.data, DETAIL_GAIN, this.area, this.weight);
    }

    const hasBorders = regions.length > 1 || addition?.within !== undefined;
    const map = this.confined || hasBorders ? labelRegions(this, regions, addition?.within) : undefined;
    this.labels = map?.labels;
    this.areas = map?.areas ?? [this.area];
    this.openAreas = map?.openAreas ?? this.areas;
    if (map && hasBorders) this.clearance = clearanceOf(map.labels, this.width, this.height);
  }

  pixelAt(x: number, y: number): number {
    return pixelAt(this, x, y);
  }

  regionAt(x: number, y: number): number {
    return this.labels?.[this.pixelAt(x, y)] ?? 0;
  }

  /** A scene may have regions without masks. They all share the goal's only label. */
  labelOf(region: number): number {
    return region < this.areas.length ? region : 0;
  }

  isIn(region: number, pixel: number): boolean {
    return (this.labels?.[pixel] ?? 0) === this.labelOf(region);
  }

  areaOf(region: number): number {
    return this.areas[this.labelOf(region)];
  }

  /** The point itself if it is in the region, or else about the nearest that is, within `reach` pixels. */
  nearestIn(region: number, point: { x: number; y: number }, reach: number): { x: number; y: number } {
    for (let ring = 0; ring <= reach; ring++) {
      for (let dy = -ring; dy <= ring; dy++) {
        for (let dx = -ring; dx <= ring; dx += Math.abs(dy) === ring ? 1 : 2 * ring) {
          if (this.isIn(region, this.pixelAt(point.x + dx, point.y + dy))) return { x: point.x + dx, y: point.y + dy };
        }
      }
    }
    return { x: point.x, y: point.y };
  }

  detailAt(pixel: number): number {
    return this.detail ? this.detail.data[pixel] : 0;
  }

  /** 0..1: the part of the detail map's range that calls for the finest stamps, as eyes and lips do. */
  featureAt(pixel: number): number {
    return smoothstep(FEATURES.from, FEATURES.to, this.detailAt(pixel));
  }

  skinAt(pixel: number): number {
    return this.skin ? this.skin.data[pixel] : 0;
  }

  paperAt(pixel: number): number {
    return this.paper ? this.paper.data[pixel] : 0;
  }

  coverageAt(pixel: number): number {
    return this.data[pixel * 4 + 3];
  }
}

function greyPicture({ width, height }: Size): Picture {
  return { width, height, data: new Uint8Array(new Uint32Array(width * height).fill(0xff808080).buffer) };
}

function confine(rgba: Float32Array, share: (pixel: number) => number): void {
  for (let i = 0; i < rgba.length / 4; i++) rgba[i * 4 + 3] *= share(i);
}

function sumOfCoverage(rgba: Float32Array): number {
  let sum = 0;
  for (let i = 3; i < rgba.length; i += 4) sum += rgba[i];
  return sum;
}
