import { spawnSync } from "node:child_process";
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { readJsonFile } from "../../daemon/io/disk/json.ts";
import { PACKAGE_ROOT } from "../../daemon/package.ts";
import { put, refusal } from "../io/read/support.ts";
import { needs } from "../support/needs.ts";
import { scratchFolder } from "../support/scratch.ts";
import { diffbmp, EXAMPLES } from "./support.ts";

const folder = scratchFolder();

describe("a result that cannot be written", () => {
  needs("Linux's /dev/full", existsSync("/dev/full"));

  /** Runs a small fit as "$@" in a line of the shell. */
  function fitIn(line) {
    const files = [join(EXAMPLES, "cat.jpg"), "-p", join(EXAMPLES, "primitives/leaf.png"), "-o", "out.png"];
    const command = [process.execPath, join(PACKAGE_ROOT, "dist/daemon/cli/main.js"), "fit", ...files];
    const small = ["-n", "50", "--iterations", "2", "--resolution", "32", "--json"];
    return spawnSync("sh", ["-c", line, "sh", ...command, ...small], { cwd: folder, encoding: "utf8" });
  }

  test.each([
    ["to the standard output", '"$@" >/dev/full', "standard output cannot be written"],
    ["to a disk with no room for it", 'ulimit -f 1; "$@"', '"out.png" cannot be written'],
  ])("%s is a failure, and no bad input", (_, line, message) => {
    expect(fitIn(line)).toMatchObject({ status: 1, stderr: expect.stringContaining(message) });
  });
});

describe("a fit for inks", () => {
  const small = ["-p", join(EXAMPLES, "primitives/leaf.png"), "-n", 80, "--iterations", 2, "--resolution", 64];
  const fit = (...words) => diffbmp(["fit", join(EXAMPLES, "coffee.jpg"), ...small, ...words], { cwd: folder });
  const greys = Array.from({ length: 26 }, (_, k) => `#${(16 + 8 * k).toString(16).repeat(3)}`).join();

  test.each([
    ["plates with no palette", ["-o", "no.pdf", "--plates"], "give a --palette"],
    ["spot colours with too long a palette", ["-o", "no.pdf", "--spot", "--palette", greys], "has 26 colours"],
    ["a series of plots with no palette", ["-o", "{name}.svg", "--plotter"], "give a --palette"],
  ])("is refused before it starts: %s", async (_, words, complaint) => {
    const { code, stderr } = await fit(...words);
    expect([code, stderr.trim().split("\n")]).toEqual([2, [expect.stringContaining(complaint)]]);
  });

  test.each([
    ["a palette", ["--palette", "navy,red"]],
    ["a preset's palette", ["--preset", "stipple"]],
    ["the primitives' own colours", ["--color", "original"]],
    ["few stamps", ["-n", 12]],
  ])("is made with %s", async (_, words) => {
    expect(await fit("-o", "yes.pdf", "--plates", ...words)).toMatchObject({ code: 0 });
  });

  test("takes its palette from a Look", async () => {
    await fit("--palette", "navy,red", "--save-look", "inks.look.json");
    expect(await fit("--look", "inks.look.json", "-o", "look.pdf", "--plates")).toMatchObject({ code: 0 });
  });

  test("whose result has too many colours fails, and keeps its other files", async () => {
    await fit("-o", "free.json");
    const files = ["-o", "late.pdf", "-o", "late.png", "--save-look", "late.look.json", "--record", "late.gif"];
    const { code, stderr } = await fit("--from", "free.json", "--plates", ...files);
    expect([code, stderr]).toEqual([1, expect.stringContaining("past the limit of 24 inks")]);
    const kept = readdirSync(folder).filter((name) => name.startsWith("late."));
    expect(kept.sort()).toEqual(["late.gif", "late.look.json", "late.png"]);
  });
});

describe("a Windows path in a list", () => {
  const read = (path) => readJsonFile(put(folder, "regions.json", `[{ "mask": "${path}" }]`), "list of regions");

  test.each([
    ["C:\\Users\\me\\hair.png", 'write the path as "C:/Users/me/hair.png"'],
    ["new\\face.png", 'write the path as "new/face.png"'],
    ["leaves\\", 'write paths with "/"'],
  ])("such as %s gets a message that says how to write it", async (path, remedy) => {
    expect(await refusal(read(path))).toContain(remedy);
  });

  test("is not seen in a name", async () => {
    expect(await readJsonFile(put(folder, "named.json", '{ "name": "a\\tb" }'), "list")).toEqual({ name: "a\tb" });
  });

  test("is read if its backslashes are doubled", async () => {
    expect(await read("C:\\\\new\\\\caf\\u00e9\\/a.png")).toEqual([{ mask: "C:\\new\\café/a.png" }]);
  });
});
