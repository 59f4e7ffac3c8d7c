import type { BeginPass, Draw, Origin } from "../commands/command-buffer.ts";
import { bitsToFloat } from "../jit/ir/operations.ts";
import { PIXEL_EVENTS, PixelEventRecord, PixelLogRecord } from "../kernels/abi/pixel-log.ts";
import type { Heap } from "../runtime/heap.ts";

const CAPACITY = 1 << 16;

/** What became of one sample that a primitive covered. Words are as the attachment's format stores them. */
export interface SampleHistory {
  readonly pass: BeginPass;
  readonly draw: Origin & Draw;
  /** `gl_DrawID`, `gl_InstanceIndex` and `gl_PrimitiveID`. */
  readonly drawIndex: number;
  readonly instance: number;
  readonly primitive: number;
  /** Tells apart the primitives that tessellation or a geometry shader has made of that one. */
  readonly part?: number;
  readonly backFacing: boolean;
  readonly sample: number;
  /** As it was tested, or else as it was rasterized. */
  depth: number;
  /** Absent if no test is on, or if the shader dropped the sample before them. */
  tests?: {
    boundsPassed: boolean;
    stencilPassed: boolean;
    depthPassed: boolean;
    storedDepth: number;
    storedStencil: number;
  };
  /** False after a discard, or when the sample mask or alpha to coverage dropped it. Absent if no shader ran. */
  keptByShader?: boolean;
  /** `source` has the bits of the shader's output; `stored` is the texel after blending. */
  readonly colors: { location: number; source: number[]; stored: number[] }[];
}

/** Gathers the history of one pixel from the log that the kernels write. */
export class PixelWatch {
  readonly address: number;
  readonly #heap: Heap;
  readonly #draws = new Map<number, Pick<SampleHistory, "pass" | "draw"> & { readonly hasParts: boolean }>();

  constructor(heap: Heap, [x, y, layer]: readonly [number, number, number?]) {
    this.#heap = heap;
    this.address = heap.allocate(PixelLogRecord.bytes + (CAPACITY + 1) * PixelEventRecord.bytes);
    PixelLogRecord.write(heap, this.address, { centre: [x + 0.5, y + 0.5], layer, capacity: CAPACITY });
  }

  /** While a pixel is watched, each draw has a fragment stage to itself. */
  register(fragmentStage: number, pass: BeginPass, draw: Origin & Draw, hasParts: boolean): void {
    this.#draws.set(fragmentStage, { pass, draw, hasParts });
  }

  /** In the order of drawing. Empties the log. */
  take(): { samples: SampleHistory[]; truncated: boolean } {
    const heap = this.#heap;
    const count = PixelLogRecord.read(heap, this.address, "count");
    PixelLogRecord.write(heap, this.address, { count: 0 });
    const histories = new Map<string, SampleHistory>();
    for (let i = 0; i < Math.min(count, CAPACITY); i++) {
      const address = this.address + PixelLogRecord.bytes + i * PixelEventRecord.bytes;
      const read = (field: keyof typeof PixelEventRecord.offsets, index = 0) =>
        PixelEventRecord.read(heap, address, field, index);
      const details = Array.from({ length: 9 }, (_, word) => read("details", word));
      const source = this.#draws.get(read("fragmentStage"));
      if (!source) continue;
      const identity = {
        drawIndex: read("drawIndex"),
        instance: read("instance"),
        primitive: read("primitive"),
        part: source.hasParts ? read("part") : undefined,
        sample: read("sample"),
      };
      const key = [read("fragmentStage"), ...Object.values(identity)].join();
      const history = histories.get(key) ?? {
        pass: source.pass,
        draw: source.draw,
        ...identity,
        backFacing: read("backFacing") !== 0,
        depth: bitsToFloat(details[0]),
        colors: [],
      };
      histories.set(key, history);
      apply(history, PIXEL_EVENTS[read("kind")], details);
    }
    return { samples: [...histories.values()], truncated: count > CAPACITY };
  }
}

function apply(history: SampleHistory, kind: (typeof PIXEL_EVENTS)[number], details: readonly number[]): void {
  if (kind === "shaded") history.keptByShader = details[0] !== 0;
  else if (kind === "written")
    history.colors.push({ location: details[0], source: details.slice(1, 5), stored: details.slice(5) });
  else if (kind === "tested") {
    const [depth, bounds, stencil, passed, storedDepth, storedStencil] = details;
    history.depth = bitsToFloat(depth);
    history.tests = {
      boundsPassed: bounds !== 0,
      stencilPassed: stencil !== 0,
      depthPassed: passed !== 0,
      storedDepth,
      storedStencil,
    };
  }
}
