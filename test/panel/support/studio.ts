// The built panel in the simulated Photoshop, against a real daemon, worked as a user would work it.

import { createHash } from "node:crypto";
import sharp from "sharp";
import { afterAll, afterEach, beforeAll, expect, vi } from "vitest";
import { toPixels } from "../../../daemon/pixels/sharp.ts";
import { Artist } from "../../../plugin/simulator/artist.ts";
import { composite } from "../../../plugin/simulator/composite.ts";
import type { DocumentFormat } from "../../../plugin/simulator/document.ts";
import { Host } from "../../../plugin/simulator/host.ts";
import { flatten, type Layer } from "../../../plugin/simulator/layer.ts";
import { markupProblems } from "../../../plugin/simulator/runtime/markup.ts";
import type { Switches } from "../../../plugin/simulator/switches.ts";
import { buildPlugin } from "../../../scripts/plugin-package.ts";
import { type ScratchDaemon, startScratchDaemon } from "../../../scripts/scratch-daemon.ts";
import type { FitJob, JobRequest } from "../../../shared/protocol/jobs.ts";
import { type LoadedPanel, loadPanel } from "./load-panel.ts";
import { blob, box, HEIGHT, photo, psnr, WIDTH } from "./pictures.ts";
import { recordOf, renderOf } from "./results.ts";

export interface StudioOptions {
  switches?: Partial<Switches>;
  /** Stored settings, by table, over those that keep a fit small. */
  settings?: Record<string, object>;
  paired?: boolean;
  /** Whether Photoshop starts with the panel closed. */
  closed?: boolean;
}

/** A fit that runs until it is stopped. */
export const ENDLESS = { fit: { iterations: 1_000_000 } };

/** The built-in primitives keep their thumbnails while they are not shown, and so does a hidden target. */
const MOST_UNSHOWN_PICTURES = 12;
const PRESSABLE =
  "sp-button, sp-action-button, .fold-head, .tab, .tile, .look, .own-look, .try, .another, .sketch, .badge, .swatch";

export function until<T>(check: () => T): Promise<T> {
  return vi.waitFor(check, { timeout: 60_000, interval: 10 });
}

async function drawn(panel: LoadedPanel): Promise<void> {
  do await new Promise((resolve) => setTimeout(resolve, 0));
  while (panel.isDrawing());
}

/** Call at the top of a file. After each test, it checks that the panel has broken no rule and leaked nothing. */
export function useStudios(server: { model?: string } = {}) {
  const shared = {} as { daemon: ScratchDaemon; plugin: Record<string, Uint8Array> };
  const studios: Studio[] = [];
  beforeAll(async () => {
    [shared.daemon, shared.plugin] = await Promise.all([startScratchDaemon(server), buildPlugin()]);
  });
  afterAll(() => shared.daemon.close());
  afterEach(async () => {
    for (const studio of studios.splice(0)) await studio.close();
  });
  async function open(options: StudioOptions = {}): Promise<Studio> {
    const studio = new Studio(shared.daemon, shared.plugin, options);
    studios.push(studio);
    if (options.paired !== false) await studio.greeted();
    else await until(() => expect(studio.text).toMatch(/engine|Update/));
    return studio;
  }
  return open;
}

export class Studio {
  readonly saved = new Map<string, Uint8Array>();
  clipboard = "";
  readonly host: Host;
  readonly artist: Artist;
  panel: LoadedPanel;
  private readonly added;
  private isClosed = false;

  constructor(
    readonly daemon: ScratchDaemon,
    private readonly plugin: Record<string, Uint8Array>,
    { switches, settings = {}, paired = true, closed }: StudioOptions,
  ) {
    const desktop = {
      decodePicture: (bytes: Uint8Array) => toPixels(sharp(bytes)),
      onSave: (name: string, bytes: Uint8Array) => void this.saved.set(name, bytes),
      onCopy: (text: string) => Object.assign(this, { clipboard: text }),
    };
    this.host = new Host(desktop, switches);
    this.host.ui.secondMs = 10;
    if (closed) this.host.ui.place = "closed";
    this.artist = new Artist(this.host);
    const fit = { count: 24, iterations: 20, reveal: 0, ...settings.fit };
    // Without the live preview, the daemon and Photoshop are asked only what a test asks for.
    const panel = { port: daemon.port, explore: false, ...settings.panel };
    const stored = { backend: { threads: 1 }, ...settings, fit, panel };
    this.host.localStorage.set("settings.1", JSON.stringify(stored));
    if (paired) this.host.secureStorage.set("token", daemon.token);
    this.added = vi.spyOn(daemon.server.queue, "add");
    this.added.mockClear();
    this.panel = loadPanel(this.host, plugin);
  }

