import { f } from "../../../formula/notation.ts";
import { dot, each, minus } from "../../../formula/tree.ts";
import { inTurn, type Store } from "../../../kernel/kernel.ts";
import type { Field } from "../../../kernel/storage.ts";
import { meansOf } from "../../../mesh/quadrature/points.ts";
import type { BoundaryFace, Face } from "../../grid/face.ts";
import type { Point } from "../../system/solution.ts";
import { cellPoint } from "../../system/solution.ts";
import { divergence } from "../divergence.ts";
import type { Operator } from "../operator.ts";
import type { Unknowns } from "../unknowns.ts";
import type { Reconstruction } from "./reconstruction.ts";

/** Finite volumes of high order: fluxes and sources of the reconstruction, summed by quadrature. */
export class CwenoOperator<U, Q, A> implements Operator<U, Q, A> {
  readonly unknowns: Unknowns<U, Q, A>;
  readonly points: readonly Point<A>[];
  readonly positions: Float64Array;
  /** Linear stability would allow twice this. */
  readonly stepShare = 1.5;
  readonly computeRates: () => void;
  /** Through each whole face. */
  readonly #fluxes: Field<U>;

  constructor(readonly reconstruction: Reconstruction<U, Q, A>) {
    const { unknowns, inCells, problem } = reconstruction;
    const { grid, system, conserved, rates } = unknowns;
    this.unknowns = unknowns;
    this.points = grid.cells.map((cell) => cellPoint(cell, inCells.mean(system.aux, cell)));
    this.positions = grid.layout.mesh.cells.centroid;
    this.#fluxes = grid.faceField(conserved.shape);
    this.computeRates = inTurn(
      () => reconstruction.run(),
      grid.eachFace(
        "fluxes",
        (face, store) => this.#crossInner(face, store),
        (face, store) => this.#crossBoundary(face, store),
      ),
      grid.eachCell("update", (cell, store) => {
        store(rates.at(cell), minus(reconstruction.sourceIn(cell), divergence(cell, this.#fluxes)));
      }),
    );
    const samples = problem.initialAt(inCells.positions(), (point) => Math.floor(point / inCells.points.size));
    conserved.values.set(meansOf(inCells.points, samples, conserved.width));
  }

  #crossInner(face: Face, store: Store): void {
    const { reconstruction } = this;
    const { onFaces, dissipations } = reconstruction;
    const { system } = this.unknowns;
    const { dissipation, shock } = each(
      [dissipations.at(face.left.cell), dissipations.at(face.right.cell)],
      (left, right) => f`max(${left}, ${right})`,
    );
    const fluxes = onFaces.map(system.aux, face, (aux, normal, q) => {
      const [left, right] = [face.left, face.right].map((faceSide) => reconstruction.stateOn(faceSide, q, aux));
      return system.numericalFlux(left, right, aux, normal, dissipation, shock);
    });
    store(this.#fluxes.at(face), dot(onFaces.weights(face), fluxes));
  }

  #crossBoundary(face: BoundaryFace, store: Store): void {
    const { reconstruction } = this;
    const { onFaces, dissipations } = reconstruction;
    const { system, loads } = this.unknowns;
    const boundaryFluxes = reconstruction.boundaryStates(face).map((point) => {
      const { flux, load } = system.boundaryFlux(point, dissipations.at(face.left.cell).dissipation);
      return { flux, load };
    });
    store({ flux: this.#fluxes.at(face), load: loads.at(face) }, dot(onFaces.weights(face), boundaryFluxes));
  }
}
