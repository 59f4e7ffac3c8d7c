import { constants, deflateRawSync } from "node:zlib";
import type { Session } from "../../device/device.ts";
import type { PassPlanes } from "../../device/graphics/tile-transfers.ts";
import type { PatchEntry, SurfaceHistory, View } from "../../report/debugger/capture.ts";
import { packPatch } from "../../report/debugger/patch.ts";
import type { Rect } from "../../vulkan/state.ts";
import { DrawnAreas } from "./drawn-areas.ts";
import type { FrameStep } from "./list-steps.ts";
import { type CapturePlan, type Fineness, MOST_COMPARED_BYTES } from "./plan-capture.ts";
import type { Subject } from "./subjects.ts";
import { SurfaceCopy } from "./surface-copy.ts";

/** Of all patches, in the browser. */
const MOST_UNPACKED_BYTES = 512 * 2 ** 20;
/** What the entry of a surface or of a patch counts as in the file. */
const ENTRY_BYTES = 64;
/** Patches are left open, so that those of a surface join into one stream: a browser is slow to start thousands. */
const DEFLATE = { level: 3, finishFlush: constants.Z_SYNC_FLUSH };
const LAST_BLOCK = Uint8Array.of(3, 0);
const FEW_STOPS = 24;
const SMALL_IMAGE_BYTES = 2 ** 16;

/** A patch knows its step, since the events are numbered only later. */
type TakenPatch = Omit<PatchEntry, "event"> & { readonly step: FrameStep };

export interface Pictures {
  readonly plan: CapturePlan;
  readonly views: ReadonlyMap<FrameStep, readonly View[]>;
  readonly surfaces: readonly (Omit<SurfaceHistory, "patches"> & { readonly patches: TakenPatch[] })[];
  readonly patches: Uint8Array;
}

interface KnownSurface {
  readonly number: number;
  readonly shape: Omit<SurfaceHistory, "offset" | "bytes" | "patches">;
  readonly copy: SurfaceCopy;
  readonly patches: TakenPatch[];
  readonly deflated: Uint8Array[];
  /** The pass in which all of it was last compared. */
  seenIn?: object;
}

/** Ends a run whose pictures will not fit. */
export class Overflow extends Error {}

/** An attachment needs no look beforehand, since the beginning of its pass is a stop. */
export const isWrittenInPlace = ({ pass }: FrameStep, { kind, isReadOnly }: Subject): boolean =>
  !isReadOnly && (!pass || kind === "bound");

/** Keeps what has changed at each stop of one run. */
export class Camera {
  readonly #plan: CapturePlan;
  readonly #mostBytes: number;
  readonly #views = new Map<FrameStep, View[]>();
  readonly #known = new Map<string, KnownSurface>();
  readonly #bytes = { packed: 0, unpacked: 0, surfaces: 0, entries: 0, compared: 0 };
  #drawn = new DrawnAreas();

  constructor(plan: CapturePlan, mostBytes: number) {
    this.#plan = plan;
    this.#mostBytes = mostBytes;
  }

