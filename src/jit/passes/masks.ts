// From code in which each lane goes its own way to flat code, in which all lanes take every branch together. Where
// lanes would part, a mask says which are active; when it is empty, control moves on to the nearest place where lanes
// are waiting. So wherever there is an effect, some lane is active.
import { QUAD } from "../ir/constants.ts";
import {
  constantValue,
  type Exit,
  IN_QUAD,
  type Instruction,
  type Kernel,
  type Label,
  PER_LANE,
  type Region,
  reachesEnd,
  type Slot,
  UNIFORM,
  type Value,
  variesByQuad,
  type When,
} from "../ir/nodes.ts";
import { isPureOp, OPERATIONS } from "../ir/operations.ts";
import { FlatWriter } from "./flat-writer.ts";

/** Up to this many instructions run even when no lane needs them: a mispredicted branch costs more. */
const MAX_UNGUARDED_SIZE = 10;

const [TRUE, FALSE] = [constantValue(-1, true), constantValue(0, true)];
const zeroLike = ({ isBool }: Value | Slot) => constantValue(0, isBool);

/** Where the lanes that leave a divergent label put their results, until the last has left. */
interface Gathering {
  readonly results: readonly Slot[];
  /** The lanes that have arrived so far, where that cannot be told from those that entered. */
  readonly arrived?: Slot;
}

/** The one quad for which a serial block is being written. */
interface SingleQuad {
  readonly number: number;
  /** Where its lanes of the values from outside are picked out, and those that have been. */
  readonly region: Region;
  readonly picked: Map<Value, Value>;
}

export function applyMasks(kernel: Kernel): Kernel {
  return { ...kernel, root: new Masking(kernel).root };
}

class Masking {
  readonly root: Label;
  readonly #out: FlatWriter;
  readonly #quads: number;
  readonly #copies = new Map<Value, Value>();
  readonly #ends = new Map<Label, Label | Gathering>();
  /** The ends of the divergent constructs round the current place. */
  readonly #waiting: Label[] = [];
  #mask = TRUE;
  #quad?: SingleQuad;

  constructor({ lanes, root }: Kernel) {
    this.#out = new FlatWriter(lanes);
    this.#quads = lanes / QUAD;
    this.root = this.#out.root;
    this.#ends.set(root, this.root);
    this.#region(root.body);
  }

  #region({ instructions }: Region): void {
    for (let i = 0; i < instructions.length; i++) {
      const item = instructions[i];
      if (item.kind === "value") this.#copies.set(item, this.#value(item, item.args.map(this.#operand)));
      else if (item.kind === "exit") this.#exit(item);
      else if (item.kind === "when") this.#when(item, instructions, i + 1);
      else if (item.kind === "label" && item.form === "serial" && !this.#quad && this.#quads > 1) this.#serial(item);
      else if (item.kind === "label") this.#label(item);
    }
  }

  readonly #operand = (value: Value): Value => this.#narrowed(this.#copies.get(value) ?? value);

  #narrowed(value: Value): Value {
    const [out, quad] = [this.#out, this.#quad];
    if (!quad || !variesByQuad(value)) return value;
    if (value.op === "quadIndex") return constantValue(quad.number);
    // A construct joins its parent only when it is complete, so this puts the value before those that are open.
    const here = out.region;
    out.region = quad.region;
    const picked = quad.picked.get(value) ?? out.compute("quadOf", [value], quad.number);
    out.region = here;
    quad.picked.set(value, picked);
    return picked;
  }

  /** Clears the lanes that are not active. */
  #masked(value: Value): Value {
    const [out, mask] = [this.#out, this.#mask];
    if (mask === TRUE) return value;
    return value.isBool
      ? out.compute("both", [value, mask])
      : out.compute("and", [value, out.compute("maskOf", [mask])]);
  }

