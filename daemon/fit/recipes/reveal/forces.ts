// Sets the penalties that keep motifs plain to see. The backend adds their slopes to each step's gradient.
import { colorDistance, type Rgb } from "../../../../shared/color.ts";
import { Random } from "../../../../shared/random.ts";
import * as P from "../../../render/backend/penalties.ts";
import { MOTIF } from "../../../render/backend/record.ts";
import type { Focus } from "../../stamps/focus.ts";
import { COLOR, type LiveStamp, PARAMETERS, SIZE, X, Y } from "../../stamps/live-stamp.ts";
import type { Workspace } from "../../workspace.ts";
import { type Aim, aimOf } from "./aim.ts";
import { keepsHue } from "./allowance.ts";
import type { KeepOut } from "./keep-out.ts";
import { crowdingOf, type Tuning } from "./tuning.ts";

interface Motif {
  stamp: LiveStamp;
  /** The size that it is held to. */
  size: number;
  aim: Aim;
  /** Where it was when that was chosen, if it has been since the goal last changed. */
  aimedAt?: { x: number; y: number; size: number };
  /** −1..1: sets its lightness apart from its neighbours'. */
  jitter: number;
}

/** Steps between two searches for each motif's neighbours, and for the colour under it. */
const STEPS_PER_SEARCH = 8;
/** Motifs count as neighbours within this share of their sizes, which leaves them room to move until the next search. */
const REACH = 0.6;
/** The colour under a motif is read again once it has moved or grown by this share of its size. */
const STRAYED = 0.15;
/** So it is under all of them, once a fitted background has changed by this much. */
const NEW_BACKGROUND = 0.02;
/** Weights against the picture: of a motif's limits on lightness, and of the colour that it leans to. */
const CONTRAST = 6;
const LEANING = 0.12;
/** The same of a hue that the user has asked it to keep. */
const KEPT_HUE = 8;
/** The penalty for a motif that reaches onto paper, eyes or lips. */
const KEEP_OUT = 0.3;
/** A change of colour under a motif that it follows at once. */
const PLAIN_CHANGE = 0.15;

export class Forces {
  private keepOut?: KeepOut;
  /** The one that the motifs' colours were chosen against. */
  private backdrop: Rgb = [0, 0, 0];
  private motifs: Motif[] = [];
  /** [motifs × MOTIF_ROW]. Undefined until the backend has heard of the present motifs. */
  private rows?: Float32Array;
  private discs = new Float32Array();
  /** A stream of its own, so that a fit that continues gives the motifs the same jitter again. */
  private readonly random: Random;
  /** In a video, colours are chosen once for each frame. */
  private keepsColors = false;

  /** `fitted` stamps come from an earlier fit. Held to the size that they have now, they would shrink with each one. */
  constructor(
    private readonly space: Workspace,
    private readonly tuning: Tuning,
    fitted: ReadonlySet<LiveStamp>,
  ) {
    this.random = new Random(space.settings.seed + 1);
    this.enlist(space.plan.continuation?.refinish ? undefined : fitted);
    for (const motif of this.motifs) if (fitted.has(motif.stamp)) motif.size *= 1 + tuning.give;
  }

  /** After stamps have been added or taken away. Those that are `colored` already keep their colours. */
  enlist(colored?: ReadonlySet<LiveStamp>): void {
    const known = new Map(this.motifs.map((motif) => [motif.stamp, motif]));
    this.motifs = this.space
      .edit()
      .filter((stamp) => stamp.role === "motif")
      .map((stamp) => known.get(stamp) ?? this.motifOf(stamp));
    for (let k = 0; k < this.motifs.length; k++) this.motifs[k].stamp.values[MOTIF] = k + 1;
    this.rows = undefined;
    if (!keepsHue(this.space.settings) || !this.space.goal.hasPicture) return;
    for (const motif of this.motifs) {
      const { stamp } = motif;
      if (!known.has(stamp) && !stamp.locked && !colored?.has(stamp)) this.recolor(motif);
    }
  }

  /** After the goal or the background has changed. */
  aimAnew(keepOut?: KeepOut): void {
    this.keepOut = keepOut;
    this.backdrop = this.space.backdrop;
    for (const motif of this.motifs) motif.aimedAt = undefined;
  }

  /** Gives it the colour that it leans to. Steps are too small to get there from one that hides its hue. */
  private recolor(motif: Motif): void {
    const change = new Float64Array(PARAMETERS);
    for (const [c, value] of this.aimOf(motif).color.entries()) change[COLOR + c] = value - motif.stamp.color[c];
    this.space.limits.move(motif.stamp, change);
  }

