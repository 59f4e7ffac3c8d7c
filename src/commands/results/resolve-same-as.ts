import type { Span } from "../../base/diagnostic.ts";
import type { SameBufferDescription, SameImageDescription } from "../../scene/sections/results.ts";
import { type Format, plainFormat } from "../../vulkan/formats.ts";
import type { Objects } from "../objects/create-objects.ts";
import type { Measure, SameAs } from "../program.ts";
import { extentOf } from "../subresources.ts";
import { find, type Validator } from "../validator.ts";
import { readablePlane } from "./resolve-outputs.ts";

type Description = SameBufferDescription | SameImageDescription;

function resolveMeasure(v: Validator, description: Description, format?: Format, stride?: number): Measure | undefined {
  const { maxRmse, maxHistogramDistance } = description;
  const at: Span = description.at();
  const most = maxRmse ?? maxHistogramDistance;
  if (most === undefined) return undefined;
  if (maxRmse !== undefined && maxHistogramDistance !== undefined) {
    v.broke(undefined, at, `"maxRmse" and "maxHistogramDistance" cannot go together`, {
      help: "write two expectations",
    });
  }
  if (!format?.channels.length) {
    return v.refuse(undefined, at, "to be measured, buffers need the format of their elements, such as r32_sfloat");
  }
  const hasBins = /^(unorm|srgb|uint)$/.test(format.numeric) && format.channels.every(({ bits }) => bits === 8);
  if (maxRmse === undefined && !hasBins) {
    v.broke(undefined, at, `a histogram is of unsigned 8-bit channels, which ${format.name} does not have`);
  }
  if (stride !== undefined && stride < format.bytes) {
    v.broke(undefined, at, `stride ${stride} is less than the ${format.bytes} bytes of ${format.name}`);
  }
  return { name: maxRmse === undefined ? "histogram" : "rmse", most, format, stride: stride ?? format.bytes };
}

function resolveBuffers(v: Validator, objects: Objects, description: SameBufferDescription): SameAs {
  const { format, stride, at } = description;
  const [a, b] = [description.buffer, description.sameAs].map((name) => find(objects.buffers, name));
  if (a.size !== b.size) {
    v.broke(undefined, at("sameAs"), `buffer "${a.name}" has ${a.size} bytes, but "${b.name}" has ${b.size}`);
  }
  v.needRange({ buffer: a, offset: 0, size: format?.bytes ?? 0 }, undefined, at());
  const sources = [a, b].map((buffer) => ({ kind: "buffer", buffer }) as const);
  return { kind: "sameAs", sources, measure: resolveMeasure(v, description, format, stride), at: at() };
}

function resolveImages(v: Validator, objects: Objects, description: SameImageDescription): SameAs {
  const { at } = description;
  const planes = [description, description.sameAs].map((reference) => readablePlane(v, objects, reference));
  const formats = planes.map(({ image, aspect }) => plainFormat(image.format, aspect));
  const [a, b] = planes.map((plane, i) => `${extentOf(plane).slice(0, 2).join("×")} ${formats[i].name}`);
  if (a !== b) {
    v.broke(undefined, at("sameAs"), `image "${planes[0].image.name}" is ${a}, but "${planes[1].image.name}" is ${b}`);
  }
  const sources = planes.map((plane) => ({ kind: "image", plane }) as const);
  return { kind: "sameAs", sources, measure: resolveMeasure(v, description, formats[0]), at: at() };
}

/** An expectation that compares two buffers, or two images. */
export function resolveSameAs(v: Validator, objects: Objects, description: Description): SameAs {
  return "buffer" in description ? resolveBuffers(v, objects, description) : resolveImages(v, objects, description);
}
