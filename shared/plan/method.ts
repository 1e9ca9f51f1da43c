// From options to the recipe that runs them, and its parameters.
import { clamp } from "../math.ts";
import type { FitOptions, FitSettings } from "../options/fit.ts";
import type { Range } from "../options/kinds.ts";
import { fitSettings, PRESET_SIZES, QUALITIES } from "../options/presets.ts";
import { ownShare } from "../stamp.ts";
import { honours, RECIPES, type RecipeName, type VideoTraits } from "./recipes.ts";

/** What a fit is given besides its options. */
export interface Circumstances {
  hasTarget: boolean;
  hasPlacements?: boolean;
  hasDetail?: boolean;
  /** Whether the caller brings a loss, such as a prompt's. */
  hasLoss?: boolean;
  /** The longer side of the canvas that `stampSize` is measured on, where that is a scene's and not the options' own. */
  sizedFor?: number;
}

/** The values in force. Nothing below the plan knows of presets. */
export type PlanSettings = Omit<FitSettings, "preset" | "recipe"> &
  Required<Pick<FitSettings, "reveal" | "overlap" | "hold">>;

export interface Method {
  recipe: RecipeName;
  settings: PlanSettings;
  steps: number;
  /** The primitives are an album, to be cropped into tiles. */
  cutsTiles: boolean;
  /** The first stamps have places of their own, so all are there from the start and none is moved elsewhere. */
  fixedPlaces: boolean;
  /** Stamps are added and replaced while the fit runs. */
  grows: boolean;
  /** The stamps end clear of each other, by their true outlines. */
  keepsApart: boolean;
  findsFaces: boolean;
  /** Where the picture is bare paper, the background stands for it. */
  leavesPaper: boolean;
  /** No colour mode was given, so a mosaic may choose how much of each tile's own colour shows. */
  fitsOwnShare: boolean;
  /** A colour mode or a palette leaves `ownColor` nothing to decide. */
  hasFixedColor: boolean;
  /** Default limits on a stamp's size, as in PRESET_SIZES. */
  sizeInSpacings?: Range;
  video: VideoTraits;
}

/** What a `reveal` of 1 leaves of the overlap. */
export const LEAST_OVERLAP = 0.1;

/** A round of growth takes two steps: one to see the error, and one to judge the probes. */
export const FEWEST_STEPS_TO_GROW = 2;

export function methodOf(options: FitOptions, circumstances: Circumstances): Method {
  const { hasTarget, hasPlacements = false, hasDetail, hasLoss, sizedFor } = circumstances;
  const { preset, recipe: family, reveal = 0, hold = [], ...rest } = fitSettings(options);
  const packs = preset === "pack" && family === "auto";
  const overlap = packs ? 0 : (rest.overlap ?? 1 - (1 - LEAST_OVERLAP) * reveal);
  const settings = { ...rest, reveal, overlap, hold };
  const isExact = packs || options.overlap === 0;
  // Outlines are traced unstretched, and only a packing gives its stamps one of two angles.
  if (isExact && family === "auto") settings.stretch = 1;
  // Shares are kept by the means that keep a balance.
  if (Object.keys(settings.shareWeights ?? {}).length > 0 && !(packs && settings.once)) settings.balance = true;
  if (!packs) settings.repeat = "none";
  // A tile has no subject, and a bleed would break its repeat.
  if (settings.repeat !== "none") Object.assign(settings, { subject: "all", bleed: 0 });
  if (settings.rotation === "crossed" && !packs) settings.rotation = "upright";
  const cutsTiles = preset === "mosaic" && reveal > 0;
  const fixedPlaces = hasPlacements || (settings.start === "grid" && !packs) || hold.includes("position");
  const inCells = settings.start === "grid" && hold.includes("position") && hold.includes("size") && !hasPlacements;

  let recipe: RecipeName = family;
  if (packs) recipe = "pack";
  else if (family === "auto" && cutsTiles && inCells && hasTarget) recipe = "mosaic";
  else if (family === "auto" && !fixedPlaces && hasTarget && !hasLoss && suitsStipple(preset, settings, sizedFor))
    recipe = "stipple";
  else if (family === "auto" && !fixedPlaces && (reveal > 0 || overlap < 1)) recipe = "reveal";

  // Ink lies flat on the paper.
  if (recipe === "stipple") settings.shadow ??= 0;
  const hasFixedColor = (options.color ?? "shade") !== "shade" || Boolean(settings.palette?.length);
  Object.assign(settings, hasFixedColor ? { ownColor: undefined } : coloringOf(settings, recipe));

  const steps = settings.iterations ?? stepsOf(recipe, settings);
  const { carries, renews, borrows } = RECIPES[recipe].video;
  return {
    recipe,
    settings,
    steps,
    cutsTiles,
    fixedPlaces,
    grows: hasTarget && !fixedPlaces && steps >= FEWEST_STEPS_TO_GROW,
    keepsApart: isExact && honours(recipe, "overlap"),
    findsFaces: hasTarget && !hasDetail && (settings.faces ?? (packs ? reveal < 1 : reveal > 0)),
    // A white dress is part of the subject, and no paper.
    leavesPaper:
      settings.subject === "all" &&
      (recipe === "auto" || recipe === "reveal") &&
      !fixedPlaces &&
      options.noise !== true,
    fitsOwnShare: options.color === undefined && options.ownColor === undefined,
    hasFixedColor,
    sizeInSpacings: preset && reveal === 0 && recipe !== "reveal" ? PRESET_SIZES[preset] : undefined,
    video: {
      carries,
      renews: renews && settings.add === undefined,
      borrows: borrows && !fixedPlaces && settings.restarts !== false,
    },
  };
}

