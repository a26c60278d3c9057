import { f } from "../../formula/notation.ts";
import { isZero, ZERO } from "../../formula/scalar.ts";
import { type BedloadLaw, type Grains, grass, meyerPeterMueller } from "../../physics/bedload.ts";
import type { Kinds } from "../../scheme/boundaries/boundary.ts";
import { Sediment } from "../../scheme/water/sediment.ts";
import { SetupError } from "../../simulation/errors.ts";
import type { Formula } from "../case.ts";
import { about, byDefault, choice, number, positive, type Rules, required, typed } from "../rules.ts";
import type { Feature, FeatureContext } from "./feature.ts";

type Law =
  | { readonly type: "grass"; readonly coefficient: number; readonly exponent: number }
  | ({ readonly type: "meyer-peter-mueller"; readonly frictionFactor?: number } & Grains);
type Given = Law & { readonly porosity: number; readonly coupling: "weak" | "decoupled" };

const notNegative = number("a number that is not negative", (value) => value >= 0);
const fraction = number("a number from 0 to less than 1", (value) => value >= 0 && value < 1);
const oneToFour = number("a number from 1 to 4", (value) => value >= 1 && value <= 4);
const aboveOne = number("a number above 1", (value) => value > 1);

const COMMON: Rules = {
  porosity: byDefault(0.4, fraction),
  coupling: byDefault("weak", choice("coupling", ["weak", "decoupled"])),
};

const LAWS: Readonly<Record<Law["type"], Rules>> = {
  grass: {
    coefficient: required(about("A in the bed load A |u|^exponent", notNegative)),
    exponent: byDefault(3, oneToFour),
    ...COMMON,
  },
  "meyer-peter-mueller": {
    diameter: required(about("Of the grains", positive)),
    relativeDensity: byDefault(2.65, aboveOne),
    criticalShields: byDefault(0.047, notNegative),
    frictionFactor: about("f in the bed stress f rho u^2 / 2; by default that of manning", positive),
    ...COMMON,
  },
};

function buildLaw(law: Law, { case: { physics }, compiler }: FeatureContext): BedloadLaw {
  if (law.type === "grass") return grass(law.coefficient, law.exponent);
  const [g, { frictionFactor }] = [physics.g as number, law];
  if (frictionFactor) return meyerPeterMueller(g, law, ({ speed }) => f`${frictionFactor / 2} * ${speed}^2`);
  const n = physics.manning ? compiler.scalar(physics.manning as Formula, ["physics", "manning"]) : ZERO;
  if (isZero(n))
    throw new SetupError(["physics", "sediment"], "give frictionFactor, or physics.manning, for the bed stress");
  return meyerPeterMueller(g, law, ({ h, speed, at }) => f`${g} * (${at(n)} * ${speed})^2 * ${h}^${-1 / 3}`);
}

/** A bed that the water moves. */
export const sediment: Feature = {
  physics: { sediment: about("The law of the bed load", typed(choice("law", Object.keys(LAWS)), LAWS)) },
  boundary: ({ role }): Kinds => (role === "open" ? { bedload: "not negative" } : {}),
  key: "physics.sediment",
  isUsed: ({ physics }) => physics.sediment !== undefined,
  resumes: () => ["deposit"],
  process(context) {
    const given = context.case.physics.sediment as Given;
    const setup = {
      law: buildLaw(given, context),
      porosity: given.porosity,
      isCoupled: given.coupling === "weak",
      deposit: context.initial.deposit as Float64Array | undefined,
    };
    return (flow) => new Sediment(flow, setup);
  },
};
