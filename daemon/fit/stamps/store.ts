import type { Rgb } from "../../../shared/color.ts";
import type { PlanSettings } from "../../../shared/plan/method.ts";
import type { Ink } from "../../pixels/ink.ts";
import type { Backend } from "../../render/backend/backend.ts";
import {
  ANCHORED,
  LOOSE,
  MEANS,
  PRIMITIVE,
  PROTOTYPE,
  PROTOTYPE_COLOR,
  RECORD,
  SIZE,
  STATE,
  STYLE,
} from "../../render/backend/record.ts";
import type { Goal } from "../goal/goal.ts";
import type { Finish } from "./finish.ts";
import { type Focus, WHOLE } from "./focus.ts";
import type { Limits } from "./limits.ts";
import { LiveStamp } from "./live-stamp.ts";
import { colorTrialsOf, readMoments, readRecord, recordOf } from "./records.ts";
import type { TextureSet } from "./textures.ts";

/** What the stamps are fitted under. */
interface Setting {
  goal: Goal;
  settings: PlanSettings;
  groups: { primitives: number[] }[];
  count: number;
  inks: Ink[];
  finish: Finish;
  limits: Limits;
  background: Rgb | null;
}

/** A stamp that was born in the backend has no object until somebody reads it. */
type Slots = (LiveStamp | undefined)[];

/** A fit's stamps. While it steps they live in the backend, and cross the seam only when TypeScript asks for them. */
export class StampStore {
  /** By primitive. Whoever sets the backend's textures sets these. */
  textureSets: TextureSet[] = [];
  /** Call `changeRules` after a change. */
  mostProbes = 0;
  /** That of the last steps. */
  private focus = WHOLE;
  /** Which side has the stamps as they are now. */
  private side: "here" | "backend" | "both" = "here";
  private rulesSent = false;
  private best?: { slots: Slots; background: Rgb | null };
  private bestIsNow = false;
  /** Their finish follows their place until they are next sent, so that reading them changes nothing. */
  private readonly newborn = new Set<LiveStamp>();
  private buffer = new Float32Array();

  constructor(
    private readonly backend: Backend,
    private slots: Slots,
    private readonly setting: Setting,
  ) {}

  get length(): number {
    return this.slots.length;
  }

  /** Whether the next step must load the stamps, which drops any probes. */
  get isHere(): boolean {
    return this.side === "here";
  }

  get hasBest(): boolean {
    return this.best !== undefined;
  }

  /** Only to be read. */
  view(): readonly LiveStamp[] {
    if (this.side === "backend") this.take(this.fetch());
    return this.slots as LiveStamp[];
  }

  /** To be changed in any way, until the next step. */
  edit(): LiveStamp[] {
    this.view();
    this.replace(this.slots as LiveStamp[]);
    return this.slots as LiveStamp[];
  }

  replace(stamps: LiveStamp[]): void {
    if (this.best?.slots === stamps) this.best.slots = stamps.slice();
    this.slots = stamps;
    this.side = "here";
    this.bestIsNow = false;
  }

  changeRules(): void {
    this.edit();
    this.rulesSent = false;
  }

  /** Makes sure that the backend has the stamps. */
  send(focus = this.focus): void {
    if (focus.active !== this.focus.active) this.changeRules();
    else if (focus !== this.focus) this.edit();
    this.focus = focus;
    if (this.side !== "here") return;
    this.load(this.slots as LiveStamp[], focus);
    this.side = "both";
  }

  /** Gives the backend any stamps, to be drawn or surveyed. A survey of them scores motifs too. */
  lend(stamps: readonly LiveStamp[], focus: Focus): void {
    this.edit();
    this.load(stamps, focus, true);
  }

  /** After steps. `kept` if one of them kept the stamps as the best, and `moved` if any has moved them since. */
  stepped(kept: boolean, moved: boolean): void {
    if (kept) this.best = { slots: this.slots, background: this.setting.background };
    if (moved) this.side = "backend";
    this.bestIsNow = kept && !moved;
  }

  /** As the backend's `arrange`. */
  arrange(order: Int32Array): void {
    this.backend.arrange(order);
    const slots: Slots = Array(order.length);
    for (let i = 0; i < order.length; i++) if (order[i] < this.slots.length) slots[i] = this.slots[order[i]];
    this.slots = slots;
    this.side = "backend";
  }

