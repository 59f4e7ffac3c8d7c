// Takes the barriers out of flat code. At a barrier the kernel notes its number in a frame, and returns. On the next
// call it walks from the top to that barrier, skipping all code on the way. The barriers cut the code into stretches,
// and whatever passes from one stretch to another does so through the frame.
import { QUAD } from "../ir/constants.ts";
import {
  constantValue,
  type Exit,
  type Instruction,
  type Kernel,
  type Label,
  type Region,
  type Slot,
  UNIFORM,
  type Value,
  variesByQuad,
  variesInQuad,
} from "../ir/nodes.ts";
import { FlatWriter } from "./flat-writer.ts";

const FRAME_PARAMETER = 3;
/** The barrier's number has a cache line to itself, so that the cells after it are aligned. */
const HEADER_BYTES = 64;
const QUAD_BYTES = 4 * QUAD;
const ZERO = constantValue(0);

/** What has a rate and a type, and so can have a cell in the frame. */
type Saved = Value | Slot;

export interface Coroutine extends Kernel {
  /** How much memory its last argument must point to. */
  readonly frameBytes: number;
}

export function makeCoroutine(kernel: Kernel): Coroutine {
  const barriers = new Map<Instruction, number>();
  if (numberBarriers(kernel.root.body, 0, barriers) === 0) return { ...kernel, frameBytes: 0 };
  const { root, frameBytes } = new Suspending(kernel, barriers);
  return { ...kernel, root, frameBytes };
}

/** Notes, for each instruction with barriers in it, the number of its last. They count from 1, in order. */
function numberBarriers(region: Region, before: number, barriers: Map<Instruction, number>): number {
  let count = before;
  for (const item of region.instructions) {
    const previous = count;
    if (item.kind === "when" || item.kind === "label") count = numberBarriers(item.body, count, barriers);
    else if (item.kind === "value" && item.op === "barrier") count++;
    if (count > previous) barriers.set(item, count);
  }
  return count;
}

/** The values and the variables that are seen in more than one stretch. */
function findCrossing(root: Label, barriers: ReadonlyMap<Instruction, number>): Set<Saved> {
  const [firstSeenIn, crossing] = [new Map<Saved, number>(), new Set<Saved>()];
  let stretch = 0;
  const see = (each: Saved | undefined) => {
    if (!each) return;
    if ((firstSeenIn.get(each) ?? stretch) !== stretch) crossing.add(each);
    else firstSeenIn.set(each, stretch);
  };
  const visit = (item: Instruction): void => {
    const holdsBarrier = barriers.has(item);
    if (item.kind === "label") for (const { initial } of item.carried) see(initial);
    if (holdsBarrier) stretch++;
    if (item.kind === "value") [item, item.variable, ...item.args].forEach(see);
    else if (item.kind === "assign") [item.slot, item.value].forEach(see);
    else if (item.kind === "exit") item.values.forEach(see);
    else {
      if (item.kind === "when") see(item.condition);
      const phis = item.kind === "label" ? [...item.results, ...item.carried.map(({ phi }) => phi)] : [];
      for (const phi of phis) holdsBarrier ? crossing.add(phi) : see(phi);
      item.body.instructions.forEach(visit);
      if (item.kind === "label") for (const { next } of item.carried) see(next);
      if (holdsBarrier) stretch++;
    }
  };
  root.body.instructions.forEach(visit);
  return crossing;
}

/** What costs less to make again than to load. */
const isRemade = ({ op }: Value) => op === "parameter" || op === "quadIndex" || op === "perLane" || op === "table";

class Suspending {
  readonly root: Label;
  frameBytes = HEADER_BYTES;
  readonly #out: FlatWriter;
  readonly #lanes: number;
  readonly #barriers: ReadonlyMap<Instruction, number>;
  readonly #crossing: ReadonlySet<Saved>;
  readonly #cells = new Map<Saved, number>();
  readonly #labels = new Map<Label, Label>();
  readonly #frame: Value;
  /** Each quad's share of a cell that has one for all. */
  readonly #frameOfQuad: Value;
  /** The number of the barrier that is being walked to; 0 while running. */
  readonly #goal: Slot = { depth: 0, isBool: false, rate: UNIFORM };
  /** The stretch that is being written, and the values that it has made or loaded. */
  #stretch: { readonly region: Region; readonly copies: Map<Value, Value> };

