// The built command line, on real files.
import { execFileSync } from "node:child_process";
import { copyFileSync, existsSync, linkSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import sharp from "sharp";
import { beforeAll, expect, test } from "vitest";
import { encodePng } from "../../daemon/pixels/sharp.ts";
import { maskOf, needsAddon } from "../fit/support.ts";
import { paint } from "../support/pictures.ts";
import { scratchFolder } from "../support/scratch.ts";
import { diffbmp, EXAMPLES } from "./support.ts";

needsAddon();
const cwd = scratchFolder();
const at = (name) => join(cwd, name);
const SMALL = ["-n", 60, "--iterations", 12, "--resolution", 96];
const AT_A_TERMINAL = ["--import", "data:text/javascript,process.stderr.isTTY=true"];
const fit = (...args) => diffbmp(["fit", "cat.jpg", "-p", "leaf.png", ...SMALL, ...args], { cwd });
const sceneAt = (name) => JSON.parse(readFileSync(at(name), "utf8"));

beforeAll(async () => {
  copyFileSync(join(EXAMPLES, "cat.jpg"), at("cat.jpg"));
  copyFileSync(join(EXAMPLES, "primitives/leaf.png"), at("leaf.png"));
  writeFileSync(at("cut.jpg"), readFileSync(at("cat.jpg")).subarray(0, 9000));
  writeFileSync(at("typo.json"), '[{ "X": 3 }]');
  writeFileSync(at("none.json"), "[]");
  writeFileSync(at("words.png"), "not a picture");
  writeFileSync(at("empty.png"), await encodePng(paint(9, 9, () => [0, 0, 0, 0])));
});

test("fit writes every output and one line of JSON; render and --from go on from the scene", async () => {
  const { code, stdout } = await fit("-o", "a.psd", "-o", "a.png", "-o", "a.json", "--json");
  expect(code).toBe(0);
  const summary = JSON.parse(stdout);
  expect(summary).toMatchObject({ stamps: 60, steps: 12, outputs: ["a.psd", "a.png", "a.json"] });
  expect(summary.fitSeconds).toBeGreaterThan(0);
  expect(await sharp(at("a.png")).metadata()).toMatchObject({ width: 451, height: 300 });

  await diffbmp(["render", "a.json", "-o", "b.png"], { cwd });
  expect(readFileSync(at("b.png")).equals(readFileSync(at("a.png")))).toBe(true);
  await diffbmp(["render", "a.json", "-o", "c.webp", "--export-scale", 3], { cwd });
  expect(await sharp(at("c.webp")).metadata()).toMatchObject({ width: 288, height: 192, format: "webp" });

  const more = await diffbmp(["fit", "cat.jpg", "--from", "a.json", "--iterations", 40, "-o", "d.png", "--json"], {
    cwd,
  });
  expect(JSON.parse(more.stdout).psnr).toBeGreaterThan(summary.psnr + 0.5);
});

test("regions and places come from JSON files, with paths that count from there", async () => {
  mkdirSync(at("parts"));
  writeFileSync(at("parts/top.png"), await encodePng(maskOf((_, v) => v < 0.5)));
  const regions = [
    { name: "<top> & 위", mask: "top.png", count: 25, primitives: join(EXAMPLES, "primitives/dot.png") },
  ];
  writeFileSync(at("parts/regions.json"), `\ufeff${JSON.stringify(regions)}\r\n`);
  expect((await fit("--regions", "parts/regions.json", "-o", "r.json")).code).toBe(0);
  expect(sceneAt("r.json")).toMatchObject({
    regions: [{ name: "<top> & 위" }],
    background: null,
    stamps: { length: 25 },
  });

  writeFileSync(at("places.json"), '[{ "x": 10, "y": 20 }, { "x": 70.5, "y": 3, "angle": 45 }]');
  await fit("--place", "places.json", "--hold", "position,angle", "-n", 2, "-o", "p.json");
  expect(sceneAt("p.json").stamps).toMatchObject(sceneAt("places.json"));
});

test.each([
  [["missing.jpg", "-p", "leaf.png"], /"missing.jpg"/],
  [["cut.jpg", "-p", "leaf.png"], /"cut.jpg"/],
  [["words.png", "-p", "leaf.png"], /"words.png"/],
  [["empty.png", "-p", "leaf.png"], /"empty.png" is fully transparent/],
  [["cat.jpg", "-p", "empty.png"], /"empty.png"/],
  [["cat.jpg", "-p", "leaf.png", "--mask", "empty.png"], /"empty.png"/],
  [["cat.jpg"], /no primitives/],
  [["cat.jpg", "-p", "leaf.png", "--wibble"], /--wibble/],
  [["cat.jpg", "-p", "leaf.png", "--regions", "words.png"], /"words.png" is not JSON/],
  [["cat.jpg", "-p", "leaf.png", "--place", "typo.json"], /"typo.json" .* no field placements\[0\]\.X/],
  [["cat.jpg", "-p", "leaf.png", "--regions", "typo.json"], /"typo.json" .* no field regions\[0\]\.X/],
  [["cat.jpg", "-p", "leaf.png", "--place", "none.json"], /"none.json" has an empty list/],
  [["cat.jpg", "-p", "leaf.png", "-o", "x.docx"], /"x.docx"/],
  [["cat.jpg", "-p", "leaf.png", "-o", "cat.jpg/x.png"], /x.png/],
  [["cat.jpg", "-p", "leaf.png", "-o", "./leaf.png"], /leaf.png/],
  [["cat.jpg", "-p", "leaf.png", "-o", "x.webp", "--export-size", 20_000], /16,383/],
])("fit %j gets one line and exit code 2, before any fitting", async (args, message) => {
  // A million steps would not end.
  const { code, stdout, stderr } = await diffbmp(["fit", ...args, "--iterations", 1e6, "-o", "never.png"], { cwd });
  expect({ code, stdout }).toEqual({ code: 2, stdout: "" });
  expect(stderr).toMatch(/^diffbmp: [^\n]+\.\n$/);
  expect(stderr).toMatch(message);
  expect(existsSync(at("never.png"))).toBe(false);
});

test("Ctrl-C writes the best result so far, and a terminal shows a bar", async ({ skip }) => {
  skip(process.platform === "win32", "Windows cannot send Ctrl-C to a child");
  const { code, stdout, stderr } = await diffbmp(
    [
      "fit",
      "cat.jpg",
      "-p",
      "leaf.png",
      "-n",
      100,
      "--resolution",
      96,
      "--iterations",
      1e6,
      "-o",
      "stopped.png",
      "--json",
    ],
    {
      cwd,
      node: AT_A_TERMINAL,
      started: (child) => child.stderr.once("data", () => child.kill("SIGINT")),
    },
  );
  expect(code).toBe(0);
  expect(stderr).toMatch(/░ +0% +[\d.]+ dB .* left/);
  expect(JSON.parse(stdout)).toMatchObject({ stopped: true, outputs: ["stopped.png"] });
  expect((await sharp(at("stopped.png")).stats()).entropy).toBeGreaterThan(1);
});

test.skipIf(process.platform === "win32")(
  "primitives are read under a bar, and Ctrl-C then writes nothing",
  async () => {
    mkdirSync(at("many"));
    for (let k = 0; k < 300; k++) linkSync(at("cat.jpg"), at(`many/${k}.jpg`));
    const { code, stderr } = await diffbmp(["fit", "cat.jpg", "-p", "many", ...SMALL, "-o", "unread.png"], {
      cwd,
      node: AT_A_TERMINAL,
      started: (child) => child.stderr.once("data", () => child.kill("SIGINT")),
    });
    expect(stderr).toMatch(/░ +0% +reading primitive 1 of 300.*Stopped before there was a result/s);
    expect([code, existsSync(at("unread.png"))]).toEqual([1, false]);
  },
);

test("--reveal is suggested only at a terminal, and only to one who has chosen no look", async () => {
  const suggests = async (node, ...flags) => {
    const words = ["fit", "cat.jpg", "-p", "leaf.png", ...SMALL, ...flags, "-o", "hint.png"];
    const { code, stderr } = await diffbmp(words, { cwd, node });
    expect(code).toBe(0);
    return stderr.includes("add --reveal 0.5");
  };
  expect(await suggests(AT_A_TERMINAL)).toBe(true);
  expect(await suggests([])).toBe(false);
  expect(await suggests(AT_A_TERMINAL, "--reveal", 0)).toBe(false);
  expect(await suggests(AT_A_TERMINAL, "--preset", "painterly")).toBe(false);
});

test("DIFFBMP_ISA forces an instruction set", async () => {
  const run = (set) =>
    diffbmp(["fit", "cat.jpg", "-p", "leaf.png", ...SMALL, "--backend", "cpu", "-o", "i.png", "--json"], {
      cwd,
      env: { DIFFBMP_ISA: set },
    });
  expect(JSON.parse((await run("scalar")).stdout).backendDetail).toMatch(/^scalar/);
  expect(await run("mmx")).toMatchObject({ code: 2, stderr: expect.stringMatching(/DIFFBMP_ISA.*scalar/) });
});

test("help lists the commands and their flags, and a wrong command gets a hint", async () => {
  expect((await diffbmp([])).stdout).toMatch(/fit[\s\S]*render[\s\S]*doctor/);
  expect((await diffbmp(["fit", "--help"])).stdout).toMatch(/-n, --count N +How many stamps\. Default: 2000\./);
  expect(await diffbmp(["rendr"])).toMatchObject({ code: 2, stderr: expect.stringContaining("try render") });
});

test.each([
  ["demo.mjs", "cat.png"],
  ["custom-loss.mjs", "mirror.png"],
])("examples/%s runs", async (script, output) => {
  const printed = execFileSync(process.execPath, [join(EXAMPLES, script)], { encoding: "utf8" });
  const path = printed
    .split(/\r?\n/)
    .find((line) => line.endsWith(output))
    .replace("Wrote ", "");
  expect((await sharp(path).stats()).entropy).toBeGreaterThan(5);
});

test("a packing is reported without a PSNR, which says nothing of it", async () => {
  const flags = ["-p", "leaf.png", "--preset", "pack", "-n", 12, "--iterations", 4, "-o", "packed.json"];
  const { stderr } = await diffbmp(["fit", join(EXAMPLES, "shapes/heart.svg"), ...flags], { cwd });
  expect(stderr).toMatch(/^12 stamps, in /m);
});
