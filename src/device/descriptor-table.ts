import type { Descriptor, DescriptorBinding, ImageView, Subresource } from "../commands/resources.ts";
import { viewFormat } from "../commands/subresources.ts";
import type { BindingSignature, DescriptorKind, DescriptorSignature } from "../kernels/abi/descriptors.ts";
import { DescriptorRecord, LevelRecord } from "../kernels/abi/descriptors.ts";
import { blockExtent } from "../shader/reflect/block-extent.ts";
import type { Reflection, Shader } from "../shader/shader.ts";
import type { DialectFactory } from "../shader/translate/dialect.ts";
import { IDENTITY_COMPONENTS } from "../vulkan/enums.ts";
import { plainFormat } from "../vulkan/formats.ts";
import { levelLayout } from "../vulkan/image-layout.ts";
import type { Triple } from "../vulkan/state.ts";
import type { Linker } from "./linker.ts";

type Place = Pick<DescriptorBinding, "set" | "binding">;

const samePlace = (a: Place, b: Place) => a.set === b.set && a.binding === b.binding;

function elementsAt(descriptors: readonly DescriptorBinding[], place: Place): readonly Descriptor[] {
  return descriptors.find((candidate) => samePlace(candidate, place))?.elements ?? [];
}

function kindOf({ view, range, format, sampler }: Descriptor): DescriptorKind {
  if (!view) return { format: range && format, mipmapped: false, sampler };
  const stored = viewFormat(view);
  // The decoded format may have an alpha that the compressed one lacks, and a border must not show it.
  const components = stored.block?.isOpaque
    ? (view.components ?? IDENTITY_COMPONENTS).map((each) => (each === "a" ? "one" : each))
    : view.components;
  return { format: plainFormat(stored, view.aspect), components, mipmapped: view.levelCount > 1, sampler };
}

const keyOf = ({ format, components, mipmapped, sampler }: DescriptorKind) =>
  JSON.stringify([format?.name, components, mipmapped, sampler]);

/** What a shader's code may assume of these descriptors. Other buffers, and other images of a format, share it. */
export function describeDescriptors(
  shader: Pick<Shader, "instruments"> & {
    readonly reflection: Pick<Reflection, "descriptors" | "pushConstants" | "writesMemory" | "usesAddresses">;
  },
  descriptors: readonly DescriptorBinding[],
  dialects: readonly DialectFactory[] = [],
): DescriptorSignature {
  const { descriptors: slots, pushConstants, writesMemory, usesAddresses } = shader.reflection;
  const bindings: BindingSignature[] = [];
  let tableBytes = 0;
  let key = "";
  for (const slot of slots) {
    // Several variables can name one binding.
    if (!slot.used || bindings.some((known) => samePlace(known, slot))) continue;
    const kinds = elementsAt(descriptors, slot).map(kindOf);
    const keys = kinds.map(keyOf);
    const distinct = [...new Set(keys)];
    const elements = keys.map((each) => distinct.indexOf(each));
    const { set, binding } = slot;
    bindings.push({
      set,
      binding,
      offset: tableBytes,
      elements,
      kinds: distinct.map((each) => kinds[keys.indexOf(each)]),
    });
    tableBytes += (elements.length + 1) * DescriptorRecord.bytes;
    key += `${distinct}${elements};`;
  }
  const addresses = usesAddresses ? tableBytes : undefined;
  if (usesAddresses) tableBytes += DescriptorRecord.bytes;
  const log = shader.instruments && tableBytes;
  if (shader.instruments) tableBytes += DescriptorRecord.bytes;
  const pushConstantBytes = pushConstants ? (blockExtent(pushConstants) + 15) & ~15 : 0;
  return { bindings, addresses, log, tableBytes, pushConstantBytes, writesMemory, dialects, key };
}

/** Writes the `LevelRecord` of a subresource. The "layers" of a 3D image are its slices. */
export function writeLevel(linker: Linker, address: number, level: Subresource & Pick<ImageView, "format">): void {
  const { format: own } = level.image;
  const { image, aspect, mipLevel, baseArrayLayer } = own.block ? linker.plainOf(level, level.format ?? own) : level;
  const layout = levelLayout(image, aspect, mipLevel);
  const [width, height, depth] = layout.extent;
  const layerPitch = depth > 1 ? layout.slicePitch : layout.layerPitch;
  const extent: Triple = [width, height, depth - (depth > 1 ? baseArrayLayer : 0)];
  LevelRecord.write(linker.heap, address, {
    address: linker.addressOf(image) + layout.offset + baseArrayLayer * layerPitch,
    extent,
    scale: extent,
    pitch: [layout.rowPitch, layout.slicePitch],
    samplePitch: layout.samplePitch,
    layerPitch,
  });
}

/** The levels of each view, so that the many tables that hold one texture share them. */
const writtenLevels = new WeakMap<Linker, Map<ImageView, number>>();

function levelsOf(linker: Linker, view: ImageView): number {
  const written = writtenLevels.get(linker) ?? new Map<ImageView, number>();
  const known = written.get(view);
  if (known !== undefined) return known;
  const address = linker.heap.reserve((view.levelCount + 1) * LevelRecord.bytes);
  for (let i = 0; i <= view.levelCount; i++) {
    const mipLevel = view.mipLevel + Math.min(i, view.levelCount - 1);
    writeLevel(linker, address + i * LevelRecord.bytes, { ...view, mipLevel });
  }
  writtenLevels.set(linker, written.set(view, address));
  return address;
}

function contentsOf(linker: Linker, { view, range, format, object }: Descriptor) {
  if (object) return { address: linker.addressOf(object) };
  if (view) {
    const { levelCount, layerCount, image } = view;
    return {
      address: levelsOf(linker, view),
      levelCount,
      lastLevel: levelCount - 1,
      layerCount,
      samples: image.samples,
    };
  }
  if (!range) return {};
  if (!format) return { address: linker.addressOf(range), size: range.size };
  const address = linker.heap.allocate(LevelRecord.bytes);
  const extent = [Math.floor(range.size / format.bytes), 1, 1];
  LevelRecord.write(linker.heap, address, { address: linker.addressOf(range), extent });
  return { address, levelCount: 1, layerCount: 1, samples: 1 };
}

/** Gives the address of a table of these descriptors, which must have this signature; 0 if the shader uses none. */
export function writeDescriptorTable(
  linker: Linker,
  signature: DescriptorSignature,
  descriptors: readonly DescriptorBinding[],
  logSource = 0,
): number {
  if (signature.tableBytes === 0) return 0;
  const table = linker.heap.allocate(signature.tableBytes);
  if (signature.addresses !== undefined) {
    DescriptorRecord.write(linker.heap, table + signature.addresses, linker.addressTable);
  }
  if (signature.log !== undefined) DescriptorRecord.write(linker.heap, table + signature.log, { address: logSource });
  for (const binding of signature.bindings) {
    for (const [i, descriptor] of elementsAt(descriptors, binding).entries()) {
      const contents = { ...contentsOf(linker, descriptor), kind: binding.elements[i] + 1 };
      DescriptorRecord.write(linker.heap, table + binding.offset + i * DescriptorRecord.bytes, contents);
    }
  }
  return table;
}
