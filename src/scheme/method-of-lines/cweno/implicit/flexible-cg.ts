/** Products with a preconditioned residual z. Lists run over the earlier search directions p, from the latest. */
export interface Products {
  /** (p, A z) and (z, A p) */
  readonly left: readonly number[];
  readonly right: readonly number[];
  /** (z, A z) and (z, residual) */
  readonly zAz: number;
  readonly zr: number;
}

/**
 * The coefficients of truncated flexible conjugate gradients, for an operator A that is not quite symmetric: A times each
 * new direction is made orthogonal to the last few directions. Minimising the residual instead stalls on skewed cells.
 */
export class FlexibleCg {
  /** For each earlier direction, from the latest: (p, A p), and then (p, A q) for the directions q before it. */
  #rows: number[][] = [];

  /** The step is α (z - Σ β p). */
  next({ left, right, zAz, zr }: Products): { betas: number[]; alpha: number } {
    const rows = this.#rows.slice(0, left.length);
    const betas = left.map(() => 0);
    for (let i = rows.length - 1; i >= 0; i--) {
      let known = 0;
      for (let j = i + 1; j < rows.length; j++) known += betas[j] * rows[i][j - i];
      betas[i] = (left[i] - known) / rows[i][0];
    }
    const curvature = betas.reduce((total, beta, j) => total - beta * right[j], zAz);
    const before = rows.map((_, j) =>
      rows.slice(0, j + 1).reduce((total, row, i) => total - betas[i] * row[j - i], right[j]),
    );
    this.#rows = [[curvature, ...before], ...rows];
    return { betas, alpha: zr / curvature };
  }
}
