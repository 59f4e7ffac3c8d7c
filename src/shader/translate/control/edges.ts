import { type Instruction, idOperands } from "../../spirv/instructions.ts";
import type { Block, SpirvFunction, SpirvModule } from "../../spirv/module.ts";
import { malformed } from "../../spirv/spirv-errors.ts";
import { scalarOf } from "../../spirv/types.ts";

/** A way from one block to another. */
export interface Edge {
  readonly to: Block;
  /** The id whose value each of its phis takes. */
  readonly values: readonly number[];
}

/** The literals of each target of an `OpSwitch`, leaving out those that go where the default does. */
export function switchCases(module: SpirvModule, { operands }: Instruction): Map<number, bigint[]> {
  const width = scalarOf(module.typeOf(operands[0])).bits === 64 ? 2 : 1;
  if ((operands.length - 2) % (width + 1) !== 0) malformed("a case of OpSwitch is incomplete");
  const cases = new Map<number, bigint[]>();
  for (let i = 2; i < operands.length; i += width + 1) {
    const literals = cases.get(operands[i + width]) ?? [];
    literals.push(BigInt(operands[i]) | (width === 2 ? BigInt(operands[i + 1]) << 32n : 0n));
    cases.set(operands[i + width], literals);
  }
  cases.delete(operands[1]);
  return cases;
}

/** The labels of a header's merge block and, for a loop, of its continue target. */
export const declaredBy = ({ merge }: Block): readonly number[] =>
  merge?.operands.slice(0, merge.name === "LoopMerge" ? 2 : 1) ?? [];

export const isLoopHeader = ({ merge }: Block): boolean => merge?.name === "LoopMerge";

/**
 * The edges of a function. They lead past relays: merge blocks that only go on to another merge block. A chain of
 * `else if`s has one for each link, and without them it is flat.
 */
export class Edges {
  readonly #module: SpirvModule;
  readonly #function: SpirvFunction;
  /** The way on from each relay. Its values may be the relay's own phis. */
  readonly #onward = new Map<Block, Edge>();

  constructor(module: SpirvModule, func: SpirvFunction) {
    this.#module = module;
    this.#function = func;
    const relays = findRelays(func);
    for (const first of relays) {
      const path = new Set<Block>();
      for (let at = first; relays.has(at) && !this.#onward.has(at); at = this.block(at.terminator.operands[0])) {
        if (path.has(at)) malformed(`the control flow at %${at.label} is not structured`);
        path.add(at);
      }
      for (const relay of [...path].reverse()) this.#onward.set(relay, this.edge(relay, relay.terminator.operands[0]));
    }
  }

  block(label: number): Block {
    return this.#function.blocks.get(label) ?? malformed(`%${label} is not a block of this function`);
  }

  isRelay(block: Block): boolean {
    return this.#onward.has(block);
  }

  /** Where a branch to a label ends up. */
  destination(label: number): Block {
    const block = this.block(label);
    return this.#onward.get(block)?.to ?? block;
  }

  edge(from: Block, label: number): Edge {
    const to = this.block(label);
    const values = to.phis.map(({ id, operands }) => {
      const parent = operands.findIndex((word, i) => i % 2 === 1 && word === from.label);
      return operands[parent - 1] ?? malformed(`the phi %${id} has no value for the block %${from.label}`);
    });
    const onward = this.#onward.get(to);
    if (!onward) return { to, values };
    return {
      to: onward.to,
      values: onward.values.map((id) => values[to.phis.findIndex((phi) => phi.id === id)] ?? id),
    };
  }

  /** The labels that a block branches to. */
  targetsOf({ terminator }: Block): readonly number[] {
    const { name, operands } = terminator;
    if (name === "Switch") return [operands[1], ...switchCases(this.#module, terminator).keys()];
    return name === "Branch" ? operands.slice(0, 1) : name === "BranchConditional" ? operands.slice(1, 3) : [];
  }
}

function findRelays({ blocks }: SpirvFunction): Set<Block> {
  const all = [...blocks.values()];
  const declared = new Set(all.flatMap(declaredBy));
  const ofLoops = new Set(all.filter(isLoopHeader).flatMap((header) => [header.label, ...declaredBy(header)]));
  const homes = new Map(all.flatMap(({ label, phis }) => phis.map(({ id }) => [id, label] as const)));
  // A relay's phis are never given values, so only the next block's may need them.
  const needed = new Set<number | undefined>();
  for (const { phis, body, terminator } of homes.size > 0 ? all : []) {
    for (const instruction of [...body, terminator])
      for (const id of idOperands(instruction)) needed.add(homes.get(id));
    for (const { operands } of phis) {
      for (let i = 0; i < operands.length; i += 2) {
        if (homes.get(operands[i]) !== operands[i + 1]) needed.add(homes.get(operands[i]));
      }
    }
  }
  const isRelay = ({ label, body, merge, terminator: { name, operands } }: Block) => {
    const next = name === "Branch" && declared.has(operands[0]) && blocks.get(operands[0]);
    const isEmpty = body.length === 0 && !merge && !needed.has(label);
    return isEmpty && declared.has(label) && !ofLoops.has(label) && next && !isLoopHeader(next);
  };
  return new Set(all.slice(1).filter(isRelay));
}
