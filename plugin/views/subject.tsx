// The subject and its background, and the page.
import { useEffect, useState } from "react";
import { isArea, PAGE_OPTIONS, parsePage } from "../../shared/options/page.ts";
import { fetchSets } from "../actions/choose/built-ins.ts";
import { addSelectedLayersToBackground } from "../actions/choose/sources.ts";
import { takeSelectionAsCrop, takeSelectionAsSubject, takeSelectSubject } from "../actions/compose/subject.ts";
import { choiceLabel } from "../state/labels.ts";
import { fitOptions, usesTarget } from "../state/settings.ts";
import { subjectOf } from "../state/state.ts";
import { Chosen } from "./area.tsx";
import { usePanel, usePart } from "./context.ts";
import { type ControlProps, itemsOf } from "./controls/kind-control.tsx";
import { Buttons, Fold, Hint, Row } from "./controls/layout.tsx";
import { OptionRow } from "./controls/option.tsx";
import { Button, Dropdown } from "./controls/spectrum.tsx";
import { TypedValue } from "./controls/typed-value.tsx";
import { OwnBitmaps } from "./own-bitmaps.tsx";

export const SUBJECT_NAMES = ["subject", ...Object.keys(PAGE_OPTIONS)];

const USUAL_PAGES = ["A5", "A4", "A3", "A2", "A1", "Letter", "8x10in", "18x24in", "1:1", "4:5", "9:16", "16:9"];
const [SIDES] = PAGE_OPTIONS.crop.kind.kinds;

export function SubjectAndPage() {
  const { subject = "all", page, crop } = fitOptions(usePart("settings"));
  const { regions } = usePart("sources");
  const summary = [
    subject !== "all" && choiceLabel("subject", subject),
    parsePage(page)?.name,
    Array.isArray(crop) && "your crop",
  ];
  return (
    <Fold title="Subject and page" summary={summary.filter(Boolean).join(", ")}>
      <OptionRow table="fit" name="subject" />
      {subject !== "all" && <Outline />}
      {subject === "apart" && regions.length === 0 && <Background />}
      <OptionRow table="fit" name="page" control={Page} />
      <OptionRow table="fit" name="crop" control={Crop} />
      <OptionRow table="fit" name="bleed" />
    </Fold>
  );
}

function Outline() {
  const panel = usePanel();
  const chosen = subjectOf(usePart("sources"));
  return (
    <>
      <Row label="Outline" help="Where the subject ends.">
        {chosen ? (
          <Chosen name={chosen.name} onRemove={() => panel.setSources({ subject: undefined })} />
        ) : (
          <Buttons>
            <Button
              title="Photoshop's own. If its Image Processing preference is Cloud, it sends the picture to Adobe."
              onClick={() => takeSelectSubject(panel)}
            >
              Select Subject
            </Button>
            <Button title="The pixels that are selected now" onClick={() => takeSelectionAsSubject(panel)}>
              Selection
            </Button>
          </Buttons>
        )}
      </Row>
      {!chosen && <Hint>If you give no outline, DiffBMP looks for people, or for a thing on a plain ground.</Hint>}
    </>
  );
}

function Background() {
  const panel = usePanel();
  const { background = [] } = usePart("sources");
  useEffect(() => fetchSets(panel), [panel]);
  return (
    <div className="card region">
      <div className="name">The background's bitmaps</div>
      <OwnBitmaps
        primitives={background}
        onChange={(primitives) => panel.setSources({ background: primitives })}
        onAddLayers={() => addSelectedLayersToBackground(panel)}
      />
    </div>
  );
}

function Page({ kind, value, onChange }: ControlProps) {
  const page = value === "none" ? undefined : (value as string | undefined);
  // Typing may pass through a usual page, as "A4 landscape" does.
  const [isTyped, setTyped] = useState(false);
  const isOther = isTyped || (page !== undefined && !USUAL_PAGES.includes(page));
  const items = [
    { value: undefined, label: "The picture's own" },
    ...USUAL_PAGES.map((one) => ({ value: one, label: one.replace("x", " × ").replace("in", " in") })),
    { value: "other", label: "Other" },
  ];
  const choose = (one: string | undefined) => {
    setTyped(one === "other");
    if (one !== "other") onChange(one);
  };
  const type = (typed: unknown) => {
    setTyped(true);
    onChange(typed);
  };
  return (
    <>
      <Dropdown<string | undefined> items={items} value={isOther ? "other" : page} onChange={choose} />
      {isOther && (
        <div className="more line">
          <TypedValue kind={kind} value={page} placeholder="420x594mm, A4 landscape" onChange={type} />
        </div>
      )}
    </>
  );
}

function Crop({ name, value, onChange }: ControlProps) {
  const panel = usePanel();
  const hasTarget = usesTarget(usePart("settings"));
  // Remove chooses "auto", since Refine takes no choice at all to mean the result's own area.
  if (Array.isArray(value))
    return <Chosen name={isArea(value) ? "Your selection" : "A point"} onRemove={() => onChange("auto")} />;
  return (
    <>
      <Dropdown<unknown> items={itemsOf(name, SIDES)} value={value} onChange={onChange} />
      {hasTarget && (
        <Buttons>
          <Button title="Put the pixels that are selected now on the page" onClick={() => takeSelectionAsCrop(panel)}>
            Selection
          </Button>
        </Buttons>
      )}
    </>
  );
}