  constructor({ lanes, root }: Kernel, barriers: ReadonlyMap<Instruction, number>) {
    const out = new FlatWriter(lanes);
    [this.#out, this.root, this.#lanes, this.#barriers] = [out, out.root, lanes, barriers];
    this.#crossing = findCrossing(root, barriers);
    this.#frame = out.compute("parameter", [], FRAME_PARAMETER);
    const quad = lanes === QUAD ? ZERO : out.compute("quadIndex", []);
    this.#frameOfQuad = out.compute("add", [this.#frame, out.compute("mul", [quad, constantValue(QUAD_BYTES)])]);
    out.assign(this.#goal, out.value("load32", [this.#frame], 0, false, "pinned"));
    this.#labels.set(root, out.root);
    this.#stretch = { region: out.region, copies: new Map() };
    this.#resumable(root.body);
  }

  /** Writes a region so that the walk skips what comes before the goal. */
  #resumable({ instructions }: Region): void {
    const out = this.#out;
    const unless = (goalIsAbove: number, write: () => void) =>
      out.label("block", (end) => {
        out.exitIf(out.compute("ltUnsigned", [constantValue(goalIsAbove), out.read(this.#goal)]), end);
        this.#beginStretch();
        write();
        out.exit(end);
      });
    let start = 0;
    for (const [index, item] of instructions.entries()) {
      const last = this.#barriers.get(item);
      if (last === undefined) continue;
      unless(0, () => {
        instructions.slice(start, index).forEach(this.#instruction);
        if (item.kind === "label") this.#saveAll(item.carried.map(({ phi, initial }) => [phi, initial]));
      });
      // Nothing follows a label that has no exit, so the goal lies in it.
      if (item.kind === "label" && item.exits.length === 0) {
        this.#beginStretch();
        this.#holdingBarrier(item, last);
        return;
      }
      unless(last, () => this.#holdingBarrier(item, last));
      start = index + 1;
    }
    this.#beginStretch();
    instructions.slice(start).forEach(this.#instruction);
  }

  #beginStretch(): void {
    this.#stretch = { region: this.#out.region, copies: new Map() };
  }

  #holdingBarrier(item: Instruction, number: number): void {
    const out = this.#out;
    // On the way back in, a branch's condition comes from the frame, and so holds as it did.
    if (item.kind === "when") out.when(this.#operand(item.condition), () => this.#resumable(item.body));
    else if (item.kind === "label") {
      out.label(item.form, (label) => {
        this.#labels.set(item, label);
        this.#resumable(item.body);
        this.#saveAll(item.carried.flatMap(({ phi, next }) => (next ? [[phi, next]] : [])));
      });
    } else {
      out.when(out.compute("eq", [out.read(this.#goal), ZERO]), () => {
        out.value("store32", [this.#frame, constantValue(number)], 0, false, "effect");
        out.exit(this.root, [constantValue(1)]);
      });
      out.assign(this.#goal, ZERO);
    }
  }

  readonly #instruction = (item: Instruction): void => {
    const out = this.#out;
    if (item.kind === "value") {
      const { variable } = item;
      if (!variable) this.#define(item, out.copy(item, item.args.map(this.#operand)));
      else this.#define(item, this.#crossing.has(variable) ? this.#load(variable) : out.read(variable));
    } else if (item.kind === "assign") {
      if (this.#crossing.has(item.slot)) this.#save(item.slot, this.#operand(item.value));
      else out.assign(item.slot, this.#operand(item.value));
    } else if (item.kind === "exit") this.#exit(item);
    else if (item.kind === "when")
      out.when(this.#operand(item.condition), () => item.body.instructions.forEach(this.#instruction));
    else this.#label(item);
  };

  #label(label: Label): void {
    const out = this.#out;
    const { results } = out.label(label.form, (copy) => {
      this.#labels.set(label, copy);
      for (const { isBool, rate } of label.results) out.addResult(copy, isBool, rate);
      for (const { phi, initial } of label.carried)
        this.#define(phi, out.addCarried(copy, this.#operand(initial), phi.isBool, phi.rate).phi);
      label.body.instructions.forEach(this.#instruction);
      label.carried.forEach(({ next }, i) => {
        copy.carried[i].next = next && this.#operand(next);
      });
    });
    label.results.forEach((result, i) => this.#define(result, results[i]));
  }

  #exit({ label, values }: Exit): void {
    const copy = this.#labels.get(label);
    if (!copy) throw new Error("an exit stands outside its label");
    const throughFrame = this.#barriers.has(label);
    if (throughFrame) this.#saveAll(values.map((value, i) => [label.results[i], value]));
    this.#out.exit(copy, throughFrame ? [] : values.map(this.#operand));
  }

  #define(value: Value, copy: Value): void {
    this.#stretch.copies.set(value, copy);
    if (this.#crossing.has(value) && !isRemade(value)) this.#save(value, copy);
  }

  readonly #operand = (value: Value): Value => {
    const [out, { region, copies }] = [this.#out, this.#stretch];
    const known = value.op === "constant" ? value : copies.get(value);
    if (known) return known;
    // A construct joins its parent only when it is complete, so this puts the value before those that are open.
    const here = out.region;
    out.region = region;
    const copy = isRemade(value) ? out.copy(value, value.args) : this.#load(value);
    out.region = here;
    copies.set(value, copy);
    return copy;
  };

  /** Reads all before it writes any: one phi's new value may be another's old one. */
  #saveAll(moves: readonly (readonly [phi: Value, value: Value])[]): void {
    const values = moves.map(([, value]) => this.#operand(value));
    moves.forEach(([phi], i) => this.#save(phi, values[i]));
  }

  #save(what: Saved, value: Value): void {
    const [out, { address, offset, isVector }] = [this.#out, this.#cellOf(what)];
    const word = what.isBool ? out.compute("maskOf", [value]) : value;
    out.value(isVector ? "storeQuad" : "store32", [address, word], offset, false, "effect");
  }

  #load(what: Saved): Value {
    const [out, { address, offset, isVector }] = [this.#out, this.#cellOf(what)];
    const word = out.value(isVector ? "loadQuad" : "load32", [address], offset, false, "pinned");
    return what.isBool ? out.compute("lt", [word, ZERO]) : word;
  }

  /** A cell is loaded in a way that gives the same rate again. */
  #cellOf(what: Saved) {
    const rated = { rate: what.rate ?? UNIFORM };
    const bytes = variesByQuad(rated) ? 4 * this.#lanes : QUAD_BYTES;
    let offset = this.#cells.get(what);
    if (offset === undefined) {
      offset = Math.ceil(this.frameBytes / bytes) * bytes;
      this.#cells.set(what, offset);
      this.frameBytes = offset + bytes;
    }
    return { address: variesByQuad(rated) ? this.#frameOfQuad : this.#frame, offset, isVector: variesInQuad(rated) };
  }
}
