// Which registers the values of flat code live in. Everything can be computed in vectors; a value that is the same
// across a quad is computed in scalar registers only if it ends up in an address, a branch or a scalar store.
import { incoming, type Kernel, UNIFORM, type Value, variesByQuad, variesInQuad, walk } from "../ir/nodes.ts";
import { isLoadOp, isStoreOp, OPERATIONS, type Op } from "../ir/operations.ts";
import { broadcastLane } from "./rates.ts";

/** What a target can compute in scalar registers. */
export const SCALAR_OPS = [
  ...["add", "sub", "mul", "div", "divUnsigned", "and", "or", "xor", "andNot", "shl", "shr", "sar"],
  ...["min", "max", "minUnsigned", "maxUnsigned", "countOnes", "leadingZeros", "trailingZeros"],
  ...["eq", "lt", "ltUnsigned", "both", "either", "differ", "without", "not", "maskOf", "select"],
] as const;
export type ScalarOp = (typeof SCALAR_OPS)[number];

const SCALAR_IF_NEEDED: ReadonlySet<Op> = new Set([
  ...SCALAR_OPS,
  ...(["same", "rare", "quadOf", "phi", "load8", "load16", "load32"] as const),
]);
const ALWAYS_SCALAR: ReadonlySet<Op> = new Set(["parameter", "table", "signBits", "any"]);
const SHIFTS: ReadonlySet<Op> = new Set(["shl", "shr", "sar", "shr16"]);

export interface Form {
  /** Whether it is needed in scalar registers, and whether it is computed there rather than moved there. */
  scalar: boolean;
  computedAsScalar: boolean;
  /** The same for vectors. A value that does not vary by quad may be needed in one quad only, or in a whole register. */
  vector: "none" | "quad" | "register";
  computedAsVector: boolean;
}

/** Whether a store needs no more than a scalar store for each quad. */
export const storesScalar = ({ op, args }: Value): boolean =>
  op !== "storeQuad" && !variesInQuad(args[0]) && !variesInQuad(args[1]);

/** Whether an instruction takes this operand as a scalar, however it is computed itself. */
export function takesScalar(value: Value, index: number): boolean {
  const { op, args } = value;
  if (variesInQuad(args[index])) return false;
  if (isLoadOp(op)) return op !== "loadPairsLow" && op !== "loadPairsHigh";
  if (isStoreOp(op)) return op === "storeQuad" ? index === 0 : index < 2 && storesScalar(value);
  if (SHIFTS.has(op)) return index === 1;
  return OPERATIONS[op].isEffect === true && op !== "atomic" && op !== "handOver";
}

const sources = (value: Value) => (value.op === "phi" ? incoming(value) : value.args);

export class Forms {
  readonly #forms = new Map<Value, Form>();
  readonly #registerQuads: number;
  readonly #pending: Value[] = [];

  constructor({ root }: Kernel, registerQuads: number) {
    this.#registerQuads = registerQuads;
    const values: Value[] = [];
    const assigned: Value[] = [];
    this.#needScalar(root.results[0]);
    walk(root.body, (item) => {
      if (item.kind === "value") {
        values.push(item);
        if (isAlwaysScalar(item)) this.#needScalar(item);
        for (let i = 0; i < item.args.length; i++) if (takesScalar(item, i)) this.#needScalar(item.args[i]);
      } else if (item.kind === "when") this.#needScalar(item.condition);
      else if (item.kind === "assign" && item.slot.rate === UNIFORM) this.#needScalar(item.value);
      else if (item.kind === "assign") assigned.push(item.value);
    });
    this.#spreadScalars();
    for (const value of assigned) this.#needVector(value, true);
    for (const value of values) if (value.mobility === "effect") this.#needOperands(value, isWideEffect(value));
    for (const [value, form] of [...this.#forms]) if (form.scalar) this.#findScalar(value, form);
    for (let value = this.#pending.pop(); value; value = this.#pending.pop()) this.#findVector(value, this.of(value));
  }

  of(value: Value): Form {
    let form = this.#forms.get(value);
    if (!form) {
      form = { scalar: false, computedAsScalar: false, vector: "none", computedAsVector: false };
      this.#forms.set(value, form);
    }
    return form;
  }

  #needScalar(value: Value): void {
    if (value.op === "constant") return;
    const form = this.of(value);
    if (form.scalar) return;
    form.scalar = true;
    this.#pending.push(value);
  }

  #spreadScalars(): void {
    for (let value = this.#pending.pop(); value; value = this.#pending.pop()) {
      const followsDemand = SCALAR_IF_NEEDED.has(value.op);
      this.of(value).computedAsScalar = followsDemand || isAlwaysScalar(value) || broadcastLane(value) !== undefined;
      if (followsDemand) for (const source of sources(value)) if (!variesInQuad(source)) this.#needScalar(source);
    }
  }

  #needVector(value: Value, isWide: boolean): void {
    if (value.op === "constant") return;
    const form = this.of(value);
    const width = isWide || variesByQuad(value) ? "register" : "quad";
    if (form.vector === width || form.vector === "register") return;
    form.vector = width;
    this.#pending.push(value);
  }

  #needOperands(value: Value, isWide: boolean): void {
    sources(value).forEach((source, i) => {
      if (value.op === "phi" || !takesScalar(value, i)) this.#needVector(source, isWide);
    });
  }

  /** The vectors that a scalar comes from. */
  #findScalar(value: Value, { computedAsScalar }: Form): void {
    const { op, args } = value;
    if (!computedAsScalar) this.#needVector(value, false);
    else if (op === "signBits" || op === "any") this.#needVector(args[0], false);
    else if (op === "shuffle") this.#needVector(args[(broadcastLane(value) ?? 0) >> 2], false);
  }

  #findVector(value: Value, form: Form): void {
    form.computedAsVector = !form.computedAsScalar || this.#isBetterComputedTwice(value);
    // An operand that is the same in all quads is needed in only one of them for a load, or to be joined to others.
    const isWide =
      form.vector === "register" && value.op !== "joinQuads" && !(isLoadOp(value.op) && !variesByQuad(value));
    if (form.computedAsVector) this.#needOperands(value, isWide);
  }

  /** Whether computing it again in a vector costs less than moving it there from scalar registers. */
  #isBetterComputedTwice(value: Value): boolean {
    const { op } = value;
    if (op === "load32" || op === "shuffle") return true;
    return this.#registerQuads > 1 && variesByQuad(value) && SCALAR_IF_NEEDED.has(op) && op !== "phi" && !isLoadOp(op);
  }
}

function isAlwaysScalar({ op, rate, mobility }: Value): boolean {
  return ALWAYS_SCALAR.has(op) || (op === "read" && rate === UNIFORM) || (mobility === "effect" && op !== "atomic");
}

/** A store that is the same in all quads is done for one. */
export const isWideEffect = ({ op, args }: Value): boolean => !isStoreOp(op) || args.some(variesByQuad);
