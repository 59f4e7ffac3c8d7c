import type { Origin } from "../commands/command-buffer.ts";
import type { Heap } from "../runtime/heap.ts";
import {
  ENTRY_KINDS,
  type EntryKind,
  IDENTITY_WORDS,
  LogEntryRecord,
  LogRecord,
  LogSourceRecord,
  MAX_ENTRY_WORDS,
  shaderTag,
} from "../shader/debug/log-records.ts";
import type { Shader } from "../shader/shader.ts";

const CAPACITY_BYTES = 16 << 20;
const DEFAULT_LIMIT = 1024;

/** One stage of a command whose shader is instrumented; or all the shaders of a ray tracing pipeline. */
export interface LogSource {
  readonly origin: Origin;
  /** The command's place in the command buffer, with every draw an operation of its own. */
  readonly index: number;
  readonly shaders: readonly Shader[];
}

export interface LogOptions {
  /** The most entries of one source. */
  readonly limit?: number;
  /** The words of the identity that a source is to log, each undefined if any will do; or false for no invocation. */
  wanted?(source: LogSource): readonly (number | undefined)[] | false;
  /** Gives the address that kernels find in the source's `own`. It is called while linking. */
  own?(source: LogSource, heap: Heap): number;
  /** Given what was logged until the time ran out, since such a run has no result. */
  onTimeout?(contents: LogContents): void;
}

export interface LogEntry {
  readonly source: LogSource;
  readonly shader: Shader;
  readonly identity: readonly number[];
  /** Tells apart invocations of one identity. They are numbered as they begin. */
  readonly invocation: number;
  readonly kind: EntryKind;
  /** That of an instruction in the shader's words. */
  readonly offset: number;
  readonly words: Uint32Array;
}

export interface LogContents {
  /** In the order of writing. */
  readonly entries: readonly LogEntry[];
  /** How many entries found no room, for the sources that lost any. */
  readonly dropped: ReadonlyMap<LogSource, number>;
}

/** The host's end of the log that instrumented shaders write. */
export class ShaderLog {
  readonly #heap: Heap;
  readonly #options: LogOptions;
  readonly #address: number;
  readonly #sources: { readonly source: LogSource; readonly address: number }[] = [];

  constructor(heap: Heap, options: LogOptions = {}) {
    this.#heap = heap;
    this.#options = options;
    this.#address = heap.reserve(LogRecord.bytes + CAPACITY_BYTES + LogEntryRecord.bytes + 4 * MAX_ENTRY_WORDS);
    LogRecord.write(heap, this.#address, { usedBytes: 0, capacity: CAPACITY_BYTES, invocations: 0 });
  }

  /** Gives the address of a `LogSourceRecord`. */
  open(source: LogSource): number {
    const { limit = DEFAULT_LIMIT, wanted = () => [], own } = this.#options;
    const words = wanted(source);
    const each = Array.from({ length: IDENTITY_WORDS }, (_, i) => (words ? words[i] : undefined));
    // Reserved, so that the record of a generated command outlasts that command.
    const address = this.#heap.reserve(LogSourceRecord.bytes);
    LogSourceRecord.write(this.#heap, address, {
      log: this.#address,
      number: this.#sources.push({ source, address }) - 1,
      count: 0,
      limit: words ? limit : 0,
      wanted: each.map((word) => word ?? 0),
      mask: each.map((word) => (word === undefined ? 0 : -1)),
      own: own?.(source, this.#heap) ?? 0,
    });
    return address;
  }

  /** Empties the log. */
  take(): LogContents {
    const heap = this.#heap;
    const start = this.#address + LogRecord.bytes;
    const end = start + Math.min(LogRecord.read(heap, this.#address, "usedBytes"), CAPACITY_BYTES);
    const missing = this.#sources.map(({ address }) => LogSourceRecord.read(heap, address, "count"));
    const entries: LogEntry[] = [];
    for (let at = start; at < end; ) {
      const read = (field: keyof typeof LogEntryRecord.offsets, index = 0) =>
        LogEntryRecord.read(heap, at, field, index);
      const { source } = this.#sources[read("source")];
      const { shaders } = source;
      const first = (at + LogEntryRecord.bytes) >>> 2;
      const words = new Uint32Array(heap.ints.subarray(first, first + read("length")));
      entries.push({
        source,
        shader: (shaders.length > 1 && shaders.find((each) => shaderTag(each) === read("shader"))) || shaders[0],
        identity: Array.from({ length: IDENTITY_WORDS }, (_, i) => read("identity", i)),
        invocation: read("invocation"),
        kind: ENTRY_KINDS[read("kind")],
        offset: read("offset"),
        words,
      });
      missing[read("source")]--;
      at += LogEntryRecord.bytes + words.byteLength;
    }
    LogRecord.write(heap, this.#address, { usedBytes: 0, invocations: 0 });
    for (const { address } of this.#sources) LogSourceRecord.write(heap, address, { count: 0 });
    const dropped = this.#sources.flatMap(({ source }, i) => (missing[i] > 0 ? [[source, missing[i]] as const] : []));
    return { entries, dropped: new Map(dropped) };
  }
}
