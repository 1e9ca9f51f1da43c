// Imports run down the layout that docs/architecture.md draws.
import { readFileSync } from "node:fs";
import { posix } from "node:path";
import { globSync } from "tinyglobby";
import { expect, test } from "vitest";
import { PACKAGE_ROOT } from "../daemon/package.ts";

const inside = (folder, names) => names.split(" ").map((name) => `${folder}/${name}`);

/** Each list is a stack of rooms, top first. A room imports from itself and from those below it in a list. */
const STACKS = [
  [
    ...inside("daemon", "index.ts cli install server api motion/video motion/animate edit rules"),
    ...inside(
      "daemon",
      "fit fit/recipes fit/packing fit/placing fit/workspace.ts fit/problem.ts fit/losses fit/stamps fit/goal",
    ),
    ...inside(
      "daemon",
      "prepare networks io/clips io/write io/look-file.ts io/scene-file.ts io/read io/disk render render/backend vector pixels",
    ),
    ...[
      "daemon/io/disk/user-folders.ts",
      "daemon/addons.ts",
      "daemon/package.ts",
      "shared/result",
      "shared/protocol",
      "shared/document",
      "shared",
    ],
  ],
  [
    ...inside("plugin", "start.ts main.tsx views icons"),
    ...inside("plugin/actions", "connect check commands looks save edit refine explore compose choose follow"),
    ...inside("plugin", "state photoshop connection pixels format.ts timing.ts"),
    ...["shared/result", "shared/protocol", "shared/document", "shared"],
  ],
  // The simulated host judges the panel, so it shares no code with it.
  ["plugin/playground", "plugin/simulator", "shared"],
];

function roomOf(file) {
  const rooms = STACKS.flat().filter((room) => file === room || file.startsWith(`${room}/`));
  return rooms.sort((a, b) => b.length - a.length)[0];
}

function mayImport(from, to) {
  const [upper, lower] = [roomOf(from), roomOf(to)];
  return STACKS.some((stack) => stack.includes(upper) && stack.indexOf(lower) >= stack.indexOf(upper));
}

/** By source file: the files that it imports, types and lazy imports included. */
const IMPORTS = new Map(
  globSync("{daemon,plugin,shared}/**/*.{ts,tsx}", { cwd: PACKAGE_ROOT }).map((file) => {
    const found = readFileSync(`${PACKAGE_ROOT}/${file}`, "utf8").matchAll(/(?:from|import)\s*\(?\s*"(\.[^"]+)"/g);
    return [file, [...found].map(([, path]) => posix.join(posix.dirname(file), path))];
  }),
);

test("the rule refuses an import that runs upwards, across, or out of the layout", () => {
  expect(mayImport("daemon/api/fit.ts", "daemon/fit/run.ts")).toBe(true);
  expect(mayImport("daemon/fit/goal/goal.ts", "daemon/fit/run.ts")).toBe(false);
  expect(mayImport("plugin/state/panel.ts", "daemon/pixels/planes.ts")).toBe(false);
  expect(mayImport("shared/scene.ts", "plugin/format.ts")).toBe(false);
  expect(mayImport("daemon/new-room/file.ts", "shared/scene.ts")).toBe(false);
  expect(mayImport("daemon/api/fit.ts", "test/support/pictures.ts")).toBe(false);
});

test("every import runs down the layout", () => {
  expect(IMPORTS.get("daemon/api/fit.ts")).toContain("daemon/fit/run.ts");
  const upwards = [...IMPORTS].flatMap(([from, list]) =>
    list.filter((to) => !mayImport(from, to)).map((to) => `${from} → ${to}`),
  );
  expect(upwards).toEqual([]);
});

test("the reference backend is only opened, and nothing is borrowed from it", () => {
  const isReference = (file) => file.includes("/backend/reference/");
  const borrowed = [...IMPORTS].flatMap(([from, list]) => (isReference(from) ? [] : list.filter(isReference)));
  expect([...new Set(borrowed)]).toEqual(["daemon/render/backend/reference/reference.ts"]);
});
