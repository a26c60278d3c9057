import { InvalidArgumentError, Option } from "commander";

export function positiveNumber(text: string): number {
  const value = Number(text);
  if (value > 0 && value < Infinity) return value;
  throw new InvalidArgumentError("Expected a positive number.");
}

export function wholeNumber(text: string): number {
  if (/^[1-9]\d*$/.test(text)) return Number(text);
  throw new InvalidArgumentError("Expected a whole number, 1 or more.");
}

export function setOption(): Option {
  return new Option("--set <key.path=value...>", "change values of the case, such as time.end=2; null removes a key");
}

export function threadsOption(): Option {
  return new Option("--threads <n>", "default: every core from 20,000 cells, one below").argParser(wholeNumber);
}
