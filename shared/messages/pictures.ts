// Pictures, brushes and texts that cannot be read, or cannot serve as primitives.
import { LIMITS } from "../limits.ts";
import type { Size } from "../picture.ts";
import { counted, formatCount, type Names, pixels, quoteNames, type Subject, the } from "./phrases.ts";
import type { Wordings } from "./vocabulary.ts";

export interface About {
  subject: Subject;
}

const FORMATS = {
  "picture.not-pixels": ({ subject }: About, w) =>
    `${the(subject, w)} is not a picture; give a path, a file's bytes, or { width, height, data } with 4 bytes a pixel.`,
  "picture.empty": ({ subject }: About, w) => `${the(subject, w)} is empty; copy or save it again.`,
  "picture.unknown-format": ({ subject }: About, w) =>
    `${the(subject, w)} is not a picture that can be read; save it as PNG, JPEG, HEIC, TIFF, WebP, AVIF, GIF, BMP, SVG or PSD.`,
  "picture.too-large": ({ subject, size }: About & { size?: Size }, w) =>
    `${the(subject, w)} is ${size ? pixels(size) : "too large"}, past the limit of ${formatCount(LIMITS.inputSide)} px a side and ${LIMITS.inputPixels / 1e6} megapixels; save a smaller copy.`,
  "picture.damaged": ({ subject }: About, w) =>
    `${the(subject, w)} is damaged or cut short, or is a rare kind of its format; copy it again, or save it as PNG.`,
  "picture.rare-bmp": ({ subject, bits }: About & { bits: number }, w) =>
    `${the(subject, w)} is a BMP with ${bits === 64 ? "64 bits a pixel" : "Huffman, JPEG, PNG or another rare compression"}, which cannot be read; save it as PNG.`,
  "picture.rare-tiff": ({ subject, feature }: About & { feature: string }, w) =>
    `${the(subject, w)} is a TIFF with ${feature}, which cannot be read; save a copy as 8-bit or 16-bit RGB.`,
  "picture.camera-raw": ({ subject }: About, w) =>
    `${the(subject, w)} is a camera raw file, which holds no finished picture; open it in Camera Raw or another raw converter, and save it as JPEG or TIFF.`,
  "picture.bad-svg": ({ subject }: About, w) =>
    `${the(subject, w)} is not an SVG that can be drawn, or draws nothing; export it again.`,
  "picture.svg-encoding": ({ subject, encoding }: About & { encoding: string }, w) =>
    `${the(subject, w)} has text that cannot be read as ${encoding}; save it as UTF-8.`,
  "picture.is-brush-pack": ({ subject }: About, w) =>
    `${the(subject, w)} is a brush or a pack of brushes; give it as a ${w.primitive}.`,
  "picture.has-no-layers": ({ subject, layer }: About & { layer: string }, w) =>
    `${the(subject, w)} is not a Photoshop file; leave out ${w.quote(`#${layer}`)}.`,
  "picture.ambiguous-name": ({ subject, names }: About & { names: Names }, w) =>
    `${the(subject, w)} could be any of ${quoteNames(names, w)}; give the group too, or rename one.`,
  "picture.unknown-name": ({ subject, kind, names }: About & { kind: string; names: Names }, w) =>
    `${the(subject, w)} names no ${kind} of the file; ${names.total > 0 ? `pick one of ${quoteNames(names, w)}` : "leave the name out"}.`,
} satisfies Wordings;

const PHOTOSHOP = {
  "psd.color-mode": ({ subject, mode }: About & { mode: string }, w) =>
    `${the(subject, w)} is in ${mode} mode; save a copy in RGB (Image > Mode > RGB Color).`,
  "psd.no-composite": ({ subject }: About, w) =>
    `${the(subject, w)} has no flattened copy in it; save it with Maximize Compatibility${w.hasTerminal ? ', or pick a layer by adding "#Layer name"' : ""}.`,
  "psd.adjustment-layer": ({ subject }: About, w) =>
    `${the(subject, w)} is an adjustment layer; pick a layer that has pixels.`,
  "psd.blending-group": ({ subject, layer }: About & { layer: string }, w) =>
    `${the(subject, w)} is a group in which ${w.quote(layer)} adjusts, clips or blends; merge the group in Photoshop first.`,
  "psd.no-pixels": ({ subject, layer }: About & { layer: string }, w) =>
    `${the(subject, w)} cannot be drawn, since the file holds no pixels of what ${w.quote(layer)} shows; rasterise that layer in Photoshop (Layer > Rasterize), and save again.`,
  "brushes.no-tip": ({ subject }: About, w) =>
    `${the(subject, w)} has no sampled or round tip; paint one dab with the brush in Photoshop, and use that layer.`,
  "brushes.damaged": ({ subject }: About, w) =>
    `${the(subject, w)} is a brush pack that is empty, damaged or cut short; copy it again, or export it again.`,
  "brushes.too-large": ({ subject, size }: About & { size: Size }, w) =>
    `${the(subject, w)} has a tip of ${pixels(size)}, past the limit of ${formatCount(LIMITS.tipSide)} px a side; save a smaller one.`,
  "brushes.partly-damaged": ({ pack }: { pack: string }, w) =>
    `Some of the brush pack ${w.quote(pack)} is damaged or missing, so only what could be read is used.`,
  "brushes.passed-over": ({ pack, names }: { pack: string; names: Names }, w) =>
    `Passed over the brushes of ${w.quote(pack)} that have no sampled or round tip: ${quoteNames(names, w)}.`,
} satisfies Wordings;