  get pictures(): Pictures {
    const known = [...this.#known.values()];
    const streams = known.map(({ deflated }) => Buffer.concat([...deflated, LAST_BLOCK]));
    let end = 0;
    const surfaces = known.map(({ shape, patches }, i) => {
      const bytes = streams[i].length;
      end += bytes;
      return { ...shape, offset: end - bytes, bytes, patches };
    });
    return { plan: this.#plan, views: this.#views, surfaces, patches: Buffer.concat(streams) };
  }

  /** After an overflow. Fewer stops save time, but they save room only where the same pixels change again and again. */
  get coarser(): Fineness {
    const { stops, mostStops, mostImageBytes } = this.#plan;
    const { compared, unpacked, surfaces } = this.#bytes;
    const fitting = Math.floor(Math.min(0.8 * this.#views.size, mostStops / 2));
    if (compared > MOST_COMPARED_BYTES) return { mostImageBytes, mostStops: fitting };
    if (unpacked > 3 * surfaces && Math.min(stops.size, mostStops) > FEW_STOPS)
      return { mostImageBytes, mostStops: Math.max(fitting, FEW_STOPS) };
    if (mostImageBytes > SMALL_IMAGE_BYTES) return { mostImageBytes: mostImageBytes / 4, mostStops };
    return { mostImageBytes, mostStops: fitting };
  }

  /** Before a step: keeps what the images that it may write in part hold, if they are new to the capture. */
  prepare(step: FrameStep, session: Session): void {
    for (const subject of this.#plan.stops.get(step)?.filter((each) => isWrittenInPlace(step, each)) ?? []) {
      for (const layer of subject.layers.filter((each) => !this.#known.has(`${subject.key} ${each}`))) {
        const plane = subject.locate(layer, session);
        const known = this.#know(subject, layer);
        const patch = plane && known.copy.update(session.device.heap.bytes.buffer, plane);
        if (patch) this.#keep(known, packPatch(patch, known.copy), { step, isFound: true });
      }
    }
  }

  /** After a step. `isOnlyDrawn` says that nothing but draws has run since the last stop. */
  take(step: FrameStep, isOnlyDrawn: boolean, session: Session, open?: PassPlanes): void {
    const subjects = this.#plan.stops.get(step) ?? [];
    const memory = session.device.heap.bytes.buffer;
    if (step.operation.kind === "beginPass") this.#drawn = new DrawnAreas();
    const overdraw = isOnlyDrawn ? subjects.find(({ kind }) => kind === "overdraw") : undefined;
    const drawn = overdraw?.layers.map((layer) => {
      const plane = overdraw.locate(layer, session, open);
      return plane && overdraw.area && this.#drawn.take(memory, plane, overdraw.area);
    });
    const views = subjects.map((subject): View => {
      const { kind, role, name, layers, isReadOnly, isLoaded } = subject;
      const surfaces = layers.map((layer, i) => {
        const [known, plane] = [this.#know(subject, layer), subject.locate(layer, session, open)];
        if (!plane) return known.number;
        const areas = areasToCompare(subject, step.pass !== undefined && known.seenIn === step.pass, drawn?.[i]);
        const patch = known.copy.update(memory, plane, areas);
        known.seenIn = step.pass;
        this.#bytes.compared += known.copy.bytesIn(areas);
        if (patch) this.#keep(known, packPatch(patch, known.copy), { step, isFound: isReadOnly || isLoaded });
        return known.number;
      });
      return { kind, role, name, surfaces };
    });
    this.#views.set(step, views);
    if (this.#bytes.compared > MOST_COMPARED_BYTES) throw new Overflow();
  }

  #keep(surface: KnownSurface, packed: Uint8Array, cause: Pick<TakenPatch, "step" | "isFound">): void {
    const bytes = this.#bytes;
    const deflated = deflateRawSync(packed, DEFLATE);
    surface.patches.push({ ...cause, bytes: packed.length });
    // A copy, since zlib's result may be a view of a much larger buffer.
    surface.deflated.push(new Uint8Array(deflated));
    bytes.packed += deflated.length;
    bytes.unpacked += packed.length;
    bytes.entries += ENTRY_BYTES;
    if (bytes.packed + bytes.entries > this.#mostBytes || bytes.unpacked > MOST_UNPACKED_BYTES) throw new Overflow();
  }

  #know({ key, format, width, height, samples }: Subject, layer: number): KnownSurface {
    const before = this.#known.get(`${key} ${layer}`);
    if (before) return before;
    const shape = { format: format.name, width, height, samples, layer, stride: this.#plan.strides.get(key) ?? 1 };
    const known = {
      number: this.#known.size,
      shape,
      copy: new SurfaceCopy(shape, format.bytes),
      patches: [],
      deflated: [],
    };
    this.#known.set(`${key} ${layer}`, known);
    this.#bytes.surfaces += known.copy.bytes.length;
    this.#bytes.entries += ENTRY_BYTES;
    return known;
  }
}

/** Where a surface may differ from its copy. `isSeen` says that it was compared earlier in this pass. */
function areasToCompare(subject: Subject, isSeen: boolean, drawn?: readonly Rect[]): readonly Rect[] {
  const { width, height, area, isReadOnly, isTransient } = subject;
  if (isSeen && isReadOnly) return [];
  if (area && isSeen) return drawn ?? [area];
  return [area && isTransient ? area : [0, 0, width, height]];
}
