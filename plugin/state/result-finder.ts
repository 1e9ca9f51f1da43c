import { type LayerInfo, type LayerTree, leavesOf, signatureOf } from "../../shared/document/layer-tree.ts";
import { InputError } from "../../shared/errors.ts";
import { type ResultRecord, unpackRecord } from "../../shared/result/record.ts";
import type { Placed } from "../photoshop/place.ts";
import { readContents } from "../photoshop/some-layers.ts";
import { readNotes } from "../photoshop/xmp.ts";
import { Tally } from "./tally.ts";

export interface Result {
  group: LayerInfo;
  /** Or the reason why it cannot be read. */
  record: ResultRecord | InputError;
}

/** A result that this panel has placed, as it was then. */
interface Made {
  /** Whether it may have been painted on while nobody looked. */
  isDoubted?: boolean;
  historyMark: number;
  signature: string;
  layerIds: Set<number>;
  /** Whether Photoshop has told of anything since. */
  heard: boolean;
  /** Its layers that are known to have been selected, perhaps to paint on. */
  visitedIds: Set<number>;
  /** Whether the artist's work was in it from the start. */
  holdsWork: boolean;
}

interface Known {
  /** By group. Null for a group that is no result. */
  records: Map<number, Result["record"] | null>;
  made: Map<number, Made>;
  tallies: Map<number, Tally>;
  /** By the mark of History after each step that placed or deleted results: the mark before it. */
  ownSteps: Map<number, number>;
  /** Groups that are results or were, newest last: an undo may bring one back. */
  resultIds: Set<number>;
  /** Whether every layer has been looked at. */
  isSearched: boolean;
}

/** How many results that have gone are still looked for. */
const MOST_GONE = 3;

/** Finds the groups that are results. A record never changes, so each group's XMP is read once. */
export class ResultFinder {
  private readonly documents = new Map<number, Known>();

  /** Topmost first. `isWhole` says that the tree has every layer. */
  async find(tree: LayerTree, isWhole: boolean): Promise<Result[]> {
    const known = this.of(tree.documentId);
    const { records, resultIds } = known;
    const groups = [...tree.byId.values()].filter(({ kind }) => kind === "group").sort((a, b) => b.order - a.order);
    const unread = groups.filter(({ id }) => !records.has(id));
    const notes = await readNotes(
      tree.documentId,
      unread.map(({ id }) => id),
    );
    for (const [index, { id, name }] of unread.entries()) records.set(id, readNote(notes[index], name));
    for (const { id } of groups) if (records.get(id)) resultIds.add(id);
    known.isSearched ||= isWhole;
    return groups.flatMap((group) => {
      const record = records.get(group.id);
      if (isWhole && record && "scene" in record) known.tallies.set(group.id, new Tally(record, group));
      return record ? [{ group, record }] : [];
    });
  }

  /** The groups that may be results. Undefined until the whole document has been searched once. */
  candidates(documentId: number): number[] | undefined {
    const { isSearched, resultIds } = this.of(documentId);
    return isSearched ? [...resultIds] : undefined;
  }

  /** These layers, with each stamp of a known result replaced by its group. */
  withGroupsForStamps(documentId: number, layerIds: number[]): number[] {
    const groupIds = new Map<number | undefined, number>();
    for (const [groupId, record] of this.of(documentId).records) {
      if (!record || !("layers" in record) || record.groupId !== groupId) continue;
      for (const placed of record.layers) groupIds.set(placed?.id, groupId);
    }
    return [...new Set(layerIds.map((id) => groupIds.get(id) ?? id))];
  }

  /** Drops what is known of the `asked` groups that have gone, or of all. After an undo, an id may be used again. */
  prune(tree: LayerTree, asked?: number[]): void {
    const { records, made, resultIds, tallies } = this.of(tree.documentId);
    const goneOf = (ids: Iterable<number>) => [...ids].filter((id) => !tree.byId.has(id));
    for (const id of goneOf(asked ?? records.keys())) {
      records.delete(id);
      made.delete(id);
      tallies.delete(id);
    }
    for (const id of [...resultIds].filter((id) => !records.get(id)).slice(0, -MOST_GONE)) resultIds.delete(id);
  }

  forgetClosed(isOpen: (documentId: number) => boolean): void {
    for (const id of this.documents.keys()) if (!isOpen(id)) this.documents.delete(id);
  }

