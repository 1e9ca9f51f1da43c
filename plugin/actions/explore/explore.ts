// The live preview. It reads from Photoshop only what has changed, and tells the runner what the controls ask for.

import { messageOf } from "../../../shared/errors.ts";
import { keyOf, signatureOf } from "../../connection/keeper.ts";
import { keepRedoWhile, WouldLoseRedo } from "../../photoshop/edit.ts";
import { WhenIdle } from "../../photoshop/idle.ts";
import { Cancelled, PhotoshopBusy } from "../../photoshop/modal.ts";
import { askedFor, lookOf } from "../../state/looks.ts";
import { isCancel, type Panel } from "../../state/panel.ts";
import { fitOptions, panelSettings } from "../../state/settings.ts";
import { allPrimitives, type MaskSource, type State, targetKey } from "../../state/state.ts";
import { errorText } from "../../state/wording.ts";
import {
  type Choices,
  inputsOf,
  type Reading,
  readChoices,
  readingSide,
  requestOf,
  subjectMaskOf,
} from "../compose/request.ts";
import { onRepaint } from "../follow/repaint.ts";
import { scanSources } from "../follow/scan.ts";
import { CanvasShow } from "./canvas.ts";
import { setCloseUp } from "./close-up.ts";
import { show, showTries } from "./pictures.ts";
import { Runner } from "./runner.ts";

/** Photoshop refuses to be read during a transform or a dialog. */
const BUSY_MS = 1000;

/** Returns the function that ends it. */
export function explore(panel: Panel): () => void {
  const explorer = new Explorer(panel);
  return () => explorer.end();
}

export function isExploring({ settings, sources }: Pick<State, "settings" | "sources">): boolean {
  const { explore, mode } = panelSettings(settings);
  return explore && mode === "picture" && sources.target !== undefined;
}

class Explorer {
  private readonly runner: Runner;
  private readonly canvas: CanvasShow;
  private readonly whenIdle = new WhenIdle();
  private readonly endings: (() => void)[];
  /** Each part of it, with the choices that it was read for. */
  private known: { reading?: Reading; pictures?: string; primitives?: string } = {};
  private target: string | undefined;
  private isDue = false;
  /** Whether the artist has asked for a preview that was paused. */
  private mayLoseRedo = false;
  /** Whether the artist has cancelled a reading, and changed nothing since. */
  private isCancelled = false;
  private turn = Promise.resolve();
  private retry: ReturnType<typeof setTimeout> | undefined;

  constructor(private readonly panel: Panel) {
    this.canvas = new CanvasShow(panel);
    this.runner = new Runner(panel, (picture, crop) => this.canvas.show(picture, crop));
    panel.stopTry = () => this.runner.stop();
    panel.resume = () => this.resume();
    keepRedoWhile(() => !this.mayLoseRedo && !panel.get().activity);
    panel.tryOf = async (request) => {
      await this.runner.idle();
      await this.canvas.end();
      const { tries } = panel.get();
      const signature = tries.length > 0 && signatureOf(request);
      return tries.find((one) => one.signature === signature);
    };
    let before = panel.get();
    const unsubscribe = panel.subscribe(() => {
      const last = before;
      before = panel.get();
      this.hear(last, before);
    });
    this.endings = [unsubscribe, onRepaint(panel, (keys) => this.repainted(keys))];
    this.soon();
  }

  end(): void {
    for (const end of this.endings) end();
    clearTimeout(this.retry);
    this.whenIdle.end();
    this.runner.follow(undefined);
    void this.canvas.end();
  }

  private hear(before: State, now: State): void {
    const chose = before.settings !== now.settings || before.sources !== now.sources;
    const isBack = before.connection !== now.connection || before.settings.backend !== now.settings.backend;
    if (before.settings.fit !== now.settings.fit || before.onCanvas !== now.onCanvas) this.canvas.invite();
    if (now.pausedFor && before.settings.fit !== now.settings.fit) this.resume();
    if (chose) this.isCancelled = false;
    if (chose || isBack || before.isResting !== now.isResting || (before.activity && !now.activity)) this.soon();
    if (isBack) this.runner.retry();
    else if (before.spot !== now.spot || (now.activity && before.activity !== now.activity)) this.runner.wake();
  }

