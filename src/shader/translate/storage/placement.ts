import type { Usage } from "../../reflect/usage.ts";
import { idOperands } from "../../spirv/instructions.ts";
import type { SpirvModule } from "../../spirv/module.ts";
import { wordCount } from "../../spirv/types.ts";
import { derivesPointer } from "../control/lifetimes.ts";

/** Up to this size, selecting among registers is worth it: unrolling often makes the index constant. */
const MAX_SELECTED_WORDS = 64;

/** A variable of each invocation that must have an address, because it is large and indexed dynamically. */
interface Spilled {
  readonly id: number;
  /** The one constant that it ever holds. Such a table is written once, however often the code says to. */
  readonly table?: number;
}

/** Decides which `Function` and `Private` variables do not live in registers. */
export function spilledVariables(module: SpirvModule, usage: Usage): Spilled[] {
  const roots = new Map<number, number>();
  const rootOf = (pointer: number) => roots.get(pointer) ?? pointer;
  const indexed = new Set<number>();
  const constants = new Map<number, number>();
  const mutable = new Set<number>();
  const argumentsOf = new Map<number, number[]>();

  for (const instruction of usage.instructions) {
    const { name, id, operands } = instruction;
    const [first, second] = operands;
    if (name.endsWith("AccessChain") || name === "CopyObject") {
      roots.set(id, rootOf(first));
      if (operands.slice(1).some((index) => !module.constants.has(index))) indexed.add(rootOf(first));
    } else if (name === "Store" && !roots.has(first) && module.constants.has(second)) {
      if ((constants.get(first) ?? second) !== second) mutable.add(first);
      constants.set(first, second);
    } else if (name !== "Load") for (const operand of idOperands(instruction)) mutable.add(rootOf(operand));
    if (name !== "FunctionCall") continue;
    for (const [i, parameter] of module.function(first).parameters.entries()) {
      const passed = argumentsOf.get(parameter.id) ?? [];
      passed.push(rootOf(operands[i + 1]));
      argumentsOf.set(parameter.id, passed);
    }
  }
  // A set's iterator visits what is added on the way, so this follows parameters up through every caller.
  for (const pointer of indexed) for (const passed of argumentsOf.get(pointer) ?? []) indexed.add(passed);

  return [...indexed].flatMap((id) => {
    const definition = module.definitions.get(id);
    if (definition?.name !== "Variable") return [];
    const type = module.typeOf(id);
    if (type.kind !== "pointer" || !/^(Function|Private)$/.test(type.storage)) return [];
    if (wordCount(type.pointee) <= MAX_SELECTED_WORDS) return [];
    const contents = new Set([definition.operands.at(1), constants.get(id)].filter((value) => value !== undefined));
    return [{ id, table: mutable.has(id) || contents.size > 1 ? undefined : [...contents].at(0) }];
  });
}

/** Whether a pointer to a function's variable is ever merged, kept or returned. No rule of SPIR-V lets it be. */
export function localsEscape(module: SpirvModule, usage: Usage): boolean {
  return usage.instructions.some((instruction) => {
    const type = module.types.get(instruction.type);
    const isLocal = type?.kind === "pointer" && type.storage === "Function";
    return isLocal && instruction.name !== "Variable" && !derivesPointer(instruction);
  });
}
