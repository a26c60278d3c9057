import { InputError } from "../../../base/errors.ts";
import { f } from "../../../formula/notation.ts";
import { ZERO } from "../../../formula/scalar.ts";
import { plus, scale } from "../../../formula/tree.ts";
import type { Process } from "../../fluid/process.ts";
import { Reconstruction } from "../../fluid/reconstruction.ts";
import { ExplicitAcoustics } from "../../lagrange-projection/explicit.ts";
import { Transport } from "../../lagrange-projection/transport.ts";
import type { SplitFlow } from "../../lagrange-projection/treatment.ts";
/**
 * Sets `out` to R(U) in dU/dt = R(U), at the flow's time. Both hold ρ', ρu and W' for each cell. The flow is left at U.
 * It returns false, and leaves `out` alone, if U is not admissible.
 */
export type Residual = (conserved: Float64Array, out: Float64Array) => boolean;

/**
 * The semi-discrete equations of a fluid, at order 1 or 2. With dt = 0 the explicit acoustic step gives the MUSCL fluxes,
 * so they have the same balance, low-Mach correction and boundaries as a time step.
 */
export function fluidResidual(flow: SplitFlow, processes: readonly Process[]): Residual {
  const { grid, state, forces } = flow;
  if (processes.some(({ changesFlow, instantaneousSupply }) => changesFlow && !instantaneousSupply)) {
    throw new InputError("radiation is not supported by the residual");
  }
  const reconstruction = new Reconstruction(flow, "double");
  const transport = new Transport(flow, reconstruction, []);
  const acoustics = new ExplicitAcoustics(reconstruction, transport);
  const supplies = processes.flatMap((process) => process.instantaneousSupply?.() ?? []);
  const rates = grid.cellTable(flow.conserved.shape);
  const add = grid.eachCell("rates", (cell, store) => {
    const supplied = supplies.map(({ at }) => ({ mass: ZERO, ...at(cell) }));
    const terms = [
      scale(f`-1 / ${cell.volume}`, transport.outflow(cell)),
      { mass: ZERO, momentum: transport.gravitySource.at(cell), energy: ZERO },
      forces.source(cell, state.at(cell)),
      flow.source(cell, state.at(cell), flow.time),
    ];
    store(rates.at(cell), [...terms, ...supplied].reduce(plus));
  });

  return (conserved, out) => {
    flow.conserved.write(conserved);
    const statistics = flow.refresh();
    if (statistics.failures > 0) return false;
    flow.dt.value = 0;
    flow.minDissipation.value = 0;
    flow.hydrostatic.renew(statistics.leastDensity);
    flow.treatment.boundaries?.measure();
    reconstruction.calibrate(statistics);
    acoustics.computeFluxes();
    for (const { measure } of supplies) measure();
    add();
    out.set(rates.read());
    return true;
  };
}
