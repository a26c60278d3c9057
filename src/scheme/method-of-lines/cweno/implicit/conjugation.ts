/** Products with a proposed step z. Lists run over the earlier steps p, from the latest. */
export interface Products {
  /** (p, A z) and (z, A p) */
  readonly left: readonly number[];
  readonly right: readonly number[];
  /** (z, A z) and (z, residual) */
  readonly own: number;
  readonly aim: number;
}

/**
 * The small algebra of conjugate gradients for an operator A that is not quite symmetric: each step is turned until its
 * image is orthogonal to the last few. Minimising the residual instead stalls on skewed cells.
 */
export class Conjugation {
  /** For each earlier step, from the latest: (p, A p), and then (p, A q) for the steps q before it. */
  #rows: number[][] = [];

  /** The step is `length` (z - Σ turn p). */
  next({ left, right, own, aim }: Products): { turns: number[]; length: number } {
    const rows = this.#rows.slice(0, left.length);
    const turns = left.map(() => 0);
    for (let i = rows.length - 1; i >= 0; i--) {
      const known = turns.reduce(
        (total, turn, j) => (j > i && j < rows.length ? total + turn * rows[i][j - i] : total),
        0,
      );
      turns[i] = (left[i] - known) / rows[i][0];
    }
    const energy = turns.reduce((total, turn, j) => total - turn * right[j], own);
    const before = rows.map((_, j) =>
      rows.slice(0, j + 1).reduce((total, row, i) => total - turns[i] * row[j - i], right[j]),
    );
    this.#rows = [[energy, ...before], ...rows];
    return { turns, length: aim / energy };
  }
}