/** With more inks than this, the inks themselves give the tones, and stamps may pile up. */
const FEW_INKS = 3;

/**
 * Whether tone must come from the number and size of stamps: a few opaque inks, on stamps that are to be seen or that a
 * pen makes. Such stamps cannot reach a picture's tones without levels. What only a descent can do is left to one.
 */
function suitsStipple(preset: FitSettings["preset"], settings: PlanSettings, sizedFor?: number): boolean {
  const { palette = [], reveal, levels, color, opacity = [1, 1], loss, noise, restarts, blur, stretch } = settings;
  const descends = loss !== undefined || noise || restarts || blur || stretch > 1;
  if ((reveal === 0 && !isPen(settings, sizedFor)) || palette.length === 0 || ownShare(color) === 1 || descends)
    return false;
  if (preset === "stipple") return true;
  const isInk = opacity[0] === 1 && (color === "tint" || color === "shade");
  return (preset === undefined || preset === "lettering") && palette.length <= FEW_INKS && isInk && levels === true;
}

/** A pen's stamps differ in size by no more than this factor, and their squares cover less than this share of the canvas. */
const PEN = { sizes: 2, cover: 0.6 };

/** A descent would put all of so little ink where the picture is darkest. */
function isPen({ levels, stampSize, count, quality, resolution }: PlanSettings, sizedFor?: number): boolean {
  if (!levels || !stampSize) return false;
  const side = sizedFor ?? resolution ?? QUALITIES[quality].resolution;
  return stampSize[1] <= PEN.sizes * stampSize[0] && count * stampSize[1] ** 2 < PEN.cover * side ** 2;
}

/** Only motifs can keep their colour while the stamps behind them keep the picture's. Elsewhere it is a mix for all. */
function coloringOf({ ownColor }: PlanSettings, recipe: RecipeName): FitOptions {
  if (ownColor === undefined) return {};
  if (recipe === "reveal") return { color: "shade" };
  return { color: ownColor === 1 ? "original" : ownColor || "shade", ownColor: undefined };
}

const FEWEST_STEPS = 40;

const STIPPLE_ROUNDS = { draft: 10, normal: 16, fine: 64 };

/** Fewer stamps are larger and harder to fit together, so a stipple of less than 7,500 takes up to three times the rounds. */
function stippleRoundsOf({ quality, count }: PlanSettings): number {
  return Math.round(STIPPLE_ROUNDS[quality] * clamp(7500 / count, 1, 3));
}

const PACK_ROUNDS = { draft: 36, normal: 72, fine: 288 };

/** Among many small stamps no single one's place is noticed, so a packing of more than 200 takes down to half the rounds. */
function roundsOf({ quality, count }: PlanSettings): number {
  return Math.round(PACK_ROUNDS[quality] * clamp(Math.sqrt(200 / count), 0.5, 1));
}

/**
 * At normal quality the auto recipe needs fewer steps than the paper's. Motifs start near where they end, and need
 * fewer still, until they have to make room for each other.
 */
function stepsOf(recipe: RecipeName, settings: PlanSettings): number {
  const { quality, reveal } = settings;
  if (recipe === "pack") return roundsOf(settings);
  if (recipe === "stipple") return stippleRoundsOf(settings);
  const plain = quality === "normal" ? 0.75 : 1;
  const share =
    recipe === "paper" ? 1 : plain - (plain - 0.3) * Math.min(1, 2.5 * reveal) + 0.3 * Math.max(0, reveal - 0.5);
  return Math.max(FEWEST_STEPS, Math.round(share * QUALITIES[quality].iterations));
}
