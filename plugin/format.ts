// Numbers as the panel words them. UXP's Intl is not documented, so none of this uses it.

export { counted, formatCount } from "../shared/messages/phrases.ts";

/** The first few names: "“a”, “b” and others". */
export function someOf(things: { name: string }[], most = 2): string {
  const names = things.slice(0, most).map(({ name }) => `“${name}”`);
  return names.join(", ") + (things.length > most ? " and others" : "");
}

export function formatSeconds(seconds: number): string {
  return seconds < 90 ? `${Math.ceil(seconds)} s` : `${Math.round(seconds / 60)} min`;
}
