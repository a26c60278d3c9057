// Which fields and which times of two results are set against each other.
import { bisectLeft } from "d3-array";
import { InputError } from "../base/errors.ts";
import { unknownName } from "../base/suggest.ts";
import { showNumber, withContext } from "../mesh/wording.ts";
import type { Frame, Result } from "../results/result.ts";
import { extractField, type FieldSource, recogniseFields } from "./naming.ts";

/** Other codes store times in single precision, or print six digits. */
const SAME_TIME = 1e-5;
/** How far another code's frame may be from the time that it stands for: in intervals between frames, and in that time. */
const NEAR = { interval: 0.25, time: 0.1 };

export interface PairingOptions {
  /** Fields of A, and what they are called in B. Usual names such as Density or vx, vy need no entry. */
  readonly map?: readonly (readonly [a: FieldSource, b: FieldSource])[];
  /** Only these fields; by default all that both have. */
  readonly fields?: readonly string[];
  /** Only this time; by default all that both have. */
  readonly time?: number;
}

export interface FieldPair {
  readonly name: string;
  readonly a: FieldSource;
  readonly b: FieldSource;
}

/** A result, and a frame of it to see the names in. */
type ResultFrame = readonly [Result, Frame];

export function pairFields(a: ResultFrame, b: ResultFrame, { map = [], fields }: PairingOptions): FieldPair[] {
  const [inA, inB] = [a, b].map(([{ mesh }, frame]) => recogniseFields(frame, mesh.axes));
  const widthOf = ([{ name, mesh }, frame]: ResultFrame, source: FieldSource): number => {
    return withContext(name, () => extractField(frame, source, mesh.axes)).components;
  };
  const pairs = new Map<string, FieldPair>();
  for (const [name, source] of inA) {
    const twin = inB.get(name);
    if (twin && widthOf(a, source) === widthOf(b, twin)) pairs.set(name, { name, a: source, b: twin });
  }
  for (const given of map) {
    let [ofA, ofB] = [inA, inB].map(
      (known, side) => (typeof given[side] === "string" && known.get(given[side])) || given[side],
    );
    // In a profile, one number a cell is a whole vector.
    if (a[0].mesh.dimension === 1 && widthOf(a, ofA) < widthOf(b, ofB)) ofA = [ofA].flat();
    if (b[0].mesh.dimension === 1 && widthOf(b, ofB) < widthOf(a, ofA)) ofB = [ofB].flat();
    if (widthOf(a, ofA) !== widthOf(b, ofB)) {
      throw new InputError(
        `of ${given[0]} and ${given[1]}, one is a vector and one is not. Name a component, as in u[0]`,
      );
    }
    const ours = given.find((source) => ["rho", "u", "p"].includes(String(source)));
    const name = String(ours ?? given[0]);
    pairs.set(name, { name, a: ofA, b: ofB });
  }
  if (pairs.size === 0) {
    const [listA, listB] = [a, b].map(([{ name }, frame]) => `${name} has ${[...frame.keys()].join(", ") || "none"}`);
    throw new InputError(`the results have no field in common: ${listA}; ${listB}. Pair them with --map A=B`);
  }
  return (fields ?? [...pairs.keys()]).map((name) => {
    const pair = pairs.get(name);
    if (!pair) throw new InputError(unknownName("common field", name, [...pairs.keys()]));
    return pair;
  });
}

/** A time, and the frames of A and B that hold it. */
export interface FramePair {
  readonly time: number;
  readonly a: number;
  readonly b: number;
}

export const isSameTime = (time: number, wanted: number): boolean =>
  Math.abs(time - wanted) <= SAME_TIME * Math.abs(wanted);

/** The least interval between a frame and its neighbours. */
const intervalAt = ({ times }: Result, frame: number): number =>
  Math.min(times[frame] - (times[frame - 1] ?? -Infinity), (times[frame + 1] ?? Infinity) - times[frame]);

