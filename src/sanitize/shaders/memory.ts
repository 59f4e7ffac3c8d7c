import { type Bool, bool, choose, type Int, int, load, store, when } from "../../jit/build/mod.ts";
import { parsedShader } from "../../shader/create-shader.ts";
import type { Subject } from "../../shader/debug/instrument.ts";
import { workgroupLayout } from "../../shader/reflect/block-layout.ts";
import type { Shader } from "../../shader/shader.ts";
import type { Instruction } from "../../shader/spirv/instructions.ts";
import { leafCount, type Type } from "../../shader/spirv/types.ts";
import type { MemoryPointer, Run } from "../../shader/translate/storage/memory-pointer.ts";
import { type Leaf, toBits } from "../../shader/translate/values/leaves.ts";
import { besideSharedWrites } from "./barrier-intervals.ts";
import { cause } from "./causes.ts";
import { type Accessor, type Entry, Races } from "./races.ts";
import { type Checks, LEDGER_BYTES } from "./records.ts";
import { strongest } from "./shadows.ts";
import { slotUses } from "./slot-uses.ts";
import type { WrittenBytes } from "./written-bytes.ts";

/** Workgroup memory is followed by three planes of its size: the last writes, the last reads, and taints. */
const [WRITES, READS, TAINTS] = [1, 2, 3];
export const WORKGROUP_PLANES = 4;

const BUFFER_STORAGE = /^(Uniform|StorageBuffer|PhysicalStorageBuffer)$/;

/** The bit of SPIR-V's memory semantics. */
const UNIFORM_MEMORY = 0x40;

const verdicts = new WeakMap<Shader, boolean>();

export function mayRaceOnBuffers(shader: Shader): boolean {
  const verdict = verdicts.get(shader) ?? findRacyAccess(shader);
  verdicts.set(shader, verdict);
  return verdict;
}

/** Atomics with memory barriers can order any two invocations, in ways that stamps cannot follow. */
function findRacyAccess(shader: Shader): boolean {
  const { module, usage } = parsedShader(shader);
  const named = (pattern: RegExp) => usage.instructions.filter(({ name }) => pattern.test(name));
  const isOnBuffer = ({ operands }: { operands: readonly number[] }) => {
    const type = module.typeOf(operands[0]);
    return type.kind === "pointer" && BUFFER_STORAGE.test(type.storage);
  };
  const atomics = named(/^Atomic/).filter(isOnBuffer);
  const signals = atomics.some(({ id }) => usage.ids.has(id));
  const stores = named(/^(Store|CopyMemory)$/).some(isOnBuffer);
  const isFenced = named(/^MemoryBarrier$/).some(({ operands }) => module.integer(operands[1]) & UNIFORM_MEMORY);
  if (signals && isFenced) return false;
  return stores || [...slotUses(shader)].some(([{ block }, uses]) => block && uses.has("atomic") && uses.has("read"));
}

export interface Target {
  readonly pointer: MemoryPointer;
  readonly type: Type;
  readonly storage: string;
  readonly instruction: Instruction;
  readonly accessor: Accessor;
}

/** The scalars of a run, with the lanes in which all lie inside the range. */
interface Place {
  readonly run: Run;
  readonly address: Int;
  readonly inside: Bool;
  readonly offsets: readonly number[];
}

function placesOf({ pointer, type }: Target): Place[] {
  return pointer.runs(type).map((run) => {
    const { address, offset, inside } = run.pointer.locate(run.count * run.bytes);
    const offsets = Array.from({ length: run.count }, (_, i) => i * run.bytes);
    return { run, address: address.add(offset), inside, offsets };
  });
}

/** Checks the accesses to buffers and to workgroup memory. A 64-bit number goes by its first word. */
export class MemoryChecks {
  readonly races: Races;
  readonly #checks: Checks;
  readonly #written: WrittenBytes;
  readonly #plane: number;
  readonly #besideWrites: ReadonlySet<Instruction>;
  readonly #isZeroed: boolean;
  readonly #mayRace: boolean;

  constructor(subject: Subject, checks: Checks, written: WrittenBytes) {
    const { variables } = subject.parsed.usage;
    this.races = new Races(subject, checks);
    this.#checks = checks;
    this.#written = written;
    this.#plane = workgroupLayout(variables).bytes;
    this.#besideWrites = this.#plane > 0 ? besideSharedWrites(subject.parsed) : new Set();
    this.#isZeroed = variables.some(({ type, initializer }) => type.storage === "Workgroup" && initializer);
    this.#mayRace = mayRaceOnBuffers(subject.shader);
  }

  static covers(storage: string): boolean {
    return storage === "Workgroup" || storage === "PushConstant" || BUFFER_STORAGE.test(storage);
  }

  /** Gives the taint of each scalar. Call it before the load. */
  load(target: Target): Int[] {
    if (target.storage === "PushConstant") return this.#loadPushed(target);
    return placesOf(target).flatMap((place) => {
      const outside = this.#outside(target, place);
      const own = target.storage === "Workgroup" ? this.#loadShared(target, place) : this.#loadBuffer(target, place);
      return own.map((taint) => strongest([outside, taint]));
    });
  }

