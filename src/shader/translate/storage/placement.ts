import type { Usage } from "../../reflect/usage.ts";
import { idOperands } from "../../spirv/instructions.ts";
import type { SpirvModule } from "../../spirv/module.ts";
import { isScalar, leafCount, leafTypes, type Type, wordCount } from "../../spirv/types.ts";
import { derivesPointer } from "../control/lifetimes.ts";

/** Up to this size, selecting among registers is worth it: unrolling often makes the index constant. */
const MAX_SELECTED_WORDS = 64;
/** Up to this many elements, selecting among constants costs less than a load for each lane. */
const MAX_SELECTED_CONSTANTS = 4;

/** The `Function` and `Private` variables that are indexed dynamically and do not live in registers. */
export interface Placement {
  /** Those that only ever hold whole constants, with the ids of these. */
  readonly tables: ReadonlyMap<number, readonly number[]>;
  /** The large ones among the rest, which need memory of each invocation's own. */
  readonly spilled: ReadonlySet<number>;
}

function addTo(lists: Map<number, number[]>, key: number, item: number): void {
  if (!lists.get(key)?.push(item)) lists.set(key, [item]);
}

/** Follows each pointer to its variable, through access chains and up through every caller. */
function tracePointers(module: SpirvModule, usage: Usage) {
  const roots = new Map<number, number>();
  const rootOf = (pointer: number) => roots.get(pointer) ?? pointer;
  const indexed = new Set<number>();
  /** Written in some other way than by storing a whole value to the variable itself. */
  const changed = new Set<number>();
  const stored = new Map<number, number[]>();
  const argumentsOf = new Map<number, number[]>();

  for (const instruction of usage.instructions) {
    const { name, id, operands } = instruction;
    const [first, ...rest] = operands;
    if (derivesPointer(instruction)) {
      roots.set(id, rootOf(first));
      if (rest.some((index) => !module.constants.has(index))) indexed.add(rootOf(first));
      if (name.includes("Ptr")) changed.add(rootOf(first));
    } else if (name === "FunctionCall") {
      for (const [i, parameter] of module.function(first).parameters.entries())
        addTo(argumentsOf, parameter.id, rest[i]);
    } else if (name === "Store" && module.definitions.get(first)?.name === "Variable") {
      addTo(stored, first, rest[0]);
      changed.add(rootOf(rest[0]));
    } else if (name !== "Load") for (const operand of idOperands(instruction)) changed.add(rootOf(operand));
  }
  // A set's iterator visits what is added on the way.
  for (const set of [indexed, changed]) {
    for (const pointer of set) for (const passed of argumentsOf.get(pointer) ?? []) set.add(rootOf(passed));
  }
  /** The values that are ever stored to a variable, with each parameter replaced by its arguments. */
  const contentsOf = (variable: number) => {
    const values = new Set(stored.get(variable));
    for (const value of values) for (const passed of argumentsOf.get(value) ?? []) values.add(passed);
    return [...values].filter((value) => !argumentsOf.has(value));
  };
  return { indexed, changed, contentsOf };
}

function elementCount(type: Type): number {
  if (type.kind === "struct")
    return type.members.reduce((most, member) => Math.max(most, elementCount(member.type)), 1);
  return type.kind === "array" ? type.length * elementCount(type.element) : 1;
}

export function planPlacement(module: SpirvModule, usage: Usage): Placement {
  const { indexed, changed, contentsOf } = tracePointers(module, usage);
  const tables = new Map<number, number[]>();
  const spilled = new Set<number>();
  for (const id of indexed) {
    const definition = module.definitions.get(id);
    if (definition?.name !== "Variable") continue;
    const type = module.typeOf(id);
    if (type.kind !== "pointer" || !/^(Function|Private)$/.test(type.storage)) continue;
    const { pointee } = type;
    const isLarge = wordCount(pointee) > MAX_SELECTED_WORDS;
    if (!isLarge && elementCount(pointee) <= MAX_SELECTED_CONSTANTS) continue;
    const contents = [...definition.operands.slice(1), ...contentsOf(id)];
    const isConstant = (value: number) => module.constants.get(value)?.bits.length === leafCount(pointee);
    const isTable = !changed.has(id) && contents.length > 0 && contents.every(isConstant);
    if (isTable && leafTypes(pointee).every(isScalar)) tables.set(id, contents);
    else if (isLarge) spilled.add(id);
  }
  return { tables, spilled };
}

/** Whether a pointer to a function's variable is ever merged, kept or returned. No rule of SPIR-V lets it be. */
export function localsEscape(module: SpirvModule, usage: Usage): boolean {
  return usage.instructions.some((instruction) => {
    const type = module.types.get(instruction.type);
    const isLocal = type?.kind === "pointer" && type.storage === "Function";
    return isLocal && instruction.name !== "Variable" && !derivesPointer(instruction);
  });
}
