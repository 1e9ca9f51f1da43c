// Vector files of real fits, judged by other programs: resvg, poppler, Ghostscript and vpype, which must be on PATH.
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import sharp, { type Sharp } from "sharp";
import { exportScene, type FitRequest, fit, render, type Scene } from "../daemon/index.ts";
import { resized } from "../daemon/pixels/sharp.ts";
import { psnrOf } from "../shared/math.ts";
import { scaledSize, withLongerSide } from "../shared/picture.ts";
import { examplePath, primitivePath, targetPath } from "./support/examples.ts";
import { rounded } from "./support/measure.ts";

const JOBS: Record<string, FitRequest> = {
  stipple: { target: targetPath("astronaut"), primitives: [primitivePath("dot")], preset: "stipple", count: 10_000 },
  lettering: {
    target: targetPath("astronaut"),
    primitives: [{ text: "orbit pilot shuttle launch" }],
    preset: "lettering",
    count: 800,
    quality: "draft",
    palette: ["#14213d", "#c8102e", "#f2a900"],
    background: "white",
    shadow: 0,
  },
  logos: {
    target: examplePath("shapes/heart.svg"),
    primitives: [examplePath("primitives/marks")],
    preset: "pack",
    count: 60,
  },
};

/** A2's shorter side, at 300 ppi. */
const PRINT = { side: 4960, ppi: 300 };

const call = (program: string, ...args: string[]) => execFileSync(program, args, { encoding: "utf8" });

export async function run(): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), "diffbmp-print-"));
  try {
    const likenesses: object[] = [];
    const travels: object[] = [];
    for (const [name, request] of Object.entries(JOBS)) {
      const fitted = (await fit(request)).scene;
      const scene = { ...fitted, ppi: PRINT.ppi, exportSize: withLongerSide(fitted.exportSize, PRINT.side) };
      likenesses.push({ name, ...(await likenessOf(scene, folder)) });
      if (name === "stipple") travels.push({ name, ...(await travelOf(scene, folder)) });
    }
    console.log(`Against the PNG of ${PRINT.side} px, in dB: as drawn, and with both halved`);
    console.table(likenesses);
    console.log("The pen's travel, in metres, as vpype measures it");
    console.table(travels);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

async function likenessOf(scene: Scene, folder: string) {
  const [svg, pdf, drawn] = ["out.svg", "out.pdf", "drawn.ppm"].map((name) => join(folder, name));
  await exportScene(scene, svg);
  await exportScene(scene, pdf);
  const { data, ...size } = await render({ ...scene, background: scene.background ?? [1, 1, 1] });
  const { width, height } = size;
  const png = sharp(data, { raw: { width, height, channels: 4 } });
  // No two renderers antialias alike. At half the size little is left of that, and all of any fault in the file.
  const against = async (image: Sharp) => {
    const figures = [];
    for (const reduced of [size, scaledSize(size, 0.5)]) {
      const [a, b] = await Promise.all(
        [image, png].map((one) => resized(one.clone().removeAlpha(), reduced).raw().toBuffer()),
      );
      let sum = 0;
      for (let i = 0; i < a.length; i++) sum += (a[i] - b[i]) ** 2;
      figures.push(psnrOf(sum / 255 ** 2 / a.length).toFixed(1));
    }
    return figures.join(", ");
  };
  // A PPM is its header, and then its pixels.
  const ppm = () => {
    const bytes = readFileSync(drawn);
    const [across, down] = (/\n(\d+) (\d+)\n/.exec(bytes.toString("latin1", 0, 200)) ?? []).slice(1).map(Number);
    const page = sharp(bytes.subarray(-3 * across * down), { raw: { width: across, height: down, channels: 3 } });
    // A viewer may round the page up by a pixel.
    return page.extract({ left: 0, top: 0, width, height });
  };
  const ppi = String(PRINT.ppi);
  call("resvg", "--quiet", "--background", "white", "--dpi", ppi, svg, `${svg}.png`);
  const resvg = await against(sharp(readFileSync(`${svg}.png`)));
  call("pdftoppm", "-r", ppi, "-singlefile", pdf, join(folder, "drawn"));
  const poppler = await against(ppm());
  call("gs", "-q", `-r${ppi}`, "-dGraphicsAlphaBits=4", "-sDEVICE=ppmraw", "-o", drawn, pdf);
  const kilobytes = (path: string) => Math.round(statSync(path).size / 1000);
  return { resvg, poppler, Ghostscript: await against(ppm()), "SVG kB": kilobytes(svg), "PDF kB": kilobytes(pdf) };
}

async function travelOf(scene: Scene, folder: string) {
  const plot = join(folder, "plot.svg");
  await exportScene(scene, plot, { plotter: true });
  // Unless the lines are shuffled first, vpype sees that its own order is worse, and keeps ours.
  const report = call("vpype", "read", plot, "stat", "lineshuffle", "linesort", "stat");
  // vpype counts in CSS pixels.
  const totals = [...report.matchAll(/Totals.*?Pen-up length: ([\d.]+)/gs)].map(
    ([, pixels]) => (Number(pixels) * 0.0254) / 96,
  );
  const [ours, sorted] = totals;
  return {
    layers: Number(/Layer count: (\d+)/.exec(report)?.[1]),
    ours: rounded(ours),
    sorted: rounded(sorted),
    ratio: rounded(ours / sorted),
  };
}