  /**
   * Checks a store of some scalars, or without them an atomic operation, which `write` makes. Gives the taints to report.
   * Workgroup memory keeps those of the scalars, for whoever uses them.
   */
  store(target: Target, allowed: Bool, write: () => void, value?: readonly Leaf[], taints: readonly Int[] = []): Int[] {
    const isShared = target.storage === "Workgroup";
    const found: Int[] = isShared ? [] : [strongest(taints)];
    const afterwards: (() => Int)[] = [];
    let next = 0;
    for (const whole of placesOf(target)) {
      const place = { ...whole, inside: whole.inside.and(allowed) };
      const [first, { scalar, count, bytes, pointer }] = [next, place.run];
      const words = value?.slice(first, first + count).map((leaf) => toBits(scalar, leaf)[0]);
      const differs = (i: number) =>
        words ? load.word(place.inside.select(place.address, int(0)), place.offsets[i]).ne(words[i]) : bool(true);
      const stampAll = () =>
        strongest(place.offsets.map((_, i) => this.#stamp(target, place, i, differs(i), taints[first + i])));
      const overwritten = () =>
        this.races.overwritten(
          place.offsets
            .map((_, i) => differs(i))
            .reduce((a, b) => a.or(b))
            .and(place.inside),
          target.accessor,
        );
      next += count;
      found.push(this.#outside(target, whole));
      if (!isShared) this.#written.write(pointer.range.address, place.address, count * bytes, place.inside);
      if (isShared) found.push(stampAll());
      else if (this.#mayRace && bytes >= 4) found.push(this.#ifRacy(place, stampAll));
      if (words && bytes >= 4 && (isShared || this.#mayRace)) afterwards.push(overwritten);
    }
    write();
    return [...found, ...afterwards.map((check) => check())];
  }

  /** The taint of what an atomic operation is about to change. A counter in a buffer may start from its zeros. */
  beforeAtomic(target: Target): Int {
    return target.storage === "Workgroup" ? this.#heldTaint(target, placesOf(target)[0], 0) : int(0);
  }

  /** Once any push constant is given, the members that a scene does not name have their default of zero. */
  #loadPushed({ type, accessor }: Target): Int[] {
    const taint = this.#checks.pushedBytes.get().eq(0).select(cause("unwritten", accessor.site), int(0));
    return Array.from({ length: leafCount(type) }, () => taint);
  }

  /** A null descriptor is no mistake, but an address that names no buffer is. The detail is how far the access reaches. */
  #outside({ storage, accessor }: Target, { run: { pointer, count, bytes }, inside }: Place): Int {
    const { size } = pointer.range;
    const isBound = storage === "PhysicalStorageBuffer" ? bool(true) : size.ne(0);
    const beyond = pointer.offset
      .minUnsigned(0xffff0000 | 0)
      .add(count * bytes)
      .sub(size);
    return isBound.and(inside.not()).select(cause("outside", accessor.site, beyond), int(0));
  }

  #loadBuffer(target: Target, place: Place): Int[] {
    const { run, address, inside, offsets } = place;
    const unwritten = this.#written.read(run.pointer.range.address, address, offsets, inside, target.accessor.site);
    if (!this.#mayRace || run.bytes < 4 || run.pointer.range.constant) return unwritten;
    const raced = choose(
      this.#isRacy(place),
      () => offsets.map((_, i) => this.races.read(this.#entry(target, place, i), target.accessor)),
      () => [],
    );
    return unwritten.map((taint, i) => strongest([taint, raced[i]]));
  }

  #loadShared(target: Target, place: Place): Int[] {
    const mayRace = place.run.bytes >= 4 && this.#besideWrites.has(target.instruction);
    return place.offsets.map((_, i) => {
      const raced = mayRace ? this.races.read(this.#entry(target, place, i), target.accessor) : int(0);
      return strongest([raced, this.#heldTaint(target, place, i)]);
    });
  }

  /** A word of the last plane is 0 until the workgroup writes it, and then one more than the taint. */
  #heldTaint({ accessor }: Target, place: Place, i: number): Int {
    const held = load.word(this.#inPlane(place, i, TAINTS));
    return held.eq(0).select(this.#isZeroed ? int(0) : cause("unwritten", accessor.site), held.sub(1));
  }

  #stamp(target: Target, place: Place, i: number, changes: Bool, stored = int(0)): Int {
    const entry = this.#entry(target, place, i);
    const taint = this.races.write(entry, target.accessor, changes);
    if (!entry.isGlobal) when(entry.isKept, () => store.word(this.#inPlane(place, i, TAINTS), stored.add(1)));
    // Neighbours of less than a word share a stamp.
    return place.run.bytes < 4 ? int(0) : taint;
  }

  #inPlane({ address, offsets, inside, run }: Place, i: number, plane: number): Int {
    const start = address.add(offsets[i] + plane * this.#plane);
    return inside.select(run.bytes < 4 ? start.andNot(3) : start, int(0));
  }

  #isRacy({ run }: Place): Bool {
    return run.pointer.range.address.sub(this.#checks.racyStart.get()).ltUnsigned(this.#checks.racyBytes.get());
  }

  #ifRacy(place: Place, check: () => Int): Int {
    return choose(
      this.#isRacy(place),
      () => [check()],
      () => [],
    )[0];
  }

  #entry({ storage }: Target, place: Place, i: number): Entry {
    if (storage === "Workgroup") {
      const [write, read] = [WRITES, READS].map((plane) => this.#inPlane(place, i, plane));
      return { write, read, isGlobal: false, isKept: place.inside };
    }
    const address = place.address.add(place.offsets[i]);
    const { racyStart, racyBytes, ledger } = this.#checks;
    const offset = address.sub(racyStart.get());
    const isKept = place.inside.and(offset.ltUnsigned(racyBytes.get()));
    const write = isKept.select(ledger.get().add(offset.shr(2).mul(LEDGER_BYTES)), int(0));
    return { write, read: write.add(LEDGER_BYTES / 2), isGlobal: true, isKept };
  }
}
