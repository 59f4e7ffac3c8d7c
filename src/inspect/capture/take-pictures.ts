import { deflateRawSync } from "node:zlib";
import type { Operation } from "../../commands/command-buffer.ts";
import type { Session } from "../../device/device.ts";
import type { PassPlanes } from "../../device/graphics/tile-transfers.ts";
import type { PatchEntry, SurfaceHistory, View } from "../../report/debugger/capture.ts";
import { packPatch } from "../../report/debugger/patch.ts";
import type { Replay } from "../replay.ts";
import type { FrameStep, StepGroup } from "./list-steps.ts";
import { type CapturePlan, type DrawRange, FINEST, type Fineness, planCapture } from "./plan-capture.ts";
import type { Subject } from "./subjects.ts";
import { SurfaceCopy } from "./surface-copy.ts";

/** Deflated, in the file; and unpacked, in the browser. */
export const MOST_PATCH_BYTES = 24 * 2 ** 20;
const MOST_UNPACKED_BYTES = 512 * 2 ** 20;
/** What the entry of a surface or of a patch counts as. */
const ENTRY_BYTES = 64;
/** Half the time of zlib's default, for 5% more bytes. */
const DEFLATE_LEVEL = 3;
const FEW_STOPS = 24;
const SMALL_IMAGE_BYTES = 2 ** 16;

/** A patch knows its step, since the events are numbered only later. */
export interface TakenSurface extends Omit<SurfaceHistory, "patches"> {
  readonly patches: (Omit<PatchEntry, "event"> & { readonly step: FrameStep })[];
}

export interface Pictures {
  readonly plan: CapturePlan;
  readonly views: ReadonlyMap<FrameStep, readonly View[]>;
  readonly surfaces: readonly TakenSurface[];
  readonly patches: Uint8Array;
}

/** Ends a run whose pictures will not fit. */
class Overflow extends Error {}

/** Keeps what has changed at each stop of one run. */
class Camera {
  readonly #plan: CapturePlan;
  readonly #mostBytes: number;
  readonly #views = new Map<FrameStep, View[]>();
  readonly #surfaces: TakenSurface[] = [];
  /** `seenIn` is the pass in which all of it was last compared. */
  readonly #copies = new Map<string, { number: number; copy: SurfaceCopy; seenIn?: object }>();
  readonly #patches: Uint8Array[] = [];
  readonly #bytes = { packed: 0, unpacked: 0, surfaces: 0, entries: 0 };

  constructor(plan: CapturePlan, mostBytes: number) {
    this.#plan = plan;
    this.#mostBytes = mostBytes;
  }

  get pictures(): Pictures {
    return { plan: this.#plan, views: this.#views, surfaces: this.#surfaces, patches: Buffer.concat(this.#patches) };
  }

  /** After an overflow. Fewer stops help only where the same pixels change again and again. */
  get coarser(): Fineness {
    const { stops, mostImageBytes } = this.#plan;
    const isRedrawn = this.#bytes.unpacked > 3 * this.#bytes.surfaces && stops.size > FEW_STOPS;
    if (!isRedrawn && mostImageBytes > SMALL_IMAGE_BYTES) return { ...this.#plan, mostImageBytes: mostImageBytes / 4 };
    const fitting = Math.min(0.8 * this.#views.size, stops.size / 2);
    return { mostImageBytes, mostStops: Math.floor(isRedrawn ? Math.max(fitting, FEW_STOPS) : fitting) };
  }

  take(step: FrameStep, session: Session, open?: PassPlanes): void {
    const views = (this.#plan.stops.get(step) ?? []).map((subject): View => {
      const { kind, role, name, layers } = subject;
      return { kind, role, name, surfaces: layers.map((layer) => this.#look(step, subject, layer, session, open)) };
    });
    this.#views.set(step, views);
  }

  /** Gives the surface's number. */
  #look(step: FrameStep, subject: Subject, layer: number, session: Session, open?: PassPlanes): number {
    const known = this.#know(subject, layer);
    const isSeen = step.pass !== undefined && known.seenIn === step.pass;
    const plane = subject.locate(layer, session, open);
    if (!plane || (isSeen && subject.isReadOnly)) return known.number;
    const { width, height, area = [0, 0, width, height], isTransient } = subject;
    const memory = session.device.heap.bytes.buffer;
    const patch = known.copy.update(memory, plane, isSeen || isTransient ? area : [0, 0, width, height]);
    known.seenIn = step.pass;
    if (!patch) return known.number;

    const bytes = this.#bytes;
    const packed = packPatch(patch, known.copy);
    const deflated = deflateRawSync(packed, { level: DEFLATE_LEVEL });
    this.#surfaces[known.number].patches.push({ step, offset: bytes.packed, bytes: deflated.length });
    this.#patches.push(deflated);
    bytes.packed += deflated.length;
    bytes.unpacked += packed.length;
    bytes.entries += ENTRY_BYTES;
    if (bytes.packed + bytes.entries > this.#mostBytes || bytes.unpacked > MOST_UNPACKED_BYTES) throw new Overflow();
    return known.number;
  }

  #know({ key, format, width, height, samples }: Subject, layer: number) {
    const before = this.#copies.get(`${key} ${layer}`);
    if (before) return before;
    const shape = { width, height, samples, stride: this.#plan.strides.get(key) ?? 1 };
    const number = this.#surfaces.push({ ...shape, format: format.name, layer, patches: [] }) - 1;
    const known = { number, copy: new SurfaceCopy(shape, format.bytes), seenIn: undefined };
    this.#copies.set(`${key} ${layer}`, known);
    this.#bytes.surfaces += known.copy.bytes.length;
    this.#bytes.entries += ENTRY_BYTES;
    return known;
  }
}

/** Runs the frame with a look at its images after each stop; again, and less finely, as long as they do not fit. */
export function takePictures(
  replay: Replay,
  groups: readonly StepGroup[],
  range?: DrawRange,
  mostBytes = MOST_PATCH_BYTES,
): Pictures {
  for (let fineness = FINEST; ; ) {
    const plan = planCapture(groups, fineness, range);
    const camera = new Camera(plan, mostBytes);
    const looks = new Map<number, Operation>();
    for (const step of plan.stops.keys())
      looks.set(
        step.position,
        replay.observe((session, open) => camera.take(step, session, open)),
      );
    const commands = replay.commands.flatMap((operation, position) => [operation, looks.get(position) ?? []].flat());
    try {
      if (looks.size > 0) replay.experiment(commands, { heatMaps: true });
      return camera.pictures;
    } catch (error) {
      if (!(error instanceof Overflow)) throw error;
      fineness = camera.coarser;
    }
  }
}