  #value(value: Value, args: Value[]): Value {
    const out = this.#out;
    if (value.op === "active") return this.#mask;
    if (value.op === "ifActive") return this.#masked(args[0]);
    if (value.op === "any") return out.copy(value, [this.#masked(args[0])]);
    if (value.op === "atomic" && this.#quad) return this.#atomicInQuad(value, args, this.#quad);
    if (OPERATIONS[value.op].isMasked && this.#mask !== TRUE) args.push(this.#mask);
    return out.copy(value, args);
  }

  /** A store that every quad repeats does no more than one would, but an atomic does. */
  #atomicInQuad(value: Value, args: readonly Value[], { number }: SingleQuad): Value {
    const out = this.#out;
    const masks = Array.from({ length: this.#quads }, (_, quad) => (quad === number ? this.#mask : FALSE));
    out.possibleRate = PER_LANE;
    const words = out.copy(value, [...args, out.compute("joinQuads", masks)]);
    out.possibleRate = IN_QUAD;
    return out.compute("quadOf", [words], number);
  }

  #when({ condition: traced, body }: When, siblings: readonly Instruction[], next: number): void {
    const [out, mask, condition] = [this.#out, this.#mask, this.#operand(traced)];
    if (traced.rate === UNIFORM) {
      out.when(condition, () => this.#region(body));
      this.#mask = mask;
      return;
    }
    // A negation costs nothing here: the two masks trade places.
    const isNegated = condition.op === "not";
    const test = isNegated ? condition.args[0] : condition;
    const holding = this.#masked(test);
    const failing = mask === TRUE ? out.compute("not", [test]) : out.compute("without", [mask, test]);
    this.#mask = isNegated ? failing : holding;
    out.label("block", (end) => {
      this.#waiting.push(end);
      if (!isHarmless(body.instructions, 0)) this.#moveOnIfNoneActive();
      this.#region(body);
      this.#waiting.pop();
    });
    this.#mask = isNegated ? holding : failing;
    if (!isHarmless(siblings, next)) this.#moveOnIfNoneActive();
  }

  #noneActive(): Value {
    return this.#out.compute("not", [this.#out.value("any", [this.#mask], 0, true, "pinned")]);
  }

  #moveOnIfNoneActive(): void {
    // Nothing waits if the lanes that branched off can only loop for ever.
    const end = this.#waiting.at(-1);
    if (end) this.#out.exitIf(this.#noneActive(), end);
  }

  /** Writes the block once for each quad, as if every quad had that one's lanes. */
  #serial(label: Label): void {
    const [out, mask] = [this.#out, this.#mask];
    out.possibleRate = IN_QUAD;
    const resultsByQuad = Array.from({ length: this.#quads }, (_, number) => {
      const { results } = out.label("block", (end) => {
        this.#quad = { number, region: end.body, picked: new Map() };
        this.#mask = this.#narrowed(mask);
        for (const { isBool } of label.results) out.addResult(end, isBool, IN_QUAD);
        if (mask !== TRUE) out.exitIf(this.#noneActive(), end, label.results.map(zeroLike));
        this.#label(label);
        out.exit(end, label.results.map(this.#operand));
      });
      return results;
    });
    [out.possibleRate, this.#quad, this.#mask] = [PER_LANE, undefined, mask];
    label.results.forEach((result, i) => {
      const quads = resultsByQuad.map((results) => results[i]);
      this.#copies.set(result, out.compute("joinQuads", quads));
    });
  }

  #label(label: Label): void {
    const [out, mask] = [this.#out, this.#mask];
    const { divergent, leaks, results } = label;
    const gathering = divergent
      ? {
          results: results.map(({ isBool }) => this.#zeroedSlot(isBool)),
          arrived: leaks ? this.#zeroedSlot(true) : undefined,
        }
      : undefined;
    const flat = out.label(label.repeats ? label.form : "block", (end) => {
      this.#ends.set(label, gathering ?? end);
      if (divergent) this.#waiting.push(end);
      else for (const { isBool, rate } of results) out.addResult(end, isBool, rate);
      if (leaks && !divergent) out.addResult(end, true, PER_LANE);
      if (label.repeats) this.#loop(label, end);
      else this.#region(label.body);
      if (divergent) this.#waiting.pop();
    });
    results.forEach((result, i) =>
      this.#copies.set(result, gathering ? out.read(gathering.results[i]) : flat.results[i]),
    );
    this.#mask = gathering?.arrived ? out.read(gathering.arrived) : leaks ? flat.results[results.length] : mask;
    if (gathering?.arrived) this.#moveOnIfNoneActive();
  }

  /** Lanes that never arrive must not hold stale bits: they may still be used as addresses. */
  #zeroedSlot(isBool: boolean): Slot {
    const slot = { depth: this.#out.region.depth, isBool, rate: this.#out.possibleRate };
    this.#out.assign(slot, zeroLike(slot));
    return slot;
  }

  #loop(label: Label, flat: Label): void {
    const out = this.#out;
    for (const { phi, initial } of label.carried)
      this.#copies.set(phi, out.addCarried(flat, this.#operand(initial), phi.isBool, phi.rate).phi);
    const mask = label.divergent || label.leaks ? out.addCarried(flat, this.#mask, true, PER_LANE) : undefined;
    this.#mask = mask?.phi ?? this.#mask;
    this.#region(label.body);
    label.carried.forEach(({ next }, i) => {
      flat.carried[i].next = next && this.#operand(next);
    });
    if (mask && reachesEnd(label.body)) mask.next = this.#mask;
  }

  #exit({ label, values }: Exit): void {
    const [out, end] = [this.#out, this.#ends.get(label)];
    if (!end) throw new Error("an exit stands outside its label");
    if ("kind" in end) {
      out.exit(end, [...values.map(this.#operand), ...(label.leaks ? [this.#mask] : [])]);
      return;
    }
    // Each lane arrives once, at a result that starts as zero.
    const add = (slot: Slot, lanes: Value) =>
      out.assign(slot, out.compute(slot.isBool ? "either" : "or", [out.read(slot), lanes]));
    end.results.forEach((slot, i) => {
      if (values[i].constant !== 0) add(slot, this.#masked(this.#operand(values[i])));
    });
    if (end.arrived) add(end.arrived, this.#mask);
    out.exit(this.#waiting[this.#waiting.length - 1]);
  }
}

/** Whether the code from `start` on is short, and does nothing at all when no lane is active. */
function isHarmless(instructions: readonly Instruction[], start: number): boolean {
  const last = instructions.at(-1);
  if (instructions.length - start > MAX_UNGUARDED_SIZE || last?.kind !== "exit" || !last.label.divergent) return false;
  return instructions.slice(start, -1).every((item) => item.kind === "value" && isPureOp(item.op));
}
