// What the sanitizer's code in a shader shares with the host.
import { defineRecord, type ViewOf } from "../../jit/build/record.ts";
import { IDENTITY_WORDS } from "../../shader/debug/log-records.ts";

/** Of the first 32 locations, with a bit for each component. The word after them has the bit of the position. */
export const OUTPUT_WORDS = 4;

/** One for each stage of a command. Each pair of a start and some bytes holds all that needs one kind of check. */
export const CheckRecord = defineRecord({
  /** Counts the records of a frame from 1, in the order of the commands. */
  number: "int",
  /** The frame's `TallyRecord`s, and one less than their number. */
  tallies: "int",
  tallyMask: "int",
  /** From an address to a byte that is 1 while the one at the address has never been written. */
  toUnwritten: "int",
  unwrittenStart: "int",
  unwrittenBytes: "int",
  /** The buffers that the command writes, and a `LedgerRecord` for each of their words. */
  racyStart: "int",
  racyBytes: "int",
  ledger: "int",
  /** Memory that may lack a barrier, and for each of its words two bytes: whether it is read, and whether written. */
  watchedStart: "int",
  watchedBytes: "int",
  touches: "int",
  /** How far the push constants have been given. */
  pushedBytes: "int",
  /** The outputs that the next stage or an attachment takes. */
  usedOutputs: ["int", OUTPUT_WORDS + 1],
});
export type Checks = ViewOf<typeof CheckRecord>;

/** The last write and the last read of a word of a buffer. Each is a stamp, a command's number and a workgroup. */
export const LEDGER_BYTES = 24;

/** What one thread has found for one cause. */
export const TallyRecord = defineRecord({
  /** 0 while the record is free. */
  thread: "int",
  shader: "int",
  key: "int",
  count: "int",
  /** The least so far of: a `CheckRecord`'s number, an identity in the order of `significance`, and the taint. */
  first: ["int", IDENTITY_WORDS + 2],
});

/** Rows come before columns. It is its own inverse. */
export const bySignificance = <T>([x, y, z, ...rest]: readonly T[], isPlace: boolean): T[] =>
  isPlace ? [z, y, x, ...rest] : [x, y, z, ...rest];

/** Whether a stage's identity begins with x, y and z. */
export const hasPlaces = (stage: string): boolean => !/^(vertex|tessellation|geometry)/.test(stage);
