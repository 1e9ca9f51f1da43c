// A PSD from the command line, opened in Photoshop, is a result like any other.
import sharp from "sharp";
import { expect, test } from "vitest";
import { toPixels } from "../../daemon/pixels/sharp.ts";
import { flatten } from "../../plugin/simulator/layer.ts";
import { openPsd } from "../../plugin/simulator/psd.ts";
import { encodeScene, shadedScene } from "../io/write/support.ts";
import { BLUE, box, filled } from "./support/pictures.ts";
import { recordOf } from "./support/results.ts";
import { until, useStudios } from "./support/studio.ts";

const open = useStudios();

test.for(["pixel", "smart"])("with %s layers, it is refined with its edits once a target is chosen", async (layers) => {
  const [studio, scene] = [await open(), shadedScene({}, 8)];
  const { artist } = studio;
  const bytes = await encodeScene(scene, "psd", { layers });
  artist.open(await openPsd("out.psd", bytes, studio.host.switches, (png) => toPixels(sharp(png))));
  const [first, second] = artist.document.layers[1].children.toReversed();
  artist.move(first, 10, -5);
  if (layers === "smart") artist.set(second, { overlaysBelow: [], softShadow: { ...second.softShadow, opacity: 20 } });
  await studio.run("Refine");
  expect(studio.notices).toEqual([expect.stringMatching(/has no target in this document; .*Use active layer/)]);

  artist.select(artist.add({ pixels: filled(box(0, 0, 240, 160), BLUE), visible: false }));
  await studio.press("Use active layer");
  await studio.run("Refine");
  const [a, b, ...rest] = scene.stamps;
  const { stamps, background } = JSON.parse(studio.lastFit.from);
  expect(stamps).toEqual([
    { ...a, x: expect.closeTo(a.x + 4), y: expect.closeTo(a.y - 2) },
    layers === "smart" ? { ...b, shading: 1, shadow: { ...b.shadow, opacity: 0.2 } } : b,
    ...rest,
  ]);
  expect([background, [...studio.lastFit.target.data.subarray(0, 4)]]).toEqual([scene.background, BLUE]);
  expect(studio.results).toHaveLength(2);
  expect(await studio.fidelity()).toBeGreaterThan(layers === "smart" ? 33 : 40);
});

test.for([true, false])("an edit leaves its background below the group; copied in: %s", async (duplicatesGroups) => {
  const [studio, scene] = [await open({ switches: { duplicatesGroups } }), shadedScene({}, 4)];
  const { artist } = studio;
  artist.open(
    await openPsd("out.psd", await encodeScene(scene, "psd"), studio.host.switches, (png) => toPixels(sharp(png))),
  );
  const [backdrop] = artist.document.layers;
  const edit = async (label, value) => {
    await studio.type(label, value);
    await studio.run("Apply");
    const group = studio.results.find(({ visible }) => visible);
    return [group.children.length, recordOf(group).scene.background, artist.layer(backdrop).visible];
  };
  await until(() => expect(studio.shows("Edit…")).toBe(true));
  await studio.press("Edit…");
  for (const shadow of ["0.9", "0.1"]) expect(await edit("Shadow", shadow)).toEqual([4, scene.background, true]);
  await studio.choose("Background", "Transparent");
  expect(await edit("Shadow", "0.5")).toEqual([4, null, false]);
});

test.for([true, false])("Refine leaves its background below the group; copied in: %s", async (duplicatesGroups) => {
  const [studio, scene] = [await open({ switches: { duplicatesGroups } }), shadedScene({}, 4)];
  const { artist } = studio;
  artist.open(
    await openPsd("out.psd", await encodeScene(scene, "psd"), studio.host.switches, (png) => toPixels(sharp(png))),
  );
  const [backdrop] = artist.document.layers;
  artist.select(artist.add({ pixels: filled(box(0, 0, 240, 160), BLUE), visible: false }));
  await studio.press("Use active layer");
  const refine = async () => {
    await studio.run("Refine");
    const group = studio.results.find(({ visible }) => visible);
    const others = flatten(group.children).filter(({ kind, name }) => kind !== "group" && !name.includes(" #"));
    return [others.length, recordOf(group).scene.background, artist.layer(backdrop).visible];
  };
  // The second time, the result is one that the panel has placed.
  for (let time = 0; time < 2; time++) expect(await refine()).toEqual([0, scene.background, true]);
  await studio.press("Fine-tune");
  await studio.choose("Background", "Transparent");
  await studio.tick("Refine with the new settings");
  expect(await refine()).toEqual([0, null, false]);
});
