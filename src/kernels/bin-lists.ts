import { atomicOnce, type Int, type IntLike, int, load, store, type ViewOf, variable, when } from "../jit/build/mod.ts";
import { BLOCK_BYTES, EntryRecord, LIST_BYTES, SLAB_BYTES, ThreadBinsRecord } from "./abi/bins.ts";
import { BatchRecord } from "./abi/graphics.ts";

/** The first entry of a list and the place after its last; both 0 while it is empty. */
export function listOf(bins: Int, tile: Int) {
  const { lists } = ThreadBinsRecord.at(bins.add(tile.mul(LIST_BYTES)));
  return {
    head: { get: () => lists.get(0), set: (address: IntLike) => lists.set(address, 0) },
    tail: { get: () => lists.get(1), set: (address: IntLike) => lists.set(address, 1) },
  };
}

export const atBlockEnd = (address: Int) => address.and(BLOCK_BYTES - 1).eq(0);

/** The first entry of the block after the one that ends at this address. */
export const followLink = (blockEnd: Int): Int => load.word(blockEnd.sub(BLOCK_BYTES));

/** Writes to one thread's bins. The arena has room past its limits for all that a thread takes between two checks. */
export class BinWriter {
  readonly #bins: Int;
  readonly #state: ViewOf<typeof ThreadBinsRecord>;
  readonly #batch: Int;

  constructor(batch: Int, bins: Int) {
    this.#batch = batch;
    this.#bins = bins;
    this.#state = ThreadBinsRecord.at(bins);
  }

  isPast(limit: "start" | "stop") {
    return this.#state.arenaSeen
      .get()
      .gtUnsigned(BatchRecord.constantAt(this.#batch).arenaLimits.get(limit === "start" ? 0 : 1));
  }

  allocateVertices(bytes: Int): Int {
    return this.#take("vertexSlab", bytes);
  }

  /** Takes back the last vertices that were allocated. */
  releaseVertices(address: Int): void {
    this.#state.vertexSlab.set(address, 0);
  }

  /** `entry` has the entry's four words in its lanes. */
  append(tile: Int, entry: Int): void {
    const list = listOf(this.#bins, tile);
    const tail = list.tail.get();
    const place = variable(tail);
    when(atBlockEnd(tail), () => {
      const first = this.#take("blockSlab", int(BLOCK_BYTES)).add(EntryRecord.bytes);
      when(
        tail.eq(0),
        () => list.head.set(first),
        () => store.word(tail.sub(BLOCK_BYTES), first),
      );
      place.set(first);
    });
    store.quad(place.get(), entry);
    list.tail.set(place.get().add(EntryRecord.bytes));
  }

  #take(kind: "vertexSlab" | "blockSlab", bytes: Int): Int {
    const slab = this.#state[kind];
    when(slab.get(1).sub(slab.get(0)).ltUnsigned(bytes), () => {
      const size = bytes
        .add(BLOCK_BYTES - 1)
        .and(-BLOCK_BYTES)
        .max(SLAB_BYTES);
      const start = atomicOnce("add", BatchRecord.at(this.#batch).arenaNext.address(), size);
      slab.set(start, 0);
      slab.set(start.add(size), 1);
      this.#state.arenaSeen.set(start.add(size));
    });
    const address = slab.get(0);
    slab.set(address.add(bytes), 0);
    return address;
  }
}
