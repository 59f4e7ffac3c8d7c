import type { FrameStep, StepGroup } from "./list-steps.ts";
import { type Subject, subjectsOf } from "./subjects.ts";

const MIB = 2 ** 20;
/** The page holds every surface unpacked, and so does the capture. */
const MOST_SURFACE_BYTES = 192 * MIB;
/** What is compared at all stops together. It takes a few seconds. */
export const MOST_COMPARED_BYTES = 4096 * MIB;
/** In all passes together: the pixels in which each stop looks for where was drawn. That too takes a few seconds. */
const MOST_SEARCHED_PIXELS = 2 ** 32;
/** Of an image that the frame only reads. */
const MOST_TEXTURE_BYTES = 4 * MIB;

/** The first and the last draw that are wanted. */
export type DrawRange = readonly [first: number, last: number];

/** How much of a frame is kept. */
export interface Fineness {
  /** How many steps get pictures of their own. */
  readonly mostStops: number;
  /** An image that is larger loses columns and rows. */
  readonly mostImageBytes: number;
}

export const FINEST: Fineness = { mostStops: 2000, mostImageBytes: MOST_SURFACE_BYTES };

export interface CapturePlan extends Fineness {
  /** The steps after which pictures are taken, in their order, and of what. */
  readonly stops: ReadonlyMap<FrameStep, readonly Subject[]>;
  /** By a subject's key. */
  readonly strides: ReadonlyMap<string, number>;
}

export const isWanted = ({ draw }: FrameStep, [first, last]: DrawRange): boolean =>
  draw !== undefined && draw >= first && draw <= last;

/** So many of the items at even distances, the last among them. */
function spread<T>(items: readonly T[], count: number): readonly T[] {
  if (items.length <= count) return items;
  return Array.from({ length: count }, (_, i) => items[Math.ceil(((i + 1) * items.length) / count) - 1]);
}

/** Every group gets the same share, so that a pass of 10,000 draws takes none from a pass of three. */
function chooseStops(groups: readonly StepGroup[], most: number, range?: DrawRange): FrameStep[] {
  const wanted = groups.filter((group) =>
    range ? group.some((step) => isWanted(step, range)) : subjectsOf(group[0]).length > 0,
  );
  const kept = spread(wanted, Math.ceil(most / 3)).map(([first, ...rest]) => {
    // What the pass does not store is gone at its end, so the step before a resolve is a stop too.
    const last = rest.splice(rest.at(-1)?.operation.kind === "endPass" ? -2 : -1);
    const isOpen = (step: FrameStep, i: number) =>
      !range || isWanted(step, range) || isWanted(rest[i + 1] ?? last[0], range);
    return { first, middle: rest.filter(isOpen), last };
  });
  const total = (share: number) =>
    kept.reduce((sum, { middle, last }) => sum + 1 + Math.min(middle.length, share) + last.length, 0);
  let share = most;
  while (share > 0 && total(share) > most) share--;
  return kept.flatMap(({ first, middle, last }) => [first, ...spread(middle, share), ...last]);
}

const layerBytes = ({ width, height, samples, format }: Subject) => width * height * samples * format.bytes;

function sizeImages(subjects: readonly Subject[]) {
  const images = new Map<string, { layerBytes: number; layers: Set<number>; isWritten: boolean }>();
  for (const subject of subjects) {
    const image = images.get(subject.key) ?? { layerBytes: layerBytes(subject), layers: new Set(), isWritten: false };
    for (const layer of subject.layers) image.layers.add(layer);
    image.isWritten ||= !subject.isReadOnly;
    images.set(subject.key, image);
  }
  return [...images].map(([key, { layerBytes, layers, isWritten }]) => ({
    key,
    bytes: layerBytes * layers.size,
    mostBytes: isWritten ? Infinity : MOST_TEXTURE_BYTES,
  }));
}

/** The largest images give way first. Strides are powers of two, so the images of a pass have pixels in common. */
function chooseStrides(subjects: readonly Subject[], limit: number): Pick<CapturePlan, "strides" | "mostImageBytes"> {
  const images = sizeImages(subjects);
  const largest = images.reduce((most, { bytes, mostBytes }) => Math.max(most, Math.min(bytes, mostBytes)), 1);
  for (let mostImageBytes = Math.min(limit, largest); ; mostImageBytes /= 2) {
    const strides = images.map(
      ({ bytes, mostBytes }) => 2 ** Math.max(Math.ceil(Math.log2(bytes / Math.min(mostBytes, mostImageBytes)) / 2), 0),
    );
    if (images.reduce((sum, { bytes }, i) => sum + bytes / strides[i] ** 2, 0) <= MOST_SURFACE_BYTES)
      return { mostImageBytes, strides: new Map(images.map(({ key }, i) => [key, strides[i]])) };
  }
}

/** The finest plan within `fineness` that memory and time allow, as far as that is known before the run. */
export function planCapture(groups: readonly StepGroup[], fineness: Fineness, range?: DrawRange): CapturePlan {
  for (let { mostStops } = fineness; ; ) {
    const stops = new Map(chooseStops(groups, mostStops, range).map((step) => [step, subjectsOf(step)]));
    const subjects = [...stops.values()].flat();
    const searched = subjects
      .filter(({ kind }) => kind === "overdraw")
      .reduce((sum, { width, height, layers }) => sum + width * height * layers.length, 0);
    if (searched <= MOST_SEARCHED_PIXELS)
      return { stops, mostStops, ...chooseStrides(subjects, fineness.mostImageBytes) };
    mostStops = Math.floor(Math.min(mostStops, stops.size) * Math.min(MOST_SEARCHED_PIXELS / searched, 0.9));
  }
}
