// Every code, under every vocabulary.
import { readFileSync } from "node:fs";
import { globSync } from "tinyglobby";
import { expect, test } from "vitest";
import { exportScene, fit, InputError } from "../../daemon/index.ts";
import { PACKAGE_ROOT } from "../../daemon/package.ts";
import { PANEL } from "../../plugin/state/wording.ts";
import { CODES, message, word } from "../../shared/messages/message.ts";
import { COMMAND_LINE } from "../../shared/messages/vocabulary.ts";
import { disc, landscape } from "../support/pictures.ts";
import { scratchFolder } from "../support/scratch.ts";
import { JARGON } from "./support.ts";

const sourceOf = (file) => readFileSync(`${PACKAGE_ROOT}/${file}`, "utf8");
const SOURCES = globSync("{daemon,shared}/**/*.ts", { cwd: PACKAGE_ROOT });

const size = { width: 3, height: 2 };

/** By a value's name. Any other is a number, which also serves as text. Those for a terminal are as they would be. */
const SAMPLES = {
  ...{ size, target: size, canvas: size, first: size },
  ...{ known: ["a", "b"], own: ["a"], given: ["b"], outputs: ["a"], tracks: [1, 2] },
  ...{ path: "/tmp/a.png", input: "/tmp/b.png", clip: "/tmp/c.mp4", written: "/tmp/d.psb", folder: "work" },
  ...{ address: "https://example.org/a", command: "npm install a", build: { compiler: "gcc", command: "npm run a" } },
  ...{ subject: "The target", role: "primitive", option: "stampSize", format: "png", used: "cpu", provider: "CUDA" },
  names: { first: ["a"], total: 2 },
  cause: "out of memory",
};

/** Where a name stands for another kind of value. */
const OWN_SAMPLES = {
  "scene.damaged-map": { role: "mask" },
  "film.stale-frames": { first: "frame-00002.png" },
  "cuda.unusable": { cause: message("cuda.not-built", { detail: "/a/cuda.node", command: "npm run a" }) },
  "download.failed": { cause: message("download.untrusted", { detail: "CERT_HAS_EXPIRED" }) },
};

/** The values that switch a part of a sentence on or off. */
const SWITCHES = ["hasBackslashes", "inFile", "diskFull", "inRegion", "build", "otherFormat", "seconds", "line"];

/** The keys of a table of wordings that one code chooses from. */
function choicesIn(file, table) {
  const body = sourceOf(`shared/messages/${file}`).split(`const ${table} = {`)[1].split("\n}")[0];
  return [...body.matchAll(/^ {2}"?([\w-]+)"?:/gm)].map(([, key]) => key);
}

const CHOICES = {
  "plan.ignored": choicesIn("plan.ts", "REASONS").map((reason) => ({ reason })),
  "rule.broken": choicesIn("rules.ts", "BROKEN").map((rule) => ({ rule })),
};

function sentencesOf(code, words) {
  const switchedOff = Object.fromEntries(SWITCHES.map((name) => [name, name === "seconds" ? 0 : undefined]));
  return (CHOICES[code] ?? [{}, switchedOff]).map((variant) => {
    const given = { ...SAMPLES, ...OWN_SAMPLES[code], ...variant };
    return word({ code, values: new Proxy(given, { get: (_, name) => (name in given ? given[name] : 7) }) }, words);
  });
}

test.for([
  ["the command line's", COMMAND_LINE],
  ["the panel's", PANEL],
])("every code has a wording in %s words", ([, words]) => {
  const sentences = CODES.flatMap((code) => sentencesOf(code, words));
  expect(sentences.length).toBeGreaterThan(400);
  expect(sentences.filter((one) => one.length < 10 || /undefined|NaN|\[object|=>/.test(one))).toEqual([]);
});

test("the panel's wording has no flag, command, path or term of the daemon's", () => {
  const withJargon = (words) =>
    CODES.filter((code) => !code.startsWith("cli.") && sentencesOf(code, words).some((one) => JARGON.test(one)));
  expect(withJargon(COMMAND_LINE).length).toBeGreaterThan(100);
  expect(withJargon(PANEL)).toEqual([]);
});

test("only the command line uses the codes that are worded for it alone", () => {
  const users = SOURCES.filter((file) => sourceOf(file).includes('"cli.'));
  expect(users.filter((file) => !file.startsWith("daemon/cli/"))).toEqual(["shared/messages/cli.ts"]);
});

test("no error or note is made without a code", () => {
  const uncoded = SOURCES.filter((file) => /new InputError\(|onNote(\?\.)?\(["`]/.test(sourceOf(file)));
  expect(uncoded).toEqual(["shared/errors.ts"]);
});

const folder = scratchFolder();
const request = { target: landscape(16, 16), primitives: [disc()], count: 4, iterations: 2, resolution: 16 };

test("the library's onNote hears the text alone", async () => {
  const heard = [];
  const onNote = (...all) => heard.push(all);
  const { scene } = await fit({ ...request, decay: 0.9, onNote });
  const stamps = Array(8000).fill({ ...scene.stamps[0], size: 1 });
  await exportScene({ ...scene, stamps }, `${folder}/many.psd`, { onNote });
  expect(heard).toEqual([[expect.stringMatching(/^--decay has no effect/)], [expect.stringMatching(/8,000 layers/)]]);
});

test("the library's errors are InputErrors with a code, values and the system's cause", async () => {
  const path = `${folder}/none.png`;
  const error = await fit({ ...request, target: path }).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error).toMatchObject({ code: "file.missing", values: { role: "target", path } });
  expect(error.cause.code).toBe("ENOENT");
});

test.for([
  [message("scene.no-version", { subject: "The scene", newest: 3 }), "a whole number from 1 to 3."],
  [message("rule.broken", { rule: "locks", amount: 12_000 }), "on 12,000 stamps;"],
  [message("add.too-many", { room: 1 }), "room for 1 more stamp;"],
  [message("pack.once", { count: 1 }), "makes 1 stamp;"],
] as const)("numbers read rightly in %j", ([said, part]) => {
  expect(word(said)).toContain(part);
});
