import { f } from "../../formula/notation.ts";
import type { OutputField } from "./field.ts";

const velocity: OutputField = { name: "u", label: "Velocity", kind: "vector", value: ({ u }) => u };
const departure = { kind: "number", isSigned: true, needs: ["background"] } as const;

/** In the order of the results' columns, which a restart relies on. "tracers" stands for all that a case names. */
export const FIELDS: Readonly<Record<"gas" | "water", readonly (OutputField | "tracers")[]>> = {
  gas: [
    { name: "rho", label: "Density", kind: "positive", value: ({ rho }) => rho },
    velocity,
    { name: "p", label: "Pressure", kind: "positive", value: ({ p }) => p },
    { name: "drho", label: "Density departure", ...departure, value: ({ drho }) => drho },
    { name: "dp", label: "Pressure departure", ...departure, value: ({ dp }) => dp },
    "tracers",
    {
      name: "T",
      label: "Temperature",
      kind: "positive",
      needs: ["conductivity", "radiation"],
      value: ({ eos, rho, p }) => eos.temperature(rho, p),
    },
    { name: "Tr", label: "Radiation temperature", kind: "number", needs: ["radiation"] },
    { name: "Er", label: "Radiation energy", kind: "number", needs: ["radiation"] },
    { name: "Fr", label: "Radiation flux", kind: "vector", needs: ["radiation"] },
  ],
  water: [
    { name: "h", label: "Depth", kind: "number", value: ({ rho }) => rho },
    velocity,
    { name: "bed", label: "Bed", kind: "number", value: ({ bed }) => bed },
    { name: "surface", label: "Surface", kind: "number", value: ({ rho, bed }) => f`${rho} + ${bed}` },
    { name: "deposit", label: "Deposit", kind: "number", isSigned: true, needs: ["sediment"] },
    "tracers",
  ],
};

export const BUILT_IN_FIELDS: ReadonlyMap<string, OutputField> = new Map(
  [...FIELDS.gas, ...FIELDS.water].flatMap((field) => (field === "tracers" ? [] : [[field.name, field]])),
);
