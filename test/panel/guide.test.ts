// The guide's steps, followed in the panel. Each name that it prints in bold is used in turn, and must be there by then.
import { readFileSync } from "node:fs";
import { extname } from "node:path";
import { expect, test, vi } from "vitest";
import { PACKAGE_ROOT } from "../../daemon/package.ts";
import { blob, box, filled, RED } from "./support/pictures.ts";
import { recordOf } from "./support/results.ts";
import { type Studio, useStudios } from "./support/studio.ts";

const [OPENING, ...SECTIONS] = readFileSync(`${PACKAGE_ROOT}/docs/guide.md`, "utf8").split(/^## /m);
const example = (name: string) => ({ name, bytes: readFileSync(`${PACKAGE_ROOT}/examples/primitives/${name}`) });
const open = useStudios();

interface Job {
  /** What a step asks for in plain words, by the name in bold that it follows. */
  after?: Record<string, (studio: Studio) => unknown>;
  /** Whether its Look asks for bitmaps in the preview's place. The others run with no preview, which saves time. */
  asks?: boolean;
  /** Some of the result's options. */
  options: object;
  saves?: string[];
}

const page = (item: string) => (studio: Studio) => studio.choose("Page", item);
const CROP = [0.25, 0.25, 0.25, 0.5];

const JOBS: Record<string, Job> = {
  Portrait: {
    after: {
      "More…": (studio) => studio.press("flowers"),
      "The background's bitmaps": (studio) => studio.press("leaves", "The background's bitmaps"),
      Page: page("4:5"),
    },
    options: { subject: "apart", page: "4:5", crop: CROP },
    saves: [".tiff"],
  },
  Shape: { options: { preset: "pack", rotation: "upright", once: true } },
  "Word cloud": {
    asks: true,
    after: {
      "Word cloud": (studio) => studio.type("Words or letters", "Coffee, milk and more coffee"),
      "Save…": (studio) => studio.press("Back"),
    },
    options: { preset: "pack", rotation: "crossed", palette: ["#14284b"] },
    saves: [".svg"],
  },
  Pattern: { options: { repeat: "half-drop" } },
  Mosaic: { asks: true, options: { preset: "mosaic" }, saves: [".jpg", ".csv"] },
  "Screen print": {
    after: {
      "Add colour…": (studio) => studio.press("Remove this colour"),
      Page: page("A5"),
      "Ink names": (studio) => studio.type("Ink names", "Navy"),
    },
    options: { preset: "stipple", subject: "only", palette: ["#14284b"], crop: CROP },
    saves: [".pdf"],
  },
  Plotter: {
    after: { Page: page("A5"), "Fill with pen": (studio) => studio.type("Fill with pen", "0.4") },
    options: { preset: "stipple", page: "A5", crop: CROP },
    saves: [".svg"],
  },
  Series: { after: { "Save Look": (studio) => studio.example() }, options: { preset: "painterly", page: "1:1" } },
  Film: { options: {}, saves: [".gif"] },
};

/** A path such as "Packing > Gap" gives each of its names. `row` is where a button is said to be. */
function namesIn(text: string): { name: string; row?: string }[] {
  const bold = text.replace(/\s+/g, " ").matchAll(/\*\*(.+?)\*\*(?= under \*\*(.+?)\*\*|)/g);
  return [...bold].flatMap(([, path, row]) => path.split(" > ").map((name) => ({ name, row })));
}

/** Does with each name what its kind of control is for, and only looks for a label. */
async function follow(studio: Studio, text: string, after: Job["after"] = {}): Promise<void> {
  const withText = (selector: string, name: string) => studio.all(selector).find((one) => one.textContent === name);
  let label = "";
  function useOf(name: string, row?: string): () => unknown {
    const menu = withText(".row .label", label)?.closest(".row");
    const items = [...(menu?.querySelectorAll("sp-menu-item") ?? [])].map(({ textContent }) => textContent);
    const fold = withText(".fold-head .title", name)?.closest(".fold");
    if (items.includes(name)) return () => studio.choose(label, name);
    if (fold) return () => fold.querySelector(".fold-body") ?? studio.press(name);
    if (withText("sp-checkbox", name)) return () => studio.tick(name);
    if (studio.shows(name)) return () => studio.run(name, row);
    if (withText(".label, .heading .title, .region .name", name)) return () => (label = name);
    throw new Error(`The guide names “${name}”, but the panel shows: ${studio.text}`);
  }
  for (const { name, row } of namesIn(text)) {
    // A Look brings thousands of stamps, which would take long.
    if (name === "Compose") await studio.type("Stamps", "12");
    await (await vi.waitFor(() => useOf(name, row), { timeout: 20_000, interval: 10 }))();
    await after[name]?.(studio);
  }
}

async function atWork(explore = false) {
  const studio = await open({ settings: { fit: { iterations: 2 }, panel: { filmSize: 32, explore } } });
  const { artist, host } = studio;
  const { target } = studio.example();
  artist.paint(target, blob(box(20, 8, 56, 48)));
  artist.select(target);
  artist.selectPixels(filled(box(24, 16, 24, 32), RED));
  host.desktop.chooseColor = () => [0x14, 0x28, 0x4b];
  host.desktop.chooseFolder = async () => ({ name: "Album", files: ["leaf.png", "flower.png"].map(example) });
  host.desktop.chooseFiles = async (types) =>
    types.includes("csv") ? [{ name: "words.csv", bytes: Buffer.from("tea,8\nmilk,3") }] : [example("leaf.png")];
  return studio;
}

test.for(SECTIONS.map((section) => section.split("\n", 1).concat(section)))("%s", async ([title, section]) => {
  const { after, asks, options, saves = [] } = JOBS[title];
  const studio = await atWork(asks);
  await follow(studio, section, after);
  expect(studio.all(".notice.error").map(({ textContent }) => textContent)).toEqual([]);
  expect(recordOf(studio.results[0]).scene.options).toMatchObject(options);
  expect([...studio.saved.keys()].map((name) => extname(name))).toEqual(saves);
});

test("the steps before a new job leave nothing of the last one", async () => {
  const studio = await atWork();
  await follow(studio, "**More…** **Files…** **Subject and page > Subject** to **Subject only**");
  await follow(studio, /Before a new job.*?\n\n/s.exec(OPENING)[0]);
  await follow(studio, "**Stipple** **Compose**");
  const { options, primitives } = recordOf(studio.results[0]).scene;
  expect([options.subject, primitives.map(({ name }) => name)]).toEqual([undefined, ["dot"]]);
});
