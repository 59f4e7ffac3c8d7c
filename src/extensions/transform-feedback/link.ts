import type { BufferAddress, BufferRange } from "../../commands/resources.ts";
import type { LinkedDraw } from "../../device/graphics/link-draw.ts";
import type { LinkContext } from "../../device/link-context.ts";
import { MAX_CHUNK_PRIMITIVES } from "../../kernels/abi/graphics.ts";
import type { CapturedWord, Shader } from "../../shader/shader.ts";

type CounterBuffers = readonly (BufferAddress | undefined)[];

/** Room in the buffers for the first `count` primitives of a draw. */
interface Reservation {
  readonly count: number;
  /** The fields of a chunk that starts with this primitive of the draw. */
  from(primitive: number): { captureAddress: number[]; captureCount: number };
}

/** One stretch of transform feedback, from its beginning to its end. */
export class TransformFeedback {
  readonly #context: LinkContext;
  readonly #buffers: readonly (BufferRange | undefined)[];
  #offsets: number[] = [];

  constructor(context: LinkContext, buffers: readonly (BufferRange | undefined)[]) {
    this.#context = context;
    this.#buffers = Array.from(buffers);
  }

  /** What a shader writes to the buffers that are bound. */
  capturesOf({ reflection }: Shader): readonly CapturedWord[] {
    return reflection.captures.filter(({ buffer }) => this.#buffers[buffer]);
  }

  begin(counters: CounterBuffers): void {
    this.#offsets = this.#buffers.map((_, i) => (counters[i] ? this.#context.read(counters[i]) : 0));
  }

  end(counters: CounterBuffers): void {
    counters.forEach((counter, i) => {
      if (counter) this.#context.heap.ints[this.#context.addressOf(counter) >>> 2] = this.#offsets[i] ?? 0;
    });
  }

  /** A primitive that does not fit whole in every buffer is written to none. */
  reserve({ captures, rule }: LinkedDraw, primitives: number): Reservation {
    const targets = this.#buffers.map((range, i) => {
      const words = captures.filter(({ buffer }) => buffer === i);
      if (!range || words.length === 0) return { address: 0, bytes: 0, room: Infinity };
      const bytes = words[0].stride * rule.corners.length;
      // A shader may declare words past its own stride.
      const overhang = Math.max(...words.map(({ offset, stride }) => offset + 4 - stride), 0);
      const room = Math.max(Math.floor((range.size - this.#offsets[i] - overhang) / Math.max(bytes, 1)), 0);
      return { address: this.#context.addressOf(range) + this.#offsets[i], bytes, room };
    });
    const count = Math.min(primitives, ...targets.map(({ room }) => room));
    this.#offsets = this.#offsets.map((offset, i) => offset + count * targets[i].bytes);
    return {
      count,
      from: (primitive) => ({
        captureAddress: targets.map(({ address, bytes }) => address + primitive * bytes),
        captureCount: Math.min(Math.max(count - primitive, 0), MAX_CHUNK_PRIMITIVES),
      }),
    };
  }
}
