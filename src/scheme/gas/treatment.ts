import { f } from "../../formula/notation.ts";
import { HydrostaticReconstruction } from "../fluid/hydrostatic-reconstruction.ts";
import { hasForces } from "../fluid/problem.ts";
import type { TreatmentType } from "../fluid/treatment.ts";
import type { SplitTreatment } from "../lagrange-projection/treatment.ts";
import { explicitGas } from "./explicit.ts";
import { implicitGas } from "./implicit.ts";

/** For a fluid that fills the mesh, and whose pressure is reconstructed beside its density. */
export const gasTreatment: TreatmentType<SplitTreatment> = (flow, balance) => {
  const hydrostatic = new HydrostaticReconstruction(
    flow.grid,
    flow.state,
    flow.forces,
    balance,
    flow.sourceAcceleration,
  );
  return {
    hydrostatic,
    hasBuoyancy: hasForces(flow.grid),
    slopes: {
      pressureJump: (_, { dp }) => dp,
      pressureSlope: (_, { dp }, kept) => f`${kept.dp} * ${dp}`,
    },
    explicit: explicitGas(flow, hydrostatic),
    implicit: implicitGas,
  };
};
