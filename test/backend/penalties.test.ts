// The reference's slopes of the penalties on motifs, against finite differences of the penalties themselves.
import { expect, test } from "vitest";
import * as P from "../../daemon/render/backend/penalties.ts";
import * as R from "../../daemon/render/backend/record.ts";
import { penaltySlopes } from "../../daemon/render/backend/reference/penalties.ts";

const DISCS = Float32Array.of(-0.3, 0.05, 0, 0, 0.3, -0.1);
const RADIUS = 0.25;
const NONE = { discs: DISCS, reach: 1, repel: 0, keepOut: 0, leaning: 0, hue: 0, contrast: 0, shrink: 0 };

function stampsWith(flip) {
  return [
    [20, 20, 20, 25, flip],
    [29, 23, 16, -50, 0],
  ].map(([x, y, size, angle, flipped], k) => {
    const stamp = new Float64Array(R.RECORD);
    stamp.set([x, y, size, angle, 1, 1, 0.9, 0.5, 0.1]);
    return stamp.with(R.FLIP, flipped).with(R.MOTIF, k + 1);
  });
}

/** `holds` are a row's numbers from REST_SIZE on. */
function slopesOf(stamps, weights, holds = []) {
  const motifs = new Float32Array(stamps.length * P.MOTIF_ROW);
  for (const [k, stamp] of stamps.entries())
    motifs.set([...stamp.subarray(0, 3), 0, 3, RADIUS, RADIUS, ...holds], k * P.MOTIF_ROW);
  return penaltySlopes({ ...NONE, motifs, ...weights }, stamps);
}

function discsOf(stamp) {
  const [x, y, size, angle] = stamp;
  return [0, 2, 4].map((k) => {
    const [u, v, turn] = [(stamp[R.FLIP] ? -1 : 1) * DISCS[k], DISCS[k + 1], (angle * Math.PI) / 180];
    return [x + size * (u * Math.cos(turn) - v * Math.sin(turn)), y + size * (u * Math.sin(turn) + v * Math.cos(turn))];
  });
}

test.each([0, 1])("repulsion is the slope of its penalty, with a flip of %i", (flip) => {
  const penaltyOf = ([a, b]) =>
    discsOf(a)
      .flatMap((p) => discsOf(b).map((q) => RADIUS * (a[R.SIZE] + b[R.SIZE]) - Math.hypot(p[0] - q[0], p[1] - q[1])))
      .reduce((sum, depth) => sum + Math.max(0, depth) ** 2 / 2, 0);
  const stamps = stampsWith(flip);
  for (const [k, slopes] of slopesOf(stamps, { repel: 1 }).entries()) {
    for (const parameter of [R.X, R.Y, R.SIZE, R.ANGLE]) {
      const moved = (by) => penaltyOf(stamps.with(k, stamps[k].with(parameter, stamps[k][parameter] + by)));
      expect(Math.abs(slopes[parameter])).toBeGreaterThan(1e-3);
      expect(slopes[parameter]).toBeCloseTo((moved(1e-5) - moved(-1e-5)) / 2e-5, 4);
    }
  }
});

test("motifs that lay out of reach do not push each other", () => {
  expect(slopesOf(stampsWith(0), { repel: 1, reach: 0.2 })[0]).toEqual(new Float64Array(R.PARAMETERS));
});

test("a motif is pushed out of what is kept clear, and made smaller", () => {
  // All that lies left of x = 16 is kept clear.
  const clearance = { width: 12, height: 12, pitch: 4, data: new Float32Array(144).map((_, i) => 4 * (i % 12) - 14) };
  const [near, far] = slopesOf(stampsWith(0), { keepOut: 1, clearance });
  expect([Math.sign(near[R.X]), near[R.Y], Math.sign(near[R.SIZE])]).toEqual([-1, 0, 1]);
  expect([far[R.X], far[R.SIZE]]).toEqual([0, 0]);
});

test("size and colour are held, and other stamps shrink", () => {
  const stamps = stampsWith(0);
  stamps[1][R.MOTIF] = 0;
  const grey = [18, 0.5, 1 / 400, 0.5, 0.5, 0.5, 0, 0.5];
  const [motif, other] = slopesOf(stamps, { leaning: 1, hue: 1, contrast: 2, shrink: 0.25 }, grey);
  const excess = 0.299 * 0.9 + 0.587 * 0.5 + 0.114 * 0.1 - 0.5;
  expect([motif[R.SIZE], other[R.SIZE], other[R.COLOR]]).toEqual([1, 0.25, 0]);
  for (const [c, off] of [0.4, 0, -0.4].entries()) expect(motif[R.COLOR + c]).toBeCloseTo(off + 2 * excess, 6);
});
