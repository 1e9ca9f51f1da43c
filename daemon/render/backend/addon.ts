// A native addon as a backend.
import { requireAddon } from "../../addons.ts";
import type { Backend, BackendName, Target } from "./backend.ts";

/** What native/binding/addon.cpp exports. */
export interface Addon {
  /** The ways in which it can run here, best first. For the CPU, they are instruction sets. */
  variants(): string[];
  /** Whether no Renderer will work again in this process. */
  isLost(): boolean;
  keepFullSpeed(): boolean;
  /** From now on, large buffers that are freed go back to the system, where the allocator would keep them. */
  returnLargeBuffers(): boolean;
  Renderer: new (variant: string, threads: number) => Omit<NativeBackend, "name">;
}

export interface NativeBackend extends Backend {
  /** Only on the cpu. Returns `weight` × the SSIM loss, and writes its gradient. Both arrays have the target's shape. */
  ssim(image: Float32Array, target: Target, weight: number, gradient: Float32Array): number;
}

/** Throws the reason if the addon is missing or does not load. */
export const loadAddon = requireAddon<Addon>;

export function nativeBackend(name: BackendName, addon: Addon, variant: string, threads = 1): NativeBackend {
  return Object.assign(new addon.Renderer(variant, threads), { name });
}
