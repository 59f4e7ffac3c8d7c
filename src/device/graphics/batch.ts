import type { BeginPass, ClearAttachment, Draw, Origin } from "../../commands/command-buffer.ts";
import { BLOCK_BYTES, LIST_BYTES, SLAB_BYTES, TAG, ThreadBinsRecord } from "../../kernels/abi/bins.ts";
import { GeometryScratch, MAX_ROUND_VERTEX_BYTES } from "../../kernels/abi/geometry-scratch.ts";
import { BatchRecord, ChunkRecord, MAX_CHUNKS } from "../../kernels/abi/graphics.ts";
import { TILE_SIZE } from "../../kernels/abi/screen.ts";
import { TileScratch } from "../../kernels/abi/tile-scratch.ts";
import { geometryJobKernel } from "../../kernels/geometry/geometry-job.ts";
import { tileJobKernel } from "../../kernels/tile/tile-job.ts";
import type { LoadedKernel } from "../../runtime/kernel-table.ts";
import { Timeout } from "../../runtime/thread-pool.ts";
import type { Rect } from "../../vulkan/state.ts";
import type { LinkContext } from "../link-context.ts";
import { collectCounters } from "./collect-counters.ts";
import { DrawWarnings } from "./draw-warnings.ts";
import type { ChunkOwner, DrawSource } from "./link-draw.ts";
import type { PassPlanes, TilePlan, TileTransfers } from "./tile-transfers.ts";

/** In primitives: what a job should hold, and what a chunk costs however small it is. */
const JOB_SIZE = 1024;
const CHUNK_OVERHEAD = 8;
/** The share of the arena after which no chunk starts, so that most chunks which start also end. */
const START_SHARE = 0.875;

export const tilesAcross = ([x, y, width, height]: Rect): [columns: number, rows: number] => [
  Math.ceil((x + width) / TILE_SIZE),
  Math.ceil((y + height) / TILE_SIZE),
];

type Layers = Pick<ClearAttachment, "baseLayer" | "layerCount">;
type Region = Layers & Pick<ClearAttachment, "rect">;

/** Cuts some layers of a pass into stretches that leave out the ones which are none of its views. */
function drawnLayers({ viewMask }: BeginPass, { baseLayer, layerCount }: Layers): Layers[] {
  const stretches = [{ baseLayer, layerCount: viewMask ? 0 : layerCount }];
  for (let layer = baseLayer; viewMask && layer < baseLayer + layerCount; layer++) {
    if ((viewMask >>> layer) & 1) stretches[stretches.length - 1].layerCount++;
    else stretches.push({ baseLayer: layer + 1, layerCount: 0 });
  }
  return stretches.filter((stretch) => stretch.layerCount > 0);
}

/** Gathers a pass's chunks, then runs them through the bins and the tiles, as many times as the arena needs. */
export class Batch {
  readonly warnings: DrawWarnings;
  readonly #context: LinkContext;
  readonly #geometryJob: LoadedKernel;
  readonly #record: number;
  readonly #chunks: number;
  readonly #jobs: number;
  readonly #threadBins: number;
  readonly #threadBinsBytes: number;
  readonly #arena: number;
  /** By chunk. */
  readonly #draws: ChunkOwner[] = [];
  /** By chunk: the number of its draw in a `DrawSource`. */
  readonly #numbers: number[] = [];
  #jobCount = 0;
  #jobSize = 0;
  #pass?: { operation: BeginPass; transfers: TileTransfers; tileJob: LoadedKernel; isFresh: boolean };

  constructor(context: LinkContext, { mostTiles, mostInLayer }: { mostTiles: number; mostInLayer: number }) {
    const { heap } = context;
    const { pool, binBytes } = context.session.device;
    this.#context = context;
    this.warnings = new DrawWarnings(context);
    this.#geometryJob = context.kernel(geometryJobKernel, undefined);
    this.#record = heap.allocate(BatchRecord.bytes);
    this.#chunks = heap.reserve(MAX_CHUNKS * ChunkRecord.bytes);
    this.#jobs = heap.reserve(4 * (MAX_CHUNKS + 1));
    this.#threadBinsBytes = (ThreadBinsRecord.bytes + mostTiles * LIST_BYTES + 127) & ~63;
    this.#threadBins = heap.allocate(pool.threads * this.#threadBinsBytes);
    // Between two checks a thread can take a round's vertices, and two blocks in every tile for one primitive's pieces.
    const overshoot = MAX_ROUND_VERTEX_BYTES + 2 * mostInLayer * BLOCK_BYTES + 8 * SLAB_BYTES;
    this.#arena = heap.reserve(binBytes + pool.threads * overshoot, BLOCK_BYTES);
    BatchRecord.write(heap, this.#record, {
      chunks: this.#chunks,
      jobs: this.#jobs,
      counting: Number(context.profiles),
      pixelLog: context.pixelWatch?.address,
      census: context.censusTable,
      threadCount: pool.threads,
      threadBins: this.#threadBins,
      threadBinsBytes: this.#threadBinsBytes,
      arenaLimits: [this.#arena + binBytes * START_SHARE, this.#arena + binBytes],
    });
  }

