import { InputError } from "../base/errors.ts";
import type { BeginPass, ClearAttachment, Operation, Origin } from "../commands/command-buffer.ts";
import { viewsOf } from "../commands/command-buffer.ts";
import { rect, subresource } from "../commands/phrases.ts";
import type { Subresource } from "../commands/resources.ts";
import { extentOf } from "../commands/subresources.ts";
import type { Session } from "../device/device.ts";
import { readTexel } from "../vulkan/texel.ts";
import { attachmentRole, attachmentsOf } from "./describe-operation.ts";
import { findLostSamples } from "./find-lost-samples.ts";
import { type CommandPlace, commandPlace } from "./listing-parts.ts";
import { containsPixel, type Pixel, pixelName, type Replay, wordAt } from "./replay.ts";
import { type SampleFate, sampleFate, type WatchedSample } from "./sample-fate.ts";

/** What an attachment has at the pixel. */
export interface PixelValue {
  readonly attachment: string;
  readonly image: string;
  readonly how: "clear" | "load" | "store" | "resolve";
  /** The clear value, or else the stored values of each sample. */
  readonly values: readonly (readonly number[])[];
}

export type PixelEvent = CommandPlace &
  (
    | { readonly kind: "draw"; readonly draw?: number; readonly samples: readonly SampleFate[] }
    | { readonly kind: "clear"; readonly attachment: string; readonly value: readonly number[] }
  );

export interface PixelPass extends CommandPlace {
  readonly samples: number;
  /** The render area, if the pixel lies outside it. */
  readonly missedArea?: string;
  readonly before: PixelValue[];
  readonly events: PixelEvent[];
  readonly after: PixelValue[];
}

/** What `inspect --pixel --json` prints. */
export interface InspectedPixel {
  readonly pixel: Pixel;
  readonly passes: readonly PixelPass[];
  /** Whether more happened than the log holds. */
  readonly truncated: boolean;
}

const layerOf = ([, , layer = 0]: Pixel) => layer;

const hasLayer = ({ layerCount, viewMask }: BeginPass, layer: number) =>
  layer < layerCount && (!viewMask || viewsOf({ viewMask }).includes(layer));

function readSamples(session: Session, plane: Subresource, [x, y]: Pixel): number[][] {
  const { format, address, rowPitch, samplePitch } = session.locate(plane);
  const view = new DataView(session.device.heap.bytes.buffer, address + y * rowPitch + x * format.bytes);
  return Array.from({ length: plane.image.samples }, (_, sample) => readTexel(format, view, sample * samplePitch));
}

function valuesAt(moment: "before" | "after", session: Session, pass: BeginPass, pixel: Pixel): PixelValue[] {
  return attachmentsOf(pass).flatMap(([attachment, { target, clear, store, resolve }]) => {
    const value = (how: PixelValue["how"], layers: Subresource): PixelValue => {
      const plane = { ...layers, baseArrayLayer: layers.baseArrayLayer + layerOf(pixel), layerCount: 1 };
      const values = clear && how === "clear" ? [clear] : readSamples(session, plane, pixel);
      return { attachment, image: subresource(plane), how, values };
    };
    if (moment === "before") return value(clear ? "clear" : "load", target);
    return [...(store ? [value("store", target)] : []), ...(resolve ? [value("resolve", resolve.target)] : [])];
  });
}

/** Those whose render area or attachments have the pixel, and that draw on `image` if it is given. */
function choosePasses({ commands }: Replay, pixel: Pixel, image?: string): (Origin & BeginPass)[] {
  const passes = commands
    .filter((operation) => operation.kind === "beginPass")
    .filter((pass) => {
      const planes = attachmentsOf(pass).flatMap(([, { target, resolve }]) =>
        resolve ? [target, resolve.target] : target,
      );
      const hasPixel = (plane: Subresource) => pixel[0] < extentOf(plane)[0] && pixel[1] < extentOf(plane)[1];
      const isWanted = image === undefined || planes.some((plane) => plane.image.name === image);
      return isWanted && hasLayer(pass, layerOf(pixel)) && (containsPixel(pass.area, pixel) || planes.some(hasPixel));
    });
  if (passes.length > 0) return passes;
  throw new InputError(
    `no pass of the frame draws on ${image === undefined ? "an image" : `an image "${image}"`} that has a pixel ${pixelName(pixel)}`,
    {
      help: "pixels count from 0,0 at the top left; inspect without --pixel lists the passes, their layers and the dispatches",
    },
  );
}

