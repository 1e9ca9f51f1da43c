// Parts of sentences that the wordings share.
import type { Size } from "../picture.ts";
import type { Vocabulary } from "./vocabulary.ts";

/** What a sentence is about. A string is the sentence's start as every front has it, such as "The target". */
export type Subject = string | { role: string; name: string | number };

/** The subject at the start of a sentence: `The primitive "leaf"`. */
export function the(subject: Subject, w: Vocabulary): string {
  if (typeof subject === "string") return subject;
  const { role, name } = subject;
  return `The ${roleIn(role, w)} ${typeof name === "string" ? w.quote(name) : name}`;
}

/** A file that the user named. `role` is what it is to them, such as "target". */
export interface NamedFile {
  role: string;
  path: string;
}

export function theFile({ role, path }: NamedFile, w: Vocabulary): string {
  return `The ${roleIn(role, w)} ${w.file(path)}`;
}

function roleIn(role: string, w: Vocabulary): string {
  return role === "primitive" ? w.primitive : role === "primitive folder" ? `${w.primitive} folder` : role;
}

/** The start of a list that may be too long to show or to send. */
export interface Names {
  first: string[];
  total: number;
}

export function someNames(names: string[], most = 8): Names {
  return { first: names.slice(0, most), total: names.length };
}

export function quoteNames({ first, total }: Names, w: Vocabulary): string {
  return first.map(w.quote).join(", ") + (total > first.length ? ", …" : "");
}

/** The system's own account, in brackets. Other fronts keep it for their diagnostics. */
export function aside(detail: string, w: Vocabulary): string {
  return w.hasTerminal ? ` (${detail})` : "";
}

export const pixels = ({ width, height }: Size) => `${width} × ${height} px`;

export const capitalized = (text: string) => text[0].toUpperCase() + text.slice(1);

/** 12000 → "12,000". `toLocaleString` takes 20 ms to load its tables, and UXP does not document it. */
export function formatCount(value: number): string {
  return String(value).replace(/\B(?=(\d{3})+$)/g, ",");
}

/** "1 stamp", "2,000 stamps". */
export function counted(count: number, noun: string): string {
  return `${formatCount(count)} ${noun}${count === 1 ? "" : "s"}`;
}

/** For a front with no terminal, in place of a remedy that needs one. */
export const REPORT_IT = "if it goes on, report it with Copy diagnostics, under Advanced";
