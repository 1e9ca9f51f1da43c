import type { Framing } from "../../../shared/crop.ts";
import { inputError } from "../../../shared/errors.ts";
import type { Emptiness } from "../../../shared/messages/fit.ts";
import { type Message, message, type NoteListener, tell } from "../../../shared/messages/message.ts";
import { someNames } from "../../../shared/messages/phrases.ts";
import type { BackendOptions } from "../../../shared/options/backend.ts";
import { joinedStamps } from "../../../shared/pattern.ts";
import type { Picture } from "../../../shared/picture.ts";
import { notesOf, type Plan, planFit } from "../../../shared/plan/plan.ts";
import type { Primitive, Scene, Stamp } from "../../../shared/scene.ts";
import type { GoalParts } from "../../fit/goal/goal.ts";
import type { Placement } from "../../fit/problem.ts";
import { subjectOf } from "../../io/read/open.ts";
import { resolveScene } from "../../io/scene-file.ts";
import type { Plane } from "../../pixels/planes.ts";
import type { FitRequest } from "../fit-request.ts";
import { asTiles } from "./album.ts";
import { checkAddition, checkSameRegions, continuedCount, continuedSizes, takeOver } from "./continue.ts";
import { type FaceSearch, openFaceSearch } from "./faces.ts";
import { hasWords, readPools } from "./groups.ts";
import { checkLists } from "./lists.ts";
import { readRequestOptions } from "./options.ts";
import { readSubject } from "./subject.ts";
import { readMapFor, readTarget } from "./target.ts";
import { type LevelSearch, openLevelSearch } from "./tones.ts";

/** A request with everything checked and decoded. */
export interface FitInputs extends GoalParts, Framing {
  plan: Plan;
  backend: BackendOptions;
  /** The subject's mask, if one was given. */
  subject?: Plane;
  primitives: Primitive[];
  /** By region, or one entry if there are none: the primitives that it may use. */
  pools: number[][];
  /** Their masks are in `regions`, unless they come from a scene that kept none. */
  namedRegions: { name: string; count?: number }[];
  placements?: Placement[];
  findFaces?: FaceSearch;
  findLevels?: LevelSearch;
  /** What is to blame, should the stamps turn out to have no room. */
  emptiness?: Emptiness;
  note: (note: Message) => void;
  /** From the scene that is continued. */
  stamps?: Stamp[];
  /** Those of the stamps that must be placed anew. */
  stranded?: Stamp[];
  background?: Scene["background"];
}

/** `clip` is given where the target is a blank frame of a clip. A page is placed by its first frame. */
export async function readFitInputs(request: FitRequest, clip?: { firstFrame?: Picture }): Promise<FitInputs> {
  const { fit: given, backend } = readRequestOptions(request);
  const { regions, placements, size } = checkLists(request);
  if (request.target === undefined && !request.customLoss) throw inputError("fit.no-target");
  const stored = request.from === undefined ? undefined : await resolveScene(request.from, request.onNote);
  const joined = stored && { ...stored, stamps: joinedStamps(stored) };
  checkAddition(given, joined);
  const sources = [request, { primitives: request.backgroundPrimitives }, ...regions].flatMap(
    ({ primitives = [] }) => primitives,
  );
  const plan = planFit({
    options: given,
    scene: joined && { options: joined.options, stamps: joined.stamps.length, canvas: joined.canvas },
    inherit: request.inherit,
    count: joined ? continuedCount(joined, regions) : placements?.length,
    hasPrimitives: sources.length > 0,
    hasWords: hasWords(sources),
    hasTarget: request.target !== undefined,
    hasPlacements: placements !== undefined,
    hasDetail: (request.detail ?? joined?.detail) !== undefined,
    hasLoss: request.customLoss !== undefined,
  });
  const { options, settings } = plan;

  const note = onceEach(request.onNote);

  // The face search gets ready while the target is being decoded.
  const [target, findFaces] = await Promise.all([
    readTarget(request, plan, size, joined, clip?.firstFrame),
    plan.findsFaces ? openFaceSearch() : undefined,
  ]);
  const { canvas, exportSize, ppi, page, crop } = target;
  const adds = settings.add !== undefined;
  const mask = await readMapFor(target, "mask", adds ? undefined : request.mask, target.from?.mask);
  const { from, ...subject } = await readSubject(request, { plan, target, mask, note }, clip !== undefined);
  if (from) {
    checkSameRegions(from, regions);
    if (options.stampSize && !given.stampSize) {
      options.stampSize = settings.stampSize = continuedSizes(from, canvas, options.stampSize);
    }
  }

  const namedRegions = subject.regions ?? (regions.length > 0 ? regions : (from?.regions ?? []));
  const masks: (Plane | undefined)[] = [];
  for (const [i, { name }] of namedRegions.entries()) {
    const role = `mask of the region "${name}"`;
    masks.push(subject.regions?.[i].mask ?? (await readMapFor(target, role, regions[i]?.mask, from?.regions[i]?.mask)));
  }
  const within = adds ? await readMapFor(target, "mask", request.mask) : undefined;
  const emptiness = emptinessOf(request, from);
  if (emptiness && within && !within.data.some((value) => value >= 0.5)) throw inputError("add.empty-mask", emptiness);
  const parts = {
    canvas,
    picture: subject.picture,
    mask,
    detail: await readMapFor(target, "detail map", request.detail, from?.detail),
    regions: masks.every((mask) => mask !== undefined) ? masks : [],
    addition: adds ? { within } : undefined,
  };
  const offered = { ...request, regions: subject.regions ?? request.regions };
  const pools = await asTiles(await readPools(offered, namedRegions.length, plan, from), plan, from);
  for (const ignored of notesOf(plan)) note(ignored);
  noteUnknownNames(settings, pools.primitives, note);
  return {
    ...parts,
    ...pools,
    ...(from && plan.continuation && takeOver(from, parts, plan, plan.continuation)),
    plan,
    backend,
    exportSize,
    ppi,
    page,
    crop,
    subject: subject.given,
    findFaces,
    findLevels: await openLevelSearch(plan),
    namedRegions,
    note,
    placements,
    emptiness,
  };
}

function noteUnknownNames(settings: Plan["settings"], primitives: Primitive[], note: FitInputs["note"]): void {
  const known = new Set(primitives.map(({ name }) => name));
  for (const option of ["sizeWeights", "shareWeights"] as const) {
    const unknown = Object.keys(settings[option] ?? {}).filter((name) => !known.has(name));
    if (unknown.length > 0)
      note(message("pack.unknown-names", { option, names: someNames(unknown), example: primitives[0].name }));
  }
}

/** Every frame of a video would say the same, or the same with another amount. */
function onceEach(onNote?: NoteListener): FitInputs["note"] {
  const said = new Set<string>();
  return (note) => {
    const key = JSON.stringify([note.code, { ...note.values, amount: undefined }]);
    if (!said.has(key)) tell(onNote, note);
    said.add(key);
  };
}

function emptinessOf({ target, mask, regions }: FitRequest, from?: Scene): Emptiness | undefined {
  if (mask !== undefined) return { role: "mask", subject: subjectOf(mask, "mask") };
  const unmasked = !regions?.length && !from?.mask && !from?.regions.length;
  return unmasked && target !== undefined ? { role: "target", subject: subjectOf(target, "target") } : undefined;
}
