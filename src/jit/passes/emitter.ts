import { canonicalOrder, type Emit, fold, resultIsBool } from "../ir/fold.ts";
import { constantValue, type Instruction, type Kernel, type Region, Value } from "../ir/nodes.ts";
import { isPureOp, type Op } from "../ir/operations.ts";
import { canonicalize } from "./canonicalize.ts";

/** Writes optimised code: it folds, shares equal values, and hoists out of loops what does not change in them. */
export class Emitter {
  /** The regions round the current place, outermost first. */
  readonly #open: Region[] = [];
  readonly #known = new Map<string, Value>();
  readonly #tables: Kernel["tables"];
  size = 0;

  constructor(tables: Kernel["tables"] = []) {
    this.#tables = tables;
  }

  get region(): Region {
    return this.#open[this.#open.length - 1];
  }

  within<T>(region: Region, write: () => T): T {
    this.#open.push(region);
    const result = write();
    this.#open.pop();
    return result;
  }

  inScope({ region }: Value): boolean {
    return !region || this.#open[region.depth] === region;
  }

  append(instruction: Instruction, region = this.region): void {
    if (instruction.kind === "value") instruction.region = region;
    region.instructions.push(instruction);
    this.size++;
  }

  /** Moves the code of a closed region to the current place. */
  splice(instructions: readonly Instruction[]): void {
    const { region } = this;
    for (const instruction of instructions) {
      region.instructions.push(instruction);
      if (instruction.kind === "value" || instruction.kind === "exit") instruction.region = region;
      else if (instruction.kind !== "assign") instruction.body.parent = region;
      if (instruction.kind === "label") for (const result of instruction.results) result.region = region;
    }
  }

  readonly compute: Emit = (op, operands, immediate = 0) => {
    const args = canonicalOrder(op, operands);
    return fold(op, args, this.compute) ?? this.#share(op, args, immediate, resultIsBool(op, args));
  };

  /** The same instruction on other operands. */
  copy({ op, immediate, isBool, mobility }: Value, args: readonly Value[]): Value {
    if (op === "canonical") return canonicalize(args[0], this.compute);
    if (isPureOp(op)) return this.compute(op, args, immediate);
    const word = op === "load32" ? this.#tableWord(args[0], immediate) : undefined;
    if (word !== undefined) return constantValue(word);
    if (mobility === "pure") return this.#share(op, args, immediate, isBool);
    if (op === "any" && args[0].constant !== undefined) return args[0];
    // It looks at sign bits alone, so it need not have them spread first.
    const isSignTest = op === "any" && args[0].op === "lt" && args[0].args[1].constant === 0;
    const value = new Value(op, isSignTest ? [args[0].args[0]] : args, immediate, isBool, mobility);
    this.append(value);
    return value;
  }

  /** What a load gives from a known place in a constant table, as after unrolling a loop over one. */
  #tableWord(address: Value, offset: number): number | undefined {
    const [base, step] = address.op === "add" ? [address.args[0], address.args[1].constant] : [address, 0];
    return base.op === "table" && step !== undefined ? this.#tables[base.immediate]?.[(step + offset) / 4] : undefined;
  }

  #share(op: Op, args: readonly Value[], immediate: number, isBool: boolean): Value {
    let key = `${op} ${immediate}`;
    let depth = 0;
    for (const arg of args) {
      key += arg.region ? ` ${arg.id}` : ` #${arg.immediate}`;
      depth = Math.max(depth, arg.region?.depth ?? 0);
    }
    const known = this.#known.get(key);
    if (known && this.inScope(known)) return known;
    const value = new Value(op, args, immediate, isBool);
    this.#known.set(key, value);
    // A construct joins its parent only when it is complete, so appending to the parent puts the value before it.
    while (depth + 1 < this.#open.length && !isLoop(this.#open[depth + 1])) depth++;
    this.append(value, this.#open[depth]);
    return value;
  }
}

/** A serial block counts: it runs once for each quad. */
function isLoop({ owner }: Region): boolean {
  return owner?.kind === "label" && owner.form !== "block";
}
