import { existsSync } from "node:fs";
import { inputError } from "../../../shared/errors.ts";
import { BACKEND_OPTIONS } from "../../../shared/options/backend.ts";
import { CHANGE_OPTIONS, EDIT_OPTIONS } from "../../../shared/options/edit.ts";
import { EXPORT_OPTIONS } from "../../../shared/options/export.ts";
import { PRIMITIVE_OPTIONS } from "../../../shared/options/fit.ts";
import { text } from "../../../shared/options/kinds.ts";
import { pickOptions } from "../../../shared/options/table.ts";
import { stampCountOf } from "../../../shared/pattern.ts";
import { edit } from "../../api/edit.ts";
import { splitLayerPath } from "../../io/disk/layer-path.ts";
import { expandPrimitivePaths } from "../../io/read/paths.ts";
import type { PrimitiveSource } from "../../io/read/sources.ts";
import { shareTextures } from "../../render/shared-textures.ts";
import { defineCommand, FILE, JSON_FLAG, repeated } from "../command.ts";
import { checkOutputPaths, checkOutputSizes, OUTPUT_FLAGS, writeOutputs } from "../outputs.ts";
import { exitOnInterrupt, note } from "../terminal.ts";

const REPLACE_FLAGS = {
  replace: repeated(
    text("NAME=FILE"),
    "Put this file in place of the primitive with that name. A folder's pictures, or several files for one name, take turns.",
  ),
  replaceText: repeated(text("NAME=WORDS"), "Put these words in place of the primitive with that name."),
  font: { kind: text("FAMILY|FILE"), help: "The font of --replace-text." },
  adapt: EDIT_OPTIONS.adapt,
  ...Object.fromEntries(
    // Left out, these are as the scene's own primitives had them.
    Object.entries(PRIMITIVE_OPTIONS).map(([name, option]) => [name, { ...option, default: undefined }]),
  ),
};

const LIMIT_FLAGS = {
  mask: { kind: FILE, help: "Change only the stamps whose centres lie where this picture is opaque, or bright." },
  only: repeated(text("NAME"), "Change only the stamps of this primitive."),
};

export const command = defineCommand({
  usage: "SCENE [--replace NAME=FILE ...] -o OUT [-o ...]",
  operands: ["SCENE.json"],
  flags: { ...OUTPUT_FLAGS, ...JSON_FLAG, ...REPLACE_FLAGS, ...CHANGE_OPTIONS, ...LIMIT_FLAGS, ...BACKEND_OPTIONS },
  sections: {
    Replacing: REPLACE_FLAGS,
    Changes: CHANGE_OPTIONS,
    Limits: LIMIT_FLAGS,
    Export: EXPORT_OPTIONS,
    Computer: BACKEND_OPTIONS,
  },
  async run([path], flags) {
    const { mask, only, font } = flags;
    if (font && !flags.replaceText) throw inputError("cli.needs-replace-text");
    const sources = new Map<string, PrimitiveSource[]>();
    const add = (name: string, source: PrimitiveSource) => sources.set(name, [...(sources.get(name) ?? []), source]);
    for (const pair of flags.replace ?? []) add(...splitPair(pair, "replace"));
    for (const pair of flags.replaceText ?? []) {
      const [name, words] = splitPair(pair, "replaceText");
      add(name, { text: words, font, split: "none" });
    }
    const files = await expandPrimitivePaths([...sources.values()].flat());
    await checkOutputPaths(flags, [path, ...files, ...(mask === undefined ? [] : [mask])]);

    const options = pickOptions({ ...EDIT_OPTIONS, ...PRIMITIVE_OPTIONS, ...BACKEND_OPTIONS }, flags);
    const request = { ...options, replace: Object.fromEntries(sources), mask, only, onNote: note };
    const { scene, changed, dropped } = await edit(path, request);
    const stamps = stampCountOf(scene);
    note(`Changed ${changed} of ${stamps + dropped} stamps${flags.dropHidden ? `, and removed ${dropped}` : ""}`);
    checkOutputSizes(flags, { ...scene, stamps: scene.stamps.length });
    exitOnInterrupt();
    shareTextures();
    const outputs = await writeOutputs(scene, flags);
    if (flags.json) console.log(JSON.stringify({ stamps, changed, dropped, outputs }));
  },
});

/** Names and files may both hold an equals sign. The first that is followed by a file parts them, or else the first of all. */
function splitPair(pair: string, option: string): [name: string, value: string] {
  const signs = [...pair.matchAll(/(?<=.)=(?=.)/gs)].map(({ index }) => index);
  const namesFile = (at: number) => option === "replace" && existsSync(splitLayerPath(pair.slice(at + 1)).path);
  const at = signs.find(namesFile) ?? signs.at(0);
  if (at === undefined) throw inputError("cli.not-a-pair", { option, given: pair });
  return [pair.slice(0, at), pair.slice(at + 1)];
}
