// The manual's links lead somewhere.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import { globSync } from "tinyglobby";
import { expect, test } from "vitest";
import { PACKAGE_ROOT } from "../../daemon/package.ts";

const read = (file) => readFileSync(`${PACKAGE_ROOT}/${file}`, "utf8");
const find = (pattern) => globSync(pattern, { cwd: PACKAGE_ROOT });
const proseOf = (page) => read(page).replace(/^```.*?^```/gms, "");

const LINKS = find(["README.md", "{docs,examples}/*.md"]).flatMap((page) =>
  [...proseOf(page).matchAll(/\]\((?!\w+:)([^)#]*)#?([^)]*)\)/g)].map(([, path, anchor]) => ({
    page,
    file: path ? posix.join(posix.dirname(page), path) : page,
    anchor,
  })),
);

/** As GitHub makes them. */
function anchorsOf(page) {
  const headings = [...proseOf(page).matchAll(/^#+ (.*)$/gm)].map(([, text]) => text.toLowerCase());
  return headings.map((text) => text.replace(/[^\w -]/g, "").replaceAll(" ", "-"));
}

test("every link leads to a file, and to a heading in it", () => {
  expect(LINKS).toContainEqual({ page: "docs/guide.md", file: "docs/packing.md", anchor: "word-clouds" });
  const leads = ({ file, anchor }) =>
    existsSync(`${PACKAGE_ROOT}/${file}`) && (!anchor || anchorsOf(file).includes(anchor));
  expect(LINKS.filter((link) => !leads(link))).toEqual([]);
});

test("the README lists every page, and every picture is shown", () => {
  const linked = (from) => LINKS.filter(from).map(({ file }) => file);
  const listed = linked(({ page }) => page === "README.md");
  expect(find("docs/*.md").filter((page) => !listed.includes(page))).toEqual([]);
  const shown = linked(() => true);
  const pictures = readdirSync(`${PACKAGE_ROOT}/docs/images`).map((name) => `docs/images/${name}`);
  expect(pictures.filter((file) => !shown.includes(file))).toEqual([]);
});
