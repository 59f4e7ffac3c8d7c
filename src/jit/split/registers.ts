import { QUAD, ZERO_PAGE_BYTES } from "../ir/constants.ts";
import { type Kernel, type Value, variesByQuad, variesInQuad } from "../ir/nodes.ts";
import { type Machine, type Place, SCALAR, type Shape } from "../machine.ts";
import { Forms } from "../passes/forms.ts";
import { quadStride } from "../passes/strides.ts";

export const WORD: Shape = { quads: SCALAR, isBool: false };
export const CONDITION: Shape = { quads: SCALAR, isBool: true };

const upTo = (length: number): readonly number[] => Array.from({ length }, (_, i) => i);
const FIRST = [0];

/**
 * Where a kernel's values are while it is split. One that varies by quad has a scalar for each quad, or a vector for
 * each part: as many quads as fit a register. Their instructions alternate, so that their latencies overlap.
 */
export class Registers<R, Target> {
  readonly machine: Machine<R, Target>;
  readonly forms: Forms;
  readonly quadsPerPart: number;
  readonly quads: readonly number[];
  readonly parts: readonly number[];
  readonly scalars = new Map<Value, readonly R[]>();
  readonly vectors = new Map<Value, readonly R[]>();
  readonly #quadsByPart: readonly (readonly number[])[];

  constructor(kernel: Kernel, machine: Machine<R, Target>) {
    this.machine = machine;
    this.quads = upTo(kernel.lanes / QUAD);
    this.quadsPerPart = Math.min(machine.registerQuads, this.quads.length);
    this.parts = upTo(this.quads.length / this.quadsPerPart);
    this.#quadsByPart = this.parts.map((part) =>
      this.quads.slice(part * this.quadsPerPart, (part + 1) * this.quadsPerPart),
    );
    this.forms = new Forms(kernel, this.quadsPerPart);
  }

  quadsIn(part: number): readonly number[] {
    return this.#quadsByPart[part];
  }

  /** The quads, and the parts, that need their own copy of a value. */
  quadsOf(value: Value): readonly number[] {
    return variesByQuad(value) ? this.quads : FIRST;
  }

  partsOf(value: Value): readonly number[] {
    return variesByQuad(value) ? this.parts : FIRST;
  }

  vectorShape(value: Value): Shape {
    return { quads: this.forms.of(value).vector === "quad" ? 1 : this.quadsPerPart, isBool: value.isBool };
  }

  word(value: number): R {
    return this.machine.constant([value], WORD);
  }

  vector(value: Value, part: number): R {
    const { op, isBool } = value;
    if (op !== "constant" && op !== "perLane" && op !== "quadIndex") return this.#own(this.vectors, value, part);
    const words =
      op === "quadIndex"
        ? this.quadsIn(part).flatMap((quad) => Array(QUAD).fill(quad))
        : (op === "perLane" ? value.args : [value]).map(({ immediate }) => immediate);
    return this.machine.constant(words, { quads: this.quadsPerPart, isBool });
  }

  /** In lane 0 of a quad. */
  scalar(value: Value, quad: number): R {
    if (value.op === "constant") return this.machine.constant([value.immediate], value.isBool ? CONDITION : WORD);
    if (value.op === "quadIndex") return this.word(quad);
    return variesInQuad(value) ? this.extract(value, quad, 0) : this.#own(this.scalars, value, quad);
  }

  /** The vector that holds a quad of a value, and which of that vector's quads it is. */
  locate(value: Value, quad: number): [vector: R, quad: number] {
    if (!variesByQuad(value)) return [this.vector(value, 0), 0];
    return [this.vector(value, Math.floor(quad / this.quadsPerPart)), quad % this.quadsPerPart];
  }

  extract(value: Value, quad: number, lane: number): R {
    const [vector, within] = this.locate(value, quad);
    return this.machine.extract(vector, QUAD * within + lane, value.isBool);
  }

  /** Where some quads of a load or a store go. Evenly spaced ones share a register, and a target can see that. */
  places({ args: [address], immediate }: Value, quads: readonly number[]): Place<R>[] {
    const stride = quadStride(address);
    // No store goes to the zero page, so counting from a quad that is not active cannot wrap.
    if (stride === undefined || stride < 0 || stride * this.quads.length > ZERO_PAGE_BYTES)
      return quads.map((quad) => ({ address: this.scalar(address, quad), offset: immediate }));
    const first = this.scalar(address, 0);
    return quads.map((quad) => ({ address: first, offset: immediate + quad * stride }));
  }

  /** Fills the other kind of register, if it is needed, once a value has been computed. */
  convert(value: Value): void {
    const { machine } = this;
    const { scalar, computedAsScalar, vector, computedAsVector } = this.forms.of(value);
    if (scalar && !computedAsScalar) {
      const scalars = this.quadsOf(value).map((quad) => this.extract(value, quad, 0));
      this.scalars.set(value, scalars);
    } else if (vector !== "none" && !computedAsVector) {
      const splat = (quad: number) => machine.splat(this.scalar(value, quad), { quads: 1, isBool: value.isBool });
      const vectors = variesByQuad(value)
        ? this.parts.map((part) => this.join(this.quadsIn(part).map(splat)))
        : [machine.splat(this.scalar(value, 0), this.vectorShape(value))];
      this.vectors.set(value, vectors);
    }
  }

  join(quads: readonly R[]): R {
    return quads.length === 1 ? quads[0] : this.machine.joinQuads(quads);
  }

  #own(table: ReadonlyMap<Value, readonly R[]>, value: Value, index: number): R {
    const registers = table.get(value);
    if (!registers) throw new Error(`a ${value.op} is not in the kind of register that is asked for`);
    return registers[registers.length > 1 ? index : 0];
  }
}
