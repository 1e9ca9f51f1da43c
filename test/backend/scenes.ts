// Small seeded scenes, as a backend takes them.
import { BIAS, GAIN, MAP, NO_LOSS, OPACITY, ROW, TEXTURE } from "../../daemon/render/backend/backend.ts";
import { TextureBatch } from "../../daemon/render/texture.ts";
import { Random } from "../../shared/random.ts";
import { paint } from "../support/pictures.ts";

export const MSE = { ...NO_LOSS, mse: 1 };
export const EVERY_LOSS = { mse: 0.5, l1: 0.2, huber: 0.7, greyMse: 0.3, greyL1: 0.1, greyHuber: 0.4, coverage: 0.6 };

const blob = paint(40, 24, (u, v) => [u, v, 1 - u * v, Math.max(0, 1 - Math.hypot(2 * u - 1, 2 * v - 1)) * 2]);
const tile = paint(9, 17, (u, v) => [v, 1 - u, u, 1]);

const batch = new TextureBatch();
/** A soft blob and an opaque tile, each as a mask and in colour. */
export const TEXTURES = [blob, tile].flatMap((picture) =>
  [false, true].map((colored) => batch.add(picture, { colored, largest: 100 })),
);
batch.build();

/** Stamps of any shear and handedness, some off the canvas and some fully opaque, with a target and its weights. */
export function randomScene(seed, { width = 45, height = 37, count = 12, largest = 14 } = {}) {
  const random = new Random(seed);
  const values = (length, low = 0, high = 1) => Float32Array.from({ length }, () => random.between(low, high));
  const stamps = new Float32Array(count * ROW);
  for (let row = 0; row < stamps.length; row += ROW) {
    const [turn, shear] = [random.between(0, 7), random.between(-0.4, 0.4)];
    const across = random.between(1, largest) * (random.next() < 0.3 ? -1 : 1);
    const down = Math.abs(across) * random.between(0.5, 1.5);
    const axes = [
      across * Math.cos(turn),
      across * Math.sin(turn),
      -down * Math.sin(turn + shear),
      down * Math.cos(turn + shear),
    ];
    stamps.set([...axes, random.between(-5, width + 5), random.between(-5, height + 5)], row + MAP);
    stamps.set(values(3, 0, 0.6), row + BIAS);
    stamps.set(values(3, 0, 0.4), row + GAIN);
    stamps[row + OPACITY] = Math.min(1, random.between(0.1, 1.3));
    stamps[row + TEXTURE] = random.below(TEXTURES.length);
  }
  const target = { width, height, data: values(width * height * 4), weight: values(width * height, 0, 2) };
  return {
    stamps,
    target,
    canvas: { width, height, background: [...values(3)] },
    upstream: values(width * height * 4, -1, 1),
  };
}

export function prepared(backend, { target }) {
  backend.setTextures(TEXTURES);
  backend.setTarget(target);
  return backend;
}

/** Some columns of every row. */
export function columns(rows, first, count = 1) {
  return [...rows].filter((_, i) => i % ROW >= first && i % ROW < first + count);
}
