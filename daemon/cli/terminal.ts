// Progress and notes, on stderr.
import type { FitRequest } from "../api/fit-request.ts";

const BAR_CELLS = 24;
/** A terminal's line is redrawn often. A log gets a new line now and then. */
const INTERVAL_MS = process.stderr.isTTY ? 80 : 5000;

let showing = false;
let shownAt = process.stderr.isTTY ? Number.NEGATIVE_INFINITY : performance.now();
const said = new Set<string>();

/** Shows a bar for `fraction`, followed by the parts that are not empty. */
export function showStatus(fraction: number, ...parts: (string | false | null | undefined)[]): void {
  if (performance.now() - shownAt < INTERVAL_MS) return;
  shownAt = performance.now();
  const filled = Math.round(Math.max(0, Math.min(1, fraction)) * BAR_CELLS);
  const text = [`${Math.floor(100 * fraction)}%`.padStart(4), ...parts].filter(Boolean).join("  ");
  showing = process.stderr.isTTY;
  const line = `${"█".repeat(filled)}${"░".repeat(BAR_CELLS - filled)} ${text}`;
  process.stderr.write(showing ? `\r${line.slice(0, (process.stderr.columns || 80) - 1)}\x1b[K` : `${text}\n`);
}

export function endStatus(): void {
  if (showing) process.stderr.write("\r\x1b[K");
  showing = false;
}

/** Prints a line, but never the same one twice. */
export function note(text: string): void {
  if (said.has(text)) return;
  said.add(text);
  endStatus();
  process.stderr.write(`${text}\n`);
}

export function timeLeft(seconds: number): string {
  const whole = Math.ceil(seconds);
  return whole < 90 ? `${whole} s left` : `${Math.round(whole / 60)} min left`;
}

/** A fit's signal, and a bar while its primitives are read. Until they all are, there is no result to stop with. */
export function stoppableFit(message: string): Required<Pick<FitRequest, "signal" | "onRead">> {
  const signal = interruption(message);
  return {
    signal,
    onRead({ done, total }) {
      if (done < total) signal.throwIfAborted();
      if (total > 1) showStatus(done / total, `reading primitive ${done} of ${total}`);
    },
  };
}

/** The first Ctrl-C aborts the signal, so that the work can end well. The second ends the process. */
export function interruption(message: string): AbortSignal {
  const controller = new AbortController();
  let first: number | undefined;
  const stop = () => {
    first ??= performance.now();
    // npm passes a terminal's Ctrl-C on, so one press can arrive twice.
    if (performance.now() - first > 500) process.exit(130);
    controller.abort(new Error("Stopped before there was a result to keep."));
    note(message);
  };
  for (const name of ["SIGINT", "SIGTERM", "SIGBREAK"] as const) process.on(name, stop);
  return controller.signal;
}

/** From now on, Ctrl-C ends the command with exit code 130. It then waits for busy code, so call this after such work. */
export function exitOnInterrupt(): void {
  process.once("SIGINT", () => process.exit(130));
}
