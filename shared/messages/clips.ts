// Clips that cannot be read, and films that cannot be written.
import { LIMITS } from "../limits.ts";
import type { Size } from "../picture.ts";
import { formatCount, pixels } from "./phrases.ts";
import type { Cause, Vocabulary, Wordings } from "./vocabulary.ts";

export interface File {
  path: string;
}

/** `command` installs `program` on the user's system. */
export interface NoProgram extends File {
  program: string;
  command: string;
}

function needs({ program, command }: NoProgram, w: Vocabulary): string {
  return w.hasTerminal
    ? `needs ${program}, which is not on PATH; install it (\`${command}\`, or from ffmpeg.org)`
    : `needs ${program}, which was not found; install it from ffmpeg.org`;
}

const theClip = ({ path }: File, w: Vocabulary) => `The clip ${w.file(path)}`;

const CLIPS = {
  "clip.empty": (clip: File, w) => `${theClip(clip, w)} is empty; copy it again.`,
  "clip.side-too-long": (clip: File, w) =>
    `${theClip(clip, w)} is past the limit of ${formatCount(LIMITS.inputSide)} px a side; use a smaller copy.`,
  "clip.too-many-pixels": (clip: File, w) =>
    `${theClip(clip, w)} is past the limit of ${LIMITS.inputPixels / 1e6} megapixels a frame; use a smaller copy.`,
  "clip.is-still": (clip: File, w) =>
    `${theClip(clip, w)} is a still picture; ${w.hasTerminal ? "use `diffbmp fit`, or " : ""}name a folder of frames.`,
  "clip.no-picture": (clip: File, w) => `${theClip(clip, w)} has no picture; give a video file.`,
  "clip.unreadable": (clip: File & { detail: string }, w) =>
    `${theClip(clip, w)} is cut short, damaged or no video (${clip.detail}); check the path, or export it again.`,
  "clip.damaged": (clip: File & { frames: number; detail: string }, w) => {
    const where = clip.frames > 0 ? `after frame ${clip.frames}` : "before its first frame";
    return `${theClip(clip, w)} is cut short or damaged ${where}${clip.detail && ` (${clip.detail})`}; copy or export it again.`;
  },
  "clip.flawed": ({ path, detail }: File & { detail: string }, w) =>
    `${w.file(path)} has a flaw that ffmpeg read past: ${detail}.`,
  "clip.ends-before": (clip: File & { startTime: number; seconds?: number }, w) => {
    const length = clip.seconds === undefined ? "" : `is ${Number(clip.seconds.toFixed(2))} s long, so it `;
    return `${theClip(clip, w)} ${length}has no frame at ${clip.startTime} s; give an earlier ${w.option("startTime")}.`;
  },
  "clip.frame-size": ({ path, size, first }: File & { size: Size; first: Size }, w) =>
    `The frame ${w.file(path)} is ${pixels(size)}, and those before it are ${first.width} × ${first.height}; resize it, or take it out of the folder.`,
  "clip.needs-ffmpeg": (clip: NoProgram, w) =>
    `${theClip(clip, w)} ${needs(clip, w)}, or give a GIF, a WebP or a folder of frames.`,
  "resume.in-the-way": ({ path }: File, w) =>
    `${w.file(path)} is in the way of the file that lets a run resume; move it, or choose another output.`,
  "resume.other-settings": (_: object, w) =>
    `The interrupted run had other settings or ${w.primitive}s, so this one starts afresh.`,
} satisfies Wordings;

const FILMS = {
  "film.no-scene": () => "There is no scene to animate; give one or more.",
  "film.one-scene": (_: object, w) =>
    `A morph needs two scenes or more; give another scene, or choose another ${w.option("effect")}.`,
  "film.no-output": (_: object, w) => `There is no output; give a path${w.hasTerminal ? ", such as -o out.mp4" : ""}.`,
  "film.no-folder": (_: object, w) =>
    `${w.option("frameFormat")} does nothing without a folder; give one too${w.hasTerminal ? ", such as -o frames/" : ""}.`,
  "film.unknown-format": ({ path, known }: File & { known: readonly string[] }, w) =>
    `The output ${w.file(path)} has no extension that names a film; end it in .${known.join(", .")}, or in / for a folder of frames.`,
  "film.side-too-long": ({ path, size, limit }: File & { size: Size; limit: number }, w) =>
    `The output ${w.file(path)} would be ${pixels(size)}, past the limit of ${formatCount(limit)} px a side; give a smaller ${w.option("exportSize")}.`,
  "film.webp-too-large": () => "The film would pass the limit of 4 GB for WebP; write an .mp4 or .webm file.",
  "film.folder-is-file": ({ path }: File, w) => `The output folder ${w.file(path)} is a file; give another name.`,
  "film.folder-holds-input": ({ path, input }: File & { input: string }, w) =>
    `The output folder ${w.file(path)} holds the input ${w.file(input)}; give another folder.`,
  "film.stale-frames": ({ path, first }: File & { first: string }, w) =>
    `${w.file(path)} also holds frames of an earlier film, from ${first} on; delete those if they are not wanted.`,
  "film.needs-ffmpeg": (film: NoProgram, w) =>
    `The output ${w.file(film.path)} ${needs(film, w)}, or write a .gif or .webp file${w.hasTerminal ? " or a folder" : ""}.`,
  "film.no-encoder": ({ path, encoder }: File & { encoder: string }, w) =>
    `The output ${w.file(path)} needs the encoder ${encoder}, which this ffmpeg lacks; install a full build from ffmpeg.org, or choose another format.`,
  "film.ffmpeg-failed": ({ path, detail }: File & { detail: string }, w) =>
    `ffmpeg could not write ${w.file(path)}: ${detail || "it was ended"}.`,
  "film.silent": ({ path, clip, detail }: File & { clip: string; detail: string }, w) =>
    `${w.file(path)} is silent, since the sound of ${w.file(clip)} could not be added: ${detail}.`,
  "film.lost-tracks": ({ path, clip, tracks, detail }: File & { clip: string; tracks: number[]; detail: string }, w) =>
    `${w.file(path)} leaves out sound track ${tracks.join(" and ")} of ${w.file(clip)}: ${detail}.`,
  "film.stopped": () => "The film was stopped.",
  "film.not-made": ({ cause }: { cause: Cause }, _, say) => `The film was not made: ${say(cause)}`,
} satisfies Wordings;

export const CLIP_MESSAGES = { ...CLIPS, ...FILMS };
