import type { Attachment, BeginPass, ClearAttachment } from "../../commands/command-buffer.ts";
import { type Framebuffer, layOutFramebuffer, type TileAttachment } from "../../kernels/abi/framebuffer.ts";
import { TileTransferRecord } from "../../kernels/abi/graphics.ts";
import { PLANE_BYTES } from "../../kernels/abi/tile-scratch.ts";
import { clearKernel, moveKernel, resolveKernel } from "../../kernels/tile/transfer-kernels.ts";
import { formatNamed, planeFormat } from "../../vulkan/formats.ts";
import { mipExtent } from "../../vulkan/image-layout.ts";
import type { LinkContext } from "../link-context.ts";
import type { PlaneLocation } from "../session-memory.ts";
import type { StepProfile } from "../statistics.ts";
import { encodeClearValue } from "../transfers/fills.ts";

type Transfer = Parameters<typeof TileTransferRecord.write>[2];

/** The fields of a batch that say what each tile does before and after its triangles. */
export interface TilePlan {
  readonly before: number;
  readonly after: number;
  readonly everyTile: number;
}

/** Counts for each pixel, which are kept like attachments. */
const TALLIES = ["overdraw", "cost"] as const;

type TargetName = ClearAttachment["attachment"] | (typeof TALLIES)[number];

/** The first layer of each attachment of a pass that is open, and of each count that it keeps. */
export type PassPlanes = ReadonlyMap<TargetName, PlaneLocation>;

const areaEnd = ({ area }: BeginPass) => [area[0] + area[2], area[1] + area[3]];

/** That of the first attachment, so that passes on parts of one image have heat maps of one size. */
export function heatMapExtent(pass: BeginPass): readonly number[] {
  const { target } = [...pass.colors, pass.depth, pass.stencil].find(Boolean) ?? {};
  return target ? mipExtent(target.image.extent, target.mipLevel) : areaEnd(pass);
}

interface Target {
  readonly name: TargetName;
  readonly attachment: Omit<Attachment, "target">;
  readonly inTile: TileAttachment;
  readonly image: PlaneLocation;
  readonly kernels: Readonly<Record<"clear" | "load" | "store" | "resolve", number>>;
  /** Holds an attachment that must not be stored, if the pass takes more than one batch. */
  spill?: PlaneLocation;
}

/** Plans how a pass's attachments get into the tiles and out again. */
export class TileTransfers {
  readonly framebuffer: Framebuffer;
  readonly #context: LinkContext;
  readonly #layerCount: number;
  readonly #targets: Target[] = [];
  readonly #plans = new Map<string, TilePlan>();

