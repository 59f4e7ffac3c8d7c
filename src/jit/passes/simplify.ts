import { sameValue } from "../ir/fold.ts";
import {
  constantValue,
  type Exit,
  type Instruction,
  type Kernel,
  Label,
  newPhi,
  Region,
  type Slot,
  type Value,
  type When,
} from "../ir/nodes.ts";
import { isPureOp } from "../ir/operations.ts";
import { Emitter } from "./emitter.ts";

const MAX_UNROLLED_TURNS = 32;
const MAX_UNROLLED_SIZE = 2500;
/** Up to this many instructions, running both sides of a branch costs less than deciding between them. */
const MAX_SPECULATED_SIZE = 14;

/** A label that is being rebuilt, and the variables whose values its exits carry. */
interface Join {
  readonly label: Label;
  readonly slots: readonly Slot[];
}

/** Rebuilds traced code in SSA form, which lets constants and common values be seen through variables. */
export function simplify(kernel: Kernel): Kernel {
  return { ...kernel, root: new Simplifier(kernel).rebuild(kernel.root) };
}

class Simplifier {
  readonly #out: Emitter;
  readonly #copies = new Map<Value, Value>();
  readonly #current = new Map<Slot, Value>();
  readonly #joins = new Map<Label, Join>();
  #foldedBranches = 0;

  constructor({ tables }: Kernel) {
    this.#out = new Emitter(tables);
  }

  rebuild(root: Label): Label {
    const label = new Label("block");
    this.#joins.set(root, { label, slots: [] });
    this.#out.within(label.body, () => this.#region(root.body));
    label.results.push(newPhi(label, 0, false, false));
    return label;
  }

  /** Each of these returns whether control can reach the end. */
  #region(region: Region): boolean {
    return region.instructions.every((instruction) => this.#instruction(instruction));
  }

