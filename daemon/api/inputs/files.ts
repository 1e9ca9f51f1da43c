import { expandPrimitivePaths } from "../../io/read/paths.ts";
import type { FitRequest } from "../fit-request.ts";

/** The files that a request reads, besides its target. No output may replace one. */
export async function filesOf({
  primitives = [],
  backgroundPrimitives = [],
  regions = [],
  mask,
  detail,
  subjectMask,
  from,
  look,
}: FitRequest): Promise<string[]> {
  const named = [mask, detail, subjectMask, from, look, ...regions.map((region) => region.mask)];
  const found = await expandPrimitivePaths([
    ...primitives,
    ...backgroundPrimitives,
    ...regions.flatMap((region) => region.primitives ?? []),
  ]);
  return [...named.filter((path) => typeof path === "string"), ...found];
}
