import { nativeOr } from "../addons.ts";

/** The values that a sort would put from `from` up to `to`. The addon finds them without sorting the rest. */
export const sortedPart = nativeOr("sortedPart", (values: Float32Array, from: number, to: number) =>
  values.slice().sort().slice(from, to),
);
