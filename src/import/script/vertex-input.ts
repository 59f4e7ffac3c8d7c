import type { Span } from "../../base/diagnostic.ts";
import { Placed } from "../../scene/tree-from-value.ts";
import type { InterfaceSlot } from "../../shader/shader.ts";
import { FORMATS, type Format, shaderType } from "../../vulkan/formats.ts";
import { BYTE_TYPE, vectorFormat } from "./data-type.ts";
import type { Attribute } from "./pipeline.ts";
import type { SceneWriter } from "./scene-writer.ts";

const KINDS = { float: "f", sint: "i", uint: "u", bool: "u" } as const;

/** Drivers hand a shader the bits of an attribute whose numeric type is not that of its input. */
function reinterpret(format: Format, { scalar: { kind } }: InterfaceSlot): Format {
  if (shaderType(format) === kind || /norm|scaled|srgb/.test(format.numeric)) return format;
  return FORMATS.get(format.name.replace(format.numeric, kind === "float" ? "sfloat" : kind)) ?? format;
}

/** An input that a script leaves without data is undefined in Vulkan. Here it reads zeros. */
function zeros(scene: SceneWriter, { scalar }: InterfaceSlot, at: Span): Attribute {
  const format = vectorFormat(
    { kind: KINDS[scalar.kind], bits: Math.max(scalar.bits, 32) },
    scalar.bits === 64 ? 2 : 4,
  );
  const store = scene.constant("zeros", [{ ...BYTE_TYPE.slots[0], offset: format.bytes - 1, value: 0 }], at);
  return { store, format, offset: 0, stride: 0, at };
}

/** A pipeline's `vertexInput`, with a binding for each attribute, and the command that binds their buffers. */
export function describeVertexInput(
  scene: SceneWriter,
  given: ReadonlyMap<number, Attribute>,
  inputs: readonly InterfaceSlot[],
  at: Span,
) {
  const attributes = new Map(given);
  for (const input of inputs.filter(({ used }) => used)) {
    const attribute = attributes.get(input.location);
    const isSecondHalf = (given.get(input.location - 1)?.format.bytes ?? 0) > 16;
    if (attribute) attributes.set(input.location, { ...attribute, format: reinterpret(attribute.format, input) });
    else if (!isSecondHalf) attributes.set(input.location, zeros(scene, input, at));
  }
  const list = [...attributes].map(([location, attribute], binding) => ({ location, binding, ...attribute }));
  if (list.length === 0) return { vertexInput: undefined, commands: [] };
  const vertexInput = {
    bindings: list.map(({ binding, stride, inputRate, at }) => new Placed({ binding, stride, inputRate }, at)),
    attributes: list.map(
      ({ location, binding, format, at }) => new Placed({ location, binding, format: format.name }, at),
    ),
  };
  const buffers = list.map(({ store }) => scene.resources.buffer(store));
  const offsets = list.map(({ offset }) => offset);
  return { vertexInput, commands: [{ bindVertexBuffers: offsets.some(Boolean) ? { buffers, offsets } : buffers }] };
}