function nearestFrame({ times }: Result, time: number): number {
  const after = Math.min(bisectLeft(times, time), times.length - 1);
  return after > 0 && time - times[after - 1] < times[after] - time ? after - 1 : after;
}

/** The frame that stands for a time, or -1. `interval` is that between the other side's frames, if one may be a little off. */
function frameAt(result: Result, time: number, interval?: number): number {
  if (result.timeless) return 0;
  const frame = nearestFrame(result, time);
  if (isSameTime(result.times[frame], time)) return frame;
  if (interval === undefined) return -1;
  const reach = Math.min(NEAR.interval * Math.min(interval, intervalAt(result, frame)), NEAR.time * Math.abs(time));
  return Math.abs(result.times[frame] - time) <= reach ? frame : -1;
}

function showTimes({ name, times }: Result): string {
  const all = times.map((time) => showNumber(time));
  return `${name} has t = ${(all.length > 8 ? [...all.slice(0, 4), "...", ...all.slice(-2)] : all).join(", ")}`;
}

/** A file that states no time stands for the other's last, or for the time asked for. */
export function pairFrames(a: Result, b: Result, { time }: PairingOptions): { frames: FramePair[]; notes: string[] } {
  const [endA, endB] = [a, b].map(({ times }) => times[times.length - 1]);
  const wanted = time !== undefined ? [time] : a.timeless ? [endB] : b.timeless ? [endA] : a.times;
  const mayBeOff = a.foreign || b.foreign;
  const frameIn = (own: Result, other: Result, time: number): number =>
    frameAt(own, time, mayBeOff ? intervalAt(other, nearestFrame(other, time)) : undefined);
  const frames = wanted
    .map((time) => ({ time, a: frameIn(a, b, time), b: frameIn(b, a, time) }))
    .filter((pair) => pair.a >= 0 && pair.b >= 0);
  const both = `${showTimes(a)}; ${showTimes(b)}`;
  if (frames.length === 0 && time === undefined && a.times.length === 1 && b.times.length === 1) {
    return { frames: [{ time: endA, a: 0, b: 0 }], notes: [`the two are at different times: ${both}`] };
  }
  if (frames.length === 0) {
    const problem =
      time === undefined ? "the results have no time in common" : `the results do not both have t = ${time}`;
    throw new InputError(`${problem}: ${both}. To compare different times, name one frame's file on each side`);
  }
  const last = frames[frames.length - 1];
  const isEarly = time === undefined && last.a < a.times.length - 1 && last.b < b.times.length - 1;
  const notes = isEarly ? [`the last time in common is ${showNumber(last.time)}, before either ends: ${both}`] : [];
  if (a.timeless !== b.timeless && (a.timeless || b.timeless)) {
    const [timeless, other] = a.timeless ? [a, b] : [b, a];
    if (time === undefined && other.times.length > 1) {
      notes.push(
        `${timeless.name} states no time, and is set against t = ${showNumber(last.time)}; --time picks another`,
      );
    }
  }
  return { frames, notes: a.timeless || b.timeless ? notes : [...notes, ...noteNearFrames(a, b, frames)] };
}

function noteNearFrames(a: Result, b: Result, frames: readonly FramePair[]): string[] {
  const gapOf = (pair: FramePair): number => Math.abs(a.times[pair.a] - b.times[pair.b]);
  const near = frames.filter((pair) => !isSameTime(a.times[pair.a], b.times[pair.b]));
  if (near.length === 0) return [];
  const worst = near.reduce((one, other) => (gapOf(other) > gapOf(one) ? other : one));
  const [ofA, ofB] = [a.times[worst.a], b.times[worst.b]].map((time) => showNumber(time));
  return [
    `matched the nearest frames${near.length > 1 ? ` at ${near.length} times, at worst` : ""}: t = ${ofA} of ${a.name} ` +
      `with t = ${ofB} of ${b.name}. The differences include the change between the two`,
  ];
}
