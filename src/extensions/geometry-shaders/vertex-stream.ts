import {
  all,
  type Bool,
  broadcast,
  forRange,
  type Int,
  int,
  laneInQuad,
  load,
  store,
  variable,
  when,
} from "../../jit/build/mod.ts";
import { QUAD } from "../../jit/ir/constants.ts";
import { VECTOR_BYTES } from "../../kernels/abi/screen.ts";
import type { StageInput } from "../../kernels/abi/stage-input.ts";
import type { ChunkContext } from "../../kernels/geometry/chunk-context.ts";
import { cornerLists, tally } from "../../kernels/geometry/chunk-context.ts";
import { beginVertices, handOn, storeVertices, wantedWords } from "../../kernels/geometry/stage-output.ts";
import type { ScratchLayout } from "../../runtime/scratch-layout.ts";

/** Where the vertices of a stream wait, in scratch memory, until there are enough for a round. */
export interface StreamMemory {
  /** A row has a vector for each word of a vertex, and last one for the length of the vertex's strip so far. */
  readonly rows: number;
  readonly rowBytes: number;
  /** A vector: how many vertices each lane has emitted. */
  readonly counts: number;
}

/** With room for so many rows. */
export function layOutStream(memory: ScratchLayout, output: StageInput, rows: number): StreamMemory {
  const rowBytes = VECTOR_BYTES * (wantedWords(output).length + 1);
  return { rows: memory.reserve(rows * rowBytes), rowBytes, counts: memory.reserve(VECTOR_BYTES) };
}

/**
 * Takes what four lanes emit to one stream. Their nth vertices share a row, and later four consecutive
 * slots, so lanes that emit in step store, project and hand on whole vectors. A lane that emits less leaves holes.
 */
export class VertexStream {
  readonly #context: ChunkContext;
  readonly #output: StageInput;
  readonly #memory: StreamMemory;
  /** Of the round, before the four lanes. */
  readonly #rows = variable(int(0));
  readonly #primitives = variable(int(0));

  constructor(context: ChunkContext, output: StageInput, memory: StreamMemory) {
    this.#context = context;
    this.#output = output;
    this.#memory = memory;
  }

  hasRows(count: number): Bool {
    return this.#rows.get().ge(count);
  }

  /** For the next four lanes. */
  open(): StripWriter {
    const { rows, rowBytes } = this.#memory;
    const first = this.#rowAddress(this.#rows.get());
    const [count, stripLength] = [variable(int(0)), variable(int(0))];
    const emit = (words: readonly Int[]) => {
      stripLength.update((length) => length.add(1));
      const row = first.add(count.get().mul(rowBytes));
      const storeAll = (put: typeof store.word, address: Int) => () =>
        [...words, stripLength.get()].forEach((word, i) => put(address, word, rows + i * VECTOR_BYTES));
      const isInStep = all(row.eq(broadcast(row, 0)));
      when(isInStep, storeAll(store.quad, broadcast(row, 0)), storeAll(store.word, row.add(laneInQuad().shl(2))));
      count.update((so) => so.add(1));
    };
    return { emit, endStrip: () => stripLength.set(int(0)), count: () => count.get() };
  }

  /** Lists the primitives of the first so many of the four lanes, in their order. */
  close(writer: StripWriter, lanes: Int): void {
    const { scratch } = this.#context;
    const { rows, rowBytes, counts } = this.#memory;
    const lists = cornerLists(scratch, this.#output.corners);
    const [first, next] = [this.#rows.get(), this.#primitives];
    store.quad(scratch, writer.count(), counts);
    forRange(0, lanes, 1, (lane) => {
      const end = first.add(load.word(scratch.add(lane.shl(2)), counts));
      this.#rows.update((so) => so.max(end));
      forRange(first, end, 1, (row) => {
        const length = load.word(this.#rowAddress(row).add(lane.shl(2)), rows + rowBytes - VECTOR_BYTES);
        // Without a branch: a primitive that is not whole yet is overwritten by the next.
        primitiveEndingAt(row.mul(QUAD).add(lane), length, lists.length).forEach((slot, i) =>
          lists[i].set(slot, next.get()),
        );
        next.update((number) => number.sub(length.ge(lists.length).mask));
      });
    });
  }

  /** Hands the round to the stage after `stage`, and gives 1 if the bins ran out. */
  flush(stage: Int, stream: number): Int {
    const [context, output] = [this.#context, this.#output];
    const [rows, primitives] = [this.#rows.get(), this.#primitives.get()];
    const vertices = beginVertices(context, output, rows.mul(QUAD));
    forRange(0, rows, 1, (row) => {
      const words = wantedWords(output).map((_, i) =>
        load.quad(this.#rowAddress(row), this.#memory.rows + i * VECTOR_BYTES),
      );
      storeVertices(context, output, { vertices, first: row.mul(QUAD) }, words);
    });
    tally(context, "geometryPrimitives", primitives);
    context.lists.stream.set(stream);
    this.#rows.set(int(0));
    this.#primitives.set(int(0));
    return handOn(context, stage, primitives);
  }

  #rowAddress(row: Int): Int {
    return this.#context.scratch.add(row.mul(this.#memory.rowBytes));
  }
}

/** What `EmitVertex` and `EndPrimitive` do in one stream. */
export interface StripWriter {
  emit(words: readonly Int[]): void;
  endStrip(): void;
  /** Of the vertices that each lane has emitted. */
  count(): Int;
}

/** The slots of the primitive that a strip of this length ends in. Every other triangle is turned, to keep the winding. */
function primitiveEndingAt(slot: Int, length: Int, corners: number): Int[] {
  if (corners < 3) return [slot.sub(QUAD), slot].slice(-corners);
  const swap = length.not().and(1).mul(QUAD);
  return [slot.sub(2 * QUAD), slot.sub(QUAD).add(swap), slot.sub(swap)];
}
