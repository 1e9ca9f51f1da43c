import { availableParallelism } from "node:os";
import { inputError } from "../../../shared/errors.ts";
import { cpuAddon } from "../../addons.ts";
import { type Addon, loadAddon, type NativeBackend, nativeBackend } from "./addon.ts";

/** Past this, a step at the usual sizes has too few tiles to share out. */
const MOST_DEFAULT_THREADS = 32;

export function defaultThreads(): number {
  return Math.min(availableParallelism(), MOST_DEFAULT_THREADS);
}

/** Opts this process out of Windows' power throttling. Returns whether it has: false on other systems, or with no addon. */
export function keepFullSpeed(): boolean {
  return cpuAddon<Addon>()?.keepFullSpeed() ?? false;
}

/** Throws the reason if the addon cannot be used. The variable DIFFBMP_ISA forces an instruction set. */
export function openCpu(threads = defaultThreads()): NativeBackend {
  const addon = loadAddon("cpu");
  const supported = addon.variants();
  const wanted = process.env.DIFFBMP_ISA?.trim().toLowerCase() || supported[0];
  if (!supported.includes(wanted)) {
    throw inputError("cpu.bad-instruction-set", { wanted, known: supported });
  }
  return nativeBackend("cpu", addon, wanted, threads);
}
