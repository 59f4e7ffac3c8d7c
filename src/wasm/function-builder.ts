import { LimitError } from "../base/errors.ts";
import {
  type Code,
  type Expr,
  type I32,
  Local,
  type Statement,
  TYPE_CODES,
  unsignedLeb,
  type ValueType,
} from "./code.ts";

/** Every function takes this many `i32` and returns one, so that any can stand in a table for any other. */
export const PARAMETER_COUNT = 4;

/** A branch target: the end of a block, or the start of a loop. */
export interface Target {
  readonly depth: number;
}

/** Code that is written last, when it is known which variables hold a value at its place. */
type Deferred = (live: readonly Local[]) => Code;

/** What all engines agree to accept. */
const MAX_LOCALS = 50000 - PARAMETER_COUNT;
const MAX_BODY_BYTES = 7654321;

const END = 0x0b;
const NO_RESULT = 0x40;

/** Collects one function's body. */
export class FunctionBuilder {
  readonly parameters = Array.from({ length: PARAMETER_COUNT }, (_, slot) => Object.assign(new Local("i32"), { slot }));
  readonly #tokens: (number | Local | Deferred)[] = [];
  /** In the order of first use. */
  readonly #variables: Local[] = [];
  readonly #openLoops: { start: number; end: number }[] = [];
  #depth = 0;
  #stretchStart = 0;

  /** Grows as code is written. */
  get position(): number {
    return this.#tokens.length;
  }

  /** Whether all code from a position on is sure to have run when control gets here. */
  followsStraight(position: number): boolean {
    return position >= this.#stretchStart;
  }

  emit(statement: Statement): void {
    this.#append(statement);
  }

  /** A variable must be set before it is read, and before the loop if it carries a value round one. */
  set<T extends ValueType>(local: Local<T>, value: Expr<T>): void {
    this.#append(assignment(local, value));
  }

  variable<T extends ValueType>(type: T, value: Expr<T>): Local<T> {
    const local = new Local(type);
    this.set(local, value);
    return local;
  }

  block(body: (end: Target) => void): void {
    this.#nest(0x02, body);
  }

  /** Runs once, unless the body branches to `start`. */
  loop(body: (start: Target) => void): void {
    const loop = { start: this.#tokens.length, end: 0 };
    this.#openLoops.push(loop);
    this.#nest(0x03, body);
    this.#openLoops.pop();
    loop.end = this.#tokens.length;
  }

  if(condition: I32, body: (end: Target) => void): void {
    this.#append(condition);
    this.#nest(0x04, body);
  }

  branch(target: Target): void {
    this.#append([0x0c, unsignedLeb(this.#depth - target.depth)]);
  }

  branchIf(condition: I32, target: Target): void {
    this.#append([condition, 0x0d, unsignedLeb(this.#depth - target.depth)]);
  }

  /** Leaves room for code about the variables that are live here, such as saving them. */
  defer(write: Deferred): void {
    this.#tokens.push(write);
  }

  /** The body as the code section holds it, without its size. */
  finish(): Uint8Array {
    const counts = this.#assignSlots();
    const bytes = [2, ...unsignedLeb(counts.i32), TYPE_CODES.i32, ...unsignedLeb(counts.v128), TYPE_CODES.v128];
    const write = (token: number | Local | Code): void => {
      if (typeof token === "number") bytes.push(token);
      else if (token instanceof Local) bytes.push(...unsignedLeb(token.slot));
      else token.forEach(write);
    };
    this.#tokens.forEach((token, position) => {
      if (typeof token !== "function") write(token);
      else write(token(this.#variables.filter(({ first, last }) => first < position && position < last)));
    });
    bytes.push(END);
    if (counts.i32 + counts.v128 > MAX_LOCALS || bytes.length > MAX_BODY_BYTES) {
      throw new LimitError("a shader is too large for the WebAssembly engine", {
        help: "use smaller local arrays, or fewer calls of large functions",
      });
    }
    return Uint8Array.from(bytes);
  }

  #nest(opcode: number, body: (target: Target) => void): void {
    this.#tokens.push(opcode, NO_RESULT);
    this.#stretchStart = this.position;
    body({ depth: ++this.#depth });
    this.#depth--;
    this.#stretchStart = this.#tokens.push(END);
  }

  #append(code: Code): void {
    for (let i = 0; i < code.length; i++) {
      const token = code[i];
      if (typeof token === "number") this.#tokens.push(token);
      else if (token instanceof Local) this.#use(token);
      else this.#append(token);
    }
  }

  #use(local: Local): void {
    const position = this.#tokens.push(local) - 1;
    if (local.slot >= 0) return;
    if (local.first < 0) {
      local.first = position;
      this.#variables.push(local);
    }
    local.last = position;
    local.neededThrough = this.#openLoops.find(({ start }) => start > local.first) ?? local.neededThrough;
  }

  /** Linear scan. Engines cap the number of locals, and their baseline compilers give each a stack slot. */
  #assignSlots(): Record<ValueType, number> {
    for (const local of this.#variables) local.last = Math.max(local.last, local.neededThrough?.end ?? 0);
    const byEnd = this.#variables.toSorted((a, b) => a.last - b.last);
    const counts = { i32: 0, v128: 0 };
    const free: Record<ValueType, number[]> = { i32: [], v128: [] };
    let ended = 0;
    for (const local of this.#variables) {
      for (; byEnd[ended].last < local.first; ended++) free[byEnd[ended].type].push(byEnd[ended].slot);
      local.slot = free[local.type].pop() ?? counts[local.type]++;
    }
    for (const local of this.#variables) local.slot += PARAMETER_COUNT + (local.type === "v128" ? counts.i32 : 0);
    return counts;
  }
}

export function assignment<T extends ValueType>(local: Local<T>, value: Expr<T>): Statement {
  return [value, 0x21, local];
}
