/** The implicit weight of every stage, which makes the method L-stable. */
export const DIAGONAL = 0.435866521508459;

const B2 = (-6 * DIAGONAL ** 2 + 16 * DIAGONAL - 1) / 4;
const B3 = 1 - DIAGONAL - B2;

/**
 * The IMEX Runge-Kutta method of order 3 of Boscarino, Qiu, Russo and Xiong (2022). For each stage, the weights of the
 * earlier rates in its explicit and implicit states. The last implicit stage is the step, which keeps the order as
 * the Mach number vanishes.
 */
export const STAGES: readonly Readonly<Record<"explicit" | "implicit", readonly number[]>>[] = [
  { explicit: [], implicit: [] },
  { explicit: [DIAGONAL], implicit: [0] },
  { explicit: [1.243893189483, -0.525959928729], implicit: [0, (1 - DIAGONAL) / 2] },
  { explicit: [0.630412558153, 0.786580740199, -0.416993298352], implicit: [0, B2, B3] },
];

export const WEIGHTS: readonly number[] = [...STAGES[3].implicit, DIAGONAL];
