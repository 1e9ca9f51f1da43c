// Finds a picture's subject: its people, or else what stands on its plain ground.
import { clamp, sumOf } from "../../../shared/math.ts";
import type { Bounds, Picture, Size } from "../../../shared/picture.ts";
import { componentsOf } from "../../io/read/ground/morphology.ts";
import { removeGround } from "../../io/read/ground/remove.ts";
import type { Face } from "../../networks/faces/finder.ts";
import { peopleIn } from "../../networks/people.ts";
import { hasTransparency } from "../../pixels/alpha.ts";
import { channelOf, type Plane, resizePlane } from "../../pixels/planes.ts";
import { figureOf } from "../shape.ts";
import { offBackdrop } from "./backdrop.ts";
import { snappedToEdges } from "./edges.ts";

/** A subject covers a share of the picture between these. */
const COVER = { least: 0.005, most: 0.98 };
/** The network's odds count up to this, so that no one view overrules all others. */
const SUREST = 6;
/** A closer view of one person, in sizes of their face: its sides, and how far it starts above the face's centre. */
const CLOSE_VIEW = { width: 6, height: 7, above: 1.8 };
/** It is taken only if it is at most this share of the picture, and for so many of the largest faces. */
const CLOSE_SHARE = 0.6;
const MOST_CLOSE_VIEWS = 12;
/** How many times more a close view counts than the whole. Its say fades over this share of it, towards its sides. */
const CLOSE_WEIGHT = 2;
const CLOSE_FADE = 0.2;
/** With no face to go by, the pixels whose log odds are nearer 0 than this may be at most this share of the subject. */
const DOUBT = { odds: 2, share: 0.2 };
/** A patch with no face stays if it is at least this share of the largest. */
const LEAST_PATCH = 0.25;

/** 0..1 at the picture's size, or undefined if it has no subject that can be told from the rest. */
export function findSubject(picture: Picture, faces: readonly Face[]): Plane | undefined {
  // A photo with rounded corners, or a clear line along one edge, is no cut-out.
  const opaque = hasTransparency(picture) ? channelOf(picture, 3, 1 / 255) : undefined;
  if (opaque && coverOf(opaque) <= COVER.most) return opaque;
  const maskOf = (odds: Plane) => withoutStrays(snappedToEdges(odds, picture), faces);
  const ifDecisive = (odds?: Plane) => (odds && isDecisive(odds) ? ifPlausible(maskOf(odds)) : undefined);
  return (
    (faces.length > 0 ? ifPlausible(maskOf(oddsOfPeople(picture, faces))) : undefined) ??
    ifPlausible(objectOf(picture)) ??
    ifPlausible(figureOf(picture)) ??
    // The network also knows people who look away, and some things that it takes for people.
    ifDecisive(oddsOfPeople(picture, [])) ??
    ifDecisive(offBackdrop(picture, SUREST))
  );
}

function isDecisive({ data }: Plane): boolean {
  const count = (test: (odds: number) => boolean) => data.filter(test).length;
  return count((odds) => Math.abs(odds) < DOUBT.odds) < DOUBT.share * count((odds) => odds > 0);
}

function ifPlausible(mask: Plane | undefined): Plane | undefined {
  const share = mask ? coverOf(mask) : 0;
  return share >= COVER.least && share <= COVER.most ? mask : undefined;
}

function coverOf({ data }: Plane): number {
  return sumOf(data) / data.length;
}

function objectOf(picture: Picture): Plane {
  const copy = { ...picture, data: picture.data.map((value, i) => (i % 4 < 3 ? value : 255)) };
  removeGround(copy, "auto");
  return channelOf(copy, 3, 1 / 255);
}

function oddsOfPeople(picture: Picture, faces: readonly Face[]): Plane {
  const { width, height } = picture;
  const odds = { width, height, data: oddsIn(picture, { left: 0, top: 0, width, height }) };
  const weights = new Float32Array(width * height).fill(1);
  const views = faces.slice(0, MOST_CLOSE_VIEWS).map((face) => viewOf(face, picture));
  for (const view of views.filter((one) => one.width * one.height <= CLOSE_SHARE * width * height)) {
    const close = oddsIn(picture, view);
    for (let y = 0; y < view.height; y++) {
      const down = fadeAt(y, view.top, view.height, height);
      for (let x = 0, i = (view.top + y) * width + view.left; x < view.width; x++, i++) {
        const weight = CLOSE_WEIGHT * down * fadeAt(x, view.left, view.width, width);
        weights[i] += weight;
        odds.data[i] += ((close[y * view.width + x] - odds.data[i]) * weight) / weights[i];
      }
    }
  }
  return odds;
}

/** [part's height × width]. */
function oddsIn(picture: Picture, part: Bounds): Float32Array {
  const odds = peopleIn(picture, part);
  return resizePlane({ ...odds, data: odds.data.map((one) => clamp(one, -SUREST, SUREST)) }, part).data;
}

function viewOf({ x, y, size }: Face, picture: Size): Bounds {
  const width = Math.min(picture.width, Math.ceil(CLOSE_VIEW.width * size));
  const height = Math.min(picture.height, Math.ceil(CLOSE_VIEW.height * size));
  const left = Math.round(clamp(x - width / 2, 0, picture.width - width));
  return { left, top: Math.round(clamp(y - CLOSE_VIEW.above * size, 0, picture.height - height)), width, height };
}

/** 1 within a view, falling to 0 at those of its two ends that are not the picture's own. */
function fadeAt(at: number, start: number, length: number, whole: number): number {
  const room = Math.min(start > 0 ? at : length, start + length < whole ? length - 1 - at : length);
  return Math.min(1, room / (CLOSE_FADE * length));
}

/** Drops the patches that belong to no face. */
function withoutStrays(mask: Plane, faces: readonly Face[]): Plane {
  const shown = Uint8Array.from(mask.data, (value) => (value > 0 ? 1 : 0));
  const patches = [...componentsOf(shown, mask)];
  const largest = Math.max(...patches.map(({ length }) => length));
  const centres = new Set(faces.map(({ x, y }) => Math.floor(y) * mask.width + Math.floor(x)));
  for (const patch of patches) {
    if (patch.length < LEAST_PATCH * largest && !patch.some((i) => centres.has(i)))
      for (const i of patch) mask.data[i] = 0;
  }
  return mask;
}