  /** What the daemon has been asked to do, oldest first. */
  get requests(): JobRequest[] {
    return this.added.mock.calls.map(([, , request]) => request);
  }

  get lastFit(): FitJob {
    return this.requests.findLast(({ kind }) => kind === "fit") as FitJob;
  }

  /** Waits until the panel is connected, and has the built-in primitives. */
  async greeted(): Promise<void> {
    await until(() => {
      const asked = this.requests.some(({ kind }) => kind === "primitives");
      expect([asked, this.all(".top").length, this.daemon.server.worker.backends.length > 0]).toEqual([true, 1, true]);
    });
  }

  /** Waits until Compose or Refine is fitting. */
  fitting(): Promise<void> {
    return until(() => expect(this.all(".stage")[0]?.textContent).toMatch(/ing….* left/));
  }

  /** Waits until the panel has asked so many more times whether it shows, which it does at intervals. */
  looksAtPanels(times: number): Promise<void> {
    const from = this.host.calls.length;
    const looks = () => this.host.calls.slice(from).filter((call) => call === "get panelList");
    return until(() => expect(looks().length).toBeGreaterThanOrEqual(times));
  }

  reload(gently = true): void {
    this.panel.unload(gently);
    this.panel = loadPanel(this.host, this.plugin);
  }

  async close(): Promise<void> {
    const { host, panel } = this;
    if (this.isClosed) return;
    this.isClosed = true;
    if (this.shows("Stop")) this.click("Stop");
    await this.settled();
    const problems = markupProblems(panel.root);
    const urls = panel.pictures.size - panel.root.querySelectorAll("img").length;
    panel.unload();
    expect([...host.violations, ...problems]).toEqual([]);
    expect({ imageData: host.imageData.size, files: host.temporaryFiles.size }).toEqual({ imageData: 0, files: 0 });
    expect(urls).toBeLessThanOrEqual(MOST_UNSHOWN_PICTURES);
  }

  /** A photo as the Background and one primitive above it, both selected. */
  example(format: Partial<DocumentFormat> = {}) {
    const document = this.artist.newDocument({ width: WIDTH, height: HEIGHT, name: "Bild.psd", ...format }, photo());
    const [target] = document.layers;
    const leaf = this.artist.add({ name: "leaf", pixels: blob(box(4, 4, 28, 16)), visible: false });
    this.artist.select(target, leaf);
    return { document, target, leaf };
  }

  all(selector: string): HTMLElement[] {
    return [...this.panel.root.querySelectorAll<HTMLElement>(selector)].filter((one) => !one.closest(".hidden"));
  }

  /** All that the panel shows. */
  get text(): string {
    return this.all(".top, .page, .footer").reduce((text, { textContent }) => `${text} ${textContent}`, "");
  }

  get notices(): string[] {
    return this.all(".notice .text").map(({ textContent }) => String(textContent));
  }

  private find(label: string, within = ""): HTMLElement | undefined {
    const labels = (one: Element) => [
      one.textContent,
      one.getAttribute("title"),
      one.querySelector(".title")?.textContent,
    ];
    const isWithin = (one: Element) => !within || one.closest(".row, .region, .notice")?.textContent?.includes(within);
    return this.all(PRESSABLE).find(
      (one) => labels(one).includes(label) && isWithin(one) && !one.hasAttribute("disabled"),
    );
  }

  shows(label: string): boolean {
    return this.find(label) !== undefined;
  }

  /** A click while Photoshop blocks the panel is lost. */
  click(label: string, within?: string): void {
    const button = this.find(label, within);
    if (!button) throw new Error(`The panel has no "${label}". It shows: ${this.text}`);
    if (this.host.takesClicks) button.click();
  }

  /** Waits for the button, clicks it, and lets the panel draw. */
  async press(label: string, within?: string): Promise<void> {
    const isReady = () => this.host.takesClicks && this.find(label, within) !== undefined;
    await until(() => expect(isReady()).toBe(true)).catch(() => {});
    this.click(label, within);
    await drawn(this.panel);
  }

