import { InvalidArgumentError, Option } from "commander";
import { InputError } from "../base/errors.ts";

export function positiveNumber(text: string): number {
  const value = Number(text);
  if (value > 0 && value < Infinity) return value;
  throw new InvalidArgumentError("Expected a positive number.");
}

export function wholeNumber(text: string): number {
  if (/^[1-9]\d*$/.test(text)) return Number(text);
  throw new InvalidArgumentError("Expected a whole number, 1 or more.");
}

export function checkPictureNames(png: string | undefined, html: string | undefined): void {
  if (png !== undefined && !/\.png$/i.test(png)) throw new InputError(`--png ${png}: the name must end in .png`);
  if (html !== undefined && !/\.html?$/i.test(html)) throw new InputError(`--html ${html}: the name must end in .html`);
}

export function setOption(): Option {
  return new Option("--set <key.path=value...>", "change values of the case, such as time.end=2; null removes a key");
}

export function threadsOption(): Option {
  return new Option("--threads <n>", "default: every core from 20,000 cells, one below").argParser(wholeNumber);
}
