import type { Draw, DrawArguments } from "../commands/command-buffer.ts";
import { hex } from "../commands/phrases.ts";
import type { Session } from "../device/device.ts";
import type { VertexChoice } from "./probe-vertex.ts";
import { readScalar } from "./read-block.ts";
import { bytesOf } from "./replay.ts";

/** `address = bindingOffset + element × stride + offset`, from the start of the buffer. */
export interface AttributeSource {
  readonly location: number;
  readonly name: string;
  readonly format: string;
  readonly binding: number;
  /** Absent for a null buffer. */
  readonly buffer?: string;
  readonly bindingOffset: number;
  readonly boundSize: number;
  readonly element: number;
  readonly stride: number;
  readonly offset: number;
  readonly address: number;
  /** In hexadecimal. Absent if the attribute is not wholly inside the bound range. */
  readonly bytes?: string;
}

export interface VertexSource {
  /** For an indexed draw: the index's place in the bound range, and its value. */
  readonly index?: {
    readonly element: number;
    readonly value: number;
    readonly inRange: boolean;
    readonly restarts: boolean;
  };
  readonly vertexIndex: number;
  readonly instanceIndex: number;
  readonly attributes: readonly AttributeSource[];
}

function readIndex(session: Session, { indices, state }: Draw, element: number): VertexSource["index"] {
  if (!indices) return undefined;
  const { range, indexBytes } = indices;
  const bytes = range ? bytesOf(session, range) : new Uint8Array();
  const value = readScalar({ kind: "uint", bits: 8 * indexBytes }, bytes, element * indexBytes);
  const restarts = state.primitiveRestartEnable && value === 2 ** (8 * indexBytes) - 1;
  return { element, value, inRange: (element + 1) * indexBytes <= bytes.length, restarts };
}

/** Works out where a vertex's attributes lie, by the specification's formula, and copies their bytes. */
export function locateVertex(
  session: Session,
  draw: Draw,
  given: DrawArguments,
  { vertex, instance }: VertexChoice,
): VertexSource {
  const index = readIndex(session, draw, given.first + vertex);
  const vertexIndex = (index ? index.value + given.vertexOffset : given.first + vertex) >>> 0;
  const attributes = draw.state.attributes.map(({ location, binding, format, offset, inputRate }): AttributeSource => {
    const { range, stride = 0, divisor = 1 } = draw.vertexBindings[binding] ?? {};
    const { offset: bindingOffset = 0, size: boundSize = 0 } = range ?? {};
    const element =
      inputRate === "vertex" ? vertexIndex : (given.firstInstance + (divisor && Math.floor(instance / divisor))) >>> 0;
    const address = bindingOffset + element * stride + offset;
    const isInside = range && address + format.bytes <= bindingOffset + boundSize;
    const inputs = draw.state.stages[0].reflection.inputs.filter((slot) => slot.location === location);
    return {
      location,
      name: inputs.map(({ name }) => name).join(", "),
      format: format.name,
      binding,
      buffer: range?.buffer.name,
      bindingOffset,
      boundSize,
      element,
      stride,
      offset,
      address,
      bytes: isInside
        ? hex(bytesOf(session, { buffer: range.buffer, offset: address, size: format.bytes }))
        : undefined,
    };
  });
  return { index, vertexIndex, instanceIndex: (given.firstInstance + instance) >>> 0, attributes };
}