  constructor(context: LinkContext, pass: BeginPass) {
    this.#context = context;
    this.#layerCount = pass.layerCount;
    const formatOf = (attachment?: Attachment | null) =>
      attachment ? planeFormat(attachment.target.image.format, attachment.target.aspect) : undefined;
    this.framebuffer = layOutFramebuffer(pass.samples, {
      colors: pass.colors.map(formatOf),
      depth: formatOf(pass.depth),
      stencil: formatOf(pass.stencil),
      overdraw: context.countsOverdraw || context.keepsHeatMaps ? formatNamed("r32_uint") : undefined,
      cost: context.keepsHeatMaps ? formatNamed("r32_uint") : undefined,
    });
    context.needScratch(this.framebuffer.bytes);
    const add = (name: Target["name"], attachment?: Attachment | null, inTile?: TileAttachment) => {
      if (attachment && inTile)
        this.#targets.push({
          name,
          attachment,
          inTile,
          image: context.session.locate(attachment.target),
          kernels: this.#kernelsFor(inTile, attachment.resolve),
        });
    };
    for (const [location, attachment] of pass.colors.entries())
      add(location, attachment, this.framebuffer.colors[location]);
    add("depth", pass.depth, this.framebuffer.depth);
    add("stencil", pass.stencil, this.framebuffer.stencil);
    for (const name of TALLIES) this.#addTally(name, pass);
  }

  /** Where the attachments and the counts are between two batches. */
  get planes(): PassPlanes {
    return new Map(this.#targets.map((target) => [target.name, this.#between(target)]));
  }

  /** For the start of the pass: tiles write only inside the render area, and only the layers that are views. */
  resetTallies(): void {
    for (const { name, image } of this.#targets) {
      if (TALLIES.some((tally) => tally === name))
        this.#context.heap.bytes.fill(0, image.address, image.address + image.layerPitch * this.#layerCount);
    }
  }

  /** The counts of all layers together, once the pass has ended. */
  readOverdraw(): StepProfile["overdraw"] {
    const image = this.#targets.find(({ name }) => name === "overdraw")?.image;
    if (!image || !this.#context.countsOverdraw) return undefined;
    const { width, height, address } = image;
    const layers = new Uint32Array(this.#context.heap.bytes.buffer, address, width * height * this.#layerCount);
    const counts = layers.slice(0, width * height);
    for (let i = counts.length; i < layers.length; i++) counts[i % counts.length] += layers[i];
    return { width, height, counts };
  }

  /** For a batch that may be the pass's first, its last, both or neither. */
  plan(isFirst: boolean, isLast: boolean): TilePlan {
    return this.#remember(`${isFirst} ${isLast}`, () => {
      const before = this.#targets.flatMap((target) => {
        const { clear } = target.attachment;
        return isFirst && clear
          ? this.#clear(target, clear)
          : this.#move(target, "load", isFirst ? target.image : this.#between(target));
      });
      const after = this.#targets.flatMap((target) =>
        isLast ? this.#finish(target) : this.#move(target, "store", this.#between(target)),
      );
      const everyTile = this.#targets.some(
        ({ attachment: { clear, store, resolve } }) =>
          (isFirst && (clear || (!isLast && !store))) || (isLast && resolve),
      );
      return { before, after, everyTile };
    });
  }

  /** For `clearAttachments`, which runs between two batches. */
  planClear({ attachment, value }: ClearAttachment): TilePlan {
    return this.#remember(`${attachment} ${value}`, () => {
      const targets = this.#targets.filter(({ name }) => name === attachment);
      const before = targets.flatMap((target) => this.#clear(target, value));
      return {
        before,
        after: targets.flatMap((target) => this.#move(target, "store", this.#between(target))),
        everyTile: true,
      };
    });
  }

  #addTally(name: (typeof TALLIES)[number], pass: BeginPass): void {
    const inTile = this.framebuffer[name];
    if (!inTile) return;
    const [width, height] = this.#context.keepsHeatMaps ? heatMapExtent(pass) : areaEnd(pass);
    const [rowPitch, layerPitch] = [4 * width, 4 * width * height];
    const address = this.#context.tallyMemory(name, layerPitch * pass.layerCount);
    this.#targets.push({
      name,
      attachment: { clear: [0], store: true },
      inTile,
      image: { format: inTile.format, width, height, address, layerPitch, rowPitch, samplePitch: 0 },
      kernels: this.#kernelsFor(inTile),
    });
  }

  /** All that a pass might need, since how many batches it takes is known only when it runs. */
  #kernelsFor({ format }: TileAttachment, resolve?: Attachment["resolve"]): Target["kernels"] {
    const context = this.#context;
    const { samples } = this.framebuffer;
    const mode = resolve?.mode ?? "sample_zero";
    return {
      clear: context.kernel(clearKernel, undefined).index,
      load: context.kernel(moveKernel, { format, direction: "load" }).index,
      store: context.kernel(moveKernel, { format, direction: "store" }).index,
      resolve: mode === "sample_zero" ? 0 : context.kernel(resolveKernel, { format, samples, mode }).index,
    };
  }

  #remember(key: string, make: () => { before: Transfer[]; after: Transfer[]; everyTile: boolean }): TilePlan {
    const known = this.#plans.get(key);
    if (known) return known;
    const { before, after, everyTile } = make();
    const plan = { before: this.#write(before), after: this.#write(after), everyTile: Number(everyTile) };
    this.#plans.set(key, plan);
    return plan;
  }

  #write(transfers: readonly Transfer[]): number {
    const { heap } = this.#context;
    const list = heap.allocate((transfers.length + 1) * TileTransferRecord.bytes);
    for (const [i, transfer] of transfers.entries())
      TileTransferRecord.write(heap, list + i * TileTransferRecord.bytes, transfer);
    return list;
  }

  #between(target: Target): PlaneLocation {
    const { attachment, image } = target;
    if (attachment.store) return image;
    const samplePitch = image.rowPitch * image.height;
    const layerPitch = samplePitch * this.framebuffer.samples;
    target.spill ??= {
      ...image,
      samplePitch,
      layerPitch,
      address: this.#context.heap.reserve(layerPitch * this.#layerCount),
    };
    return target.spill;
  }

  #clear({ inTile, kernels }: Target, value: readonly number[]): Transfer[] {
    const words = encodeClearValue(inTile.format, value);
    const planes = this.framebuffer.samples * words.length;
    return Array.from({ length: planes }, (_, i) => ({
      kernel: kernels.clear,
      plane: inTile.offset + i * PLANE_BYTES,
      clearWord: words[i % words.length],
    }));
  }

  #move(
    { inTile, kernels }: Target,
    direction: "load" | "store",
    place: PlaneLocation,
    samples = place.samplePitch === 0 ? 1 : this.framebuffer.samples,
  ): Transfer[] {
    return Array.from({ length: samples }, (_, sample) => ({
      kernel: kernels[direction],
      plane: inTile.offset + sample * inTile.sampleBytes,
      address: place.address + sample * place.samplePitch,
      rowPitch: place.rowPitch,
      layerPitch: place.layerPitch,
    }));
  }

  #finish(target: Target): Transfer[] {
    const {
      attachment: { store, resolve },
      inTile,
      image,
      kernels,
    } = target;
    const transfers = store ? this.#move(target, "store", image) : [];
    if (!resolve) return transfers;
    if (kernels.resolve) transfers.push({ kernel: kernels.resolve, plane: inTile.offset });
    return [...transfers, ...this.#move(target, "store", this.#context.session.locate(resolve.target), 1)];
  }
}
