import { InputError } from "../../base/errors.ts";
import { type Int, int, load, loadConstant, when } from "../../jit/build/mod.ts";
import type { DescriptorRef, ImageOperations, SampleRequest, TexelRequest } from "../../shader/environment.ts";
import type { ImageType } from "../../shader/shader.ts";
import { IDENTITY_COMPONENTS } from "../../vulkan/enums.ts";
import type { Format } from "../../vulkan/formats.ts";
import { loadTexel, storeTexel } from "../texel/access.ts";
import { decodeTexel, oneOf } from "../texel/decode.ts";
import { encodeTexel } from "../texel/encode.ts";
import { CUBE_FACES } from "./cube.ts";
import { type DescriptorReader, type KnownDescriptor, zeros } from "./descriptor-reader.ts";
import { locateTexel, type TexelPlace } from "./locate-texel.ts";
import { queryLod } from "./sample.ts";
import { SampleSites } from "./sample-sites.ts";
import { AXES, levelOf, type Texture } from "./texture.ts";

function typeOf({ slot }: DescriptorRef): ImageType {
  if (!slot.image) throw new Error(`${slot.name} is not an image`);
  return slot.image;
}

/** What the view puts in the place of one component: another's number, or a constant. */
function sourceOf({ components = IDENTITY_COMPONENTS }: KnownDescriptor, format: Format, index: number): number | Int {
  const source = components[index];
  return source === "zero" ? int(0) : source === "one" ? oneOf(format) : IDENTITY_COMPONENTS.indexOf(source);
}

function swizzle(image: KnownDescriptor, format: Format, color: readonly Int[]): Int[] {
  return color.map((_, i) => sourceOf(image, format, i)).map((from) => (typeof from === "number" ? color[from] : from));
}

/** A gather takes one component of four texels, so its swizzle comes first. */
function sampleSwizzled(sites: SampleSites, texture: Texture, request: SampleRequest): Int[] {
  const { gather } = request;
  if (!gather) return swizzle(texture, texture.format, sites.sample(texture, request));
  const component = sourceOf(texture, texture.format, gather.component);
  if (typeof component !== "number") return zeros(4).fill(component);
  return sites.sample(texture, { ...request, gather: { ...gather, component } });
}

/** Writes a sampling operation for each pairing of image and sampler. A null one of either gives zeros. */
function forEachTexture(
  descriptors: DescriptorReader,
  request: SampleRequest,
  resultCount: number,
  operation: (texture: Texture, request: SampleRequest) => Int[],
): readonly Int[] {
  const { dimension, arrayed } = typeOf(request.image);
  return descriptors.forEachKind(request.image, resultCount, (image) => {
    const { format } = image;
    if (!format) return zeros(resultCount);
    const pair = ({ sampler, uniform }: KnownDescriptor) =>
      sampler
        ? operation(
            { ...image, uniform: image.uniform && uniform, format, sampler, dimension, arrayed, axes: AXES[dimension] },
            request,
          )
        : zeros(resultCount);
    const combined = request.sampler.slot === request.image.slot;
    return combined ? pair(image) : descriptors.forEachKind(request.sampler, resultCount, pair);
  });
}

/** Writes an access to one texel for each format that the image can have. */
function forEachFormat(
  descriptors: DescriptorReader,
  request: TexelRequest,
  resultCount: number,
  access: (format: Format, place: TexelPlace, image: KnownDescriptor) => readonly Int[],
): readonly Int[] {
  return descriptors.forEachKind(request.image, resultCount, (image, lanes) => {
    if (!image.format) return zeros(resultCount);
    const { address, inBounds } = locateTexel(image, image.format, typeOf(request.image), request);
    return access(image.format, { address, inBounds: inBounds.and(lanes ?? true) }, image);
  });
}

/** A null descriptor, whose levels are in the zero page, and a level that the view lacks have no size. */
function sizeOf(descriptors: DescriptorReader, image: DescriptorRef, lod = int(0)): Int[] {
  const { dimension, arrayed } = typeOf(image);
  const record = descriptors.record(image);
  const levelCount = record.levelCount.get();
  const { extent } = levelOf({ record }, lod.minUnsigned(levelCount));
  const size = Array.from({ length: AXES[dimension] }, (_, axis) => extent.get(axis));
  if (arrayed) size.push(record.layerCount.get().divUnsigned(dimension === "cube" ? CUBE_FACES : 1));
  return size.map((length) => lod.ltUnsigned(levelCount).select(length, int(0)));
}

/** Everything that a shader can do with the images of a descriptor table. */
export function imageOperations(descriptors: DescriptorReader): ImageOperations {
  const sites = new SampleSites();
  const sample = (texture: Texture, request: SampleRequest) => sampleSwizzled(sites, texture, request);
  return {
    sample: (request) => forEachTexture(descriptors, request, 4, sample),
    queryLod(request) {
      const [level, lod] = forEachTexture(descriptors, request, 2, queryLod);
      return [level.asFloat, lod.asFloat];
    },
    read(request) {
      const changes = descriptors.signature.writesMemory && request.image.slot.type.startsWith("storage");
      const loads = changes ? load : loadConstant;
      return forEachFormat(descriptors, request, 4, (format, { address }, image) =>
        swizzle(image, format, decodeTexel(format, loadTexel(format, address, loads))),
      );
    },
    write(request, texel) {
      forEachFormat(descriptors, request, 0, (format, { address, inBounds }) => {
        const components = zeros(4).map((zero, i) => texel[i] ?? zero);
        when(inBounds, () => storeTexel(format, address, encodeTexel(format, components)));
        return [];
      });
    },
    locate(request) {
      const bits = typeOf(request.image).wide ? 64 : 32;
      const [address] = forEachFormat(descriptors, request, 1, (format, place) => {
        if (format.channels.length === 1 && 8 * format.bytes === bits) return [place.address];
        // An element that is picked at run time may never be this one.
        if (request.image.element.constant === undefined) return zeros(1);
        throw new InputError(`it uses atomics on "${request.image.slot.name}", whose format is ${format.name}`, {
          help: `bind an image with one ${bits}-bit channel`,
          rule: "VUID-vkCmdDraw-None-02691",
        });
      });
      return { address, inBounds: address.ne(0) };
    },
    place(request) {
      const [address] = forEachFormat(descriptors, request, 1, (_, place) => [place.address]);
      return { address, inBounds: address.ne(0) };
    },
    texelSizes: (image) =>
      descriptors.kindsOf(image).flatMap(({ format }, i) =>
        format
          ? [
              [
                format.bytes,
                descriptors
                  .record(image)
                  .kind.get()
                  .eq(i + 1),
              ] as const,
            ]
          : [],
      ),
    size: (image, lod) => sizeOf(descriptors, image, lod),
    levels: (image) => descriptors.record(image).levelCount.get(),
    samples: (image) => descriptors.record(image).samples.get(),
  };
}
