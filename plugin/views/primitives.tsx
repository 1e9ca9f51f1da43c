import { useState } from "react";
import { addSelectedLayers, clearPrimitives, removePrimitive, swapWithTarget } from "../actions/choose/sources.ts";
import { broughtBy, LOOKS, lookOf, sortOf } from "../state/looks.ts";
import { fitOptions, usesTarget } from "../state/settings.ts";
import type { PrimitiveChoice } from "../state/state.ts";
import { namesOf, WEIGHTS, weightOf } from "../state/weights.ts";
import { AddPrimitives } from "./add-primitives.tsx";
import { usePanel, usePart } from "./context.ts";
import { Buttons, Hint, Section } from "./controls/layout.tsx";
import { Button, Checkbox } from "./controls/spectrum.tsx";
import { FollowSelection } from "./target.tsx";
import { Tiles } from "./tiles.tsx";
import { Weights } from "./weights.tsx";

export function Primitives() {
  const panel = usePanel();
  const { primitives, allFor } = usePart("sources");
  const settings = usePart("settings");
  const look = lookOf(settings);
  const sort = sortOf(look);
  const brought = broughtBy(look, { builtIns: usePart("builtIns"), sets: usePart("sets") });
  const hasDocument = usePart("document") !== undefined;
  const [pickedKey, setPickedKey] = useState<string>();
  const [showsMore, setShowsMore] = useState(false);
  const picked = primitives.find(({ key }) => key === pickedKey);
  const options = fitOptions(settings);
  const isWeighted = (one: PrimitiveChoice) => WEIGHTS.some((name) => weightOf(options[name], namesOf([one])) !== 1);
  const clear = primitives.length > 0 && (
    <Button quiet onClick={() => clearPrimitives(panel)}>
      Clear
    </Button>
  );
  return (
    <Section title="My bitmaps" aside={usesTarget(settings) ? clear : <FollowSelection />}>
      {primitives.length > 0 ? (
        <Tiles
          primitives={primitives}
          isWeighted={isWeighted}
          marked={(one) => one === picked}
          onPress={(one) => setPickedKey(one === picked ? undefined : one.key)}
        />
      ) : (
        <div className="line brought">
          <Tiles primitives={brought} onPress={() => setShowsMore(true)} />
          <Hint>{brought.length > 0 ? "The look's own, until you add yours." : "None yet."}</Hint>
        </div>
      )}
      {sort && primitives.some((one) => one.sort !== sort) && (
        <div className="row">
          <Checkbox
            value={allFor === look}
            title={`Without this, ${LOOKS[look].label} uses only your ${sort}.`}
            onChange={(on) => panel.setSources({ allFor: on ? look : undefined })}
          >
            {`Use all of them, not only ${sort}`}
          </Checkbox>
        </div>
      )}
      {picked && (
        <div className="picked">
          <div className="name">{picked.name}</div>
          {picked.kind === "layer" && usesTarget(settings) && (
            <Button quiet onClick={() => swapWithTarget(panel, picked)}>
              Swap with target
            </Button>
          )}
          <Button quiet onClick={() => removePrimitive(panel, picked.key)}>
            Remove
          </Button>
        </div>
      )}
      {picked && <Weights key={picked.key} primitive={picked} />}
      <Buttons>
        <Button disabled={!hasDocument} onClick={() => addSelectedLayers(panel)}>
          Add selected layers
        </Button>
        <Button title="Built-in bitmaps, files, photos, brushes and words" onClick={() => setShowsMore(!showsMore)}>
          {showsMore ? "Fewer" : "More…"}
        </Button>
      </Buttons>
      {showsMore && <AddPrimitives />}
    </Section>
  );
}
