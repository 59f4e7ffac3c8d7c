import { QUAD } from "../../ir/constants.ts";
import { type Kernel, type Value, variesByQuad, variesInQuad } from "../../ir/nodes.ts";
import { chooseForms, type Forms } from "../../passes/forms.ts";
import { type I32, Local, type V128 } from "./binary/code.ts";
import { FunctionBuilder } from "./binary/function-builder.ts";
import { i32, i32x4, v128 } from "./binary/instructions.ts";
import type { Dialect } from "./dialect.ts";
import type { Constant, Globals } from "./globals.ts";

/** One vector variable for each quad. */
export type Mask = readonly Local<"v128">[];

/** Where a kernel's values and its execution mask are kept while it is lowered. */
export class Registers {
  readonly code = new FunctionBuilder();
  readonly forms: Forms;
  readonly dialect: Dialect;
  readonly globals: Globals;
  readonly constant: Constant;
  readonly allQuads: readonly number[];
  /** The quads that code is being written for. Their instructions alternate, so that their latencies overlap. */
  quads: readonly number[];
  /** The active lanes. Control flow sees to it that some lane is active wherever there is an effect. */
  readonly mask: Mask;
  /** Whether every lane is known to be active here. */
  allActive = true;
  readonly #scalars = new Map<Value, Local<"i32">[]>();
  readonly #vectors = new Map<Value, Local<"v128">[]>();

  /** `isPlanned` promises that the function will go through `spill`. */
  constructor(kernel: Kernel, dialect: Dialect, globals: Globals, isPlanned: boolean) {
    this.forms = chooseForms(kernel);
    this.globals = globals;
    this.constant = isPlanned ? globals.constantVariables() : globals.loadConstant;
    this.dialect = dialect;
    this.allQuads = this.quads = Array.from({ length: kernel.lanes / QUAD }, (_, quad) => quad);
    this.mask = this.newMask(() => this.splat(-1));
  }

  splat(word: number): V128 {
    // Engines fold a literal mask of all lanes away.
    return (word === -1 ? v128.const : this.constant)([word, word, word, word]);
  }

  /** The quads that need their own copy of a value. */
  quadsOf(value: Value): readonly number[] {
    return variesByQuad(value) ? this.quads : this.quads.slice(0, 1);
  }

  scalarLocal(value: Value, quad: number): Local<"i32"> {
    return localOf(this.#scalars, "i32", value, quad);
  }

  vectorLocal(value: Value, quad: number): Local<"v128"> {
    return localOf(this.#vectors, "v128", value, quad);
  }

  vector(value: Value, quad: number): V128 {
    if (value.op === "constant") return this.splat(value.immediate);
    if (value.op === "perLane") return this.constant(value.args.map(({ immediate }) => immediate));
    if (value.op === "quadIndex") return this.splat(quad);
    return this.vectorLocal(value, quad).value;
  }

  /** One lane's value, from whichever register holds it. */
  scalar(value: Value, quad: number, lane = 0): I32 {
    if (value.op === "constant") return i32.const(value.isBool ? -value.immediate : value.immediate);
    if (value.op === "quadIndex") return i32.const(quad);
    if (!variesInQuad(value) && this.forms.scalar.has(value)) return this.scalarLocal(value, quad).value;
    return this.extract(value, quad, lane);
  }

  /** The address and the offset for an access to one lane's memory. */
  place({ args, immediate }: Value, quad: number, lane = 0, splats = false): [address: I32, offset: number] {
    const address = this.scalar(args[0], quad, lane);
    return immediate !== 0 && splats && this.dialect.addsSplatOffset
      ? [i32.add(address, i32.const(immediate)), 0]
      : [address, immediate];
  }

  extract(value: Value, quad: number, lane: number): I32 {
    const word = i32x4.extractLane(this.vector(value, quad), lane);
    return value.isBool ? i32.and(word, i32.const(1)) : word;
  }

  /** Fills the other kind of register, if it is needed, once a value has been computed. */
  convert(value: Value): void {
    const asScalar = this.forms.computedAsScalar(value);
    for (const quad of this.quadsOf(value)) {
      if (asScalar && this.forms.vector.has(value)) {
        const word = this.scalarLocal(value, quad).value;
        this.code.set(this.vectorLocal(value, quad), i32x4.splat(value.isBool ? i32.sub(i32.const(0), word) : word));
      } else if (!asScalar && this.forms.scalar.has(value)) {
        this.code.set(this.scalarLocal(value, quad), this.extract(value, quad, 0));
      }
    }
  }

  newMask(lanes: (quad: number) => V128): Mask {
    const mask = this.allQuads.map(() => new Local("v128"));
    this.setMask(mask, lanes);
    return mask;
  }

  setMask(mask: Mask, lanes: (quad: number) => V128): void {
    for (const quad of this.quads) this.code.set(mask[quad], lanes(quad));
  }

  /** Clears the lanes that are not active. */
  masked(lanes: V128, quad: number): V128 {
    return this.allActive ? lanes : v128.and(lanes, this.mask[quad].value);
  }

  /** Nonzero if any lane of any quad is set. */
  anyOf(lanes: (quad: number) => V128): I32 {
    return i32x4.bitmask(this.quads.map(lanes).reduce(v128.or));
  }

  anyActive(): I32 {
    return this.anyOf((quad) => this.mask[quad].value);
  }
}

function localOf<T extends "i32" | "v128">(
  table: Map<Value, Local<T>[]>,
  type: T,
  value: Value,
  quad: number,
): Local<T> {
  const locals = table.get(value) ?? [];
  table.set(value, locals);
  const index = variesByQuad(value) ? quad : 0;
  locals[index] ??= new Local(type);
  return locals[index];
}