  /** Brings only the motifs up to date, and only their places and sizes. */
  updateMotifs(): void {
    if (this.side !== "backend") return;
    const { slots } = this;
    const records = this.fetch();
    for (let i = 0; i < slots.length; i++) {
      const stamp = slots[i];
      if (stamp?.role) readRecord(stamp, records, i * RECORD, SIZE + 1);
    }
  }

  /** Gives each stamp that was born in the backend the finish of its own place. It drops the probes. */
  finishNewborn(): void {
    if (this.side === "here") return;
    const { slots, newborn } = this;
    const { finish, limits, goal } = this.setting;
    const records = this.fetch();
    for (let i = 0; i < slots.length; i++) {
      const known = slots[i];
      if (known && !newborn.has(known)) continue;
      const stamp = known ?? new LiveStamp();
      slots[i] = stamp;
      readRecord(stamp, records, i * RECORD, PRIMITIVE + 1);
      finish.apply(stamp, goal);
      const record = recordOf(stamp, this.textureSets[stamp.primitive], limits);
      for (let k = STYLE; k < MEANS; k++) records[i * RECORD + k] = record[k];
    }
    newborn.clear();
    this.backend.loadStamps(records);
  }

  forgetBest(): void {
    this.best = undefined;
  }

  /** Puts the best stamps back, if any were kept, and returns the background that they had. */
  restoreBest(): Rgb | null | undefined {
    const { best } = this;
    if (!best || this.bestIsNow) return undefined;
    this.slots = best.slots;
    this.take(this.backend.readStamps(true));
    this.edit();
    return best.background;
  }

  private scratch(length: number): Float32Array {
    if (this.buffer.length < length) this.buffer = new Float32Array(Math.max(length, this.setting.count * RECORD));
    return this.buffer.subarray(0, length);
  }

  private fetch(): Float32Array {
    return this.backend.readStamps(false, this.scratch(this.slots.length * RECORD));
  }

  private take(records: Float32Array): void {
    const { slots } = this;
    const { finish, limits, goal } = this.setting;
    for (let i = 0; i < slots.length; i++) {
      const stamp = slots[i] ?? new LiveStamp();
      if (this.focus.freezes(stamp)) continue;
      readRecord(stamp, records, i * RECORD, PRIMITIVE + 1);
      readMoments(stamp, records, i * RECORD);
      if (!slots[i]) this.newborn.add(stamp);
      if (this.newborn.has(stamp)) finish.apply(stamp, goal);
      limits.applyToFloats(stamp);
      slots[i] = stamp;
    }
    this.side = "both";
  }

  private load(stamps: readonly LiveStamp[], focus: Focus, loose = false): void {
    if (!this.rulesSent) this.sendRules();
    this.newborn.clear();
    const records = this.scratch(stamps.length * RECORD);
    for (let i = 0; i < stamps.length; i++) {
      const stamp = stamps[i];
      const record = recordOf(stamp, this.textureSets[stamp.primitive], this.setting.limits, focus.freezes(stamp));
      if (loose && record[STATE] === ANCHORED) record[STATE] = LOOSE;
      records.set(record, i * RECORD);
    }
    this.backend.loadStamps(records);
  }

  private sendRules(): void {
    const { limits, settings, groups, count, inks, finish, goal } = this.setting;
    const prototypes = new Float32Array(inks.length * PROTOTYPE);
    const stamp = Object.assign(new LiveStamp(), this.focus.closeUp?.centre);
    for (const [primitive, set] of this.textureSets.entries()) {
      stamp.primitive = primitive;
      finish.apply(stamp, goal);
      prototypes.set(recordOf(stamp, set, limits).slice(STYLE, STYLE + PROTOTYPE_COLOR), primitive * PROTOTYPE);
      prototypes.set(
        stamp.colorMode === "shade" ? [0.5, 0.5, 0.5] : inks[primitive].color,
        primitive * PROTOTYPE + PROTOTYPE_COLOR,
      );
    }
    const pools = Int32Array.from(groups.flatMap(({ primitives }) => primitives));
    const { mostProbes } = this;
    const { active } = this.focus;
    const probing = { prototypes, pools, colorTrials: colorTrialsOf(settings.color), flips: settings.flip, active };
    this.backend.setRules({ ...limits.rules, ...probing, mostStamps: count, mostProbes });
    this.rulesSent = true;
  }
}
