export const DEFAULT_TOLERANCE = 0.5;
/** What a budget tries, as shares of each input's size. */
export const TOLERANCES = [2, 1, 0.5, 0.25, 0.1, 0.03, 0.01];
