export const SERVICE = 'fractal';
export const MAX_STEPS = 16;

export const Method = {
  /** Takes a row and the picture's columns and rows. Gives a byte for each column: its steps, up to MAX_STEPS. */
  ROW: 1,
  STOP: 2,
} as const;
