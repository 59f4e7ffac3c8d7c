import type { Span } from "../../base/diagnostic.ts";
import { InputError } from "../../base/errors.ts";
import { INPUT_RATES, type InputRate } from "../../vulkan/enums.ts";
import type { Format } from "../../vulkan/formats.ts";
import { LIMITS } from "../../vulkan/limits.ts";
import { parseFormat } from "../script/data-type.ts";
import { bind, type Descriptor, type Pipeline } from "../script/pipeline.ts";
import { imageFormat } from "../script/resources.ts";
import { nextIsNumber, readInteger } from "../script/scalars.ts";
import type { Scanner } from "../script/scanner.ts";
import type { Store } from "../script/store.ts";
import { type Context, lacking, type Names } from "./context.ts";

const TARGETS = ["color", "depth_stencil", "resolve", "push_constant"] as const;
const DESCRIPTORS = [
  ...["uniform", "storage", "uniform_dynamic", "storage_dynamic", "uniform_texel_buffer", "storage_texel_buffer"],
  ...["storage_image", "sampled_image", "combined_image_sampler"],
];

/** One name, or with `isArray` all up to the next keyword. */
function readNames<T>(scanner: Scanner, names: Names<T>, isArray: boolean): T[] {
  const list = [names.read()];
  while (isArray && !/^(AS|DESCRIPTOR_SET|KERNEL|)$/.test(scanner.peek()?.text ?? "")) list.push(names.read());
  return list;
}

function readPlace(scanner: Scanner): { set: number; binding: number } {
  if (scanner.peek()?.text === "KERNEL") lacking("OpenCL")(scanner.at);
  scanner.expect("DESCRIPTOR_SET");
  const set = readInteger(scanner, "a set", 0, LIMITS.maxBoundDescriptorSets - 1);
  scanner.expect("BINDING");
  return { set, binding: readInteger(scanner, "a binding") };
}

function bufferDescriptors(scanner: Scanner, stores: readonly Store[], type: string): Descriptor[] {
  const offsets = stores.map(() => 0);
  const ranges: number[] = [];
  const forEach = (least: number, take: (value: number, i: number) => unknown) => () => {
    for (const i of stores.keys()) take(readInteger(scanner, "a number of bytes", least), i);
    if (nextIsNumber(scanner)) throw scanner.unexpected("one number for each buffer");
  };
  // A dynamic offset never changes, so it is part of the descriptor's.
  const addOffsets = forEach(0, (value, i) => (offsets[i] += value));
  const readRanges = forEach(-1, (value, i) => (ranges[i] = value));
  scanner.options({ OFFSET: addOffsets, DESCRIPTOR_OFFSET: addOffsets, DESCRIPTOR_RANGE: readRanges });
  return stores.map((buffer, i) => {
    const format = type.endsWith("texel_buffer") ? imageFormat(buffer).name : undefined;
    return { buffer, view: { offset: offsets[i] || undefined, range: ranges[i] >= 0 ? ranges[i] : undefined, format } };
  });
}

const readMipLevel = (scanner: Scanner) => scanner.accept("BASE_MIP_LEVEL") && readInteger(scanner, "a level", 0, 31);

function bindDescriptors(context: Context, pipeline: Pipeline, stores: readonly Store[], type: string, at: Span): void {
  const { scanner, samplers } = context;
  if (type === "combined_image_sampler") scanner.expect("SAMPLER");
  const sampler = type === "combined_image_sampler" ? samplers.read() : undefined;
  const place = readPlace(scanner);
  const view = { baseMipLevel: readMipLevel(scanner) || undefined };
  const elements = type.includes("image")
    ? stores.map((image) => ({ image, sampler, view }))
    : bufferDescriptors(scanner, stores, type);
  for (const store of stores) store.isWritable ||= type.startsWith("storage");
  bind(pipeline, { ...place, elements, at });
}

/** `BIND`: attachments, push constants and descriptors. */
export function readBind(context: Context, pipeline: Pipeline, at: Span): void {
  const { scanner, buffers, samplers } = context;
  const kinds = ["BUFFER", "BUFFER_ARRAY", "SAMPLER", "SAMPLER_ARRAY", "ACCELERATION_STRUCTURE"];
  const kind = scanner.choice("what to bind", kinds);
  if (kind === "ACCELERATION_STRUCTURE") {
    const elements = [{ structure: context.topLevels.read() }];
    bind(pipeline, { ...readPlace(scanner), elements, at });
    return;
  }
  const isArray = kind.endsWith("ARRAY");
  if (kind.startsWith("SAMPLER")) {
    const elements = readNames(scanner, samplers, isArray).map((sampler) => ({ sampler }));
    bind(pipeline, { ...readPlace(scanner), elements, at });
    return;
  }
  const stores = readNames(scanner, buffers, isArray);
  const [store] = stores;
  if (scanner.accept("KERNEL")) lacking("OpenCL")(at);
  scanner.expect("AS");
  const type = scanner.choice("a buffer type", isArray ? DESCRIPTORS : [...TARGETS, ...DESCRIPTORS]);
  if (type === "color") {
    scanner.expect("LOCATION");
    const location = readInteger(scanner, "a location", 0, LIMITS.maxColorAttachments - 1);
    pipeline.colors[location] = { store, mipLevel: readMipLevel(scanner), at };
  } else if (type === "depth_stencil") {
    if (imageFormat(store).aspects[0] === "color") {
      throw new InputError(`"${store.name}" has neither depth nor stencil`, { at });
    }
    pipeline.depthStencil = { store, at };
  } else if (type === "resolve") pipeline.resolves.push({ store, at });
  else if (type === "push_constant") pipeline.pushConstants = store;
  else bindDescriptors(context, pipeline, stores, type, at);
}

/** `VERTEX_DATA`: one attribute, with a buffer of its own. */
export function readVertexData({ scanner, buffers }: Context, pipeline: Pipeline, at: Span): void {
  const store = buffers.read();
  scanner.expect("LOCATION");
  const location = readInteger(scanner, "a location", 0, LIMITS.maxVertexInputAttributes - 1);
  const given: { inputRate?: InputRate; format?: Format; offset?: number; stride?: number } = {};
  scanner.options({
    RATE: () => (given.inputRate = scanner.choice("a rate", INPUT_RATES)),
    FORMAT: () => (given.format = parseFormat(scanner.word("a format"))),
    OFFSET: () => (given.offset = readInteger(scanner, "an offset")),
    STRIDE: () => (given.stride = readInteger(scanner, "a stride")),
  });
  const {
    inputRate,
    format = store.type.format,
    offset = 0,
    stride = given.format?.bytes ?? store.type.stride,
  } = given;
  if (!format) throw new InputError(`"${store.name}" holds structs, so the attribute needs a FORMAT`, { at });
  pipeline.attributes.set(location, { store, format, offset, stride, inputRate, at });
}
