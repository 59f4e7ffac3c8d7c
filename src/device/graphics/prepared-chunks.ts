import { RowList } from "../../base/row-list.ts";
import { ChunkRecord } from "../../kernels/abi/graphics.ts";
import type { Heap } from "../../runtime/heap.ts";
import type { Step } from "../linker.ts";
import type { Batch } from "./batch.ts";
import type { DrawSource } from "./link-draw.ts";

/** The fields that planning fills in. A row has them, and then its size and how far on its draw is from the last. */
const PLANNED_WORDS = ChunkRecord.wordOffsets.primitivesBefore + 1;
const [PRIMITIVES, DRAWS_ON, WIDTH] = [0, 1, 2].map((i) => PLANNED_WORDS + i);

/**
 * The chunks of consecutive small draws, planned while linking. A frame only copies them, which keeps thousands of
 * draws from holding up all threads but one.
 */
export class PreparedChunks {
  /** Adds them all to the batch. */
  readonly step: Step;
  readonly source: DrawSource;
  readonly #heap: Heap;
  readonly #rows = new RowList(WIDTH);
  /** The address of the row that is being planned. */
  readonly #row: number;
  #isPlanning = false;
  #lastNumber = 0;
  /** Of the draw that is being planned, in `source`. */
  number = 0;

  constructor(heap: Heap, batch: Batch, source: DrawSource) {
    this.step = () => this.#addTo(batch);
    this.source = source;
    this.#heap = heap;
    this.#row = heap.allocate(4 * WIDTH, 4);
  }

  /** Like a batch's. */
  addChunk(_draw: unknown, primitives: number): number {
    this.#keepRow();
    this.#heap.ints[this.#row / 4 + PRIMITIVES] = primitives;
    this.#heap.ints[this.#row / 4 + DRAWS_ON] = this.number - this.#lastNumber;
    this.#lastNumber = this.number;
    this.#isPlanning = true;
    return this.#row;
  }

  #keepRow(): void {
    if (this.#isPlanning) this.#rows.push(this.#heap.ints, this.#row / 4);
    this.#isPlanning = false;
  }

  #addTo(batch: Batch): void {
    this.#keepRow();
    const nextRow = this.#rows.reader();
    for (let left = this.#rows.length, number = 0; left > 0; left--) {
      const row = nextRow();
      number += row[DRAWS_ON];
      const to = batch.addChunk(this.source, row[PRIMITIVES], number) >>> 2;
      const { ints } = this.#heap;
      for (let word = 0; word < PLANNED_WORDS; word++) ints[to + word] = row[word];
    }
  }
}
