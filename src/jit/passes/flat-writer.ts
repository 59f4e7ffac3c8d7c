import { QUAD } from "../ir/constants.ts";
import { resultIsBool } from "../ir/fold.ts";
import {
  type Exit,
  IN_QUAD,
  type Instruction,
  Label,
  type LabelForm,
  type Mobility,
  newPhi,
  PER_LANE,
  Region,
  type Slot,
  UNIFORM,
  Value,
  type When,
} from "../ir/nodes.ts";
import type { Op, PureOp } from "../ir/operations.ts";
import { rateOf } from "./rates.ts";

/** Writes flat code just as it is given, and works out each value's rate on the way. */
export class FlatWriter {
  readonly root = new Label("block");
  region = this.root.body;
  /** The ways in which values can differ here. */
  possibleRate: number;

  constructor(lanes: number) {
    this.possibleRate = lanes === QUAD ? IN_QUAD : PER_LANE;
    this.addResult(this.root, false, UNIFORM);
  }

  value(op: Op, args: readonly Value[], immediate: number, isBool: boolean, mobility: Mobility): Value {
    const value = new Value(op, args, immediate, isBool, mobility);
    value.rate = rateOf(value) & this.possibleRate;
    value.region = this.region;
    this.#append(value);
    return value;
  }

  /** The same instruction on other operands. */
  copy({ op, immediate, isBool, mobility }: Value, args: readonly Value[]): Value {
    return this.value(op, args, immediate, isBool, mobility);
  }

  compute(op: PureOp, args: readonly Value[], immediate = 0): Value {
    return this.value(op, args, immediate, resultIsBool(op, args), "pure");
  }

  read(slot: Slot): Value {
    const value = this.value("read", [], 0, slot.isBool, "pinned");
    value.variable = slot;
    value.rate = slot.rate ?? UNIFORM;
    return value;
  }

  assign(slot: Slot, value: Value): void {
    this.#append({ kind: "assign", slot, value });
  }

  label(form: LabelForm, write: (label: Label) => void): Label {
    const label = new Label(form, this.region);
    this.#within(label.body, () => write(label));
    this.#append(label);
    return label;
  }

  addResult(label: Label, isBool: boolean, rate: number): Value {
    const phi = newPhi(label, label.results.length, false, isBool);
    phi.rate = rate & this.possibleRate;
    label.results.push(phi);
    return phi;
  }

  /** Its `next` is for the caller to fill in. */
  addCarried(label: Label, initial: Value, isBool: boolean, rate: number): Label["carried"][number] {
    const phi = newPhi(label, label.carried.length, true, isBool);
    phi.rate = rate & this.possibleRate;
    label.carried.push({ phi, initial });
    return label.carried[label.carried.length - 1];
  }

  /** `write` must end in an exit. */
  when(condition: Value, write: () => void): void {
    const branch: When = { kind: "when", condition, body: new Region(this.region) };
    branch.body.owner = branch;
    this.#within(branch.body, write);
    this.#append(branch);
  }

  exit(label: Label, values: readonly Value[] = []): void {
    const exit: Exit = { kind: "exit", label, region: this.region, values };
    label.exits.push(exit);
    this.#append(exit);
  }

  exitIf(condition: Value, label: Label, values?: readonly Value[]): void {
    this.when(condition, () => this.exit(label, values));
  }

  #append(instruction: Instruction): void {
    this.region.instructions.push(instruction);
  }

  #within(region: Region, write: () => void): void {
    const outer = this.region;
    this.region = region;
    write();
    this.region = outer;
  }
}
