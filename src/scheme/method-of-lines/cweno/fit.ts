import type { Stencil } from "../../../mesh/stencils/stencil.ts";
import { type Design, writeMonomials } from "./design.ts";

/** A monomial is dropped if its norm after orthogonalisation is below this, to the power of its degree. */
const RANK_TOLERANCE = 0.1;
/** Keeps the slope of a sector finite where its cells lie in a plane, or are missing at a boundary. */
const RIDGE = 0.01;
/**
 * One-sided quartics reflect short waves with a gain, so that sound grows between walls. One degree less in the cells
 * next to a boundary leaves the order of the whole as it is (Gustafsson 1975).
 */
const DEGREE_AT_WALLS = 3;
/** A stencil whose centre is further off than this counts as one-sided. */
const ONE_SIDED = 1.2;

/**
 * The least-squares fit of a polynomial that keeps a cell's mean to the means of its stencil. With d the members' means
 * less the cell's own, y = projection d are the coefficients in a basis that is orthonormal under `weights`, and
 * `triangle` y those of the monomials. Σ weight d² - Σ y² is therefore the squared residual of the fit.
 */
export class Fit {
  /** One for each slot, scaled so that Σ weight d² is about the squared slope of linear data. */
  readonly weights: Float64Array;
  /** A row of slots for each monomial. */
  readonly projection: Float64Array;
  /** Square and upper triangular. */
  readonly triangle: Float64Array;
  /** For each sector and each of its cells, the slope that a difference of 1 gives. */
  readonly sectors: Float64Array;
  readonly #offset = new Float64Array(3);
  readonly #point = new Float64Array(3);
  readonly #values: Float64Array;
  readonly #ownMeans: Float64Array;
  readonly #gram = new Float64Array(18);

  constructor(
    readonly design: Design,
    readonly stencil: Stencil,
    /** For each cell, 1 if it has a face on a closed boundary. */
    readonly touchesWall: Uint8Array,
  ) {
    const { slots, monomials, sectors, dimension } = design;
    this.weights = new Float64Array(slots);
    this.projection = new Float64Array(monomials.length * slots);
    this.triangle = new Float64Array(monomials.length ** 2);
    this.sectors = new Float64Array(sectors.length * dimension ** 2);
    this.#values = new Float64Array(monomials.length);
    this.#ownMeans = new Float64Array(monomials.length);
  }

  moveTo(cell: number): void {
    const { design, stencil, projection } = this;
    stencil.moveTo(cell, design.slots);
    this.#setWeights();
    this.#addMeans(0, this.#ownMeans.fill(0), 0, 1);
    for (let slot = 0; slot < design.slots; slot++) {
      for (let a = 0; a < design.monomials.length; a++) projection[a * design.slots + slot] = -this.#ownMeans[a];
      this.#addMeans(stencil.members[slot], projection, slot, design.slots);
    }
    this.#orthonormalise();
    for (let sector = 0; sector < design.sectors.length; sector++) this.#fitSector(sector);
  }

  #setWeights(): void {
    const { design, stencil, weights } = this;
    let spread = 0;
    for (let slot = 0; slot < design.slots; slot++) {
      const member = stencil.members[slot];
      const squared = stencil.dot(member, member);
      let weight = Number(member > 0);
      for (let k = 0; k < design.decay; k++) weight /= 1 / 2 + squared;
      weights[slot] = weight;
      spread += (weights[slot] * squared) / design.dimension;
    }
    for (let slot = 0; slot < design.slots; slot++) weights[slot] /= spread || 1;
  }

  /** Adds the means of the monomials over a member to a column. */
  #addMeans(member: number, column: Float64Array, first: number, stride: number): void {
    const { stencil } = this;
    const { monomials, dimension } = this.design;
    const { size, weights } = stencil.points;
    const [values, point] = [this.#values, this.#point];
    for (let q = 0; q < size; q++) {
      const weight = weights[size * stencil.around.cells[member] + q];
      stencil.wayTo(member, q, this.#offset);
      for (let axis = 0; axis < dimension; axis++) point[axis] = stencil.local(axis, this.#offset);
      writeMonomials(values, this.design, point, 0);
      for (let a = 0; a < monomials.length; a++) column[first + a * stride] += weight * values[a];
    }
  }

  #isBesideWall(): boolean {
    const { lopsidedness, members, around } = this.stencil;
    return lopsidedness > ONE_SIDED && members.some((member) => this.touchesWall[around.cells[member]]);
  }

  /** Modified Gram-Schmidt. A mesh one cell thick, for one, cannot tell all monomials apart. */
  #orthonormalise(): void {
    const { weights, projection: basis, triangle } = this;
    const { slots, monomials } = this.design;
    const count = monomials.length;
    const product = (a: number, b: number): number => {
      let total = 0;
      for (let k = 0; k < slots; k++) total += weights[k] * basis[a * slots + k] * basis[b * slots + k];
      return total;
    };
    const highest = this.#isBesideWall() ? DEGREE_AT_WALLS : Infinity;
    triangle.fill(0);
    for (let a = 0; a < count; a++) {
      triangle[a * count + a] = 1;
      for (let b = 0; b < a; b++) {
        const share = product(a, b);
        for (let k = 0; k < slots; k++) basis[a * slots + k] -= share * basis[b * slots + k];
        for (let c = 0; c <= b; c++) triangle[c * count + a] -= share * triangle[c * count + b];
      }
      const length = Math.sqrt(product(a, a));
      const factor = length > RANK_TOLERANCE ** monomials[a].degree && monomials[a].degree <= highest ? 1 / length : 0;
      for (let k = 0; k < slots; k++) basis[a * slots + k] *= factor;
      for (let c = 0; c <= a; c++) triangle[c * count + a] *= factor;
    }
    for (let a = 0; a < count; a++) for (let k = 0; k < slots; k++) basis[a * slots + k] *= weights[k];
  }

  /** Solves (D Dᵀ + ridge) X = D by elimination, where the rows of D are the centres of the sector's cells. */
  #fitSector(sector: number): void {
    const { stencil } = this;
    const { dimension: d, sectors } = this.design;
    const rows = this.#gram;
    const memberOf = (i: number): number => {
      const member = stencil.members[sectors[sector][i]];
      return member > stencil.touching ? 0 : member;
    };
    for (let i = 0; i < d; i++) {
      for (let j = 0; j < d; j++) {
        rows[6 * i + j] = stencil.dot(memberOf(i), memberOf(j)) + (i === j ? RIDGE : 0);
        rows[6 * i + d + j] = stencil.centre(memberOf(i), j);
      }
    }
    for (let pivot = 0; pivot < d; pivot++) {
      for (let i = 0; i < d; i++) {
        const factor = i === pivot ? 0 : rows[6 * i + pivot] / rows[7 * pivot];
        for (let j = 0; j < 2 * d; j++) rows[6 * i + j] -= factor * rows[6 * pivot + j];
      }
    }
    for (let i = 0; i < d; i++) {
      for (let j = 0; j < d; j++) this.sectors[(sector * d + i) * d + j] = rows[6 * i + d + j] / rows[7 * i];
    }
  }
}
