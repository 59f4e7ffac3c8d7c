import { UnsupportedError } from "../../base/errors.ts";
import type { Image, Subresource } from "../../commands/resources.ts";
import type { PlainImages, SessionMemory } from "../../device/session-memory.ts";
import { type CompressedFormat, type Format, isCompressed } from "../../vulkan/formats.ts";
import { imageBytes, levelLayout, mipExtent, toBlocks } from "../../vulkan/image-layout.ts";
import type { Triple } from "../../vulkan/state.ts";

/** Two corners, in blocks. The third axis counts slices, or else layers. */
export type BlockBox = readonly [from: Triple, to: Triple];

/** A hidden plain image, with what a compressed one decodes to when it is taken as `format`. */
export class Decoding {
  readonly image: Image;
  readonly format: CompressedFormat;
  readonly plain: Image;
  /** For each level, a box round all blocks that have changed since they were decoded. */
  readonly stale = new Map<number, BlockBox>();

  constructor(image: Image, format: CompressedFormat) {
    const shape = { ...image, format: format.block.decoded };
    this.image = image;
    this.format = format;
    this.plain = { ...shape, memory: { ...image.memory, size: imageBytes(shape) }, memoryOffset: 0 };
    this.spoilAll();
  }

  spoil(level: number, [from, to]: BlockBox): void {
    const [low, high] = this.stale.get(level) ?? [from, to];
    const each = (pick: (a: number, b: number) => number, a: Triple, b: Triple): Triple => [
      pick(a[0], b[0]),
      pick(a[1], b[1]),
      pick(a[2], b[2]),
    ];
    this.stale.set(level, [each(Math.min, low, from), each(Math.max, high, to)]);
  }

  spoilAll(): void {
    const { extent, mipLevels, arrayLayers } = this.image;
    for (let level = 0; level < mipLevels; level++) {
      const [columns, rows, depth] = toBlocks(this.format, mipExtent(extent, level));
      this.spoil(level, [
        [0, 0, 0],
        [columns, rows, depth * arrayLayers],
      ]);
    }
  }
}

/** One level of a compressed image, with each block as a texel of a plain format. */
function asBlocks(subresource: Subresource, format: Format): Subresource {
  const { image, aspect, mipLevel } = subresource;
  const { extent, offset } = levelLayout(image, aspect, mipLevel);
  const level = { format, extent: toBlocks(image.format, extent), mipLevels: 1 };
  return { ...subresource, image: { ...image, ...level, memoryOffset: image.memoryOffset + offset }, mipLevel: 0 };
}

/** The decodings of a program's compressed images. The sampler reads these, and so knows nothing of blocks. */
export class DecodedImages implements PlainImages {
  /** For each image, first that of its own format. The others last as long as the linked command buffer. */
  readonly decodings = new Map<Image, Decoding[]>();
  /** Images whose blocks can change unseen: through memory that they share, or through a view of blocks as texels. */
  readonly exposed = new Set<Image>();
  /** Whether a command buffer is being linked, and not yet running. */
  isLinking = false;
  readonly #session: SessionMemory;

  constructor(session: SessionMemory, images: readonly Image[]) {
    this.#session = session;
    for (const image of images) {
      if (isCompressed(image.format)) this.decodings.set(image, [this.#create(image, image.format)]);
    }
  }

  beginLinking(): void {
    this.isLinking = true;
    this.exposed.clear();
    for (const [image, decodings] of this.decodings) {
      decodings.length = 1;
      if (image.memory.isShared) this.exposed.add(image);
    }
  }

  plainOf(subresource: Subresource, format: Format): Subresource {
    const { image } = subresource;
    if (!isCompressed(format)) {
      this.exposed.add(image);
      return asBlocks(subresource, format);
    }
    const decodings = this.decodings.get(image) ?? [];
    // Most schemes give the same bytes whether or not those are sRGB.
    const isAlike = ({ format: other }: Decoding) =>
      other === format || (other.block.scheme !== "astc" && [other, format].some(({ numeric }) => numeric === "srgb"));
    let decoding = decodings.find(isAlike);
    if (!decoding) {
      if (!this.isLinking)
        throw new UnsupportedError(`generated commands cannot be the first to view "${image.name}" as ${format.name}`);
      decoding = this.#create(image, format);
      decodings.push(decoding);
    }
    return { ...subresource, image: decoding.plain };
  }

  #create(image: Image, format: CompressedFormat): Decoding {
    const decoding = new Decoding(image, format);
    this.#session.allocate(decoding.plain.memory);
    return decoding;
  }
}
