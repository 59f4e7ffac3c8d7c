import { atomic, type Bool, choose, type Int, int, store, when } from "../../jit/build/mod.ts";
import { identityOf, spansOf } from "./identity.ts";
import type { Subject } from "./instrument.ts";
import {
  ENTRY_KINDS,
  type EntryKind,
  IDENTITY_WORDS,
  LogEntryRecord,
  LogRecord,
  LogSourceRecord,
  MAX_ENTRY_WORDS,
  shaderTag,
} from "./log-records.ts";

/** A kernel's end of the log. */
export interface LogWriter {
  /** Whether the host has asked for this lane's invocation. It never has for a helper. */
  readonly isWanted: Bool;
  /** Adds an entry for each active lane that is wanted. `offset` is that of an instruction. */
  write(kind: EntryKind, offset: number, words: readonly Int[]): void;
}

/** Call it from `Instrument.observe`. */
export function openLog({ shader, environment }: Subject): LogWriter {
  const source = LogSourceRecord.constantAt(environment.logSource());
  const log = LogRecord.at(source.log.get());
  const identity = identityOf(shader.stage, environment);
  const spans = spansOf(shader.stage, environment);
  const differences = identity.map((word, i) =>
    word.xor(source.wanted.get(i)).and(source.mask.get(i)).andNot(spans[i]),
  );
  const isWanted = differences
    .reduce((a, b) => a.or(b))
    .eq(0)
    .and(source.limit.get().ne(0))
    .and(environment.isHelper?.().not() ?? true);
  const [invocation] = choose(
    isWanted,
    () => [atomic("add", log.invocations.address(), 1)],
    () => [],
  );

  const append = (kind: EntryKind, offset: number, words: readonly Int[]) => {
    const bytes = LogEntryRecord.bytes + 4 * words.length;
    const start = atomic("add", log.usedBytes.address(), bytes);
    when(start.ltUnsigned(log.capacity.get()), () => {
      const address = source.log.get().add(LogRecord.bytes).add(start);
      const entry = LogEntryRecord.at(address);
      for (let i = 0; i < IDENTITY_WORDS; i++) entry.identity.set(identity[i] ?? 0, i);
      entry.source.set(source.number.get());
      entry.shader.set(int(shaderTag(shader) | 0));
      entry.invocation.set(invocation);
      entry.kind.set(ENTRY_KINDS.indexOf(kind));
      entry.offset.set(offset);
      entry.length.set(words.length);
      words.forEach((word, i) => store.word(address, word, LogEntryRecord.bytes + 4 * i));
    });
  };
  return {
    isWanted,
    write: (kind, offset, words) =>
      when(isWanted, () => {
        const isAllowed = atomic("add", source.count.address(), 1).ltUnsigned(source.limit.get());
        // A full log is left alone, so that its size cannot wrap.
        const hasRoom = log.usedBytes.get().ltUnsigned(log.capacity.get());
        when(isAllowed.and(hasRoom), () => append(kind, offset, words.slice(0, MAX_ENTRY_WORDS)));
      }),
  };
}
