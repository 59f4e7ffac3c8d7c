import { type Bool, type Int, int, load, store, variable, when } from "../../jit/build/mod.ts";
import { identityOf } from "../../shader/debug/identity.ts";
import type { Subject } from "../../shader/debug/instrument.ts";
import { SUBGROUP_SCOPE } from "../../vulkan/spirv/grammar.ts";
import { cause } from "./causes.ts";
import type { Checks } from "./records.ts";
import { strongest } from "./shadows.ts";

// A stamp says who made an access. From its lowest bit on: the instruction, whether it was atomic, `MANY`, the
// invocation's index in its workgroup, and one more than the number of barriers that it had passed.
const ACCESS_MASK = 0x3ff;
const ATOMIC = 1 << 10;
/** Of a read: other invocations read the word too. */
const MANY = 1 << 11;
const [INDEX_SHIFT, EPOCH_SHIFT] = [12, 22];
/** After so many barriers a stamp could not tell one from the next, and the workgroup is taken to have no more races. */
const LAST_EPOCH = 0x3ff;

/** For an access whose number is not known, or does not fit. */
export const UNKNOWN_ACCESS = ACCESS_MASK;

/** An instruction that accesses memory, by its two numbers in `Sites`. */
export interface Accessor {
  readonly site: number;
  readonly access: number;
  readonly isAtomic: boolean;
}

/** The addresses of the last write and the last read of one word. They are in the zero page for lanes that have none. */
export interface Entry {
  readonly write: Int;
  readonly read: Int;
  /** Whether other workgroups and commands reach the word too. Then each stamp is followed by those two. */
  readonly isGlobal: boolean;
  readonly isKept: Bool;
}

/** An earlier access, as the present invocation sees it. */
interface Earlier {
  readonly stamp: Int;
  /** No barrier lies between. */
  readonly isConcurrent: Bool;
  readonly isOwn: Bool;
}

const mix = (words: readonly Int[]) => words.reduce((hash, word) => hash.mul(0x9e3779b1 | 0).add(word));
const has = (stamp: Int, bit: number) => stamp.and(bit).ne(0);

/** Finds accesses to one word by two invocations, with no barrier between, of which one writes and one is not atomic. */
export class Races {
  readonly #subject: Subject;
  readonly #checks: Checks;
  readonly #epoch = variable(int(1));
  /** Subgroup barriers are not counted, so a shader that has any is not checked within a subgroup. */
  readonly #bySubgroup: boolean;

  constructor(subject: Subject, checks: Checks) {
    const { module, usage } = subject.parsed;
    this.#subject = subject;
    this.#checks = checks;
    this.#bySubgroup = usage.instructions.some(
      ({ name, operands }) => name === "ControlBarrier" && module.integer(operands[0]) >= SUBGROUP_SCOPE,
    );
  }

  passBarrier(): void {
    this.#epoch.update((epoch) => epoch.add(1).min(LAST_EPOCH));
  }

  /** Gives the taint of the value that is read. */
  read(entry: Entry, accessor: Accessor): Int {
    if (!accessor.isAtomic) this.#noteRead(entry, accessor);
    return this.#againstWrite(entry, this.#earlier(entry, entry.write), accessor);
  }

  /** Call it before the write. Writing what is there already is no race with whoever wrote that. */
  write(entry: Entry, accessor: Accessor, changes: Bool): Int {
    const [written, read] = [this.#earlier(entry, entry.write), this.#earlier(entry, entry.read)];
    const wasRead = entry.isKept.and(read.isConcurrent).and(read.isOwn.not().or(has(read.stamp, MANY)));
    const taint = strongest([
      this.#againstWrite(entry, written, accessor).and(changes.mask),
      wasRead.select(cause("raceWithRead", accessor.site, read.stamp.and(ACCESS_MASK)), int(0)),
    ]);
    when(entry.isKept, () => this.#put(entry, entry.write, this.#stamp(accessor)));
    return taint;
  }

  /** Call it after the write, with the lanes whose word another lane has overwritten at once. */
  overwritten(lanes: Bool, { site, access }: Accessor): Int {
    return this.#bySubgroup
      ? int(0)
      : lanes.select(cause("raceWithWrite", site, Math.min(access, UNKNOWN_ACCESS)), int(0));
  }

  #againstWrite({ isKept }: Entry, { stamp, isConcurrent, isOwn }: Earlier, { site, isAtomic }: Accessor): Int {
    const races = isKept
      .and(isConcurrent)
      .and(isOwn.not())
      .and(isAtomic ? has(stamp, ATOMIC).not() : true);
    return races.select(cause("raceWithWrite", site, stamp.and(ACCESS_MASK)), int(0));
  }

  /** After two invocations have read a word, the others store nothing. */
  #noteRead(entry: Entry, accessor: Accessor): void {
    const { stamp, isConcurrent, isOwn } = this.#earlier(entry, entry.read);
    when(entry.isKept.and(isConcurrent.and(isOwn.or(has(stamp, MANY))).not()), () => {
      const own = this.#stamp(accessor).or(isConcurrent.mask.and(MANY));
      this.#put(entry, entry.read, own);
      // Of the lanes that read one word at once, the last has stored.
      when(this.#earlier(entry, entry.read).isOwn.not(), () => store.word(entry.read, own.or(MANY)));
    });
  }

  #earlier({ isGlobal }: Entry, address: Int): Earlier {
    const stamp = load.word(address);
    const difference = stamp.xor(this.#who());
    const isSameEpoch = difference.shr(EPOCH_SHIFT).eq(0).and(this.#epoch.get().ne(LAST_EPOCH));
    const isSameIndex = difference.shr(INDEX_SHIFT).eq(0);
    if (!isGlobal) return { stamp, isConcurrent: isSameEpoch, isOwn: isSameIndex };
    const [command, group] = load.pair(address, 4);
    const isSameGroup = group.eq(this.#group());
    const isConcurrent = command.eq(this.#checks.number.get()).and(isSameGroup.not().or(isSameEpoch));
    return { stamp, isConcurrent, isOwn: isSameGroup.and(isSameIndex) };
  }

  #put({ isGlobal }: Entry, address: Int, stamp: Int): void {
    store.word(address, stamp);
    if (!isGlobal) return;
    store.word(address, this.#checks.number.get(), 4);
    store.word(address, this.#group(), 8);
  }

  #stamp({ access, isAtomic }: Accessor): Int {
    return this.#who().or(Math.min(access, UNKNOWN_ACCESS) | (isAtomic ? ATOMIC : 0));
  }

  #who(): Int {
    const { environment } = this.#subject;
    const index = environment.workgroupMemory
      ? environment.builtIn(this.#bySubgroup ? "SubgroupId" : "LocalInvocationIndex", 0)
      : int(0);
    return index.shl(INDEX_SHIFT).or(this.#epoch.get().shl(EPOCH_SHIFT));
  }

  /** An invocation of a stage without workgroups is one by itself; and so are the fragments of one pixel. */
  #group(): Int {
    const { shader, environment } = this.#subject;
    if (environment.workgroupMemory) return mix([2, 1, 0].map((axis) => environment.builtIn("WorkgroupId", axis)));
    return mix(identityOf(shader.stage, environment).slice(0, shader.stage === "fragment" ? 3 : undefined));
  }
}
