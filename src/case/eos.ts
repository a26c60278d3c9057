// The key physics.eos.

import { parseSheet } from "../base/csv.ts";
import { InputError } from "../base/errors.ts";
import type { DecimalMark } from "../base/numerals.ts";
import { dependsOn } from "../formula/inspect.ts";
import { POSITION, Scope, TIME } from "../formula/scope.ts";
import { withContext } from "../mesh/wording.ts";
import type { EquationOfState } from "../physics/eos/eos.ts";
import type { StateFormula } from "../physics/eos/formula.ts";
import { isEos, withStandardNames } from "../physics/eos/public.ts";
import { EQUATIONS_OF_STATE, type Key } from "../physics/eos/registry.ts";
import { atKey } from "./blame.ts";
import type { Formula, LoadedCase, ResolvedCase } from "./case.ts";
import { pathFrom, readText } from "./files.ts";
import { constantsOf } from "./formulas.ts";
import {
  about,
  byDefault,
  choice,
  flag,
  formula,
  list,
  mapValues,
  number,
  orObject,
  type Rule,
  required,
  section,
  shorthand,
  text,
  typed,
} from "./rules.ts";
import { STATE_HEADERS, type StateColumn, statesIn } from "./tables/states.ts";

const PATH = ["physics", "eos"];
const MAX_MEGABYTES = 50;

const interval = list(number(), 2, 2);
const RULES: Readonly<Record<Key["kind"], Rule>> = {
  number: number(),
  formula,
  bounds: section({ rho: interval, T: interval, e: interval }),
  file: text,
};

const column = shorthand(
  text,
  (name) => ({ name }),
  section({
    name: required(text),
    scale: byDefault(1, number()),
    offset: byDefault(0, number()),
    log10: byDefault(false, flag),
  }),
);

/** The keys that go with a file. */
const FILE_RULES = {
  columns: about("Where the headers do not tell, or the units differ", section(mapValues(STATE_HEADERS, () => column))),
  decimal: about("The decimal mark, where the file leaves it in doubt", choice("decimal mark", ["point", "comma"])),
};

interface FileKeys {
  readonly file?: string;
  readonly columns?: Readonly<Record<string, StateColumn>>;
  readonly decimal?: DecimalMark;
}

function ruleFor(key: Key): Rule {
  const rule = about(key.about, RULES[key.kind]);
  return key.isRequired ? required(rule) : key.default === undefined ? rule : byDefault(key.default, rule);
}

export const eosRule: Rule = orObject(
  isEos,
  typed(
    byDefault("ideal", choice("equation of state", Object.keys(EQUATIONS_OF_STATE))),
    mapValues(EQUATIONS_OF_STATE, ({ keys }) => ({ ...mapValues(keys, ruleFor), ...(keys.file && FILE_RULES) })),
  ),
);

function stateFormula(name: string, given: Formula, { define, tables }: ResolvedCase): StateFormula {
  const constants = constantsOf(define, Object.keys(tables)).all();
  const words: readonly string[] = String(given).match(/[\p{L}_][\p{L}\p{N}_]*/gu) ?? [];
  return (state) =>
    atKey([...PATH, name], () => {
      const varying = words.find((word) => Object.hasOwn(define, word) && !(word in constants || word in state));
      const value = varying === undefined && new Scope({ ...constants, ...state }).compile(given);
      if (value && ![...POSITION, TIME].some((input) => dependsOn(value, input))) return value;
      throw new InputError(`it may use rho, T, e and constants, but not ${varying ?? "x, y, z or t"}`);
    });
}

/** Without a `folder`, no file is read, and an equation of state that needs one is refused. */
export function buildEos(
  { case: given, folder }: Pick<LoadedCase, "case"> & { readonly folder?: string },
  onNote: (note: string) => void = () => {},
): EquationOfState {
  const { eos } = given.physics;
  if (isEos(eos)) return withStandardNames(eos);
  const { keys, create } = EQUATIONS_OF_STATE[eos.type];
  const entries = Object.entries(eos)
    .filter(([name]) => Object.hasOwn(keys, name))
    .map(([name, value]) => [
      name,
      keys[name].kind === "formula" ? stateFormula(name, value as Formula, given) : value,
    ]);
  const values = Object.fromEntries(entries);
  const { file, columns = {}, decimal } = eos as FileKeys;
  if (file === undefined) return atKey(PATH, () => create(values as never));
  if (folder === undefined) throw new InputError("the table of the equation of state is not at hand");

  const path = pathFrom(folder, file);
  const content = atKey([...PATH, "file"], () => readText(path, MAX_MEGABYTES, onNote));
  const fromFile = (): EquationOfState =>
    create({
      ...values,
      file: statesIn(parseSheet(content, decimal, { onNote: (note) => onNote(`${path}: ${note}`) }), columns, onNote),
    } as never);
  return atKey(PATH, () => withContext(path, fromFile));
}
