import { type I32, Local, type V128 } from "../../wasm/code.ts";
import { FunctionBuilder } from "../../wasm/function-builder.ts";
import { i32, i32x4, v128, vectorGlobal } from "../../wasm/instructions.ts";
import { QUAD } from "../ir/lanes.ts";
import { type Kernel, PER_LANE, UNIFORM, type Value } from "../ir/nodes.ts";
import { chooseForms, type Forms } from "./forms.ts";

/** The vector constants of a module, each once. */
export class ConstantPool {
  readonly vectors: (readonly number[])[] = [];
  readonly #indices = new Map<string, number>();

  get(words: readonly number[]): V128 {
    if (words.every((word) => word === words[0] && (word === 0 || word === -1))) return v128.const(words);
    const key = words.join();
    const index = this.#indices.get(key) ?? this.vectors.push(words) - 1;
    this.#indices.set(key, index);
    return vectorGlobal(index);
  }
}

/** One vector variable for each quad. */
export type Mask = readonly Local<"v128">[];

/** Where a kernel's values and its execution mask are kept while it is lowered. */
export class Registers {
  readonly code = new FunctionBuilder();
  readonly forms: Forms;
  readonly constants: ConstantPool;
  readonly allQuads: readonly number[];
  /** The quads that code is being written for. Their instructions alternate, so that their latencies overlap. */
  quads: readonly number[];
  /** The active lanes. Control flow sees to it that some lane is active wherever there is an effect. */
  readonly mask: Mask;
  /** Whether every lane is known to be active here. */
  allActive = true;
  readonly #scalars = new Map<Value, Local<"i32">[]>();
  readonly #vectors = new Map<Value, Local<"v128">[]>();

  constructor(kernel: Kernel, constants: ConstantPool) {
    this.forms = chooseForms(kernel);
    this.constants = constants;
    this.allQuads = this.quads = Array.from({ length: kernel.lanes / QUAD }, (_, quad) => quad);
    this.mask = this.newMask(() => this.splat(-1));
  }

  splat(word: number): V128 {
    return this.constants.get([word, word, word, word]);
  }

  /** The quads that need their own copy of a value. */
  quadsOf(value: Value): readonly number[] {
    return value.rate === UNIFORM ? this.quads.slice(0, 1) : this.quads;
  }

  scalarLocal(value: Value, quad: number): Local<"i32"> {
    return localOf(this.#scalars, "i32", value, quad);
  }

  vectorLocal(value: Value, quad: number): Local<"v128"> {
    return localOf(this.#vectors, "v128", value, quad);
  }

  vector(value: Value, quad: number): V128 {
    if (value.op === "constant") return this.splat(value.immediate);
    if (value.op === "perLane") return this.constants.get(value.args.map(({ immediate }) => immediate));
    if (value.op === "quadIndex") return this.splat(quad);
    return this.vectorLocal(value, quad).value;
  }

  /** One lane's value, from whichever register holds it. */
  scalar(value: Value, quad: number, lane = 0): I32 {
    if (value.op === "constant") return i32.const(value.isBool ? -value.immediate : value.immediate);
    if (value.op === "quadIndex") return i32.const(quad);
    if (value.rate !== PER_LANE && this.forms.scalar.has(value)) return this.scalarLocal(value, quad).value;
    return this.extract(value, quad, lane);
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
  const index = value.rate === UNIFORM ? 0 : quad;
  locals[index] ??= new Local(type);
  return locals[index];
}