  /** Links a pass, and gives the step that begins it. */
  linkPass(operation: BeginPass, transfers: TileTransfers): () => void {
    const tileJob = this.#context.kernel(tileJobKernel, {
      samples: operation.samples,
      counting: this.#context.profiles,
    });
    return () => {
      if (this.#pass) this.#discard();
      this.#pass = { operation, transfers, tileJob, isFresh: true };
      transfers.resetTallies();
      const { area, layerCount, viewMask } = operation;
      const [tileColumns, rows] = tilesAcross(area);
      BatchRecord.write(this.#context.heap, this.#record, {
        tileColumns,
        tilesPerLayer: tileColumns * rows,
        layerCount,
        hasViews: viewMask ? -1 : 0,
      });
    };
  }

  /** Undefined between passes. They are up to date after a flush. */
  get planes(): PassPlanes | undefined {
    return this.#pass?.transfers.planes;
  }

  get isEmpty(): boolean {
    return this.#draws.length === 0;
  }

  /** Gives the address of a new `ChunkRecord`, for the caller to fill in. */
  addChunk(draw: ChunkOwner, primitives: number, number = 0): number {
    if (this.#draws.length === MAX_CHUNKS) this.flush();
    const chunk = this.#draws.push(draw) - 1;
    this.#numbers[chunk] = number;
    if (chunk === 0 || this.#jobSize >= JOB_SIZE) {
      this.#context.heap.ints[(this.#jobs >>> 2) + this.#jobCount++] = chunk;
      this.#jobSize = 0;
    }
    this.#jobSize += primitives + CHUNK_OVERHEAD;
    return this.#chunks + chunk * ChunkRecord.bytes;
  }

  /** Finishes all draws so far, and leaves the attachments in memory. With `isLast`, that ends the pass. */
  flush(isLast = false): void {
    const pass = this.#pass;
    if (!pass || (this.#draws.length === 0 && !pass.isFresh && !isLast)) return;
    const { heap } = this.#context;
    // A draw with side effects has a batch to itself.
    const [first] = this.#draws;
    const { geometryInOrder = false, tilesInOrder = false } = first && "draw" in first ? first.draw.pipeline : {};
    const jobStarts = (job: number) => (this.#jobs >>> 2) + job;
    heap.ints[jobStarts(this.#jobCount)] = this.#draws.length;
    BatchRecord.write(heap, this.#record, { resumedChunk: 0, hasStrays: 0 });

    for (let job = 0, stalled = 0; stalled < MAX_CHUNKS; ) {
      // Where the bins run out shows in the order of a fragment shader's effects, so it must not depend on threads.
      stalled = this.#fillBins(job, geometryInOrder || tilesInOrder);
      this.#drawTiles(
        { rect: pass.operation.area, baseLayer: 0, layerCount: pass.operation.layerCount },
        pass.transfers.plan(pass.isFresh, isLast && stalled === MAX_CHUNKS),
        tilesInOrder,
      );
      pass.isFresh = false;
      if (stalled === MAX_CHUNKS) break;
      while (heap.ints[jobStarts(job + 1)] <= stalled) job++;
      heap.ints[jobStarts(job)] = stalled;
      const resumedChunk = this.#chunks + stalled * ChunkRecord.bytes;
      BatchRecord.write(heap, this.#record, {
        resumedChunk,
        resumedProgress: [0, 1].map((i) => ChunkRecord.read(heap, resumedChunk, "progress", i)),
      });
    }
    if (BatchRecord.read(heap, this.#record, "hasStrays")) this.#reportStrays();
    if (this.#context.hasSinks) collectCounters(heap, this.#chunks, this.#draws);
    this.#draws.length = this.#jobCount = 0;
    if (isLast) this.#pass = undefined;
  }

  clear(operation: ClearAttachment): void {
    this.flush();
    if (this.#pass) this.#drawTiles(operation, this.#pass.transfers.planClear(operation), false);
  }

  /** Empties the bins of a pass that the time limit cut short. */
  #discard(): void {
    const { heap, session } = this.#context;
    heap.bytes.fill(0, this.#threadBins, this.#threadBins + session.device.pool.threads * this.#threadBinsBytes);
    this.#draws.length = this.#jobCount = 0;
  }

  /** Runs the jobs from this one on, and gives the first chunk that did not fit, or `MAX_CHUNKS`. */
  #fillBins(firstJob: number, inOrder: boolean): number {
    const context = this.#context;
    const { heap } = context;
    BatchRecord.write(heap, this.#record, {
      jobs: this.#jobs + 4 * firstJob,
      arenaNext: this.#arena,
      stalledChunk: MAX_CHUNKS,
    });
    if (firstJob === this.#jobCount) return MAX_CHUNKS;
    for (let thread = 0; thread < context.session.device.pool.threads; thread++) {
      ThreadBinsRecord.write(heap, this.#threadBins + thread * this.#threadBinsBytes, {
        vertexSlab: [0, 0],
        blockSlab: [0, 0],
        arenaSeen: 0,
      });
    }
    this.#blaming(
      () => context.run("geometry", this.#geometryJob, this.#record, this.#jobCount - firstJob, inOrder),
      (scratch) => GeometryScratch.read(heap, scratch, "chunkTag") >>> TAG.chunkShift,
    );
    return BatchRecord.read(heap, this.#record, "stalledChunk");
  }

  #drawTiles({ rect: area, ...layers }: Region, plan: TilePlan, inOrder: boolean): void {
    const context = this.#context;
    const { heap } = context;
    if (!this.#pass) return;
    const { tileJob, operation } = this.#pass;
    const [x, y, width, height] = area;
    const [columns, rows] = tilesAcross(area);
    const firstTile = [x, y].map((pixel) => Math.floor(pixel / TILE_SIZE));
    BatchRecord.write(heap, this.#record, { ...plan, areaMin: [x, y], areaEnd: [x + width, y + height] });
    const tiles = (columns - firstTile[0]) * (rows - firstTile[1]);
    for (const { baseLayer, layerCount } of drawnLayers(operation, layers)) {
      BatchRecord.write(heap, this.#record, { firstLayer: baseLayer });
      this.#blaming(
        () => context.run("tiles", tileJob, this.#record, tiles * layerCount, inOrder),
        (scratch) =>
          this.#draws.findIndex(
            (_, chunk) => this.#read(chunk, "fragmentStage") === TileScratch.read(heap, scratch, "fragmentStage"),
          ),
      );
    }
  }

  /** If the time runs out, looks in the scratch memory of the thread that noticed for the chunk that it was at. */
  #blaming(run: () => void, chunkIn: (scratch: number) => number): void {
    const { frame, session } = this.#context;
    try {
      run();
    } catch (error) {
      if (error instanceof Timeout) {
        const chunk = chunkIn(session.device.pool.scratchOf(error.thread));
        frame.culprit = this.#drawFinder()(this.#draws[chunk] ? chunk : this.#draws.length - 1) ?? frame.culprit;
      }
      throw error;
    }
  }

  #read(chunk: number, field: keyof typeof ChunkRecord.offsets): number {
    return ChunkRecord.read(this.#context.heap, this.#chunks + chunk * ChunkRecord.bytes, field);
  }

  /** Gives the draws of chunks that are asked for in order. A source can only be read from its start. */
  #drawFinder(): (chunk: number) => (Origin & Draw) | undefined {
    let open: { source: DrawSource; rest: Iterator<Origin & Draw>; number: number; draw?: Origin & Draw } | undefined;
    return (chunk) => {
      const source = this.#draws.at(chunk);
      if (!source || "draw" in source) return source?.draw.operation;
      if (open?.source !== source) open = { source, rest: source[Symbol.iterator](), number: -1 };
      for (; open.number < this.#numbers[chunk]; open.number++) open.draw = open.rest.next().value;
      return open.draw;
    };
  }

  #reportStrays(): void {
    const drawOf = this.#drawFinder();
    for (let chunk = 0; chunk < this.#draws.length; chunk++) {
      const attribute = this.#read(chunk, "strayAttribute");
      const draw = attribute > 0 && drawOf(chunk);
      if (draw) this.warnings.attributeOverrun(draw, attribute - 1, this.#read(chunk, "strayElement"));
    }
  }
}
