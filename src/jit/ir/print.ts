import type { Instruction, Kernel, Label, Region, Slot, Value } from "./nodes.ts";
import { ATOMIC_OPS, bitsToFloat, isLoadOp, isStoreOp, OPERATIONS } from "./operations.ts";
import { shuffledLanes } from "./shuffle.ts";

/** By rate. */
const RATE_NAMES = ["uniform", "by quad", "in quad", "per lane"];
const NUMBERED: ReadonlySet<string> = new Set(["parameter", "table", "quadOf", "handOver", "takeOver"]);
const NOTE_COLUMN = 64;

/** A kernel as text, followed by the kernels that it calls. `stage` may turn each into a later form first. */
export function printKernel(entry: Kernel, name: string, stage = (kernel: Kernel) => kernel): string[] {
  const names = new Map([[entry, name]]);
  const lines: string[] = [];
  // A map visits what is added while it is being visited.
  for (const [kernel, own] of names) {
    for (const callee of kernel.callees) if (!names.has(callee)) names.set(callee, `${name}.${names.size}`);
    if (lines.length > 0) lines.push("");
    const callees = kernel.callees.map((callee) => names.get(callee) ?? "");
    new Printer(callees, lines).kernel(stage(kernel), own);
  }
  return lines;
}

/** An integer if it is a small one, a float if it is a plausible one, and otherwise its bits. */
function constantText({ immediate, isBool }: Value): string {
  if (isBool) return String(immediate !== 0);
  if (Math.abs(immediate) < 2 ** 20) return String(immediate);
  const real = bitsToFloat(immediate);
  const short = Number(real.toPrecision(7));
  if (Math.abs(real) < 1e-6 || !(Math.abs(real) < 1e9)) return `0x${(immediate >>> 0).toString(16).padStart(8, "0")}`;
  return `${Math.fround(short) === real ? short : Number(real.toPrecision(9))}f`;
}

class Printer {
  readonly #callees: readonly string[];
  readonly #lines: string[];
  readonly #numbers = { "%": new Map<object, number>(), $: new Map<object, number>(), "@": new Map<object, number>() };
  #root?: Label;

  constructor(callees: readonly string[], lines: string[]) {
    this.#callees = callees;
    this.#lines = lines;
  }

  kernel({ lanes, root, tables }: Kernel, name: string): void {
    this.#root = root;
    this.#lines.push(`kernel ${name}, ${lanes} lanes {`);
    for (const [i, { length }] of tables.entries()) this.#lines.push(`  table ${i}: ${length} words`);
    this.#region(root.body, "  ");
    this.#lines.push("}");
  }

  #name(sigil: "%" | "$" | "@", thing: Value | Slot | Label): string {
    const numbers = this.#numbers[sigil];
    if (!numbers.has(thing)) numbers.set(thing, numbers.size);
    return `${sigil}${numbers.get(thing)}`;
  }

  readonly #operand = (value: Value): string =>
    value.op === "constant" ? constantText(value) : this.#name("%", value);

  #list(values: readonly Value[]): string {
    return values.map(this.#operand).join(", ");
  }

  #region({ instructions }: Region, indent: string): void {
    for (const item of instructions) {
      const [text, note] = this.#head(item);
      this.#lines.push(note ? `${(indent + text).padEnd(NOTE_COLUMN)} ; ${note}` : indent + text);
      if (item.kind !== "when" && item.kind !== "label") continue;
      this.#region(item.body, `${indent}  `);
      const next = item.kind === "label" ? item.carried.flatMap((each) => each.next ?? []) : [];
      if (next.length > 0) this.#lines.push(`${indent}  again with ${this.#list(next)}`);
      this.#lines.push(`${indent}}`);
    }
  }

  #head(item: Instruction): [text: string, note?: string] {
    switch (item.kind) {
      case "value":
        return OPERATIONS[item.op].gives
          ? [`${this.#operand(item)} = ${this.#operation(item)}`, RATE_NAMES[item.rate]]
          : [this.#operation(item)];
      case "assign":
        return [`${this.#name("$", item.slot)} = ${this.#operand(item.value)}`];
      case "exit": {
        const way = item.label === this.#root ? "return" : `exit ${this.#name("@", item.label)}`;
        return [`${way} ${this.#list(item.values)}`.trimEnd()];
      }
      case "when":
        return [`when ${this.#operand(item.condition)} {`];
      case "label": {
        const results = item.results.length > 0 ? `${this.#list(item.results)} = ` : "";
        const carried = item.carried.map(({ phi, initial }) => `${this.#operand(phi)} = ${this.#operand(initial)}`);
        const header = carried.length > 0 ? ` (${carried.join(", ")})` : "";
        return [`${results}${item.form} ${this.#name("@", item)}${header} {`, item.divergent ? "divergent" : undefined];
      }
    }
  }

  #operation({ op, args, immediate, variable, mobility }: Value): string {
    if (variable) return this.#name("$", variable);
    if (isLoadOp(op) || isStoreOp(op)) {
      const place = `[${this.#operand(args[0])}${immediate === 0 ? "" : ` + ${immediate}`}]`;
      return `${op}${mobility === "pure" ? " constant" : ""} ${[place, ...args.slice(1).map(this.#operand)].join(", ")}`;
    }
    const details = {
      call: this.#callees[immediate],
      atomic: ATOMIC_OPS[immediate],
      atomicOnce: ATOMIC_OPS[immediate],
      shuffle: shuffledLanes(immediate).join(""),
    };
    const detail =
      op in details ? details[op as keyof typeof details] : NUMBERED.has(op) || immediate ? immediate : undefined;
    return [detail === undefined ? op : `${op}<${detail}>`, this.#list(args)].join(" ").trimEnd();
  }
}