  add(documentId: number, { record, group, historyMark }: Placed, markBefore: number, holdsWork = false): void {
    const { records, made, resultIds, tallies, ownSteps } = this.of(documentId);
    const layerIds = new Set(leavesOf(group).map(({ id }) => id));
    records.set(group.id, record);
    resultIds.add(group.id);
    const signature = groupSignature(group);
    made.set(group.id, {
      historyMark,
      signature,
      layerIds,
      heard: false,
      visitedIds: new Set(),
      holdsWork,
    });
    tallies.set(group.id, new Tally(record, group));
    ownSteps.set(historyMark, markBefore);
  }

  /** A step of the panel's own, from one mark of History to the next, has touched none of the results that are left. */
  skipStep(documentId: number, before: number, after: number): void {
    for (const made of this.of(documentId).made.values()) if (made.historyMark === before) made.historyMark = after;
    this.of(documentId).ownSteps.set(after, before);
  }

  /** Whether only the panel's own steps lead from one mark of History to the other. */
  isOwnWay(documentId: number, from: number, to: number): boolean {
    const before = this.of(documentId).ownSteps.get(to);
    return to === from || (before !== undefined && before !== to && this.isOwnWay(documentId, from, before));
  }

  /** Call with the layers that are selected, whenever Photoshop tells of anything. */
  hear(documentId: number, selectedIds: number[], isEvent: boolean): void {
    for (const made of this.of(documentId).made.values()) {
      made.heard ||= isEvent;
      for (const id of selectedIds) if (made.layerIds.has(id)) made.visitedIds.add(id);
    }
  }

  /** Call after a time in which the selected layers were not followed. */
  doubtAll(): void {
    for (const known of this.documents.values()) for (const made of known.made.values()) made.isDoubted = true;
  }

  /** Whether nobody has edited the group: its layers have the same properties, and none can have been painted on. */
  isUntouched(documentId: number, group: LayerInfo, historyMark: number): boolean {
    const made = this.of(documentId).made.get(group.id);
    if (made?.isDoubted && made.historyMark !== historyMark) return false;
    if (!made || made.signature !== groupSignature(group)) return false;
    return made.historyMark === historyMark || (made.heard && made.visitedIds.size === 0);
  }

  /** Whether it is also just what a fit gave, with nothing of the artist's brought along by a Refine. */
  isPristine(documentId: number, group: LayerInfo, historyMark: number): boolean {
    return this.isUntouched(documentId, group, historyMark) && !this.of(documentId).made.get(group.id)?.holdsWork;
  }

  /** The group's layers that are known to have been selected. */
  visitedIds(documentId: number, groupId: number): Set<number> {
    return this.of(documentId).made.get(groupId)?.visitedIds ?? new Set();
  }

  recordOf(documentId: number, groupId = Number.NaN): ResultRecord | undefined {
    const record = this.documents.get(documentId)?.records.get(groupId);
    return record && "scene" in record ? record : undefined;
  }

  has(documentId: number, groupId: number): boolean {
    return Boolean(this.documents.get(documentId)?.records.get(groupId));
  }

  /** How many stamps the result has now. `tree` need not hold them. */
  async stampsIn(tree: LayerTree, group: LayerInfo, record: ResultRecord): Promise<number> {
    const { tallies } = this.of(tree.documentId);
    const followed = await tallies.get(group.id)?.follow(tree.documentId, group);
    if (followed !== undefined) return followed;
    await readContents(tree, group);
    const tally = new Tally(record, group);
    tallies.set(group.id, tally);
    return tally.stamps;
  }

  private of(documentId: number): Known {
    const fresh: Known = {
      records: new Map(),
      made: new Map(),
      tallies: new Map(),
      ownSteps: new Map(),
      resultIds: new Set(),
      isSearched: false,
    };
    if (!this.documents.has(documentId)) this.documents.set(documentId, fresh);
    return this.documents.get(documentId) ?? fresh;
  }
}

/** Hiding the whole group is no edit of it. */
function groupSignature(group: LayerInfo): string {
  return signatureOf({ ...group, visible: true });
}

function readNote(note: string | undefined, groupName: string): Result["record"] | null {
  try {
    return note === undefined ? null : unpackRecord(note, groupName);
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
}