  /** Presses a button, and waits until the panel has done all that follows. */
  async run(label: string, within?: string): Promise<void> {
    await this.press(label, within);
    await this.settled();
  }

  settled(): Promise<void> {
    return until(() =>
      expect([this.all(".stage").length, this.host.modal, this.panel.isDrawing()]).toEqual([0, undefined, false]),
    );
  }

  /** The native control inside the widget of the row, or with the text or placeholder, `label`. */
  control(label: string, tag: string, index = 0): HTMLInputElement & HTMLSelectElement {
    const labels = (one: Element) => [
      one.closest(".row")?.querySelector(".label")?.textContent,
      one.textContent,
      one.getAttribute("placeholder"),
    ];
    const widget = this.all(tag).filter((one) => label === "" || labels(one).includes(label))[index];
    if (!widget) throw new Error(`The panel has no ${tag} "${label}". It shows: ${this.text}`);
    return widget.shadowRoot?.querySelector("input, textarea, select") as HTMLInputElement & HTMLSelectElement;
  }

  /** Waits for the control, since React may not have drawn it yet. */
  private async change(find: () => [control: HTMLElement, fields: object]): Promise<void> {
    await until(find);
    const [control, fields] = find();
    for (const name of ["input", "change"]) {
      // Each time, since the panel may be drawn in between.
      Object.assign(control, fields);
      control.dispatchEvent(new this.panel.window.Event(name, { bubbles: true, composed: name === "input" }));
      await drawn(this.panel);
    }
  }

  type(label: string, value: string, index = 0): Promise<void> {
    return this.change(() => [this.control(label, "sp-textfield, sp-textarea", index), { value }]);
  }

  /** Types over the field's text one key at a time, and then leaves it. */
  async key(label: string, text: string, index = 0): Promise<void> {
    const field = await until(() => this.control(label, "sp-textfield", index));
    const send = (name: string) => {
      field.dispatchEvent(new this.panel.window.Event(name, { bubbles: true, composed: name === "input" }));
      return drawn(this.panel);
    };
    for (const [position, key] of [...text].entries()) {
      field.value = position === 0 ? key : field.value + key;
      await send("input");
    }
    await send("change");
  }

  slide(label: string, position: number): Promise<void> {
    return this.change(() => [this.control(label, "sp-slider"), { value: String(position) }]);
  }

  tick(label: string, checked = true): Promise<void> {
    return this.change(() => [this.control(label, "sp-checkbox, sp-radio"), { checked }]);
  }

  choose(label: string, item: string, index = 0): Promise<void> {
    return this.change(() => {
      const select = this.control(label, "sp-dropdown", index);
      const selectedIndex = [...select.options].findIndex(({ textContent }) => textContent === item);
      if (selectedIndex < 0) throw new Error(`"${label}" has no item "${item}".`);
      return [select, { selectedIndex }];
    });
  }

  /** The active document's result groups, topmost first. */
  get results(): Layer[] {
    return this.artist.document.allLayers.filter(({ xmp }) => xmp?.includes("diffbmp")).reverse();
  }

  /** The newest result's stamp layers, front to back. */
  get stamps(): Layer[] {
    return flatten(this.results[0].children)
      .filter(({ name }) => name.includes(" #"))
      .reverse();
  }

  /** How well a result's layers, as the host draws them, match the library's picture of its scene. In dB. */
  async fidelity(group = this.results[0]): Promise<number> {
    const { frame, backdropId } = recordOf(group);
    const below = this.artist.document.layers.filter(({ id }) => id === backdropId);
    return psnr(composite([...below, group], frame, this.artist.document.space), await renderOf(group));
  }

  /** All that the user would notice of the active document, with a hash in place of each bitmap's bytes. */
  snapshot(without: Layer[] = []) {
    const { layers, selectedIds, selection, history, id } = this.artist.document;
    const isKept = (layer: Layer) => !without.some(({ id }) => id === layer.id);
    const plain = (key: string, value: never) =>
      key === "data"
        ? createHash("sha1").update(value).digest("hex")
        : key === "children"
          ? (value as Layer[]).filter(isKept)
          : value;
    const contents = JSON.parse(JSON.stringify({ children: layers, selection }, plain));
    return {
      id,
      open: this.host.documents.length,
      ...contents,
      selectedIds: selectedIds.toSorted(),
      steps: history.length,
    };
  }
}
