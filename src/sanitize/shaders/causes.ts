// A taint is one word beside each value: 0, or the cause for which a GPU could have given another value.
import { type Int, type IntLike, int } from "../../jit/build/mod.ts";
import type { ParsedShader } from "../../shader/create-shader.ts";
import { type InterfaceLeaf, interfaceLeaves, isArrayed } from "../../shader/reflect/interface-leaves.ts";
import type { Stage } from "../../shader/shader.ts";
import type { Instruction } from "../../shader/spirv/instructions.ts";
import type { GlobalVariable } from "../../shader/spirv/module.ts";

/** Where two taints meet, the later in this list goes on, since it is the likelier to have brought about the other. */
const KINDS = [
  "none",
  "notFinite",
  "domain",
  "divergent",
  "afterDiscard",
  "unwrittenOutput",
  "unwritten",
  "raceWithRead",
  "raceWithWrite",
  "outside",
  "index",
] as const;
export type CauseKind = (typeof KINDS)[number];

const [DETAIL_BITS, SITE_BITS] = [12, 16];
export const MAX_DETAIL = (1 << DETAIL_BITS) - 1;
const NO_SITE = (1 << SITE_BITS) - 1;
/** Added to an index in a detail, so that a small negative one can be told. */
export const INDEX_BIAS = 64;

export interface Cause {
  readonly kind: CauseKind;
  /** The number of an instruction among `Sites.all`, or of an output among `outputLeaves`. */
  readonly site: number;
  readonly detail: number;
}

const bitsOf = (kind: CauseKind, site: number) => ((KINDS.indexOf(kind) << SITE_BITS) | site) << DETAIL_BITS;

/** A detail that does not fit becomes `MAX_DETAIL`. */
export const cause = (kind: CauseKind, site: number, detail: IntLike = 0): Int =>
  int(detail).minUnsigned(MAX_DETAIL).or(bitsOf(kind, site));

/** What a variable holds before it is written. A load puts its own site in. */
export const BLANK = bitsOf("unwritten", NO_SITE);

/** Taints below this are those of a NaN or an infinity, which some operations put an end to. */
export const FIRST_LASTING = bitsOf("domain", 0);

export const withoutDetail = (taint: Int): Int => taint.andNot(MAX_DETAIL);

export const readCause = (taint: number): Cause => ({
  kind: KINDS[taint >>> (SITE_BITS + DETAIL_BITS)],
  site: (taint >>> DETAIL_BITS) & NO_SITE,
  detail: taint & MAX_DETAIL,
});

const SHARED_STORAGE = /^(Uniform|StorageBuffer|PhysicalStorageBuffer|Workgroup)$/;

/** Numbers a shader's instructions, alike in a kernel and on the host. */
export class Sites {
  readonly all: readonly Instruction[];
  /** Those that can take part in a race, which has fewer bits for the number of the other party. */
  readonly accesses: readonly Instruction[];
  readonly #numbers: ReadonlyMap<Instruction, number>;
  readonly #accessNumbers: ReadonlyMap<Instruction, number>;

  constructor({ module, usage }: ParsedShader) {
    this.all = usage.instructions.slice(0, NO_SITE);
    this.accesses = this.all.filter(({ name, operands }) => {
      const type = /^(Load|Store|CopyMemory|Atomic.*)$/.test(name) && module.typeOf(operands[0]);
      return type && type.kind === "pointer" && SHARED_STORAGE.test(type.storage);
    });
    this.#numbers = new Map(this.all.map((instruction, i) => [instruction, i]));
    this.#accessNumbers = new Map(this.accesses.map((instruction, i) => [instruction, i]));
  }

  numberOf(instruction: Instruction): number {
    return this.#numbers.get(instruction) ?? NO_SITE;
  }

  accessNumberOf(instruction: Instruction): number {
    return this.#accessNumbers.get(instruction) ?? Infinity;
  }
}

/** Every scalar of the outputs that a stage keeps in variables of its own, with its place in that variable. */
export function outputLeaves(stage: Stage, { usage }: ParsedShader): [GlobalVariable, InterfaceLeaf, number][] {
  return usage.interface
    .filter((variable) => variable.type.storage === "Output" && !isArrayed(stage, variable))
    .flatMap((variable) =>
      interfaceLeaves(variable).map((leaf, i): [GlobalVariable, InterfaceLeaf, number] => [variable, leaf, i]),
    );
}
