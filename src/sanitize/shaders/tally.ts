import {
  any,
  atomic,
  type Bool,
  block,
  bool,
  boundedLoop,
  forRange,
  type Int,
  int,
  isActive,
  laneCount,
  ofQuad,
  QUAD,
  rarely,
  reduceQuad,
  variable,
  when,
} from "../../jit/build/mod.ts";
import { identityOf } from "../../shader/debug/identity.ts";
import type { Subject } from "../../shader/debug/instrument.ts";
import { IDENTITY_WORDS, shaderTag } from "../../shader/debug/log-records.ts";
import { withoutDetail } from "./causes.ts";
import { bySignificance, type Checks, hasPlaces, TallyRecord } from "./records.ts";

/** Of one invocation. Mending these brings any others to light. */
const MOST_CAUSES = 4;
const MOST_PROBES = 256;

/** Combines the words of all lanes, active or not, into a uniform one. */
function reduceLanes(word: Int, combine: (a: Int, b: Int) => Int): Int {
  const ofQuads = reduceQuad(word, combine);
  return Array.from({ length: laneCount() / QUAD }, (_, quad) => ofQuad(ofQuads, quad)).reduce(combine);
}

const least = (lanes: Bool, word: Int) => reduceLanes(word.or(lanes.not().mask), (a, b) => a.minUnsigned(b));

/**
 * Keeps the causes that each invocation has run into, and counts them when it ends. Counts add up and the first
 * invocation is the least, so neither depends on threads or lanes.
 */
export class Tally {
  readonly #subject: Subject;
  readonly #checks: Checks;
  readonly #causes = Array.from({ length: MOST_CAUSES }, () => variable(int(0)));
  #isEmpty = true;

  constructor(subject: Subject, checks: Checks) {
    this.#subject = subject;
    this.#checks = checks;
  }

  /** Notes a taint in the lanes that have one, but for those that `isIgnored` names. */
  note(taint: Int, isIgnored: () => Bool): void {
    if (taint.constant === 0) return;
    this.#isEmpty = false;
    when(rarely(any(taint.ne(0))), () => {
      let left = taint.andNot(isIgnored().mask);
      for (const slot of this.#causes) {
        const held = slot.get();
        const now = held.eq(0).select(left, held);
        slot.set(now);
        left = left.andNot(withoutDetail(now.xor(left)).eq(0).mask);
      }
    });
  }

  /** Where all lanes have ended. */
  flush(): void {
    if (this.#isEmpty) return;
    // A replay that does not ask for findings has a record of zeros.
    when(rarely(any(this.#causes[0].get().ne(0)).and(this.#checks.tallies.get().ne(0))), () => {
      const { shader, environment } = this.#subject;
      const words = identityOf(shader.stage, environment);
      const identity = bySignificance(words, hasPlaces(shader.stage));
      const padded = Array.from({ length: IDENTITY_WORDS }, (_, i) => identity[i] ?? int(0));
      boundedLoop(({ exitIf }) => {
        const taint = this.#causes[0].get();
        const waiting = isActive().and(taint.ne(0));
        exitIf(any(waiting).not());
        const key = least(waiting, withoutDetail(taint));
        const lanes = waiting.and(withoutDetail(taint).eq(key));
        this.#add(key, lanes, [this.#checks.number.get(), ...padded, taint]);
        for (const [i, slot] of this.#causes.entries())
          slot.set(lanes.select(this.#causes[i + 1]?.get() ?? int(0), slot.get()));
      });
    });
  }

  #add(key: Int, lanes: Bool, words: readonly Int[]): void {
    const count = reduceLanes(lanes.mask.and(1), (a, b) => a.add(b));
    let leading = lanes;
    const first = words.map((word) => {
      const lowest = word.constant === undefined ? least(leading, word) : word;
      leading = leading.and(word.eq(lowest));
      return lowest;
    });
    this.#withRecord(key, (address) => {
      const record = TallyRecord.at(address);
      const before = record.count.get();
      const isEarlier = first.reduceRight((later, word, i) => {
        const held = record.first.get(i);
        return word.ltUnsigned(held).or(word.eq(held).and(later));
      }, bool(false));
      when(isEarlier.or(before.eq(0)), () => first.forEach((word, i) => record.first.set(word, i)));
      record.count.set(before.add(count));
    });
  }

  /** Finds or claims this thread's record for a key, which no other thread then writes. */
  #withRecord(key: Int, use: (address: Int) => void): void {
    const { shader, environment } = this.#subject;
    const thread = least(isActive(), environment.privateMemory(0));
    const tag = shaderTag(shader) | 0;
    const start = key
      .add(thread)
      .add(tag)
      .mul(0x9e3779b1 | 0)
      .shr(16);
    const found = variable(int(0));
    block(({ exitIf }) => {
      forRange(0, MOST_PROBES, 1, (probe, search) => {
        const index = start.add(probe).and(this.#checks.tallyMask.get());
        const address = this.#checks.tallies.get().add(index.mul(TallyRecord.bytes));
        const record = TallyRecord.at(address);
        when(record.thread.get().eq(0), () => {
          const isClaimed = any(atomic("compareExchange", record.thread.address(), thread, 0).eq(0));
          when(isClaimed, () => {
            record.shader.set(tag);
            record.key.set(key);
          });
        });
        when(record.thread.get().eq(thread).and(record.shader.get().eq(tag)).and(record.key.get().eq(key)), () => {
          found.set(address);
          search.exit();
        });
      });
      exitIf(found.get().eq(0));
      use(found.get());
    });
  }
}
