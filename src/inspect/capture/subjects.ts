import { type BeginPass, type Operation, viewsOf } from "../../commands/command-buffer.ts";
import { subresource } from "../../commands/phrases.ts";
import type { Subresource } from "../../commands/resources.ts";
import type { Session } from "../../device/device.ts";
import { heatMapExtent, type PassPlanes } from "../../device/graphics/tile-transfers.ts";
import type { PlaneLocation } from "../../device/session-memory.ts";
import type { View } from "../../report/debugger/capture.ts";
import { type Format, formatNamed, plainFormat } from "../../vulkan/formats.ts";
import { mipExtent } from "../../vulkan/image-layout.ts";
import type { Rect } from "../../vulkan/state.ts";
import { attachmentRole } from "../describe-operation.ts";
import { type FrameStep, hasResources } from "./list-steps.ts";

export const MOST_LAYERS = 16;
export const MOST_BOUND_IMAGES = 8;

/** An image that is worth a look after a step. */
export interface Subject extends Omit<View, "surfaces"> {
  /** The same for all subjects of one level of one aspect of an image. */
  readonly key: string;
  readonly format: Format;
  readonly width: number;
  readonly height: number;
  readonly samples: number;
  /** Those that are kept, as the image counts them, and how many there are in all. */
  readonly layers: readonly number[];
  readonly layerCount: number;
  /** Where a pass can draw. */
  readonly area?: Rect;
  /** Whether only that area holds anything. */
  readonly isTransient?: boolean;
  /** Whether a sampler or an input attachment reads it, which leaves it as it is. */
  readonly isReadOnly?: boolean;
  /** Whether the step begins a pass that keeps what the image holds. */
  readonly isLoaded?: boolean;
  /** Undefined if it is gone, as what a pass does not store is at its end. */
  locate(layer: number, session: Session, open?: PassPlanes): PlaneLocation | undefined;
}

const layerOf = (first: PlaneLocation | undefined, layer: number) =>
  first && { ...first, address: first.address + layer * first.layerPitch };

const countFrom = (first: number, count: number) =>
  Array.from({ length: Math.min(count, MOST_LAYERS) }, (_, i) => first + i);

const layersOf = (pass: BeginPass, first = 0) =>
  pass.viewMask
    ? viewsOf(pass)
        .slice(0, MOST_LAYERS)
        .map((view) => first + view)
    : countFrom(first, pass.layerCount);

const layerCountOf = (pass: BeginPass) => (pass.viewMask ? viewsOf(pass).length : pass.layerCount);

function imageSubject(kind: Subject["kind"], role: string, target: Subresource): Subject {
  const { image, aspect, mipLevel, baseArrayLayer } = target;
  const [width, height, depth] = mipExtent(image.extent, mipLevel);
  const layerCount = depth > 1 ? depth - baseArrayLayer : target.layerCount;
  return {
    kind,
    role,
    name: subresource(target).replaceAll('"', ""),
    key: JSON.stringify([image.name, aspect, mipLevel]),
    format: plainFormat(image.format, aspect),
    width,
    height,
    samples: image.samples,
    layers: countFrom(baseArrayLayer, layerCount),
    layerCount,
    locate: (layer, session) => session.locate(session.plainOf({ ...target, baseArrayLayer: layer })),
  };
}

function ofPass(pass: BeginPass, { kind: step }: Operation): Subject[] {
  const { area } = pass;
  const named = [...pass.colors.entries(), ["depth", pass.depth] as const, ["stencil", pass.stencil] as const];
  const inPass = (role: string, target: Subresource) => ({
    ...imageSubject("attachment", role, target),
    layers: layersOf(pass, target.baseArrayLayer),
    layerCount: layerCountOf(pass),
    area,
  });
  const resolved = named.flatMap(([name, each]) =>
    step === "endPass" && each?.resolve
      ? { ...inPass(`resolved ${attachmentRole(name)}`, each.resolve.target), area: undefined }
      : [],
  );
  const attachments = named.flatMap(([name, each]): Subject | [] =>
    each
      ? {
          ...inPass(attachmentRole(name), each.target),
          isTransient: !each.store,
          isLoaded: step === "beginPass" && !each.clear,
          locate: (layer, _, open) => layerOf(open?.get(name), layer - each.target.baseArrayLayer),
        }
      : [],
  );
  const [width, height] = heatMapExtent(pass);
  const heatMaps = (["overdraw", "cost"] as const).map(
    (kind): Subject => ({
      kind,
      role: kind === "cost" ? "shading cost" : kind,
      name: "",
      key: `${kind} ${width} ${height}`,
      format: formatNamed("r32_uint"),
      width,
      height,
      samples: 1,
      layers: layersOf(pass),
      layerCount: layerCountOf(pass),
      area,
      locate: (layer, _, open) => layerOf(open?.get(kind), layer),
    }),
  );
  return [...resolved, ...attachments, ...heatMaps];
}

/** All of them, of which `subjectsOf` gives the first few. */
export function boundImages({ operation }: FrameStep): Subject[] {
  if (!hasResources(operation)) return [];
  const shaders = operation.kind === "draw" ? [...operation.state.stages, operation.state.fragment] : undefined;
  const mayWrite = shaders?.some((shader) => shader?.reflection.writesMemory) ?? true;
  const subjects = operation.descriptors.flatMap(({ set, binding, elements }) =>
    elements.flatMap(({ view, sampler }, i) => {
      const role = `set ${set} binding ${binding}${elements.length > 1 ? `[${i}]` : ""}`;
      return view ? { ...imageSubject("bound", role, view), isReadOnly: !mayWrite || sampler !== undefined } : [];
    }),
  );
  return subjects.sort((a, b) => Number(a.isReadOnly) - Number(b.isReadOnly));
}

/** What a step writes, and then what it reads. */
export function subjectsOf(step: FrameStep): Subject[] {
  const { operation, pass } = step;
  const bound = boundImages(step).slice(0, MOST_BOUND_IMAGES);
  if (pass) return [...ofPass(pass, operation), ...bound];
  const source = (image: Subresource) => ({ ...imageSubject("bound", "source", image), isReadOnly: true });
  switch (operation.kind) {
    case "updateImage":
    case "clearImage":
      return [imageSubject("attachment", "target", operation.target)];
    case "copyImage":
    case "resolveImage":
    case "blitImage":
      return [imageSubject("attachment", "target", operation.target), source(operation.source)];
    case "copyBufferToImage":
      return [imageSubject("attachment", "target", operation.image)];
    case "copyImageToBuffer":
      return [source(operation.image)];
    default:
      return bound;
  }
}
