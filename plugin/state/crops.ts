// An area to crop to is an option like any other, but it fits only the picture that it was taken from.
import { withOption } from "./settings.ts";
import { type State, targetKey } from "./state.ts";

export class Crops {
  /** By target. They are kept because selecting a layer for any purpose may make it the target for a while. */
  private readonly areas = new Map<string, number[] | undefined>();

  /** Where a change brings another target, this adds that target's own area to it, or the lack of one. */
  follow(before: State, change: Partial<State>): Partial<State> {
    const { settings, sources } = { ...before, ...change };
    const [from, to] = [before.sources, sources].map(targetKey);
    if (from === to) return change;
    const area = Array.isArray(settings.fit.crop) ? settings.fit.crop : undefined;
    // A restarted panel has no target yet, so a stored area is nobody's.
    if (before.sources.target) this.areas.set(from, area);
    const own = this.areas.get(to);
    return own === area ? change : { ...change, settings: withOption(settings, "fit", "crop", own) };
  }
}