  #instruction(instruction: Instruction): boolean {
    switch (instruction.kind) {
      case "value": {
        const { variable, args } = instruction;
        const copy = variable ? this.#read(variable) : this.#out.copy(instruction, args.map(this.#operand));
        this.#copies.set(instruction, copy);
        return true;
      }
      case "assign":
        this.#current.set(instruction.slot, this.#operand(instruction.value));
        return true;
      case "exit":
        return this.#exit(instruction);
      case "when":
        return this.#when(instruction);
      case "label":
        return instruction.repeats ? this.#loop(instruction) : this.#block(instruction);
    }
  }

  readonly #operand = (value: Value): Value => {
    const copy = value.op === "constant" ? value : this.#copies.get(value);
    if (!copy || !this.#out.inScope(copy)) throw new Error(`a ${value.op} is used outside the construct that made it`);
    return copy;
  };

  readonly #read = (slot: Slot): Value => this.#current.get(slot) ?? constantValue(0, slot.isBool);

  #exit({ label: traced, values }: Exit): boolean {
    const join = this.#joins.get(traced);
    if (!join) throw new Error("an exit is used outside its construct");
    const { label, slots } = join;
    const exit: Exit = {
      kind: "exit",
      label,
      region: this.#out.region,
      values: [...values.map(this.#operand), ...slots.map(this.#read)],
    };
    label.exits.push(exit);
    this.#out.append(exit);
    return false;
  }

  #when(traced: When): boolean {
    const condition = this.#operand(traced.condition);
    if (condition.constant !== undefined) {
      this.#foldedBranches++;
      return condition.constant === 0 || this.#region(traced.body);
    }
    const branch: When = { kind: "when", condition, body: new Region(this.#out.region) };
    branch.body.owner = branch;
    const restore = this.#remember(traced.body);
    this.#out.within(branch.body, () => this.#region(traced.body));
    restore();
    this.#out.append(branch);
    return true;
  }

  #remember({ assigned }: Region): () => void {
    const before = [...assigned].map((slot) => [slot, this.#current.get(slot)] as const);
    return () => {
      for (const [slot, value] of before) {
        if (value) this.#current.set(slot, value);
        else this.#current.delete(slot);
      }
    };
  }

  #open(traced: Label, form = traced.form): Join {
    const join = { label: new Label(form, this.#out.region), slots: [...traced.body.assigned] };
    this.#joins.set(traced, join);
    return join;
  }

  #block(traced: Label): boolean {
    const join = this.#open(traced);
    this.#out.within(join.label.body, () => this.#region(traced.body));
    return this.#close(join);
  }

  #loop(traced: Label): boolean {
    const unrolled = traced.form === "loop" && this.#unroll(traced);
    if (unrolled) return this.#close(unrolled);
    const join = this.#open(traced);
    const { label, slots } = join;
    slots.forEach((slot, index) => {
      const initial = this.#read(slot);
      label.carried.push({ phi: newPhi(label, index, true, slot.isBool), initial });
      this.#current.set(slot, label.carried[index].phi);
    });
    if (this.#out.within(label.body, () => this.#region(traced.body))) {
      for (const [index, carried] of label.carried.entries()) carried.next = this.#read(slots[index]);
    }
    return this.#close(join);
  }

  /** Writes turn after turn for as long as the loop's test folds; takes it all back if that does not end the loop. */
  #unroll(traced: Label): Join | undefined {
    if (loopDepth(traced.body) > 1) return undefined;
    const restore = this.#remember(traced.body);
    const exitCounts = enclosingLabels(this.#out.region).map((label) => [label, label.exits.length] as const);
    const join = this.#open(traced, "block");
    const limit = this.#out.size + MAX_UNROLLED_SIZE;
    const ended = this.#out.within(join.label.body, () => {
      for (let turn = 0; turn <= MAX_UNROLLED_TURNS && this.#out.size < limit; turn++) {
        const folded = this.#foldedBranches;
        if (!this.#region(traced.body)) return true;
        if (folded === this.#foldedBranches || join.label.exits.length > 0) break;
      }
      return false;
    });
    if (ended) return join;
    restore();
    for (const [label, count] of exitCounts) label.exits.length = count;
    return undefined;
  }

  /** Puts a finished label in its place, as plain code if it can be, and gives the variables their merged values. */
  #close({ label, slots }: Join): boolean {
    const { exits, body } = label;
    const last = body.instructions.at(-1);
    const settle = (merge: (index: number) => Value) => {
      for (const [index, slot] of slots.entries()) this.#current.set(slot, merge(index));
      return exits.length > 0;
    };
    if (label.form === "block" && exits.length === 1 && exits[0] === last) {
      this.#out.splice(body.instructions.slice(0, -1));
      return settle((index) => last.values[index]);
    }
    const diamond = label.form === "block" && exits.length === 2 && exits[1] === last && speculate(label);
    if (diamond) {
      this.#out.splice(diamond.code);
      return settle((index) =>
        this.#out.compute("select", [diamond.condition, exits[0].values[index], last.values[index]]),
      );
    }
    this.#out.append(label);
    return settle((index) => {
      const first = exits[0]?.values[index] ?? constantValue(0, slots[index].isBool);
      const result = newPhi(label, index, false, slots[index].isBool);
      label.results.push(result);
      return this.#out.inScope(first) && exits.every(({ values }) => sameValue(values[index], first)) ? first : result;
    });
  }
}

/** The code of both sides of a short branch without effects, and the condition that picks the first. */
function speculate({ body, exits }: Label): { condition: Value; code: Instruction[] } | undefined {
  const branch = exits[0].region.owner;
  if (branch?.kind !== "when" || branch.body.parent !== body) return undefined;
  const code = body.instructions
    .slice(0, -1)
    .flatMap((item) => (item === branch ? branch.body.instructions.slice(0, -1) : item));
  const cheap =
    code.length <= MAX_SPECULATED_SIZE &&
    code.every((item) => item.kind === "value" && isPureOp(item.op) && item.op !== "fdiv");
  return cheap ? { condition: branch.condition, code } : undefined;
}

function enclosingLabels(region: Region | undefined): Label[] {
  const labels: Label[] = [];
  for (let at = region; at; at = at.parent) if (at.owner?.kind === "label") labels.push(at.owner);
  return labels;
}

/** How deeply loops nest in a region. Trying to unroll every level would take exponential time. */
function loopDepth(region: Region): number {
  let depth = 0;
  for (const item of region.instructions) {
    if (item.kind === "when") depth = Math.max(depth, loopDepth(item.body));
    if (item.kind === "label") depth = Math.max(depth, loopDepth(item.body) + Number(item.repeats));
  }
  return depth;
}
