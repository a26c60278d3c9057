import { digitsOf } from "../../../mesh/tensor.ts";

/** By their number, on [0, 1]. */
const LOBATTO_POINTS: Readonly<Record<number, { nodes: number[]; weights: number[] }>> = {
  2: { nodes: [0, 1], weights: [1 / 2, 1 / 2] },
  3: { nodes: [0, 1 / 2, 1], weights: [1 / 6, 2 / 3, 1 / 6] },
  4: { nodes: [0, (1 - Math.sqrt(0.2)) / 2, (1 + Math.sqrt(0.2)) / 2, 1], weights: [1 / 12, 5 / 12, 5 / 12, 1 / 12] },
};

/** Polynomials through n Gauss-Lobatto points on [0, 1], and their products on the unit segment, square or cube. */
export class Basis {
  readonly nodes: readonly number[];
  readonly weights: readonly number[];
  /** The derivative at node k is Σ D[k][j] q_j. */
  readonly D: readonly (readonly number[])[];
  /** Σ top[j] q_j is the coefficient of the highest Legendre polynomial. */
  readonly top: readonly number[];
  /** Nodes in a cell; node (i, j, k) is number i + n j + n² k. */
  readonly perCell: number;
  /** For each direction, the rows of nodes that run that way. */
  readonly rows: readonly (readonly (readonly number[])[])[];

  constructor(
    readonly n: number,
    readonly dimension: number,
  ) {
    const { nodes, weights } = LOBATTO_POINTS[n];
    const products = nodes.map((x) => nodes.reduce((product, other) => product * (x - other || 1), 1));
    this.nodes = nodes;
    this.weights = weights;
    this.D = nodes.map((x, k) => {
      const row = nodes.map((other, j) => (j === k ? 0 : products[k] / (products[j] * (x - other))));
      return row.with(k, -row.reduce((a, b) => a + b));
    });
    // Each is the leading coefficient of a node's polynomial, over that of Legendre's on [0, 1].
    const leading = nodes.slice(1).reduce((product, _, i) => (product * (n + i)) / (i + 1), 1);
    this.top = products.map((product) => 1 / (product * leading));
    this.perCell = n ** dimension;
    const all = Array.from({ length: this.perCell }, (_, node) => node);
    this.rows = Array.from({ length: dimension }, (_, d) =>
      all.filter((node) => this.digits(node)[d] === 0).map((first) => nodes.map((_, k) => first + k * n ** d)),
    );
  }

  /** A node's number along each direction. */
  digits(node: number): number[] {
    return digitsOf(node, this.n, this.dimension);
  }

  weight(node: number): number {
    return this.digits(node).reduce((product, k) => product * this.weights[k], 1);
  }

  /** The value of each node's polynomial at a point of the unit cell. */
  at(point: readonly number[]): number[] {
    const { nodes } = this;
    const lagrange = (k: number, x: number): number =>
      nodes.reduce((product, other, j) => (j === k ? product : (product * (x - other)) / (nodes[k] - other)), 1);
    return Array.from({ length: this.perCell }, (_, node) =>
      this.digits(node).reduce((product, k, d) => product * lagrange(k, point[d]), 1),
    );
  }
}
