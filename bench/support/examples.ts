import { join } from "node:path";
import { readPicture } from "../../daemon/io/read/picture.ts";
import { PACKAGE_ROOT } from "../../daemon/package.ts";
import type { Picture } from "../../shared/picture.ts";

export const TARGETS = ["astronaut", "cat", "coffee"];

export function examplePath(path: string): string {
  return join(PACKAGE_ROOT, "examples", path);
}

export function targetPath(name: string): string {
  return examplePath(`${name}.jpg`);
}

export function primitivePath(name: string): string {
  return examplePath(`primitives/${name}.png`);
}

export function readTarget(name: string, longerSide?: number): Promise<Picture> {
  return readPicture(targetPath(name), "target", { longerSide });
}
