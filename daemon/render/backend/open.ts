import { causeOf, codedOf, InputError, inputError, messageOf } from "../../../shared/errors.ts";
import { type Message, message, type NoteListener, tell } from "../../../shared/messages/message.ts";
import { BACKEND_OPTIONS, type BackendOptions } from "../../../shared/options/backend.ts";
import { BUILD_COMMAND, COMPILER } from "../../addons.ts";
import { IS_DOWNLOAD } from "../../package.ts";
import type { Backend, BackendName } from "./backend.ts";
import { openCpu } from "./cpu.ts";
import { checkCard, openCuda, openCudaIfQuicker } from "./cuda/card.ts";
import { NO_DRIVER } from "./cuda/driver.ts";
import type { JobSize } from "./cuda/speed.ts";
import { FallbackBackend } from "./fallback.ts";
import { ReferenceBackend } from "./reference/reference.ts";

const BUILD = IS_DOWNLOAD ? undefined : { compiler: COMPILER, command: BUILD_COMMAND };

const cudaReasons = new WeakMap<Backend, string>();

/**
 * Opens the backend that the options ask for. `note` hears, in one sentence, why a slower one was taken. Told of the
 * `job`, auto takes a card only if that will finish it sooner.
 */
export function openBackend(options: BackendOptions = {}, note?: NoteListener, job?: JobSize): Backend {
  const { backend = "auto", precision = BACKEND_OPTIONS.precision.default, threads } = options;
  if (backend !== "auto" && backend !== "cuda") return openOnProcessor(options, note);
  let fault: unknown;
  try {
    if (backend === "cuda") return openCuda(precision);
    const cuda = openCudaIfQuicker(precision, job, threads);
    if (cuda) return withFallback(cuda, options, note);
  } catch (error) {
    fault = error;
    if (backend === "cuda") throw inputError("cuda.unusable", { cause: causeOf(error) });
  }
  const other = openOnProcessor(options, note);
  const reason = fault ? messageOf(fault) : "the processor is quicker for a job of this size";
  if (fault && reason !== NO_DRIVER)
    tell(note, message("cuda.passed-over", { cause: causeOf(fault), used: other.name }));
  cudaReasons.set(other, reason);
  return other;
}

/** For work that only draws, such as an export. That takes less time than CUDA needs to start, so `auto` skips it. */
export function openDrawingBackend(options: BackendOptions = {}, note?: NoteListener): Backend {
  return options.backend === "cuda" ? openBackend(options, note) : openOnProcessor(options, note);
}

/** Why a backend that `auto` chose is not CUDA, or no longer is, such as "no NVIDIA driver is installed". */
export function whyNotCuda(backend: Backend): string | undefined {
  return cudaReasons.get(backend);
}

function withFallback(cuda: Backend, options: BackendOptions, note?: NoteListener): Backend {
  const backend: Backend = new FallbackBackend(
    cuda,
    () => openOnProcessor(options, note),
    (failure) => {
      cudaReasons.set(backend, messageOf(failure));
      tell(note, message("cuda.stopped", { cause: causeOf(failure), used: backend.name }));
    },
  );
  return backend;
}

function openOnProcessor(options: BackendOptions, note?: NoteListener): Backend {
  if (options.backend === "reference") return new ReferenceBackend();
  try {
    return openCpu(options.threads);
  } catch (error) {
    if (error instanceof InputError) throw error;
    const addon = { detail: messageOf(error), build: BUILD };
    if (options.backend === "cpu") throw inputError("cpu.missing", addon);
    tell(note, message("cpu.passed-over", addon));
    return new ReferenceBackend();
  }
}

export interface BackendStatus {
  name: BackendName;
  available: boolean;
  /** What it runs on, or why it cannot and what to do. */
  detail: string;
}

/** Tries each backend, best first. CUDA is tried in another process, so this one is left with no context on the card. */
export function describeBackends(): BackendStatus[] {
  return describeBackendsWithCodes().map(({ name, available, detail }) => ({ name, available, detail }));
}

/** The same, with the code and values of each `detail` that has them. */
export function describeBackendsWithCodes(): (BackendStatus & Partial<Message>)[] {
  return (["cuda", "cpu", "reference"] as const).map((name) => {
    try {
      if (name === "cuda") return { name, available: true, detail: checkCard("single").detail };
      const backend = openBackend({ backend: name });
      const { detail } = backend;
      backend.dispose();
      return { name, available: true, detail };
    } catch (error) {
      return { name, available: false, detail: messageOf(error), ...codedOf(error) };
    }
  });
}