  private repainted(keys: string[]): void {
    const { sources } = this.panel.get();
    const isPrimitive = (key: string) => allPrimitives(sources).some((one) => one.key === key);
    if (keys.some(isPrimitive)) this.known.primitives = undefined;
    if (!keys.every(isPrimitive) || keys.includes(targetKey(sources))) this.known.pictures = undefined;
    this.canvas.withdraw();
    this.whenIdle.run(() => {
      this.isCancelled = false;
      this.soon();
    });
  }

  private resume(): void {
    this.mayLoseRedo ||= this.panel.get().pausedFor === "redo";
    this.isCancelled = false;
    this.soon();
  }

  private soon(): void {
    if (this.isDue) return;
    this.isDue = true;
    this.turn = this.turn.then(async () => {
      this.isDue = false;
      const pausedFor = await this.update().catch((error) => this.fail(error));
      this.mayLoseRedo &&= this.isDue;
      if (pausedFor !== this.panel.get().pausedFor) this.panel.set({ pausedFor });
    });
  }

  private async update(): Promise<State["pausedFor"]> {
    const { panel } = this;
    const choices = panel.get();
    if (choices.activity) return;
    const target = choices.sources.target && targetKey(choices.sources);
    if (target !== this.target) this.forget();
    this.target = target;
    const isWanted = isExploring(choices) && !choices.isResting;
    if (!isWanted) this.runner.follow(undefined);
    if (choices.isResting) await this.canvas.end();
    if (!isWanted || choices.connection.phase !== "connected") return;
    if (this.isCancelled) return "cancel";

    const reading = await this.read(choices);
    if (!reading) return;
    if (askedFor(lookOf(choices.settings), choices)) {
      panel.set({ liveProblem: undefined });
      this.runner.follow({ choices, reading });
    } else {
      const request = await requestOf(panel, choices, reading);
      this.runner.follow({ choices, reading, wish: { request, signature: signatureOf(request), choices, reading } });
    }
  }

  private async read(choices: Choices): Promise<Reading | undefined> {
    const before = this.known;
    const wanted = readingKeys(choices);
    const kept = {
      pictures: before.pictures === wanted.pictures ? before.reading?.pictures : undefined,
      primitives: before.primitives === wanted.primitives ? before.reading?.primitives : undefined,
    };
    if (kept.pictures && kept.primitives) return before.reading;
    // Noted first, so that a repaint during the read is not lost.
    const known: typeof before = wanted;
    this.known = known;
    const found = await scanSources(this.panel);
    // A task that has started meanwhile must not wait behind the preview's reads.
    if (!found || this.panel.get().activity) return undefined;
    known.reading = await readChoices(this.panel, choices, found, kept);
    return known.reading;
  }

  /** Gives the reason if the preview is only paused. */
  private fail(error: unknown): State["pausedFor"] {
    if (error instanceof WouldLoseRedo) return "redo";
    this.isCancelled = error instanceof Cancelled;
    if (this.isCancelled) return "cancel";
    const { panel } = this;
    panel.note(`preview: ${messageOf(error)}`);
    if (isCancel(error) || error instanceof PhotoshopBusy) {
      clearTimeout(this.retry);
      this.retry = setTimeout(() => this.soon(), BUSY_MS);
    } else if (!this.isDue) {
      this.runner.follow(undefined);
      panel.set({ liveProblem: errorText(error) });
    }
  }

  /** Drops the readings and the tries, which are of another picture. */
  private forget(): void {
    const { panel } = this;
    this.known = {};
    this.runner.clear();
    this.canvas.withdraw();
    setCloseUp(panel);
    show(panel, "sketch", undefined);
    showTries(panel, []);
    panel.set({ currentTry: undefined, liveProblem: undefined });
  }
}

/** Cache keys for the two parts of a reading. Each changes when its part must be read again. */
function readingKeys(choices: Choices): { pictures: string; primitives: string } {
  const { documentId = -1, mask, regions } = choices.sources;
  const maskKey = (one?: MaskSource) => (one?.kind === "selection" ? [keyOf(one.patch.picture), one.patch.rect] : one);
  const masks = [mask, subjectMaskOf(choices), ...regions.map((region) => region.mask)].map(maskKey);
  const side = readingSide(choices.settings);
  const { invert = false } = fitOptions(choices.settings);
  return {
    pictures: JSON.stringify([documentId, inputsOf(choices, documentId), masks, side, invert]),
    primitives: JSON.stringify(allPrimitives(choices.sources).map(({ key, name }) => [key, name])),
  };
}