const PRIMITIVES = {
  "primitive.too-many": (_: object, w) =>
    `There are more ${w.primitive}s than the limit of ${formatCount(LIMITS.primitives)}; give fewer files or words.`,
  "primitive.no-file-list": ({ folder }: { folder: string }, w) =>
    `The ${w.primitive} folder ${w.quote(folder)} has no list of files; give each as { name, picture }.`,
  "primitive.no-match": ({ pattern }: { pattern: string }, w) =>
    `No picture matches the ${w.primitive} ${w.quote(pattern)}; check the path.`,
  "primitive.transparent": ({ subject }: About, w) =>
    `${the(subject, w)} is fully transparent; use a picture with something in it.`,
  "primitive.only-ground": ({ subject, ground }: About & { ground: string }, w) =>
    `${the(subject, w)} is nothing but ${ground} ground; ${w.choose("ground", "keep")} to use it as a tile.`,
  "primitive.no-ground": ({ names }: { names: Names }, w) =>
    `No plain ground was found around ${quoteNames(names, w)}, so tinted stamps are plain rectangles. Cut the object out first (in Photoshop, Remove Background), or try ${w.setting("ground", "light")} or ${w.setting("ground", "dark")}; ${w.setting("color", "original")} shows the whole picture.`,
  "primitive.passed-over": ({ names }: { names: Names }, w) =>
    `Passed over ${names.total} ${w.primitive}${names.total === 1 ? " that is" : "s that are"} blank or cannot be read: ${quoteNames(names, w)}.`,
  "folder.other-formats": ({ folder, names }: { folder: string; names: Names }, w) =>
    `Passed over ${counted(names.total, "file")} of ${w.file(folder)} in a format that is not read: ${quoteNames(names, w)}. Save pictures as PNG or JPEG to use them.`,
  "folder.only-other-formats": ({ folder, names }: { folder: string; names: Names }, w) =>
    `There are no pictures that can be read in ${w.file(folder)}, only ${quoteNames(names, w)}; save them as PNG or JPEG.`,
} satisfies Wordings;

const TEXT = {
  "text.not-valid": (_: object, w) =>
    `A text ${w.primitive} is not valid; give { text }, with a split of "words", "characters" or "none".`,
  "text.empty": (_: object, w) => `The text for ${w.primitive}s is empty; give some words or characters.`,
  "text.too-long": ({ start, limit }: { start: string; limit: number }, w) =>
    `The text ${w.quote(`${start}…`)} is past the limit of ${limit} characters for one ${w.primitive}; split it.`,
  "text.commonest": ({ kept, total, unit }: { kept: number; total: number; unit: string }, w) =>
    `The text has ${formatCount(total)} different ${unit}, so the commonest ${formatCount(kept)} are used: the limit is ${formatCount(LIMITS.primitives)} ${w.primitive}s.`,
  "text.passed-over": ({ names }: { names: Names }, w) =>
    `Passed over ${quoteNames(names, w)} in the text, since no installed font has the characters; install one that does.`,
  "font.fallback": ({ font, names }: { font: string; names: Names }, w) =>
    `The font ${w.quote(font)} has no ${quoteNames(names, w)}, so another font stands in for what it lacks.`,
  "text.draws-nothing": ({ text }: { text: string }, w) =>
    `The text ${w.quote(text)} draws nothing; check that a font is installed, or give one.`,
  "font.no-character": ({ font, character }: { font?: string; character: string }, w) =>
    `${font ? `The font ${w.quote(font)} has no character ${w.quote(character)}, nor has any installed font` : `No installed font has a character ${w.quote(character)}`}; choose a font that has it.`,
  "font.not-installed": ({ font }: { font: string }, w) =>
    `The font ${w.quote(font)} is not installed; check its name${w.hasTerminal ? ", or give the path of a .ttf or .otf file" : ""}.`,
  "font.not-loaded": ({ path }: { path: string }, w) =>
    `The font ${w.file(path)} could not be loaded; install it and give its family's name.`,
  "font.damaged": ({ path }: { path: string }, w) =>
    `The font ${w.file(path)} is not a whole TrueType or OpenType file; use a .ttf or .otf.`,
} satisfies Wordings;

export const PICTURE_MESSAGES = { ...FORMATS, ...PHOTOSHOP, ...PRIMITIVES, ...TEXT };
