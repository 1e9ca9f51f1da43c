// What a fit refuses, and what it notes.
import { LIMITS } from "../limits.ts";
import type { Size } from "../picture.ts";
import { counted, formatCount } from "./phrases.ts";
import type { Vocabulary, Wordings } from "./vocabulary.ts";

/** The mask or the target that leaves the stamps no room. `subject` names it, as the start of a sentence. */
export interface Emptiness {
  role: "mask" | "target";
  subject: string;
}

export function whyEmpty({ role, subject }: Emptiness): string {
  return `${subject} ${role === "mask" ? "leaves nothing of the target" : "is fully transparent"}`;
}

const listed = (names: string[]) => JSON.stringify(names);
const plural = (w: Vocabulary) => `${w.primitive}s`;

const REQUEST = {
  "fit.not-an-object": (_: object, w) => `A fit takes one object; give at least its target and its ${plural(w)}.`,
  "fit.no-target": () => "The fit has no target; give the picture to rebuild.",
  "fit.no-prompt": () => "There is no prompt; say in words what the picture should show.",
  "fit.no-clip": () => "There is no clip; give its path as the input.",
  "fit.not-a-list": (_: object, w) => `The ${plural(w)} must be a list; put a single one in brackets.`,
  "fit.no-primitives": ({ region }: { region?: string }, w) =>
    `${region === undefined ? "The fit" : `The region ${w.quote(region)}`} has no ${plural(w)}; give at least one${w.hasTerminal ? ", such as -p leaf.png" : ""}.`,
  "fit.too-many-primitives": ({ count }: { count: number }, w) =>
    `There are ${formatCount(count)} ${plural(w)}, past the limit of ${formatCount(LIMITS.primitives)}; use fewer.`,
  "fit.too-many-stamps": ({ count }: { count: number }) =>
    `The regions have ${formatCount(count)} stamps in all, past the limit of ${formatCount(LIMITS.stamps)}; use fewer.`,
  "fit.region-without-mask": ({ subject, region }: { subject: string; region: string }, w) =>
    `${subject} has no mask for the region ${w.quote(region)}; give it one.`,
  "fit.no-placements": ({ subject }: { subject: string }) =>
    `${subject} has an empty list of placements; give at least one.`,
  "fit.placements-conflict": () =>
    "Placements cannot be used with regions or with a scene to continue; leave one of them out.",
  "fit.no-loss": (_: object, w) =>
    `${w.option("loss")} gives every term a weight of 0; give at least one a weight above that.`,
  "fit.no-room": (cause: Emptiness) =>
    `${whyEmpty(cause)}; stamps go where the target is opaque and the mask is white, so give them some room.`,
  "fit.empty-region": ({ region }: { region: string }, w) =>
    `The region ${w.quote(region)} is empty or hidden by those before it; paint its mask white, or move it up.`,
  "fit.masked-region": ({ region }: { region: string }, w) =>
    `The region ${w.quote(region)} lies outside the mask, or where the target is transparent; move it inside, or remove it.`,
  "fit.damaged-clip": ({ cause, frames, outputs }: { cause: string; frames: number; outputs: string[] }) =>
    `${cause} ${frames === 1 ? "The frame before it is" : `The ${frames} frames before it are`} in ${outputs.join(", ")}.`,
} satisfies Wordings;

const CONTINUING = {
  "continue.other-shape": ({ target, canvas }: { target: Size; canvas: Size }) =>
    `The target is ${target.width} × ${target.height} px, which is not the shape of the scene's ${canvas.width} × ${canvas.height} canvas; give the scene's own target, or start a new fit.`,
  "continue.other-regions": ({ own, given }: { own: string[]; given: string[] }) =>
    `The scene's regions are ${listed(own)}, not ${listed(given)}; give the same ones, or start a new fit.`,
  "continue.full-grid": ({ stamps }: { stamps: number }) =>
    `A grid has no room for more than its ${counted(stamps, "stamp")}; add none, or start a new fit with a higher count.`,
  "add.no-scene": (_: object, w) =>
    `${w.option("add")} needs a scene to add to; ${w.hasTerminal ? "give --from too" : "make one first"}.`,
  "add.with-count": (_: object, w) =>
    `${w.option("add")} and ${w.option("count")} both say how many stamps; give only one of them.`,
  "add.too-many": ({ room }: { room: number }) => `The scene has room for ${counted(room, "more stamp")}; add fewer.`,
  "add.empty-mask": (cause: Emptiness) =>
    `${whyEmpty(cause)}; new stamps go where the mask is white, so give them some room.`,
  "add.outside": () =>
    "No stamps were added, since the area for them lies outside the scene's mask and regions; choose one inside.",
} satisfies Wordings;

const MOSAIC = {
  "mosaic.no-room": () => "The mosaic has no room for a tile; give a higher count or a larger mask.",
  "mosaic.full": () =>
    "A mosaic's grid has no room for more tiles; start a new fit with a higher count, or add stamps with another preset.",
  "mosaic.unused-photos": ({ tiles, photos }: { tiles: number; photos: number }) =>
    `The mosaic has room for ${tiles} of the ${photos} photos; raise the count to use all.`,
  "mosaic.too-few-photos": (album: { distance: number; needed: number; photos: number; inRegion: boolean }) =>
    `A twin distance of ${album.distance} takes ${album.needed} photos, and ${album.inRegion ? "a region" : "the mosaic"} has ${album.photos}; add photos, or give a distance of ${Math.floor(Math.sqrt(album.photos)) - 1}.`,
  "mosaic.twins-touch": ({ needed }: { needed: number }) =>
    `Copies of a photo will touch; it takes ${needed} photos to keep them apart.`,
  "mosaic.fewer-tiles": ({ tiles, asked }: { tiles: number; asked: number }) =>
    `The limit on a photo's uses allows ${counted(tiles, "tile")}, not ${formatCount(asked)}; add photos for a finer mosaic.`,
  "mosaic.custom-loss": (_: object, w) =>
    `A mosaic matches colours and takes no other loss; ${w.choose("reveal", 0)} to use one.`,
} satisfies Wordings;

export const FIT_MESSAGES = { ...REQUEST, ...CONTINUING, ...MOSAIC };
