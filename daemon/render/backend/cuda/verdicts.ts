// The last trial of the card, kept in the user's cache. Losing it only costs another trial.
import { mkdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { addonPaths } from "../../../addons.ts";
import { cacheFolder } from "../../../io/disk/user-folders.ts";
import { defaultThreads } from "../cpu.ts";
import { driverFile } from "./driver.ts";
import type { Verdict } from "./trial.ts";

const HOUR = 3_600_000;
/** A failure may be the card's being busy, or unplugged. */
const LIFE = { passed: 30 * 24 * HOUR, failed: HOUR };

const fileOf = (precision: string) => join(cacheFolder(), `cuda-${precision}.json`);

/** All that a verdict depends on. */
function circumstances(): string {
  const files = [driverFile() ?? [], addonPaths("cuda")].flat().map((path) => {
    const stats = statSync(path, { throwIfNoEntry: false });
    return [path, stats?.size, stats?.mtimeMs];
  });
  return JSON.stringify([files, defaultThreads(), process.env.CUDA_VISIBLE_DEVICES, process.env.DIFFBMP_ISA]);
}

export function recallVerdict(precision: string): Verdict | undefined {
  try {
    const { key, time, verdict } = JSON.parse(readFileSync(fileOf(precision), "utf8"));
    const life = typeof verdict.reason === "string" ? LIFE.failed : verdict.speed.each >= 0 ? LIFE.passed : 0;
    return key === circumstances() && Math.abs(Date.now() - time) < life ? verdict : undefined;
  } catch {
    return undefined;
  }
}

export function keepVerdict(precision: string, verdict: Verdict): void {
  try {
    mkdirSync(cacheFolder(), { recursive: true });
    writeFileSync(fileOf(precision), JSON.stringify({ key: circumstances(), time: Date.now(), verdict }));
  } catch {
    // A cache that cannot be written is no reason to fail a fit.
  }
}
