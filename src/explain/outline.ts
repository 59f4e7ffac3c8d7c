import type { BeginPass, Dispatch, Draw, Operation, Origin, ShaderResources } from "../commands/command-buffer.ts";
import type { PackedCommands } from "../commands/draw-run.ts";
import type { Buffer, Descriptor, Image, Subresource } from "../commands/resources.ts";
import type { DescriptorSlot, Shader } from "../shader/shader.ts";

/** An operation that runs shaders: a draw, a dispatch, or one of an extension. */
export type Work = Origin &
  ShaderResources &
  (Draw | Dispatch | { readonly kind: "extension"; readonly shaders: readonly Shader[] });

export const isWork = (operation: Operation): operation is Operation & Work => "descriptors" in operation;

export function shadersOf(work: Work): readonly Shader[] {
  if (work.kind === "draw")
    return work.state.fragment ? [...work.state.stages, work.state.fragment] : work.state.stages;
  return work.kind === "dispatch" ? [work.shader] : (work.shaders ?? []);
}

/** A frame's operations, in which the first of some packed draws stands for all that differ only in their numbers. */
export const outlineOf = (commands: PackedCommands): Operation[] =>
  commands.flatMap((each): readonly Operation[] => (each.kind === "draws" ? each.shapes : [each]));

/** A descriptor that a shader uses. */
export interface Use {
  readonly shader: Shader;
  readonly slot: DescriptorSlot;
  readonly descriptor: Descriptor;
  readonly mayWrite: boolean;
}

export function usesOf(work: Work): Use[] {
  return shadersOf(work).flatMap((shader) =>
    shader.reflection.descriptors.flatMap((slot) => {
      const bound =
        slot.used && work.descriptors.find(({ set, binding }) => set === slot.set && binding === slot.binding);
      const mayWrite = shader.reflection.writesMemory && slot.type.startsWith("storage");
      return bound ? bound.elements.map((descriptor) => ({ shader, slot, descriptor, mayWrite })) : [];
    }),
  );
}

export const attachmentsOf = ({ colors, depth, stencil }: BeginPass) =>
  [...colors, depth, stencil].flatMap((each) => each ?? []);

/** What a transfer or a copy of query results writes. */
export function targetOf(operation: Operation): Subresource | Buffer | undefined {
  if (operation.kind === "copyBufferToImage") return operation.image;
  if (operation.kind === "copyImageToBuffer") return operation.buffer.buffer;
  if (!("target" in operation)) return undefined;
  return "buffer" in operation.target ? operation.target.buffer : operation.target;
}

export const resourceOf = (place: Subresource | Buffer): Image | Buffer => ("image" in place ? place.image : place);

/** Whether two parts of images can have a texel in common. A view has several levels. */
export function overlap(
  ...parts: readonly [Subresource & { readonly levelCount?: number }, Subresource & { readonly levelCount?: number }]
): boolean {
  const [a, b] = parts;
  const meet = (from: number, count: number, other: number, otherCount: number) =>
    from < other + otherCount && other < from + count;
  return (
    a.image === b.image &&
    a.aspect === b.aspect &&
    meet(a.mipLevel, a.levelCount ?? 1, b.mipLevel, b.levelCount ?? 1) &&
    (a.image.extent[2] > 1 || meet(a.baseArrayLayer, a.layerCount, b.baseArrayLayer, b.layerCount))
  );
}
