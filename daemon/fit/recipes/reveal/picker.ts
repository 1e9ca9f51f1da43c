import { lumaOf, type Rgb } from "../../../../shared/color.ts";
import { clamp } from "../../../../shared/math.ts";
import { balancedUses, PrimitivePool } from "../../placing/pool.ts";
import type { Workspace } from "../../workspace.ts";
import { knocksOut } from "./allowance.ts";

/** A pick looks at no more primitives than this. */
const MOST_COMPARED = 24;
/** What counts against a primitive, in units of colour: too little room, much use so far, and chance. */
const CRAMPED = 0.3;
const WORN = 0.09;
const LUCK = 0.25;
/** A silhouette has no colour of its own to suit a place, so it is always this far from it. */
const NEUTRAL = 0.3;

/** A difference of colour counts this many times where nothing can make up for it. */
const FIXED_COLOR = 2;

/** A result of so many stamps is taken to be seen at this many pixels. With more stamps, the viewer comes closer. */
const VIEW = { stamps: 2000, pixels: 1024 };
/** In those pixels: a motif's least breadth, what each stroke of its grain needs, and the most that any needs. */
const NARROWEST = 22;
const PER_STROKE = 3.2;
const LONGEST = 230;
/** So many strokes to a side are plain at any size. */
const COARSE = 3;

/** The least size at which a primitive's outline and detail show. */
export function legibleSize(space: Workspace, primitive: number): number {
  const { goal, count } = space;
  const { grain, elongation } = space.formOf(primitive);
  const pixel = Math.max(goal.width, goal.height) / (VIEW.pixels * Math.sqrt(Math.max(1, count / VIEW.stamps)));
  return pixel * clamp(PER_STROKE * (1 / grain - COARSE), NARROWEST * Math.sqrt(elongation), LONGEST);
}

/** What a pick asks of a primitive. */
interface Traits {
  /** As `lumaAndHue` gives it. Undefined if its stamps take any colour. */
  color?: number[];
  /** That of the least square in which it can be read. */
  side: number;
}

/** Picks the primitive for each of a region's stamps: near in colour, large enough to be read, and not always the same. */
export class PrimitivePicker {
  private readonly pool: PrimitivePool;
  private readonly uses: Int32Array;
  private readonly traits: Traits[] = [];
  private picks = 0;

  constructor(
    private readonly space: Workspace,
    region: number,
  ) {
    this.pool = new PrimitivePool(space, region);
    this.uses = new Int32Array(space.inks.length);
  }

  private traitsOf(primitive: number): Traits {
    const { space } = this;
    const { color: mode } = space.settings;
    const { shaded, footprint, fill } = space.formOf(primitive);
    const { color: own } = space.inks[primitive];
    // From afar, the paper that is left bare between its strokes shows too.
    const color = knocksOut(space)
      ? (own.map((value, c) => space.backdrop[c] + fill * (value - space.backdrop[c])) as Rgb)
      : own;
    const recolored = mode === "tint" || (mode === "shade" && !shaded);
    return {
      color: recolored ? undefined : lumaAndHue(color),
      side: legibleSize(space, primitive) * Math.sqrt(footprint),
    };
  }

  /** `room` is the side of the square that the stamp may fill. */
  pick(shown: Rgb, room: number): number {
    const { space, pool, uses } = this;
    const { primitives } = space.groups[pool.region];
    // Balance holds all along, or the motifs would use up the best primitives, and hide the others in the underlayer.
    const isAhead = (k: number) =>
      space.settings.balance && uses[k] >= balancedUses((this.picks + 1) * pool.shares[k])[1];
    const wanted = lumaAndHue(shown);
    const hueWeight = (1 - (space.settings.ownColor ?? 0)) ** 2;
    const colorWeight = space.settings.color === "original" ? FIXED_COLOR : 1;
    let best = -1;
    let least = Number.POSITIVE_INFINITY;
    for (let n = 0; n < Math.min(MOST_COMPARED, primitives.length); n++) {
      const k = primitives[primitives.length > MOST_COMPARED ? space.random.below(primitives.length) : n];
      if (!pool.allows(k) || isAhead(k)) continue;
      this.traits[k] ??= this.traitsOf(k);
      const { color, side } = this.traits[k];
      const cost =
        (color ? colorWeight * distance(color, wanted, hueWeight) : NEUTRAL) +
        (side > room ? CRAMPED * Math.log(side / room) : 0) +
        WORN * Math.log((uses[k] + 2) / (this.picks * pool.shares[k] + 2)) +
        LUCK * space.random.next();
      if (cost < least) best = k;
      least = Math.min(least, cost);
    }
    if (best < 0) best = pool.pick(shown, true);
    pool.take(best);
    uses[best]++;
    this.picks++;
    return best;
  }
}

function lumaAndHue(color: Rgb): number[] {
  const luma = lumaOf(color);
  return [luma, color[0] - luma, color[1] - luma, color[2] - luma];
}

/** Hue counts for more than lightness, since a darker rose is still a rose. `hue` scales its part. */
function distance(a: number[], b: number[], hue: number): number {
  const lighter = 0.6 * (a[0] - b[0]);
  const red = a[1] - b[1];
  const green = a[2] - b[2];
  const blue = a[3] - b[3];
  return Math.sqrt(hue * hue * (red * red + green * green + blue * blue) + lighter * lighter);
}
