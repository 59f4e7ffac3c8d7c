import { LimitError } from "../../../../base/errors.ts";
import { type Code, Local, TYPE_CODES, unsignedLeb, type ValueType } from "./code.ts";
import type { Branch, Construct, Target } from "./steps.ts";

/** Every function takes this many `i32` and returns one, so that any can stand in a table for any other. */
export const PARAMETER_COUNT = 4;

/** What all engines agree to accept. */
const MAX_LOCALS = 50000 - PARAMETER_COUNT;
const MAX_BODY_BYTES = 7654321;

const OPENERS = { block: 0x02, loop: 0x03, if: 0x04 };
const [ELSE, END, BRANCH, BRANCH_IF, NO_RESULT] = [0x05, 0x0b, 0x0c, 0x0d, 0x40];

/** The body as the code section holds it, without its size. */
export function encodeFunction(steps: readonly Construct[]): Uint8Array {
  const { tokens, variables } = new Flattening(steps);
  const counts = assignSlots(variables);
  const bytes = [2, ...unsignedLeb(counts.i32), TYPE_CODES.i32, ...unsignedLeb(counts.v128), TYPE_CODES.v128];
  for (const token of tokens) {
    if (typeof token === "number") bytes.push(token);
    else bytes.push(...unsignedLeb(token.slot));
  }
  bytes.push(END);
  if (counts.i32 + counts.v128 > MAX_LOCALS || bytes.length > MAX_BODY_BYTES) {
    const excess = bytes.length > MAX_BODY_BYTES ? `${MAX_BODY_BYTES} bytes of code` : `${MAX_LOCALS} variables`;
    throw new LimitError(`a shader is too large for the WebAssembly engine, whose limit is ${excess}`, {
      help: "use smaller local arrays, or fewer calls of large functions",
    });
  }
  return Uint8Array.from(bytes);
}

/** Lays steps out in a row, and notes from where to where each variable is needed. */
class Flattening {
  readonly tokens: (number | Local)[] = [];
  /** In the order of first use. */
  readonly variables: Local[] = [];
  readonly #open: Target[] = [];
  readonly #openLoops: { start: number; end: number }[] = [];

  constructor(steps: readonly Construct[]) {
    this.#steps(steps);
  }

  #steps(steps: readonly Construct[]): void {
    for (const step of steps) {
      if (step.kind === "plain") this.#append(step.sets ? step.sets.assignment(step.code) : step.code);
      else if (step.kind === "branch") this.#branch(step);
      else this.#nest(step);
    }
  }

  #branch(branch: Branch): void {
    const { target, condition, onTheWay } = branch;
    if (condition && onTheWay.length > 0) {
      this.#nest({ kind: "if", condition, body: [{ ...branch, condition: undefined }], otherwise: [] });
      return;
    }
    this.#steps(onTheWay);
    const depth = unsignedLeb(this.#open.length - 1 - this.#open.lastIndexOf(target));
    this.#append(condition ? [condition, BRANCH_IF, depth] : [BRANCH, depth]);
  }

  #nest(target: Target): void {
    const { kind, condition = [], body, otherwise } = target;
    const loop = { start: this.tokens.length, end: 0 };
    if (kind === "loop") this.#openLoops.push(loop);
    this.#append([condition, OPENERS[kind], NO_RESULT]);
    this.#open.push(target);
    this.#steps(body);
    if (otherwise.length > 0) this.tokens.push(ELSE);
    this.#steps(otherwise);
    this.#open.pop();
    loop.end = this.tokens.push(END);
    if (kind === "loop") this.#openLoops.pop();
  }

  #append(code: Code): void {
    for (let i = 0; i < code.length; i++) {
      const token = code[i];
      if (typeof token === "number") this.tokens.push(token);
      else if (token instanceof Local) this.#use(token);
      else this.#append(token);
    }
  }

  #use(local: Local): void {
    const position = this.tokens.push(local) - 1;
    if (local.slot >= 0) return;
    if (local.first < 0) {
      local.first = position;
      this.variables.push(local);
    }
    local.last = position;
    local.neededThrough = this.#openLoops.find(({ start }) => start > local.first) ?? local.neededThrough;
  }
}

/** Linear scan. Engines cap the number of locals, and their baseline compilers give each a stack slot. */
function assignSlots(variables: readonly Local[]): Record<ValueType, number> {
  for (const local of variables) local.last = Math.max(local.last, local.neededThrough?.end ?? 0);
  const byEnd = variables.toSorted((a, b) => a.last - b.last);
  const counts = { i32: 0, v128: 0 };
  const free: Record<ValueType, number[]> = { i32: [], v128: [] };
  let ended = 0;
  for (const local of variables) {
    for (; byEnd[ended].last < local.first; ended++) free[byEnd[ended].type].push(byEnd[ended].slot);
    local.slot = free[local.type].pop() ?? counts[local.type]++;
  }
  for (const local of variables) local.slot += PARAMETER_COUNT + (local.type === "v128" ? counts.i32 : 0);
  return counts;
}
