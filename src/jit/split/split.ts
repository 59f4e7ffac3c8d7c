// Hands flat code to a machine, cut into its registers. The calling convention is here too, and so the same everywhere.

import { STOPPED } from "../ir/constants.ts";
import {
  type Exit,
  type Kernel,
  type Label,
  type Region,
  reachesEnd,
  type Slot,
  UNIFORM,
  type Value,
  variesByQuad,
  type When,
} from "../ir/nodes.ts";
import { type Machine, SCALAR } from "../machine.ts";
import { splitMemoryEffect } from "./effects.ts";
import { findRuns, splitRun } from "./gathers.ts";
import { CONDITION, Registers, WORD } from "./registers.ts";
import { splitValue } from "./values.ts";

/** How many turns of a shader's loops pass between two looks at the clock. A power of two. */
const TURNS_BETWEEN_POLLS = 1 << 14;

/** Where a kernel's callees and tables are in its module. */
export interface Links {
  readonly callees: readonly number[];
  readonly tables: readonly number[];
}

export function split<R, Target>(flat: Kernel, machine: Machine<R, Target>, links: Links): void {
  new Splitting(flat, machine, links).region(flat.root.body);
}

class Splitting<R, Target> {
  readonly #machine: Machine<R, Target>;
  readonly #registers: Registers<R, Target>;
  readonly #links: Links;
  readonly #ends = new Map<Label, Target>();
  readonly #slots = new Map<Slot, readonly R[]>();
  /** Counts the turns of all loops that may never end. */
  readonly #turns: R;

