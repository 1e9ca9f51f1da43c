// Finds and loads the native addons.
import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { messageOf } from "../shared/errors.ts";
import { PACKAGE_ROOT } from "./package.ts";

const COMPILERS: Partial<Record<NodeJS.Platform, string>> = {
  win32: "Visual Studio's Build Tools for C++",
  darwin: "Apple's compiler (`xcode-select --install`)",
};

/** What a build from source needs on this system. */
export const COMPILER = COMPILERS[process.platform] ?? "a C++ compiler and make";

/** Builds the addons from source, in whichever folder it is typed. */
export const BUILD_COMMAND = `npm run build:native --prefix "${PACKAGE_ROOT}"`;

/** The addon's files, best first: a build from source goes before a prebuilt one. */
export function addonPaths(name: string): string[] {
  const folders = ["build", join("prebuilds", `${process.platform}-${process.arch}`)];
  return folders.map((folder) => join(PACKAGE_ROOT, folder, `${name}.node`)).filter((path) => existsSync(path));
}

/** Throws the reason if the addon is missing or does not load. */
export function requireAddon<Exports>(name: string): Exports {
  let reason = "it has not been built";
  for (const path of addonPaths(name)) {
    try {
      return createRequire(import.meta.url)(path);
    } catch (error) {
      reason = `it does not load: ${messageOf(error).split("\n")[0]}`;
    }
  }
  throw new Error(reason);
}

let loaded: unknown;

/** For work that can do without it. Null if the addon cannot be used. */
export function cpuAddon<Exports>(): Exports | null {
  try {
    if (loaded === undefined) loaded = requireAddon("cpu");
  } catch {
    loaded = null;
  }
  return loaded as Exports | null;
}

/**
 * The cpu addon's function of this name. `plain` does the same in TypeScript: it stands in where there is no addon, and
 * test/pixels/native.test.ts judges the addon by it.
 */
export function nativeOr<Arguments extends unknown[], Result>(name: string, plain: (...args: Arguments) => Result) {
  const call = (...args: Arguments) => (cpuAddon<Record<string, typeof plain>>()?.[name] ?? plain)(...args);
  return Object.assign(call, { plain });
}
