/**
 * An explicit Runge-Kutta method in Butcher's form. Row s has the weights of the rates 0 to s in the conserved variables of stage
 * s + 1, and the last row is the step. In this form, rates of exactly 0 leave every bit as it was.
 */
export type Tableau = readonly (readonly number[])[];

/** From stages written as Σ α U + dt Σ β L(U), with the αs adding up to 1: for each stage, [α, β] by earlier stage. */
function fromShuOsher(stages: readonly Readonly<Record<number, readonly [number, number]>>[]): Tableau {
  const rows: number[][] = [[]];
  for (const terms of stages) {
    const row = rows.map(() => 0);
    for (const [stage, [alpha, beta]] of Object.entries(terms)) {
      for (const [j, weight] of rows[Number(stage)].entries()) row[j] += alpha * weight;
      row[Number(stage)] += beta;
    }
    rows.push(row);
  }
  return rows.slice(1);
}

/** By order. Up to 4 they preserve strong stability, which no explicit method of order 5 can. */
export const RUNGE_KUTTA: Readonly<Record<number, Tableau>> = {
  1: [[1]],
  // Shu and Osher (1988).
  2: [[1], [1 / 2, 1 / 2]],
  3: [[1], [1 / 4, 1 / 4], [1 / 6, 1 / 6, 2 / 3]],
  // Spiteri and Ruuth (2002), with the digits of Ruuth (2006).
  4: fromShuOsher([
    { 0: [1, 0.39175222657189] },
    { 1: [0.555629506348765, 0.368410593050371] },
    { 2: [0.379898148511597, 0.251891774271694] },
    { 3: [0.821920045606868, 0.544974750228521] },
    { 2: [0.517231671970585, 0], 3: [0.096059710526147, 0.06369246866629], 4: [0.386708617503269, 0.226007483236906] },
  ]),
  // Butcher (1964).
  5: [
    [1 / 4],
    [1 / 8, 1 / 8],
    [0, -1 / 2, 1],
    [3 / 16, 0, 0, 9 / 16],
    [-3 / 7, 2 / 7, 12 / 7, -12 / 7, 8 / 7],
    [7 / 90, 0, 32 / 90, 12 / 90, 32 / 90, 7 / 90],
  ],
};
