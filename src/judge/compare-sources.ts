import { copyPicture } from "../assets/picture.ts";
import { counted, grouped } from "../base/quantities.ts";
import type { Measure, SameAs } from "../commands/program.ts";
import type { Session } from "../device/device.ts";
import type { Texels } from "../device/session-memory.ts";
import type { Format } from "../vulkan/formats.ts";
import { readTexel } from "../vulkan/texel.ts";
import { differencePicture } from "./evidence.ts";
import { contrast, type Mismatch, viewOf } from "./mismatch.ts";
import { texelsToPicture } from "./texels-to-picture.ts";

type Pair<T> = readonly [found: T, wanted: T];

const BINS = 256;

/** Marks each element of `stride` bytes in which the two differ. */
function differingElements([a, b]: Pair<Uint8Array>, stride: number): Uint8Array {
  const wrong = new Uint8Array(Math.ceil(a.length / stride));
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) wrong[Math.floor(i / stride)] = 1;
  return wrong;
}

function forEachChannel(
  bytes: Pair<Uint8Array>,
  format: Format,
  stride: number,
  visit: (found: number, wanted: number, channel: number) => void,
): void {
  const [a, b] = bytes.map(viewOf);
  for (let at = 0; at + format.bytes <= a.byteLength; at += stride) {
    const wanted = readTexel(format, b, at);
    for (const [channel, found] of readTexel(format, a, at).entries()) visit(found, wanted[channel], channel);
  }
}

function rootMeanSquareError(bytes: Pair<Uint8Array>, format: Format, stride: number): number {
  let [sum, count] = [0, 0];
  forEachChannel(bytes, format, stride, (found, wanted) => {
    if (!Object.is(found, wanted)) sum += (found - wanted) * (found - wanted);
    count++;
  });
  return Math.sqrt(sum / count);
}

/** The earth mover's distance of the channel that is worst. In one dimension it is the area between the running sums. */
function histogramDistance(bytes: Pair<Uint8Array>, format: Format, stride: number): number {
  const surpluses = format.channels.map(() => new Float64Array(BINS));
  const binOf = (value: number) =>
    Math.round(Math.min(Math.max(value * (format.numeric === "uint" ? 1 : BINS - 1) || 0, 0), BINS - 1));
  let count = 0;
  forEachChannel(bytes, format, stride, (found, wanted, channel) => {
    surpluses[channel][binOf(found)]++;
    surpluses[channel][binOf(wanted)]--;
    if (channel === 0) count++;
  });
  const distances = surpluses.map((surplus) => {
    let [carried, work] = [0, 0];
    for (const amount of surplus) {
      carried += amount;
      work += Math.abs(carried);
    }
    return work / count / BINS;
  });
  return Math.max(...distances);
}

const MEASURES = {
  rmse: { noun: "root mean square error", take: rootMeanSquareError },
  histogram: { noun: "histogram distance", take: histogramDistance },
};

function excess({ name, most, format, stride }: Measure, bytes: Pair<Uint8Array>): string | undefined {
  const { noun, take } = MEASURES[name];
  const amount = take(bytes, format, stride);
  const shown = (value: number) => Number(value.toPrecision(6));
  return amount <= most ? undefined : `by a ${noun} of ${shown(amount)}, but the most is ${shown(most)}`;
}

/** The names of the two, for a message. */
export function describeSources({ sources }: SameAs): string[] {
  return sources.map(
    (source) => `${source.kind} "${source.kind === "image" ? source.plane.image.name : source.buffer.name}"`,
  );
}

function imageEvidence(planes: readonly Texels[], wrong: Uint8Array) {
  const [found, wanted] = planes.map((texels) => copyPicture(texelsToPicture(texels)));
  return { found, wanted, difference: differencePicture(found, [0, 0, found.width, found.height], wrong) };
}

/** Compares two buffers or two images, bit by bit or by the expectation's measure. */
export function compareSources(expectation: SameAs, session: Session): Mismatch | undefined {
  const { sources, measure } = expectation;
  const planes = sources.flatMap((source) => (source.kind === "image" ? session.readPlane(source.plane) : []));
  const [found, wanted] = sources.map((each, i) =>
    each.kind === "image" ? planes[i].bytes : session.readBuffer(each.buffer),
  );
  const image = planes.at(0);
  const wrong = differingElements([found, wanted], image?.format.bytes ?? 1);
  const first = wrong.indexOf(1);
  if (first === -1) return undefined;
  const count = wrong.reduce((sum, isWrong) => sum + isWrong, 0);
  const share = `in ${grouped(count)} of ${counted(wrong.length, image ? "pixel" : "byte")}`;
  const extent = measure ? excess(measure, [found, wanted]) : share;
  if (!extent) return undefined;
  const message = `${describeSources(expectation).join(" differs from ")} ${extent}`;
  if (!image) return { message, notes: [`the first is byte ${first}: ${contrast([found[first]], [wanted[first]])}`] };
  const [a, b] = [found, wanted].map((bytes) => readTexel(image.format, viewOf(bytes), first * image.format.bytes));
  const [x, y] = [first % image.width, Math.floor(first / image.width)];
  const note = `the first is at (${x}, ${y}): ${contrast(a, b)}`;
  return { message, notes: [note], pixel: [x, y], evidence: () => imageEvidence(planes, wrong) };
}
