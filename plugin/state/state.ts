// Everything that the views show.

import type { JobProgress } from "../../shared/protocol/jobs.ts";
import type { DaemonDescription } from "../../shared/protocol/messages.ts";
import type { LayerRef, TargetSource } from "../../shared/result/record.ts";
import type { Primitive } from "../../shared/scene.ts";
import type { ConnectionState } from "../connection/types.ts";
import type { PlacedPicture } from "../pixels/resample.ts";
import type { Finished } from "./delivery.ts";
import type { Draft } from "./draft.ts";
import type { LiveState } from "./live.ts";
import type { LookName } from "./looks.ts";
import type { LookInUse, OwnLook } from "./own-looks.ts";
import type { MadeWith } from "./refine-options.ts";
import type { Settings } from "./settings.ts";

/** The primitives that some Looks are made of. */
export type Sort = "words" | "photos";

/** `key` tells primitives apart, and names their thumbnails. */
export type PrimitiveChoice = { key: string; name: string; sort?: Sort } & (
  | { kind: "layer"; documentId: number; layer: LayerRef }
  /** One picture, or all of a folder, a brush pack, a text or a built-in set. A Look's are `prepared`. */
  | { kind: "pictures"; pictures: (Primitive & { prepared?: boolean })[] }
);

export type MaskSource =
  /** Its mask or, if it has none, its shape. A stencil is there only for that, and is no part of the picture. */
  | { kind: "layer"; layer: LayerRef; isStencil?: boolean }
  /** As it was when it was chosen. */
  | { kind: "selection"; patch: PlacedPicture };

export interface RegionChoice {
  key: string;
  name: string;
  mask: MaskSource;
  /** Without any, it uses the fit's. */
  primitives: PrimitiveChoice[];
  count?: number;
}

/** The subject's outline, as it was when it was chosen. */
export interface SubjectChoice {
  name: string;
  patch: PlacedPicture;
  /** It holds only for this target. */
  targetKey: string;
}

/** What the next Compose will use. */
export interface Sources {
  /** Whether the target and the primitives follow the selected layers. */
  following: boolean;
  /** The document that holds the target, the mask, the detail layer and the regions, and will take the result. */
  documentId?: number;
  target?: TargetSource;
  primitives: PrimitiveChoice[];
  /** The Look that is to use all of them, and not only those of the sort that it asks for. */
  allFor?: LookName;
  mask?: MaskSource;
  detail?: LayerRef;
  subject?: SubjectChoice;
  /** For the background of a subject that is set apart. Without any, it uses the fit's. */
  background?: PrimitiveChoice[];
  /** Front to back. */
  regions: RegionChoice[];
}

export interface Activity {
  label: string;
  progress?: JobProgress;
  /** The newest thing that the daemon has said. */
  note?: string;
  /** Whether the canvas shows the fit, so that Photoshop is busy and Esc stops it. */
  onCanvas?: boolean;
  stopping?: boolean;
}

export interface Notice {
  tone: "info" | "warning" | "error";
  text: string;
  actions?: { label: string; run(): void }[];
  /** A report's lines, which show when the user asks. */
  report?: string[];
  /** The notice goes once this is false. */
  holds?(state: State): boolean;
}

/** Text in a field that cannot be read. */
export interface Refusal {
  /** The ids of the field and of its row. */
  field: string;
  row?: string;
  label: string;
  text: string;
  expected: string;
  /** Whether the user has finished typing it. */
  isDone: boolean;
}

export interface ResultSummary {
  documentId: number;
  groupId: number;
  name: string;
  /** Undefined if its record cannot be read. */
  stamps?: number;
  madeWith?: MadeWith;
}

export interface Backend {
  name: string;
  detail: string;
  /** Each better backend that cannot be used, with the reason. */
  passedOver: DaemonDescription["backends"];
}

export interface State extends LiveState {
  connection: ConnectionState;
  /** While no daemon answers: how starting it went, and the way to try again. */
  launch?: { phase: "starting" | "missing" | "stopped" | "failed" | "refused"; start(): void };
  pairingError?: string;
  backend?: Backend;
  builtIns: PrimitiveChoice[];
  /** The built-in sets that have been fetched so far. */
  sets: PrimitiveChoice[];
  /** By name. */
  ownLooks: OwnLook[];
  lookInUse?: LookInUse;
  fonts?: string[];
  /** Whether the daemon can follow a prompt. Undefined until it has been asked. */
  hasRuntime?: boolean;
  settings: Settings;
  refusals: Refusal[];
  /** Rises whenever many options are set at once, which ends all typing. */
  resets: number;
  /** The active document. */
  document?: { id: number; name: string };
  sources: Sources;
  /** URLs, by key. */
  thumbnails: Record<string, string>;
  activity?: Activity;
  /** The URL of the newest picture of the running fit, or of the held one. */
  preview?: string;
  /** The active document's result that is selected, or else its topmost one. */
  result?: ResultSummary;
  draft: Draft;
  /** A finished fit that is not in a document yet. */
  held?: Finished;
  notices: Notice[];
}

export const NO_SOURCES: Sources = { following: true, primitives: [], regions: [] };

export function builtIn(name: string, pictures: Primitive[]): PrimitiveChoice {
  return { kind: "pictures", key: `built-in ${name}`, name, pictures };
}

/** The main primitives, the regions' and the background's. */
export function primitiveLists({ primitives, regions, background = [] }: Sources): PrimitiveChoice[][] {
  return [primitives, ...regions.map((region) => region.primitives), background];
}

export function allPrimitives(sources: Sources): PrimitiveChoice[] {
  return primitiveLists(sources).flat();
}

export function subjectOf(sources: Sources): SubjectChoice | undefined {
  return sources.subject?.targetKey === targetKey(sources) ? sources.subject : undefined;
}

/** Those of the user's choices that are layers of this document. */
export function primitiveLayers(sources: Sources, documentId: number): LayerRef[] {
  const all = allPrimitives(sources);
  return all.flatMap((one) => (one.kind === "layer" && one.documentId === documentId ? [one.layer] : []));
}

/** The mask and the regions' masks, where they are layers. */
export function maskLayers({ mask, regions }: Pick<Sources, "mask" | "regions">) {
  return [mask, ...regions.map((region) => region.mask)].flatMap((one) => (one?.kind === "layer" ? [one] : []));
}

/** The layers that only serve the fit, and are no part of the merged image. */
export function aidLayers(sources: Sources, documentId: number): LayerRef[] {
  const stencils = maskLayers(sources).flatMap(({ layer, isStencil }) => (isStencil ? [layer] : []));
  return [...primitiveLayers(sources, documentId), ...(sources.detail ? [sources.detail] : []), ...stencils];
}

export function uniquePrimitives(primitives: PrimitiveChoice[]): PrimitiveChoice[] {
  return [...new Map(primitives.map((one) => [one.key, one])).values()];
}

export function targetName(target: TargetSource): string {
  return target.kind === "layer" ? target.layer.name : "Merged image";
}

/** The key of a layer's thumbnail, or of the merged image's. */
export function layerKey(documentId: number | undefined, layer: LayerRef | undefined): string {
  return `${documentId}/${layer?.id ?? "merged"}`;
}

export function targetKey({ documentId, target }: Sources): string {
  return layerKey(documentId, target?.kind === "layer" ? target.layer : undefined);
}
