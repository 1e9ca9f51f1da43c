// Which primitives a packing uses how often, and how large each stamp wants to be.
import { sumOf } from "../../../../shared/math.ts";
import type { Pool } from "../../packing/packer.ts";
import type { Packing } from "../../packing/packing.ts";
import type { LiveStamp } from "../../stamps/live-stamp.ts";
import { isListed, typeSizesOf, weightOf } from "../../stamps/weights.ts";
import type { Workspace } from "../../workspace.ts";

/** A primitive may be used this share more or less often than its due, where another fits a place better. */
const USE_SLACK = 0.12;
/** Stamps look equally large by a blend of their outline's area and their ink, to these powers, and of their length. */
const LOOKS_LARGE = { body: 0.55, ink: 0.3 };
/** Beside its solidity, which is 1 at most, this much chance decides how large a primitive's stamps are. An airy packing has more. */
const SIZE_LUCK = { tight: 0.3, perGap: 6 };
/** The logarithms of the smallest and the largest measure over the median, at a variety of 0.5. */
const SPREAD = { below: 0.6, above: 0.7 };

/** By primitive: its size at a measure of 1. */
export function unitsOf({ problem }: Workspace, packing: Packing): number[] {
  return problem.primitives.map(
    (_, k) => packing.bodyOf(k) ** (-LOOKS_LARGE.body / 2) * packing.inkOf(k) ** (-LOOKS_LARGE.ink / 2),
  );
}

/** By primitive of the region: how many of its stamps it gets. Each gets one, for as long as they last. */
function quotasOf({ problem, settings, groups }: Workspace, region: number, count: number): Map<number, number> {
  const weightOfWord = (k: number) => problem.primitives[k].word?.weight ?? 0;
  const used = groups[region].primitives.toSorted((a, b) => weightOfWord(b) - weightOfWord(a)).slice(0, count);
  const shares = used.map((k) => weightOf(settings.shareWeights, problem.primitives[k]));
  const quotas = used.map(() => 1);
  // The next stamp goes to the primitive that is furthest below its share.
  const total = sumOf(shares);
  for (const [i, share] of shares.entries())
    quotas[i] = Math.max(1, Math.floor(((count - used.length) * share) / total));
  for (let left = count - sumOf(quotas); left > 0; left--) {
    quotas[
      quotas.reduce((best, quota, i) => ((quota + 0.5) / shares[i] < (quotas[best] + 0.5) / shares[best] ? i : best), 0)
    ]++;
  }
  return new Map(used.map((k, i) => [k, quotas[i]]));
}

/**
 * Gives primitives to the `fresh` ones of a region's stamps. If a primitive is still short then, it takes over stamps of
 * those that have too many. Returns the limits on each one's uses.
 */
export function deal(
  space: Workspace,
  region: number,
  stamps: LiveStamp[],
  fresh: ReadonlySet<LiveStamp>,
  solidity: (primitive: number) => number,
): Pool["choices"] {
  const own = new Set(space.groups[region].primitives);
  const counted = stamps.filter((stamp) => fresh.has(stamp) || own.has(stamp.primitive));
  const quotas = quotasOf(space, region, counted.length);
  const uses = new Int32Array(space.inks.length);
  for (const stamp of counted) if (!fresh.has(stamp)) uses[stamp.primitive]++;
  const slackOf = (quota: number) => Math.min(quota - 1, Math.round(USE_SLACK * quota));
  const owed = space.random.shuffle(
    [...quotas].flatMap(([k, quota]) => Array<number>(Math.max(0, quota - uses[k])).fill(k)),
  );
  // Those that have none yet come last, and so are taken first.
  const firstOf = new Map(owed.map((k, i) => [k, i]));
  const waiting = [
    ...owed.filter((k, i) => uses[k] > 0 || firstOf.get(k) !== i),
    ...owed.filter((k, i) => uses[k] === 0 && firstOf.get(k) === i),
  ];
  const give = (stamp: LiveStamp, primitive: number) => {
    stamp.primitive = primitive;
    uses[primitive]++;
  };
  // Solid primitives lean to the large sizes, since a sparse one would leave a large pale patch.
  const luck = SIZE_LUCK.tight + SIZE_LUCK.perGap * space.settings.gap;
  const newcomers = counted.filter((one) => fresh.has(one));
  const dealt = waiting
    .splice(-newcomers.length || waiting.length)
    .map((k) => ({ k, key: solidity(k) + luck * space.random.next() }));
  for (const [i, { k }] of dealt.sort((a, b) => b.key - a.key).entries()) give(newcomers[i], k);
  const isShort = (k: number) => uses[k] < (quotas.get(k) ?? 0) - slackOf(quotas.get(k) ?? 1);
  const mayChange = space.settings.hold.includes("primitive")
    ? []
    : counted.filter((one) => !one.locked && one.stretch === 1);
  for (const stamp of space.random.shuffle(mayChange)) {
    while (waiting.length > 0 && !isShort(waiting[waiting.length - 1])) waiting.pop();
    if (waiting.length === 0 || uses[stamp.primitive] <= (quotas.get(stamp.primitive) ?? 0)) continue;
    uses[stamp.primitive]--;
    give(stamp, waiting.pop() as number);
  }
  return [...quotas]
    .sort(([a], [b]) => a - b)
    .map(([outline, quota]) => ({ outline, fewest: quota - slackOf(quota), most: quota + slackOf(quota) }));
}

/** Relative measures for a region's stamps, which come largest first. */
export function measuresOf({ problem, settings }: Workspace, stamps: readonly LiveStamp[], units: number[]): number[] {
  const { primitives } = problem;
  const types = typeSizesOf(primitives, 2 * settings.variety);
  const hasList = primitives.some(isListed);
  const seen = new Set<number>();
  return stamps.map(({ primitive }, rank) => {
    const { word } = primitives[primitive];
    const weight = weightOf(settings.sizeWeights, primitives[primitive]);
    const place = 1 - (2 * (rank + 0.5)) / stamps.length;
    const spread = 2 * settings.variety * (place > 0 ? SPREAD.above * place * Math.sqrt(place) : SPREAD.below * place);
    // Where bitmaps join words, a middling one is about as large as a light word.
    if (!word) return weight * Math.exp(spread) * (hasList ? 2 : 1.5);
    // A listed word that comes again only fills a gap.
    const type = word.weight === undefined ? Math.exp(spread) : seen.has(primitive) ? 0.8 : types[primitive];
    seen.add(primitive);
    return (weight * type * word.ems) / units[primitive];
  });
}
