import { ChunkRecord } from "../../kernels/abi/graphics.ts";
import type { Heap } from "../../runtime/heap.ts";
import type { Step } from "../linker.ts";
import type { Batch } from "./batch.ts";
import type { RunningDraw } from "./link-draw.ts";

/** The fields that planning fills in. */
const PLANNED_WORDS = ChunkRecord.wordOffsets.primitivesBefore + 1;

/**
 * The chunks of consecutive small draws, planned while linking. A frame only copies them, which keeps thousands of
 * draws from holding up all threads but one.
 */
export class PreparedChunks {
  /** Adds them all to the batch. */
  readonly step: Step;
  readonly #heap: Heap;
  readonly #draws: RunningDraw[] = [];
  readonly #primitives: number[] = [];
  readonly #addresses: number[] = [];

  constructor(heap: Heap, batch: Batch) {
    this.step = () => this.#addTo(batch);
    this.#heap = heap;
  }

  /** Like a batch's. */
  addChunk(draw: RunningDraw, primitives: number): number {
    const address = this.#heap.reserve(4 * PLANNED_WORDS, 4);
    this.#draws.push(draw);
    this.#primitives.push(primitives);
    this.#addresses.push(address);
    return address;
  }

  #addTo(batch: Batch): void {
    for (let i = 0; i < this.#draws.length; i++) {
      const to = batch.addChunk(this.#draws[i], this.#primitives[i]) >>> 2;
      const from = this.#addresses[i] >>> 2;
      const { ints } = this.#heap;
      for (let word = 0; word < PLANNED_WORDS; word++) ints[to + word] = ints[from + word];
    }
  }
}
