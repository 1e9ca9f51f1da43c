// Moves a rough mask's outline onto the picture's own edges.
import { colorDistance } from "../../../shared/color.ts";
import { clamp, sigmoid } from "../../../shared/math.ts";
import type { Picture } from "../../../shared/picture.ts";
import { blurPlane, type Plane } from "../../pixels/planes.ts";

/** How far a pixel looks for others like it, as a share of the picture's mean side, and at how many. */
const REACH = 0.05;
const NEIGHBOURS = 32;
/** In bytes: colours this far apart count 1/e as much as equal ones. */
const LIKENESS = 16;
/** In log odds: the most that the pixels like it can add to a pixel's own odds. */
const MOST_VOTE = 7;
const ROUNDS = 3;
/** Only pixels whose surroundings are mixed by more than this are looked at. */
const MIXED = 0.02;
/** In pixels, and then as a gain about ½: the outline is smoothed, and made crisp again. */
const SMOOTHING = 1.2;
const CRISPNESS = 3;

const GOLDEN_ANGLE = Math.PI * (3 - Math.sqrt(5));

/**
 * From log odds to coverage in 0..1. A pixel near the outline sides with those around it that have its colour, so the
 * outline goes to where the colour changes. Where it does not change, as between a pale dress and a wall, the odds decide.
 */
export function snappedToEdges(odds: Plane, picture: Picture): Plane {
  const reach = REACH * Math.sqrt(picture.width * picture.height);
  let shares = odds.data.map(sigmoid);
  const around = blurPlane({ ...odds, data: shares }, reach / 5).data;
  const doubtful = around.reduce<number[]>((list, share, i) => {
    if (share > MIXED && share < 1 - MIXED) list.push(i);
    return list;
  }, []);
  const { neighbours, weights } = likesOf(doubtful, picture, reach);
  for (let round = 0; round < ROUNDS; round++) {
    const next = shares.slice();
    for (const [n, i] of doubtful.entries()) {
      let vote = 0;
      for (let k = n * NEIGHBOURS; k < (n + 1) * NEIGHBOURS; k++) vote += weights[k] * (2 * shares[neighbours[k]] - 1);
      next[i] = sigmoid(odds.data[i] + MOST_VOTE * vote);
    }
    shares = next;
  }
  const smooth = blurPlane({ ...odds, data: shares }, SMOOTHING);
  return { ...smooth, data: smooth.data.map((share) => clamp(0.5 + CRISPNESS * (share - 0.5), 0, 1)) };
}

/** Both are [pixels × NEIGHBOURS]: pixels on a spiral around each, and weights by likeness, which sum to under 1. */
function likesOf(pixels: number[], { width, height, data }: Picture, reach: number) {
  const spiral = (along: (angle: number) => number) =>
    Int32Array.from({ length: NEIGHBOURS }, (_, k) =>
      Math.round((reach * (k + 1) * along(k * GOLDEN_ANGLE)) / NEIGHBOURS),
    );
  const [across, down] = [spiral(Math.cos), spiral(Math.sin)];
  const neighbours = new Int32Array(pixels.length * NEIGHBOURS);
  const weights = new Float32Array(neighbours.length);
  for (const [n, i] of pixels.entries()) {
    const [x, y, first] = [i % width, Math.floor(i / width), n * NEIGHBOURS];
    // A pixel with few likes is swayed little.
    let total = 1;
    for (let k = 0; k < NEIGHBOURS; k++) {
      const other = clamp(y + down[k], 0, height - 1) * width + clamp(x + across[k], 0, width - 1);
      const distance = colorDistance(data, data, 4 * i, 4 * other);
      neighbours[first + k] = other;
      weights[first + k] = Math.exp(-distance / (3 * LIKENESS ** 2));
      total += weights[first + k];
    }
    for (let k = first; k < first + NEIGHBOURS; k++) weights[k] /= total;
  }
  return { neighbours, weights };
}
