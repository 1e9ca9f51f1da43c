import { type Rgb, toByte } from "../../../../shared/color.ts";
import type { Outcome } from "../../../render/backend/descent.ts";
import type { Goal } from "../../goal/goal.ts";

/** The median is that of about this many pixels. */
const SAMPLES = 2000;
/** A background that shows on less than this share of the canvas hardly changes. */
const LEAST_BARE = 5e-4;

/** A stride through the pixels that does not keep to a few columns. */
function strideOver({ width, height }: Goal): number {
  const stride = Math.max(1, Math.floor((width * height) / SAMPLES));
  return stride > 2 && width % stride === 0 ? stride + 1 : stride | 1;
}

/** Every export holds the background in 8 bits. */
function rounded(color: number[]): Rgb {
  return color.map((value) => toByte(value) / 255) as Rgb;
}

export function medianColor(goal: Goal): Rgb {
  const stride = strideOver(goal);
  const length = Math.ceil((goal.width * goal.height) / stride);
  const values = new Float32Array(length);
  const medianOf = (c: number) => {
    for (let i = 0; i < length; i++) values[i] = goal.data[i * stride * 4 + c];
    return values.sort()[length >> 1];
  };
  return rounded([0, 1, 2].map(medianOf));
}

/** The background that best suits the places where it shows, by least squares. */
export function refinedBackground({ bareError, bareSquared }: Outcome, background: Rgb): Rgb {
  // The stamps are mending the same error, so half of the step is enough.
  return rounded(background.map((value, c) => value - (0.5 * bareError[c]) / (bareSquared + LEAST_BARE)));
}
