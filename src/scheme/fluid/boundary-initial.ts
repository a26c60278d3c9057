import { kernel } from "../../kernel/kernel.ts";
import { Table } from "../../kernel/storage.ts";
import type { Primitive } from "../../physics/model.ts";
import type { BoundaryFace } from "../grid/face.ts";
import type { BareFlow, Treatment } from "./treatment.ts";

/** Keeps the present state of the cells inside the faces that will ask for it. A restart begins from the same one. */
export function recordInitial(
  { grid, state }: BareFlow,
  { hasBuoyancy }: Treatment,
): (face: BoundaryFace) => Primitive | undefined {
  const faces = grid.boundaryFaces.filter(({ boundary }) => hasBuoyancy && boundary.recallsInitial);
  const initial = new Table(
    grid.team.heap,
    faces.map(({ range }) => range),
    state.shape,
  );
  kernel(grid.team, "boundaries", faces, (face, store) => store(initial.at(face), state.at(face.left.cell)))();
  return (face) => (faces.includes(face) ? initial.at(face) : undefined);
}
