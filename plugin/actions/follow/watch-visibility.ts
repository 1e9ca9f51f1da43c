// Lets the panel rest while nobody can see it. Photoshop's word for that is not documented, so in doubt it stays awake.
import { listenForPanels } from "../../photoshop/events.ts";
import { isPanelListBelieved, isPanelShown, rememberPanelList } from "../../photoshop/panel-list.ts";
import type { Panel } from "../../state/panel.ts";

const POLL_MS = 1500;

/** Keeps `isResting` up to date. A panel that has never been opened rests too. */
export function watchVisibility(panel: Panel, isOpened: () => boolean) {
  /** Whether Photoshop has ever said that the panel shows, since it was last proved wrong. */
  let isBelieved = isPanelListBelieved();
  const believe = (now: boolean) => {
    if (now !== isBelieved) rememberPanelList(now);
    isBelieved = now;
  };
  let isAsking = false;

  const setResting = (isResting: boolean) => {
    if (isResting === Boolean(panel.get().isResting)) return;
    panel.note(isResting ? "resting, since the panel is not shown" : "awake");
    panel.set({ isResting });
  };
  const look = async () => {
    if (isAsking || panel.get().activity) return;
    isAsking = true;
    const isShown = await isPanelShown();
    isAsking = false;
    if (isShown) believe(true);
    setResting(isShown !== true && (!isOpened() || (isBelieved && isShown === false)));
  };
  panel.set({ isResting: true });

  let before = panel.get();
  const unsubscribe = panel.subscribe(() => {
    const last = before;
    before = panel.get();
    const isUsed = !panel.isUnattended && (last.settings !== before.settings || (!last.activity && before.activity));
    if (!isUsed || !before.isResting) return;
    believe(false);
    setResting(false);
  });
  const unlisten = listenForPanels(look);
  const timer = setInterval(look, POLL_MS);
  void look();
  const end = () => {
    unsubscribe();
    unlisten();
    clearInterval(timer);
  };
  return { look, end };
}
