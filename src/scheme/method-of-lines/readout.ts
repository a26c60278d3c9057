import { once } from "../../base/once.ts";
import { kernel } from "../../kernel/kernel.ts";
import { Field } from "../../kernel/storage.ts";
import type { Operator, Point } from "./operator.ts";

/** Makes a function that works out a formula of the present state at every point. It costs nothing until it is called. */
export function readout<U, Q, A, T>(
  { unknowns, points, volumes }: Operator<U, Q, A>,
  formula: (state: Q, point: Point<A>) => T,
): () => Field<T> {
  const { team } = unknowns.grid;
  const at = (point: Point<A>): T => formula(unknowns.state.at(point), point);
  const results = once(() => new Field(team.heap, volumes.length, at(points[0])));
  const compute = kernel(team, "reading fields", points, (point, store) => store(results().at(point), at(point)));
  let edition: number | undefined;
  return () => {
    if (edition !== unknowns.edition) compute();
    edition = unknowns.edition;
    return results();
  };
}
