/** The constants that the page shares with the rest. It may import nothing else of the core. */

/** Okabe and Ito's colours, which stay apart for the colour-blind. */
export const LIGHT_PALETTE = [
  "#0072b2",
  "#d55e00",
  "#009e73",
  "#cc79a7",
  "#e69f00",
  "#56b4e9",
  "#000000",
];

/** The most entries of a matrix that the grid edits, and that are sent to it at once. */
export const MOST_GRID_ENTRIES = 1_200_000;
