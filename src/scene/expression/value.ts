import { InputError } from "../../base/errors.ts";
import { checkLimit } from "../limits.ts";
import type { Staged } from "../staged.ts";

/** A 4×4 matrix. */
export interface Matrix {
  /** Sixteen numbers, column after column. */
  readonly cells: readonly number[];
}

/** What an expression gives. A list of numbers is a vector. */
export type Value = number | Matrix | readonly Value[];

/** A vector is a list, and a matrix is not. */
export function isList(value: Value): value is readonly Value[] {
  return Array.isArray(value);
}

/** Only functions make one: sixteen numbers in brackets are a list. */
export function isMatrix(value: Value): value is Matrix {
  return typeof value !== "number" && !isList(value);
}

/** Names a value's shape in a message. */
export function describeValue(value: Value): string {
  return typeof value === "number" ? "a number" : isList(value) ? `a list of ${value.length}` : "a matrix";
}

/** Appends all the numbers of a value. */
export function flatten(value: Value, numbers: number[] = []): number[] {
  if (typeof value === "number") numbers.push(value);
  else for (const item of isList(value) ? value : value.cells) flatten(item, numbers);
  return numbers;
}

function sizeOf(value: Value): number {
  if (typeof value === "number") return 1;
  let size = 0;
  for (const item of isList(value) ? value : value.cells) {
    size += Math.max(sizeOf(item), 1);
    checkLimit(size, "numbers in the value of an expression");
  }
  return size;
}

function depthOf(value: Value): number {
  return isList(value) ? 1 + value.reduce<number>((deepest, item) => Math.max(deepest, depthOf(item)), 0) : 0;
}

/** Checks a new list, because params that list one another can grow without bound. */
export function boundedList(items: readonly Value[]): Value {
  sizeOf(items);
  checkLimit(depthOf(items), "levels of nesting");
  return items;
}

/** Refuses anything but one number. */
export function toNumber(value: Value): number {
  if (typeof value !== "number") throw new InputError(`expected a number, found ${describeValue(value)}`);
  return value;
}

/** Refuses anything but a list of that many numbers. */
export function toVector(value: Value, length: number): number[] {
  if (isList(value) && value.length === length) return value.map(toNumber);
  throw new InputError(`expected a vector of ${length} numbers, found ${describeValue(value)}`);
}

/** Also takes four columns, or sixteen numbers, that were written as lists. */
export function toMatrix(value: Value): Matrix {
  const cells = flatten(value);
  if (cells.length !== 16) throw new InputError(`expected a 4×4 matrix, found ${describeValue(value)}`);
  return { cells };
}

/** Applies a function of numbers to each component, as GLSL does: a number goes with every component of a vector. */
export function componentwise(apply: (...numbers: number[]) => number, operands: readonly Value[]): Value {
  const shape = operands.find((operand) => typeof operand !== "number");
  if (shape === undefined) return apply(...operands.map(toNumber));
  const { length } = isList(shape) ? shape : shape.cells;
  const columns = operands.map((operand) => {
    if (typeof operand === "number") return new Array<Value>(length).fill(operand);
    if (describeValue(operand) === describeValue(shape)) return isList(operand) ? operand : operand.cells;
    throw new InputError(`cannot combine ${describeValue(shape)} with ${describeValue(operand)}`);
  });
  const components = Array.from({ length }, (_, i) =>
    componentwise(
      apply,
      columns.map((column) => column[i]),
    ),
  );
  return isList(shape) ? boundedList(components) : { cells: components.map(toNumber) };
}

/** The names that expressions can use, with their values. */
export type Variables = ReadonlyMap<string, Staged<Value>>;