  constructor(kernel: Kernel, machine: Machine<R, Target>, links: Links) {
    this.#machine = machine;
    this.#registers = new Registers(kernel, machine);
    this.#links = links;
    this.#turns = machine.variable(WORD);
    machine.assign(this.#turns, this.#registers.word(0));
  }

  region(region: Region): void {
    const runs = findRuns(region, this.#registers.quads.length);
    for (const item of region.instructions) {
      if (item.kind === "value") {
        const run = runs.get(item);
        if (!run) this.#value(item);
        else if (run[0] === item) splitRun(this.#registers, run);
      } else if (item.kind === "assign") this.#assign(item.slot, item.value);
      else if (item.kind === "exit") this.#exit(item);
      else if (item.kind === "when") this.#when(item);
      else this.#label(item);
    }
  }

  #value(value: Value): void {
    const [machine, registers] = [this.#machine, this.#registers];
    const { op, variable } = value;
    if (!variable && value.mobility !== "effect") {
      splitValue(registers, value, this.#links.tables);
      return;
    }
    if (variable) registers[variable.rate === UNIFORM ? "scalars" : "vectors"].set(value, this.#variablesOf(variable));
    else if (op === "call" || op === "callIndirect") registers.scalars.set(value, [this.#call(value)]);
    else if (op === "poll") this.#stopIf(machine.mustStop());
    else if (op === "clock") registers.scalars.set(value, [machine.clock()]);
    else splitMemoryEffect(registers, value);
    registers.convert(value);
  }

  #call({ op, args, immediate }: Value): R {
    const [machine, registers] = [this.#machine, this.#registers];
    const words = args.map((arg) => registers.scalar(arg, 0));
    const result =
      op === "call"
        ? machine.call(this.#links.callees[immediate], words)
        : machine.callIndirect(words[4], words.slice(0, 4));
    this.#stopIf(machine.compute("eq", [result, registers.word(STOPPED)], CONDITION, 0));
    return result;
  }

  #stopIf(condition: R): void {
    this.#machine.if(condition, () => this.#machine.return(this.#registers.word(STOPPED)), false);
  }

  #variablesOf(slot: Slot): readonly R[] {
    const { rate = UNIFORM, isBool } = slot;
    const { parts, quadsPerPart } = this.#registers;
    const shape = { quads: rate === UNIFORM ? SCALAR : quadsPerPart, isBool };
    const variables =
      this.#slots.get(slot) ?? (variesByQuad({ rate }) ? parts : [0]).map(() => this.#machine.variable(shape));
    this.#slots.set(slot, variables);
    return variables;
  }

  #assign(slot: Slot, value: Value): void {
    const registers = this.#registers;
    this.#variablesOf(slot).forEach((variable, part) =>
      this.#machine.assign(
        variable,
        slot.rate === UNIFORM ? registers.scalar(value, 0) : registers.vector(value, part),
      ),
    );
  }

  #when({ condition, body }: When): void {
    const holds = this.#registers.scalar(condition, 0);
    const [first] = body.instructions;
    const usually = usualValue(condition);
    const end = first.kind === "exit" && first.values.length === 0 ? this.#ends.get(first.label) : undefined;
    if (end !== undefined && usually === undefined) this.#machine.jump(end, holds);
    else this.#machine.if(holds, () => this.region(body), usually);
  }

  #label(label: Label): void {
    for (const result of label.results) this.#declare(result);
    this.#machine.block((end) => {
      this.#ends.set(label, end);
      if (label.repeats) this.#loop(label);
      else this.region(label.body);
    });
    for (const result of label.results) this.#registers.convert(result);
  }

  #loop({ form, body, carried }: Label): void {
    const [machine, registers] = [this.#machine, this.#registers];
    const variables = carried.flatMap(({ phi }) => this.#declare(phi));
    this.#move(carried.map(({ phi, initial }) => [phi, initial]));
    machine.loop(variables, (start) => {
      for (const { phi } of carried) registers.convert(phi);
      this.region(body);
      if (!reachesEnd(body)) return;
      if (form === "loop") this.#countTurn(this.#turns);
      this.#move(carried.map(({ phi, next }) => [phi, next ?? phi]));
      machine.jump(start);
    });
  }

  #countTurn(turns: R): void {
    const [machine, registers] = [this.#machine, this.#registers];
    machine.assign(turns, machine.compute("add", [turns, registers.word(1)], WORD, 0));
    const sincePoll = machine.compute("and", [turns, registers.word(TURNS_BETWEEN_POLLS - 1)], WORD, 0);
    const isDue = machine.compute("eq", [sincePoll, registers.word(0)], CONDITION, 0);
    machine.if(isDue, () => this.#stopIf(machine.mustStop()), false);
  }

  /** Gives a phi its variables. */
  #declare(phi: Value): readonly R[] {
    const [machine, registers] = [this.#machine, this.#registers];
    const { computedAsScalar, computedAsVector } = registers.forms.of(phi);
    if (!computedAsScalar && !computedAsVector) return [];
    const shape = computedAsScalar ? { quads: SCALAR, isBool: phi.isBool } : registers.vectorShape(phi);
    const variables = (computedAsScalar ? registers.quadsOf(phi) : registers.partsOf(phi)).map(() =>
      machine.variable(shape),
    );
    (computedAsScalar ? registers.scalars : registers.vectors).set(phi, variables);
    return variables;
  }

  #exit({ label, values }: Exit): void {
    const end = this.#ends.get(label);
    if (end === undefined) this.#machine.return(this.#registers.scalar(values[0], 0));
    else {
      this.#move(values.map((value, i) => [label.results[i], value]));
      this.#machine.jump(end);
    }
  }

  /** Assigns phis all at once: one's new value may be another's old one. */
  #move(moves: readonly (readonly [phi: Value, value: Value])[]): void {
    const [machine, registers] = [this.#machine, this.#registers];
    const transfers = moves.flatMap(([phi, value]) => {
      const isScalar = registers.forms.of(phi).computedAsScalar;
      const shape = isScalar ? { quads: SCALAR, isBool: phi.isBool } : registers.vectorShape(phi);
      const variables = (isScalar ? registers.scalars : registers.vectors).get(phi) ?? [];
      return variables.map((to, i) => ({
        to,
        from: isScalar ? registers.scalar(value, i) : registers.vector(value, i),
        shape,
      }));
    });
    const overwritten = new Set(transfers.flatMap(({ to, from }) => (to === from ? [] : [to])));
    for (const transfer of transfers) {
      if (!overwritten.has(transfer.from)) continue;
      const held = machine.variable(transfer.shape);
      machine.assign(held, transfer.from);
      transfer.from = held;
    }
    for (const { to, from } of transfers) machine.assign(to, from);
  }
}

function usualValue({ op, args }: Value): boolean | undefined {
  if (op === "rare") return false;
  return op === "not" && args[0].op === "rare" ? true : undefined;
}
