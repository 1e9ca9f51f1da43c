import type { Rgb } from "../../../shared/color.ts";
import type { ColorMode, Relief, Role, Shadow, Stamp } from "../../../shared/scene.ts";

import {
  AGE,
  ALPHA,
  ANGLE,
  COLOR,
  FLIP,
  MEANS,
  PARAMETERS,
  PRIMITIVE,
  RECORD,
  REGION,
  SIZE,
  STEP_SCALE,
  STRETCH,
  SWATCH,
  WORTH,
  X,
  Y,
} from "../../render/backend/record.ts";

export { ALPHA, ANGLE, COLOR, PARAMETERS, SIZE, STRETCH, X, Y };

/** −0 is no small integer, so the engine stores these as doubles from the start. */
const BLANK: number[] = Array.from({ length: RECORD }, (_, k) => (k === STEP_SCALE ? 1 : k === SWATCH ? -1 : -0));

/** A stamp while it is being fitted. `values` is its record, which records.ts completes before a backend gets it. */
export class LiveStamp implements Stamp {
  readonly values = BLANK.slice();
  colorMode: ColorMode = "tint";
  shading: number | undefined = undefined;
  relief: Relief | undefined = undefined;
  /** Stamps share these, so replace one and never change it. */
  shadow: Shadow | undefined = undefined;
  role: Role | undefined = undefined;
  locked = false;
  /** With a palette, the colour that shows. `color` is then the one that it is drifting towards. */
  swatch: Rgb | undefined = undefined;
  /** It is drawn too faintly to change the picture, so that a survey tells what it would gain. */
  faint = false;

  constructor(stamp?: Stamp) {
    if (!stamp) return;
    this.primitive = stamp.primitive;
    this.x = stamp.x;
    this.y = stamp.y;
    this.size = stamp.size;
    this.angle = stamp.angle;
    this.stretch = stamp.stretch;
    this.flip = stamp.flip;
    this.opacity = stamp.opacity;
    this.color = stamp.color;
    this.colorMode = stamp.colorMode;
    this.shading = stamp.shading;
    this.relief = stamp.relief;
    this.shadow = stamp.shadow;
    this.role = stamp.role;
    this.region = stamp.region;
    this.locked = stamp.locked;
  }

  get primitive(): number {
    return this.values[PRIMITIVE] | 0;
  }
  set primitive(value: number) {
    this.values[PRIMITIVE] = value;
  }
  get flip(): boolean {
    return this.values[FLIP] === 1;
  }
  set flip(value: boolean) {
    this.values[FLIP] = value ? 1 : 0;
  }
  get region(): number {
    return this.values[REGION] | 0;
  }
  set region(value: number) {
    this.values[REGION] = value;
  }
  get x(): number {
    return this.values[X];
  }
  set x(value: number) {
    this.values[X] = value;
  }
  get y(): number {
    return this.values[Y];
  }
  set y(value: number) {
    this.values[Y] = value;
  }
  get size(): number {
    return this.values[SIZE];
  }
  set size(value: number) {
    this.values[SIZE] = value;
  }
  get angle(): number {
    return this.values[ANGLE];
  }
  set angle(value: number) {
    this.values[ANGLE] = value;
  }
  get stretch(): number {
    return this.values[STRETCH];
  }
  set stretch(value: number) {
    this.values[STRETCH] = value;
  }
  get opacity(): number {
    return this.values[ALPHA];
  }
  set opacity(value: number) {
    this.values[ALPHA] = value;
  }
  /** A copy. */
  get color(): Rgb {
    return [this.values[COLOR], this.values[COLOR + 1], this.values[COLOR + 2]];
  }
  set color(color: Readonly<Rgb>) {
    for (let c = 0; c < 3; c++) this.values[COLOR + c] = color[c];
  }
  /** About how much the loss would rise without it. */
  get worth(): number {
    return this.values[WORTH];
  }
  set worth(value: number) {
    this.values[WORTH] = value;
  }
  /** Scales its steps. */
  get stepScale(): number {
    return this.values[STEP_SCALE];
  }
  set stepScale(value: number) {
    this.values[STEP_SCALE] = value;
  }

  /** Forgets its momentum, and goes on at this step scale. */
  rest(stepScale = this.stepScale): void {
    this.stepScale = stepScale;
    this.values[AGE] = 0;
    for (let k = MEANS; k < BLANK.length; k++) this.values[k] = 0;
  }

  toStamp(): Stamp {
    const { primitive, size, stretch, flip, colorMode, region, locked, swatch } = this;
    // A file cannot hold −0, which adding 0 turns into 0.
    const x = this.x + 0;
    const y = this.y + 0;
    const angle = this.angle + 0;
    const opacity = this.opacity + 0;
    const color = (swatch ?? this.color).map((value) => value + 0) as Rgb;
    const stamp: Stamp = { primitive, x, y, size, angle, stretch, flip, opacity, color, colorMode, region, locked };
    if (this.shading !== undefined) stamp.shading = this.shading;
    if (this.relief) stamp.relief = this.relief;
    if (this.shadow) stamp.shadow = { ...this.shadow };
    if (this.role) stamp.role = this.role;
    return stamp;
  }
}
