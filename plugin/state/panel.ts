import { InputError, messageOf } from "../../shared/errors.ts";
import type { Picture } from "../../shared/picture.ts";
import type { FitJob } from "../../shared/protocol/jobs.ts";
import type { SceneFile } from "../../shared/scene-file.ts";
import { DaemonClient } from "../connection/client.ts";
import { Keeper } from "../connection/keeper.ts";
import { JobError } from "../connection/types.ts";
import { readHandover } from "../photoshop/launch.ts";
import { Cancelled } from "../photoshop/modal.ts";
import { pictureUrl, tokenStore } from "../photoshop/runtime.ts";
import { Crops } from "./crops.ts";
import type { Origin } from "./delivery.ts";
import { NO_DRAFT } from "./draft.ts";
import { NOTHING_LIVE, type Try } from "./live.ts";
import { ResultFinder } from "./result-finder.ts";
import { loadSettings, panelSettings, type Settings, saveSettings, type TableName, withOption } from "./settings.ts";
import { NO_SOURCES, type Notice, type Sources, type State } from "./state.ts";
import { Store } from "./store.ts";
import { errorText } from "./wording.ts";

const LOG_LINES = 40;

/** The panel's state, and what its actions share. The actions, in plugin/actions/, are functions that take a Panel. */
export class Panel extends Store<State> {
  client = this.dial();
  readonly results = new ResultFinder();
  /** Recent events, for diagnostics. */
  readonly log: string[] = [];
  /** What Stop does, while there is an activity. */
  stop = () => {};
  /** The sources before they last followed the selection. */
  sourcesBefore: Sources = NO_SOURCES;
  /** How each scene was made, while the panel runs, for filming its fit. */
  readonly origins = new WeakMap<SceneFile, Origin>();
  /** The scene that each one took the place of, while the panel runs, for a morph. */
  readonly forerunners = new WeakMap<SceneFile, SceneFile>();
  readonly keeper = new Keeper();
  private readonly crops = new Crops();
  /** Whether a menu command or an Action is at work, neither of which shows that the panel can be seen. */
  isUnattended = false;
  /** Asks the system to start the daemon. */
  startDaemon = () => {};
  /** Ends the running try with the best that it has. */
  stopTry = () => {};
  /** Goes on with a preview that is paused. */
  resume = () => {};
  /** Makes a Photoshop pattern of the current result. */
  definePattern = () => {};
  /** The try that shows this request, once any that is nearly done has ended. */
  tryOf = async (_request: FitJob): Promise<Try | undefined> => undefined;

  constructor() {
    const settings = loadSettings();
    super({
      connection: { phase: "connecting" },
      settings,
      refusals: [],
      resets: 0,
      sources: NO_SOURCES,
      draft: NO_DRAFT,
      builtIns: [],
      sets: [],
      ownLooks: [],
      ...NOTHING_LIVE,
      thumbnails: {},
      notices: [],
    });
  }

  override set(given: Partial<State>): void {
    const change = this.crops.follow(this.get(), given);
    const next = { ...this.get(), ...change };
    const notices = next.notices.filter(({ holds }) => holds?.(next) ?? true);
    super.set(notices.length < next.notices.length ? { ...change, notices } : change);
  }

  /** For a notice that is out of date once any control has changed. */
  whileUnchanged(): Notice["holds"] {
    const { settings, refusals } = this.get();
    return (now) => now.settings === settings && now.refusals.length >= refusals.length;
  }

  dial(): DaemonClient {
    const tokens = { ...tokenStore, handedOver: () => readHandover("token") };
    return new DaemonClient({ tokens, port: panelSettings(this.get().settings).port });
  }

  setOption(table: TableName, name: string, value: unknown): void {
    this.set({ settings: withOption(this.get().settings, table, name, value) });
    saveSettings(this.get().settings);
  }

  /** All the choices that affect the picture. */
  setFitOptions(fit: Settings["fit"]): void {
    const { settings, resets } = this.get();
    this.set({ settings: { ...settings, fit }, resets: resets + 1 });
    saveSettings(this.get().settings);
  }

  setSources(change: Partial<Sources>): void {
    this.set({ sources: { ...this.get().sources, ...change } });
  }

  setPreview(picture: Picture | undefined): void {
    const { preview } = this.get();
    this.set({ preview: picture && pictureUrl(picture) });
    if (preview) URL.revokeObjectURL(preview);
  }

  notify(notice: Notice): void {
    this.note(`${notice.tone}: ${notice.text}`);
    this.set({ notices: [...this.get().notices.filter(({ text }) => text !== notice.text), notice] });
  }

  dismiss(notice: Notice): void {
    this.set({ notices: this.get().notices.filter((shown) => shown !== notice) });
  }

  /** Shows an error, unless it is only the user's cancelling. */
  report(error: unknown): void {
    if (isCancel(error)) return;
    const isWorded = error instanceof InputError || error instanceof JobError;
    const text = errorText(error);
    const advice = "If it happens again, report it with Copy diagnostics, under Advanced.";
    this.notify({
      tone: "error",
      text: isWorded ? text : `That did not work: ${text} ${advice}`,
      holds: this.whileUnchanged(),
    });
    if (text !== messageOf(error)) this.note(messageOf(error));
    if (!isWorded && error instanceof Error) this.note(String(error.stack));
  }

  note(line: string): void {
    this.log.push(`${new Date().toISOString().slice(11, 19)} ${line}`);
    if (this.log.length > LOG_LINES) this.log.shift();
  }
}

/** Whether the daemon has refused what it was given. */
export function isBadInput(error: unknown): boolean {
  return error instanceof JobError && error.reason === "input";
}

export function isCancel(error: unknown): boolean {
  return error instanceof Cancelled || (error instanceof JobError && error.reason === "cancelled");
}
