import { BACKEND_OPTIONS } from "../../../shared/options/backend.ts";
import { PAGE_OPTIONS } from "../../../shared/options/page.ts";
import { pickOptions } from "../../../shared/options/table.ts";
import { readScene } from "../../io/scene-file.ts";
import { exportSizeOf } from "../../io/write/formats.ts";
import { shareTextures } from "../../render/shared-textures.ts";
import { defineCommand, JSON_FLAG } from "../command.ts";
import { checkOutputPaths, checkOutputSizes, OUTPUT_FLAGS, writeOutputs } from "../outputs.ts";
import { exitOnInterrupt, note } from "../terminal.ts";

export const command = defineCommand({
  usage: "SCENE -o OUT [-o ...]",
  operands: ["SCENE.json"],
  flags: { ...OUTPUT_FLAGS, ...JSON_FLAG, ...PAGE_OPTIONS, ...BACKEND_OPTIONS },
  sections: { Page: PAGE_OPTIONS, Computer: BACKEND_OPTIONS },
  async run([path], flags) {
    await checkOutputPaths(flags, [path]);
    const stored = await readScene(path, { onNote: note });
    const onPage = pickOptions(PAGE_OPTIONS, flags);
    const scene =
      Object.keys(onPage).length > 0 ? await (await import("../../api/crop.ts")).cropScene(stored, onPage) : stored;
    const stamps = scene.stamps.length;
    checkOutputSizes(flags, { ...scene, stamps });
    exitOnInterrupt();
    shareTextures();
    const outputs = await writeOutputs(scene, flags);
    if (flags.json) console.log(JSON.stringify({ stamps, ...exportSizeOf(scene, flags), outputs }));
  },
});
