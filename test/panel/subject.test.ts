// The subject and the page, from the controls to the layers.
import sharp from "sharp";
import { expect, test } from "vitest";
import { crop } from "../../plugin/simulator/bitmap.ts";
import { BLUE, blob, box, CANVAS, filled, pixelAt, RED } from "./support/pictures.ts";
import { recordOf } from "./support/results.ts";
import { ENDLESS, until, useStudios } from "./support/studio.ts";

const open = useStudios();
const FIGURE = box(60, 12, 24, 40);
const EFFORT = { count: 16, iterations: 4 };

async function unfolded({ picture = crop(CANVAS, filled(CANVAS, BLUE), filled(FIGURE, RED)), ...options } = {}) {
  const studio = await open({ settings: { fit: EFFORT }, ...options });
  const example = studio.example();
  studio.artist.paint(example.target, picture);
  await studio.press("Subject and page");
  return { studio, ...example };
}

const cutouts = ({ host }) => host.calls.filter((name) => name === "autoCutout").length;

test("Select Subject runs only when it is pressed, leaves no trace, and its outline lasts through Refine", async () => {
  const { studio } = await unfolded({ switches: { selectsWhatItMakes: false } });
  expect(studio.shows("Select Subject")).toBe(false);
  await studio.choose("Subject", "Subject only");
  await studio.run("Compose");
  expect([cutouts(studio), studio.lastFit.subjectMask, recordOf(studio.results[0]).scene.background]).toEqual([
    0,
    undefined,
    null,
  ]);

  studio.artist.selectPixels(blob(box(2, 2, 20, 20)));
  const before = studio.snapshot();
  await studio.run("Select Subject");
  expect([cutouts(studio), studio.notices, studio.snapshot()]).toEqual([1, [], before]);
  await studio.tick("Refine with the new settings");
  await studio.run("Refine");
  const mask = { ...studio.lastFit.subjectMask, left: 0, top: 0 };
  expect([59, 60, 83, 84].map((x) => pixelAt(mask, x, 30)[0])).toEqual([0, 255, 255, 0]);

  studio.reload();
  await studio.run("Refine");
  const { scene } = recordOf(studio.results[0]);
  expect([cutouts(studio), scene.subject.width, scene.stamps.filter(({ x }) => x < 59)]).toEqual([1, 96, []]);
});

test.for(["selectsNothing", "fails", "selectsAll"])(
  "with no subject, a Photoshop that %s gets a message",
  async (withoutSubject) => {
    const { studio } = await unfolded({ switches: { withoutSubject }, picture: filled(CANVAS, BLUE) });
    await studio.choose("Subject", "Subject only");
    const before = studio.snapshot();
    await studio.run("Select Subject");
    expect([studio.notices, studio.snapshot()]).toEqual([
      [expect.stringMatching(/^Photoshop found no subject/)],
      before,
    ]);
  },
);

test("a subject that is set apart and its background are two groups, each with its own bitmaps", async () => {
  const { studio } = await unfolded();
  await studio.choose("Subject", "Subject set apart");
  studio.artist.selectPixels(filled(box(0, 0, 30, 64), RED));
  await studio.run("Selection", "Outline");
  await studio.press("dot", "The background's bitmaps");
  await studio.run("Compose");
  const groups = studio.results[0].children.filter(({ kind }) => kind === "group");
  const namesIn = ({ children }) => [...new Set(children.map(({ name }) => name.split(" #")[0]))];
  expect(groups.map((group) => [group.name, namesIn(group)])).toEqual([
    ["Background", ["dot"]],
    ["Subject", ["leaf"]],
  ]);
  expect(recordOf(studio.results[0]).scene.stamps.filter(({ x, region }) => x < 30 !== (region === 0))).toEqual([]);
});

test.for([true, false])(
  "a page lies on its part of the target, through Refine and Save (from a file: %s)",
  async (duplicatesGroups) => {
    const { studio } = await unfolded({ switches: { duplicatesGroups } });
    expect(studio.text).not.toMatch(/Bleed|Crop/);
    await studio.choose("Page", "Other");
    await studio.key("Page", "16x32mm");
    await studio.key("Bleed", "2");
    await studio.run("Compose");
    expect(studio.notices).toContainEqual(expect.stringContaining("16 × 32 mm, with its bleed"));
    // The trim is 32 px wide around the figure, and the bleed reaches 4 px past the canvas.
    const { frame } = recordOf(studio.results[0]);
    expect([Math.abs(frame.left - 52) <= 1, frame.right - frame.left, frame.top, frame.bottom]).toEqual([
      true,
      40,
      -4,
      68,
    ]);
    expect(await studio.fidelity()).toBeGreaterThan(35);

    await studio.run("Refine");
    expect([recordOf(studio.results[0]).frame, studio.lastFit.size]).toEqual([frame, { width: 96, height: 64 }]);
    expect(await studio.fidelity()).toBeGreaterThan(35);

    studio.artist.selectPixels(filled(box(12, 16, 12, 32), RED));
    await studio.run("Selection", "Crop");
    await studio.tick("Refine with the new settings");
    await studio.run("Refine");
    expect(recordOf(studio.results[0]).frame).toEqual(box(8, 14, 20, 36));

    await studio.press("Save as…");
    await studio.choose("Format", "PNG");
    await studio.run("Save…");
    const [file] = studio.saved.values();
    expect(await sharp(file).metadata()).toMatchObject({ width: 236, height: 425, density: 300 });
  },
);

