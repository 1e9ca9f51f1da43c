// Builds native/cuda/ with g++ against the emulation. The result lies in a cache where the daemon never looks.
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync } from "node:fs";
import { createRequire } from "node:module";
import { basename, dirname, join } from "node:path";
import { PACKAGE_ROOT } from "../../daemon/package.ts";

/** `watched` checks the kernels' every access (emulation/watch.cpp). `sanitized` has AddressSanitizer and UBSan. */
export type Flavor = "watched" | "sanitized";

const EMULATION = "test/cuda/emulation";
const CACHE = join(PACKAGE_ROOT, "node_modules", ".cache", "diffbmp-emulation");
const COMMON = ["-std=c++17", "-fPIC", "-fvisibility=hidden", `-I${EMULATION}/include`];
const SANITIZE = ["-O1", "-g1", "-fsanitize=address,undefined", "-fno-sanitize-recover=all"];
// As nvcc is told to: then every operation on floats rounds as it does on a card.
const KERNEL = ["-xc++", "-DDIFFBMP_FUSED", "-ffp-contract=off", "-fno-math-errno", "-fno-strict-aliasing"];
const WATCH = ["-fsanitize=thread", "--param=tsan-instrument-func-entry-exit=0"];

function compiler(...args: string[]): string {
  return execFileSync("g++", args, { cwd: PACKAGE_ROOT, encoding: "utf8", stdio: ["ignore", "pipe", "inherit"] });
}

function findCompiler(): string | undefined {
  if (process.platform !== "linux") return undefined;
  try {
    const version = compiler("-dumpfullversion");
    return Number.parseInt(version, 10) >= 11 ? version : undefined;
  } catch {
    return undefined;
  }
}

const COMPILER_VERSION = findCompiler();
export const EMULATION_NEEDS = "Linux and g++ 11 or later, for the CUDA emulation";
export const canEmulate = COMPILER_VERSION !== undefined;

/** The library that a process must load first, to load the sanitized flavour. */
export function sanitizerLibrary(): string | undefined {
  const path = canEmulate ? compiler("-print-file-name=libasan.so").trim() : "";
  return existsSync(path) ? path : undefined;
}

function filesIn(folder: string, pattern: RegExp): string[] {
  const names = readdirSync(join(PACKAGE_ROOT, folder), { recursive: true, encoding: "utf8" });
  return names.flatMap((name) => (pattern.test(name) ? [join(folder, name)] : [])).sort();
}

/** Runs the compiler, unless it has before with these arguments and inputs. Several processes may do so at once. */
function cached(name: string, args: string[], inputs: string[]): string {
  const hash = createHash("sha256").update(JSON.stringify([COMPILER_VERSION, args]));
  for (const input of inputs) hash.update(readFileSync(join(PACKAGE_ROOT, input)));
  const path = join(CACHE, `${hash.digest("hex").slice(0, 16)}-${name}`);
  if (!existsSync(path)) {
    mkdirSync(CACHE, { recursive: true });
    compiler(...args, "-o", `${path}.${process.pid}`);
    renameSync(`${path}.${process.pid}`, path);
  }
  return path;
}

function nodeApiFlags(): string[] {
  const require = createRequire(import.meta.url);
  const folders = [dirname(require.resolve("node-addon-api")), require("node-api-headers").include_dir];
  const defines = ["NAPI_VERSION=8", "NAPI_CPP_EXCEPTIONS", "NODE_ADDON_API_CPP_EXCEPTIONS_ALL"];
  return [...folders.map((folder) => `-I${folder}`), ...defines.map((define) => `-D${define}`)];
}

/** Returns the addon's path. */
export function buildEmulation(flavor: Flavor): string {
  const headersIn = (...folders: string[]) => folders.flatMap((folder) => filesIn(folder, /\.(cu)?h$/));
  const objects = (sources: string[], headers: string[], flags: string[]) =>
    sources.map((source) => cached(`${basename(source)}.o`, [...COMMON, ...flags, "-c", source], [source, ...headers]));

  const watched = flavor === "watched";
  const optimize = watched ? ["-O2"] : SANITIZE;
  const headers = headersIn("native/core", "native/cuda", EMULATION);
  const emulation = ["block", "fibre", "memory", "runtime", ...(watched ? ["watch"] : [])];
  const host = [...emulation.map((name) => `${EMULATION}/${name}.cpp`), ...filesIn("native/cuda", /\.cpp$/)];
  const kernels = [...filesIn("native/cuda", /\.cu$/), ...filesIn(EMULATION, /\.cu$/)];
  const binding = [
    ...filesIn("native/binding", /(?<!encoding|packing|pixels)\.cpp$/),
    ...filesIn("native/core", /\.cpp$/),
  ];
  const renameEntry = "-Dnapi_register_module_v1=registerBinding";
  const renameVersion = "-Dnode_api_module_get_api_version_v1=bindingVersion";

  // Of an inline function, the linker keeps the first copy. The kernels' watched copies must not be the emulation's.
  const all = [
    ...objects(host, headers, [...optimize, "-Wall", "-Wextra"]),
    ...objects(kernels, headers, [...KERNEL, ...optimize, ...(watched ? WATCH : [])]),
    ...objects(binding, headersIn("native/core", "native/binding"), [...nodeApiFlags(), renameEntry, renameVersion]),
    ...objects([`${EMULATION}/controls.cpp`], headers, nodeApiFlags()),
  ];
  return cached(`${flavor}.node`, ["-shared", ...optimize, ...all], []);
}
