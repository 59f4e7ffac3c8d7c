import { forRange, type Int, int, load, store } from "../../jit/build/mod.ts";
import type { ParsedShader } from "../../shader/create-shader.ts";
import { leafCount, type Type } from "../../shader/spirv/types.ts";
import { MemoryPointer } from "../../shader/translate/storage/memory-pointer.ts";
import type { Pointer } from "../../shader/translate/storage/pointer.ts";
import { type Register, RegisterPointer } from "../../shader/translate/storage/register-pointer.ts";
import type { Variables } from "../../shader/translate/storage/variables.ts";
import { Cell } from "../../shader/translate/values/cell.ts";
import { BLANK, cause } from "./causes.ts";

/** The taints of a variable that is split into registers. */
interface Twin {
  readonly cells: readonly Cell[];
  /** The block in which its life began, by a count of those that were translated. */
  readonly block: number;
  /** Whether all of it was written there, so that no load need look for a blank. */
  isAssigned: boolean;
}

const blanks = (count: number, isAssigned: boolean) =>
  Array.from({ length: count }, () => new Cell(int(isAssigned ? 0 : BLANK)));

/** The taints of an invocation's own variables. */
export class VariableShadows {
  /** Counts the blocks that have been translated. */
  block = 0;
  readonly #twins = new WeakMap<readonly Register[], Twin>();
  readonly #globals = new Map<number, Twin>();
  readonly #parsed: ParsedShader;

  /** It must be made outside the shader's control flow, so that the outputs' taints outlast that. */
  constructor(parsed: ParsedShader) {
    this.#parsed = parsed;
    for (const { id, type, initializer } of parsed.usage.variables) {
      if (type.storage !== "Output") continue;
      const isAssigned = initializer !== undefined;
      this.#globals.set(id, { cells: blanks(leafCount(type.pointee), isAssigned), block: 0, isAssigned });
    }
  }

  declareGlobals(variables: Variables): void {
    for (const { id, type, initializer } of this.#parsed.usage.variables) {
      const [pointer, twin] = [variables.pointerTo(id), this.#globals.get(id)];
      if (!pointer || variables.isPlaced(id)) continue;
      if (type.storage === "Private") this.declare(pointer, initializer !== undefined);
      else if (twin && pointer instanceof RegisterPointer) this.#twins.set(pointer.registers, twin);
    }
  }

  declare(pointer: Pointer, isAssigned: boolean): void {
    if (pointer instanceof RegisterPointer) {
      const { registers } = pointer;
      this.#twins.set(registers, { cells: blanks(registers.length, isAssigned), block: this.block, isAssigned });
    } else if (pointer instanceof MemoryPointer && pointer.range.shadow) {
      const { address, shadow } = pointer.range;
      forRange(0, shadow, 4, (offset) => store.word(address.add(offset), isAssigned ? 0 : BLANK, shadow));
    }
  }

  /** Undefined if the pointer leads to no variable of the invocation's own. */
  load(pointer: Pointer, type: Type, site: number): Int[] | undefined {
    const placed = (taint: Int) => taint.eq(BLANK).select(cause("unwritten", site), taint);
    if (!(pointer instanceof RegisterPointer))
      return shadowAddresses(pointer, type)?.map((at) => placed(load.word(at)));
    const twin = this.#twins.get(pointer.registers);
    const taints = twin && (pointer.into(twin.cells).load(type) as Int[]);
    return twin?.isAssigned ? taints : taints?.map(placed);
  }

  /** Says whether it has kept the taints. */
  store(pointer: Pointer, type: Type, taints: readonly Int[]): boolean {
    if (!(pointer instanceof RegisterPointer)) {
      const addresses = shadowAddresses(pointer, type);
      addresses?.forEach((address, i) => store.word(address, taints[i]));
      return addresses !== undefined;
    }
    const twin = this.#twins.get(pointer.registers);
    if (!twin) return false;
    pointer.into(twin.cells).store(type, taints);
    twin.isAssigned ||= twin.block === this.block && taints.length === twin.cells.length;
    return true;
  }

  /** That of one scalar of an output, which is `BLANK` if it was never written. */
  output(variable: number, leaf: number): Int {
    return (this.#globals.get(variable)?.cells[leaf].get() ?? int(BLANK)) as Int;
  }
}

/** For a large array, which lies in memory with its taints behind it. */
function shadowAddresses(pointer: Pointer, type: Type): Int[] | undefined {
  const shadow = pointer instanceof MemoryPointer && pointer.range.shadow;
  if (!shadow) return undefined;
  return pointer.runs(type).flatMap(({ pointer: part, count, bytes }) => {
    const { address, offset, inside } = part.locate(count * bytes);
    return Array.from({ length: count }, (_, i) => inside.select(address.add(offset + i * bytes + shadow), int(0)));
  });
}