test("a page that was chosen in inches is told in inches", async () => {
  const { studio } = await unfolded();
  await studio.choose("Page", "8 × 10 in");
  await studio.run("Compose");
  expect(studio.notices).toContainEqual(expect.stringContaining("writes the result at 8 × 10 in."));
});

test("a crop from a selection holds only for the target that it was taken from", async () => {
  const { studio, document } = await unfolded();
  const composedCrop = async () => {
    await studio.run("Compose");
    return studio.lastFit.options.crop;
  };
  await studio.choose("Page", "1:1");
  studio.artist.selectPixels(filled(box(24, 16, 24, 32), RED));
  await studio.run("Selection", "Crop");
  const area = [0.25, 0.25, 0.25, 0.5];
  expect(await composedCrop()).toEqual(area);

  studio.example();
  expect([await composedCrop(), studio.lastFit.options.page]).toEqual([undefined, "1:1"]);
  expect(studio.text).not.toContain("Your selection");
  studio.artist.bringToFront(document);
  expect(await composedCrop()).toEqual(area);

  // Any change stores the settings, and a restarted panel cannot know which picture their crop was for.
  await studio.choose("Page", "4:5");
  studio.reload();
  expect([await composedCrop(), studio.lastFit.options.page]).toEqual([undefined, "4:5"]);
});

async function cropped() {
  const { studio } = await unfolded();
  await studio.choose("Page", "1:1");
  studio.artist.selectPixels(filled(box(24, 16, 24, 32), RED));
  await studio.run("Selection", "Crop");
  await studio.run("Compose");
  return studio;
}

const shownRecord = (studio) => recordOf(studio.results.find(({ visible }) => visible));

test("a restarted panel keeps a result's crop when it refines with other new settings", async () => {
  const studio = await cropped();
  const { frame } = shownRecord(studio);
  studio.reload();
  await until(() => expect(studio.shows("Refine")).toBe(true));
  await studio.settled();
  expect(studio.text).not.toContain("Refine with the new settings");
  await studio.type("Stamps", "20");
  await studio.tick("Refine with the new settings");
  await studio.run("Refine");
  expect([shownRecord(studio).frame, shownRecord(studio).scene.stamps.length]).toEqual([frame, 20]);
});

test("a crop that has been removed is a new setting", async () => {
  const studio = await cropped();
  await studio.press("Remove", "Crop");
  await studio.tick("Refine with the new settings");
  await studio.run("Refine");
  const { top, bottom } = shownRecord(studio).frame;
  expect(bottom - top).toBe(CANVAS.bottom - CANVAS.top);
});

test("a closed panel goes on resting when a menu command leaves a crop behind with its target", async () => {
  const studio = await cropped();
  const { host } = studio;
  host.ui.movePanel("closed");
  await studio.looksAtPanels(2);
  const { document } = studio.example();
  await host.actions.choose("Compose");
  await until(() => expect(document.history.at(-1).name).toBe("DiffBMP Compose"));
  await studio.settled();
  await studio.looksAtPanels(1);
  const from = host.calls.length;
  await studio.looksAtPanels(2);
  expect(host.calls.slice(from).filter((name) => /targetLayersIDs/.test(name))).toEqual([]);
});

test("the preview has the page's shape, and Compose places it where it belongs", async () => {
  const settings = { fit: { ...EFFORT, page: "1:2", crop: "right", subject: "apart" }, panel: { explore: true } };
  const { studio } = await unfolded({ settings });
  await until(() => expect(studio.all(".try.marked")).toHaveLength(1));
  const shown = studio.panel.pictures.get(studio.all(".preview img")[0].getAttribute("src"));
  expect(shown.height / shown.width).toBe(2);
  await studio.run("Compose");
  expect([studio.lastFit, recordOf(studio.results[0]).frame]).toEqual([undefined, box(64, 0, 32, 64)]);
});

test("a fit forms on its part of the canvas", async () => {
  const { studio, document } = await unfolded({ settings: { fit: { ...ENDLESS.fit, page: "1:2", crop: "right" } } });
  await studio.press("Compose");
  await until(() => expect(studio.host.calls).toContain("redrawDocument"));
  const { pixels } = document.allLayers.find(({ name }) => name.includes("preview"));
  expect([60, 66].map((x) => pixelAt(pixels, x, 30)[3])).toEqual([0, 255]);
  await studio.run("Stop");
});