function clearsPixel({ rect, baseLayer, layerCount }: ClearAttachment, pixel: Pixel): boolean {
  return containsPixel(rect, pixel) && layerOf(pixel) >= baseLayer && layerOf(pixel) < baseLayer + layerCount;
}

/** Runs the frame as it is, and looks into memory round each pass and at each clear. */
function watch(replay: Replay, passes: ReadonlyMap<BeginPass, PixelPass>, pixel: Pixel) {
  const clears = new Set<ClearAttachment>();
  let pass: BeginPass | undefined;
  let allows = (_: Session) => true;
  const look = (moment: "before" | "after", at?: BeginPass): Operation[] => {
    const values = at && containsPixel(at.area, pixel) && passes.get(at)?.[moment];
    return at && values ? [replay.observe((session) => values.push(...valuesAt(moment, session, at, pixel)))] : [];
  };
  const commands = replay.commands.flatMap((operation): Operation[] => {
    if (operation.kind === "beginPass") {
      pass = operation;
      return [...look("before", pass), operation];
    }
    if (operation.kind === "endPass") return [operation, ...look("after", pass)];
    if (operation.kind === "beginConditional")
      allows = (session) => (wordAt(session, operation.predicate) !== 0) !== operation.inverted;
    else if (operation.kind === "endConditional") allows = () => true;
    else if (operation.kind === "clearAttachment" && clearsPixel(operation, pixel)) {
      const allowed = allows;
      return [replay.observe((session) => allowed(session) && clears.add(operation)), operation];
    }
    return [operation];
  });
  const { samples = [], truncated = false } = replay.run(commands, { watchPixel: pixel }).pixelHistory ?? {};
  return { samples, truncated, clears };
}

const identity = ({ drawIndex, instance, primitive, part = 0, sample }: WatchedSample) => [
  drawIndex,
  instance,
  primitive,
  part,
  sample,
];

function inOrder(a: WatchedSample, b: WatchedSample): number {
  const other = identity(b);
  return (
    identity(a)
      .map((part, i) => part - other[i])
      .find(Boolean) ?? 0
  );
}

/** Every primitive that covered a pixel in the frame, or would have, and what became of it. */
export function inspectPixel(replay: Replay, pixel: Pixel, image?: string): InspectedPixel {
  const chosen = choosePasses(replay, pixel, image);
  const passes = new Map<BeginPass, PixelPass>();
  for (const pass of chosen) {
    const missedArea = containsPixel(pass.area, pixel) ? undefined : rect(pass.area);
    passes.set(pass, { ...commandPlace(pass), samples: pass.samples, missedArea, before: [], events: [], after: [] });
  }
  const watched = watch(replay, passes, pixel);
  const unseen = findLostSamples(replay, new Set(chosen.filter(({ area }) => containsPixel(area, pixel))), pixel);

  // What the frame itself did comes last, and so has the last word.
  const byDraw = new Map<Operation, Map<string, WatchedSample>>();
  for (const sample of [...unseen.lost, ...watched.samples])
    byDraw.set(sample.draw, (byDraw.get(sample.draw) ?? new Map()).set(identity(sample).join(), sample));

  const fatesOf = (draw: Operation) => [...(byDraw.get(draw)?.values() ?? [])].sort(inOrder).map(sampleFate);

  let draws = 0;
  let events: PixelEvent[] | undefined;
  for (const operation of replay.commands) {
    if (operation.kind === "beginPass") events = passes.get(operation)?.events;
    else if (operation.kind === "clearAttachment" && watched.clears.has(operation)) {
      events?.push({
        kind: "clear",
        ...commandPlace(operation),
        attachment: attachmentRole(operation.attachment),
        value: operation.value,
      });
    } else if (operation.kind === "draw") {
      const samples = fatesOf(operation);
      if (samples.length > 0) events?.push({ kind: "draw", draw: draws, ...commandPlace(operation), samples });
      draws++;
    } else if (operation.kind === "extension") {
      // The draws that it makes exist only while it runs, and so have no numbers.
      for (const draw of new Set(watched.samples.map((sample) => sample.draw))) {
        if (draw.at !== operation.at || draw.iteration?.outer !== operation.iteration) continue;
        events?.push({ kind: "draw", ...commandPlace(draw), samples: fatesOf(draw) });
      }
    }
  }
  return { pixel, passes: [...passes.values()], truncated: watched.truncated || unseen.truncated };
}
