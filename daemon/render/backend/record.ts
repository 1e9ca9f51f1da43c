// A stamp while it is fitted is a record of numbers. native/core/descent/record.h mirrors the layout.

export const RECORD = 63;

/** Its parameters, in the order that a gradient, a change and a list of rates have too. */
export const X = 0;
export const Y = 1;
export const SIZE = 2;
export const ANGLE = 3;
export const STRETCH = 4; // in a gradient or a change, its logarithm
export const ALPHA = 5;
export const COLOR = 6; // 3 numbers
export const PARAMETERS = 9;

export const WORTH = 9; // about how much the loss would rise without it
export const STEP_SCALE = 10; // scales its steps
export const AGE = 11; // steps taken
export const FLIP = 12; // 0 or 1
export const REGION = 13;
export const STATE = 14;
export const SWATCH = 15; // the index of the palette's colour that it shows, or −1
export const MOTIF = 16; // its row in the penalties, counted from 1, or 0 for none

/** From STYLE to MEANS: what it has from its primitive and its finish. */
export const STYLE = 17;
export const PRIMITIVE = 17;
export const ASPECT = 18; // the primitive's width over its height
export const AXIS = 19; // the direction in which that is longest, in degrees
export const BODY = 20; // its texture
export const PAINT = 21; // 4 numbers: the bias is [0] + [1] × colour, and the gain [2] + [3] × colour
export const REACH = 25; // how far off the canvas its centre may lie, in sizes
export const TAKES_SWATCH = 26;
export const SHADOW = 27; // 6 numbers: texture, opacity (0 for none), offset in sizes, and sides over the stamp's own

/** Adam's running means. Each has one more number: the same mean of ones, which undoes its pull towards 0. */
export const MEANS = 33;
export const SQUARES = 43;
/** Running means of the products of the gradients by the first POSE parameters: (0, 0), (1, 0), (1, 1), (2, 0) and so on. */
export const PRODUCTS = 53;
export const POSE = 4;

/** States. An anchored stamp moves, but is never replaced. A faint one is drawn too faintly to change the picture. */
export const LOOSE = 0;
export const ANCHORED = 1;
export const FROZEN = 2;
export const FAINT = 3;

/** What a new stamp of one primitive starts from: a style, and at PROTOTYPE_COLOR the mean colour of its texture. */
export const PROTOTYPE = 20;
export const PROTOTYPE_COLOR = 16;

/** One record. */
export type Numbers = { [index: number]: number };