  /** Gives the motifs their colours for a video's next frame, and resizes some by `factors`. */
  follow(factors: Map<LiveStamp, number>, steadiness: number, focus: Focus): void {
    const { limits } = this.space;
    const change = new Float64Array(PARAMETERS);
    this.keepsColors = true;
    this.rows = undefined;
    for (const motif of this.motifs) {
      const { stamp, aim } = motif;
      if (focus.freezes(stamp)) continue;
      const wanted = this.aimOf(motif);
      // A small difference may be the picture's texture passing under it.
      const share = 1 - steadiness / (1 + colorDistance(wanted.color, aim.color) / PLAIN_CHANGE ** 2);
      for (let c = 0; c < 3; c++) {
        change[COLOR + c] = share * (wanted.color[c] - aim.color[c]);
        aim.color[c] += change[COLOR + c];
      }
      aim.darkest += share * (wanted.darkest - aim.darkest);
      aim.lightest += share * (wanted.lightest - aim.lightest);
      const factor = factors.get(stamp) ?? 1;
      motif.size *= factor;
      change[SIZE] = (factor - 1) * stamp.size;
      limits.move(stamp, change);
    }
  }

  /** Before each step. Now and then it tells the backend where the motifs are, and what colours they lean to there. */
  apply(step: number, focus: Focus): void {
    if (this.rows && step % STEPS_PER_SEARCH !== 0) return;
    const { space, motifs, tuning, unit } = this;
    space.store.updateMotifs();
    if (colorDistance(space.backdrop, this.backdrop) > NEW_BACKGROUND ** 2) this.aimAnew(this.keepOut);
    this.rows ??= this.describeMotifs();
    for (let k = 0; k < motifs.length; k++) {
      const motif = motifs[k];
      if (!this.keepsColors && hasMoved(motif) && !focus.freezes(motif.stamp)) {
        motif.aim = this.aimOf(motif);
        motif.aimedAt = { x: motif.stamp.x, y: motif.stamp.y, size: motif.stamp.size };
      }
      writeState(motif, this.rows, k * P.MOTIF_ROW);
    }
    space.backend.setPenalties({
      motifs: this.rows,
      discs: this.discs,
      reach: REACH,
      clearance: this.keepOut?.clearance,
      repel: unit * tuning.repel,
      keepOut: unit * KEEP_OUT,
      leaning: LEANING,
      hue: keepsHue(space.settings) ? KEPT_HUE : LEANING,
      contrast: CONTRAST,
      shrink: unit * tuning.shrink * space.spacing * (focus.closeUp?.scale ?? 1),
    });
  }

  /** Penalties are measured as the loss is: in squared error times area, over the canvas's area. */
  private get unit(): number {
    return 2 / (this.space.goal.width * this.space.goal.height);
  }

  private motifOf(stamp: LiveStamp): Motif {
    const aim = { color: stamp.color, darkest: 0, lightest: 1 };
    return { stamp, size: stamp.size, aim, jitter: this.random.between(-1, 1) };
  }

  private aimOf({ stamp, jitter }: Motif): Aim {
    return aimOf(this.space, this.tuning, stamp, jitter);
  }

  /** The motifs' rows, with what follows from their primitives. */
  private describeMotifs(): Float32Array {
    const { space, motifs, tuning, unit } = this;
    const discs: number[] = [];
    const describe = (primitive: number) => {
      const form = space.formOf(primitive);
      const row = new Float32Array(P.MOTIF_ROW);
      row.set([discs.length / 2, form.discs.length / 2], P.DISCS);
      row[P.REPELLING_RADIUS] = form.radius / Math.sqrt(crowdingOf(form, tuning));
      row[P.RADIUS] = form.radius;
      row[P.SPRING] = unit * tuning.spring * form.footprint;
      row[P.STIFFNESS] = space.goal.hasPicture ? (unit * form.fill * form.footprint) / 3 : 0;
      discs.push(...form.discs);
      return row;
    };
    const byPrimitive: Float32Array[] = [];
    const rows = new Float32Array(motifs.length * P.MOTIF_ROW);
    for (let k = 0; k < motifs.length; k++) {
      const { primitive } = motifs[k].stamp;
      byPrimitive[primitive] ??= describe(primitive);
      rows.set(byPrimitive[primitive], k * P.MOTIF_ROW);
    }
    this.discs = Float32Array.from(discs);
    return rows;
  }
}

function hasMoved({ stamp: { values }, aimedAt }: Motif): boolean {
  if (!aimedAt) return true;
  const moved = Math.abs(values[X] - aimedAt.x) + Math.abs(values[Y] - aimedAt.y);
  return moved + Math.abs(values[SIZE] - aimedAt.size) > STRAYED * values[SIZE];
}

function writeState({ stamp: { values }, size, aim }: Motif, rows: Float32Array, at: number): void {
  for (let k = 0; k <= SIZE; k++) rows[at + P.PLACE + k] = values[k];
  rows[at + P.REST_SIZE] = size;
  for (let c = 0; c < 3; c++) rows[at + P.LEANS_TO + c] = aim.color[c];
  rows[at + P.LUMAS] = aim.darkest;
  rows[at + P.LUMAS + 1] = aim.lightest;
}
