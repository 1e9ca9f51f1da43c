// Tries the card: whether it starts, whether it is right, and how quick it is.

import { codedError, codedOf, messageOf } from "../../../../shared/errors.ts";
import type { Message } from "../../../../shared/messages/message.ts";
import { BUILD_COMMAND } from "../../../addons.ts";
import { IS_DOWNLOAD } from "../../../package.ts";
import { type Addon, loadAddon, nativeBackend } from "../addon.ts";
import type { Backend } from "../backend.ts";
import { openCpu } from "../cpu.ts";
import { ReferenceBackend } from "../reference/reference.ts";
import { findDisagreement } from "./self-check.ts";
import { measureSpeed, type Speed } from "./speed.ts";

export interface Card {
  /** As a backend gives it. */
  detail: string;
  /** Loading the addon and making a context, which each process does once. */
  startSeconds: number;
  speed: Speed;
  /** With the default number of threads. Left out if there is no cpu backend. */
  cpuSpeed?: Speed;
}

/** A `reason` that is one of our messages comes with its code and values. */
export type Verdict = Card | ({ reason: string } & Partial<Message>);

export function loadCuda(): Addon {
  try {
    return loadAddon("cuda");
  } catch (error) {
    if (IS_DOWNLOAD) throw codedError("cuda.not-in-download", { detail: messageOf(error) });
    throw codedError("cuda.not-built", { detail: messageOf(error), command: BUILD_COMMAND });
  }
}

/** `side` is that of the largest canvas that is timed. */
export function tryCard(precision: string, side = 768, load = loadCuda): Verdict {
  let card: Backend | undefined;
  const trusted = openTrusted();
  try {
    const before = performance.now();
    card = nativeBackend("cuda", load(), precision);
    const startSeconds = (performance.now() - before) / 1000;
    const wrong = findDisagreement(card, trusted);
    if (wrong) return { reason: `it failed its self-check with a wrong ${wrong}; update the NVIDIA driver` };
    const cpuSpeed = trusted.name === "cpu" ? measureSpeed(trusted, side) : undefined;
    return { detail: card.detail, startSeconds, speed: measureSpeed(card, side), cpuSpeed };
  } catch (error) {
    return { reason: messageOf(error), ...codedOf(error) };
  } finally {
    card?.dispose();
    trusted.dispose();
  }
}

function openTrusted(): Backend {
  try {
    return openCpu();
  } catch {
    return new ReferenceBackend();
  }
}
