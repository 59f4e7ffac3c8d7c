import type { CommandBuffer, Draw, DrawArguments, Operation, Origin } from "../commands/command-buffer.ts";
import type { Buffer } from "../commands/resources.ts";
import { feedbackOperation } from "../extensions/transform-feedback/record.ts";
import { FETCHED_INPUT, type OutputWord } from "../kernels/abi/vertex-layout.ts";
import type { InterfaceSlot, ScalarType } from "../shader/shader.ts";
import { shaderType } from "../vulkan/formats.ts";
import type { VertexAttribute } from "../vulkan/state.ts";
import { type NamedValue, readScalar } from "./read-block.ts";
import { bytesOf, type Replay } from "./replay.ts";

/** One vertex of a draw. `vertex` and `instance` count from the draw's first. */
export interface VertexChoice {
  readonly drawId: number;
  readonly vertex: number;
  readonly instance: number;
}

/** What the vertex kernel made of it. */
export interface ProbedVertex {
  /** For each of the draw's attributes. */
  readonly fetched: readonly (readonly number[])[];
  readonly outputs: readonly (NamedValue & { readonly location?: number })[];
}

/** Some words to capture, and how to read them. */
interface Field {
  readonly name: string;
  readonly location?: number;
  readonly scalar: ScalarType;
  readonly words: readonly OutputWord[];
}

const INDEXED_COMMAND_BYTES = 20;
const ORIGIN = { command: "inspect" };

const count = <T>(length: number, make: (i: number) => T): T[] => Array.from({ length }, (_, i) => make(i));

function attributeField({ location, format }: VertexAttribute): Field {
  const isWide = format.channels[0].bits === 64;
  return {
    name: format.name,
    scalar: { kind: shaderType(format), bits: isWide ? 64 : 32 },
    words: count(isWide ? format.bytes / 4 : 4, (i) => ({ builtIn: FETCHED_INPUT, index: 4 * location + i })),
  };
}

const builtInField = ([builtIn, length]: [string, number]): Field => ({
  name: `gl_${builtIn}`,
  scalar: { kind: /Layer|Index/.test(builtIn) ? "sint" : "float", bits: 32 },
  words: count(length, (index) => ({ builtIn, index })),
});

/** Narrow numbers travel in whole words. */
const outputField = ({ name, location, component, components, scalar }: InterfaceSlot): Field => ({
  name,
  location,
  scalar: { ...scalar, bits: Math.max(scalar.bits, 32) },
  words: count(components, (i) => ({ location, component: component + i })),
});

/**
 * Runs `before`, and then the draw's vertex kernel on one vertex under transform feedback. The probe is an indexed
 * indirect draw of a point, which lets every built-in have the value that it has in the draw itself.
 */
export function probeVertex(
  replay: Replay,
  before: CommandBuffer,
  draw: Origin & Draw,
  given: DrawArguments,
  { drawId, vertex, instance, view }: VertexChoice & { readonly view: number },
): ProbedVertex {
  const { state, indices } = draw;
  const [shader] = state.stages;
  const { reflection } = shader;
  const inputs = state.attributes.map(attributeField);
  const outputs = [
    ...[...reflection.builtInOutputs].map(builtInField),
    ...reflection.outputs.filter(({ used }) => used).map(outputField),
  ];
  const words = [...inputs, ...outputs].flatMap((field) => field.words);
  const stride = 4 * words.length;
  const captures = words.map((from, i) => ({ stream: 0, buffer: 0, stride, offset: 4 * i, from }));

  // The buffer holds empty draws, the probe's arguments, its one index, and a record for each instance up to the wanted.
  const commandAt = drawId * INDEXED_COMMAND_BYTES;
  const [indexAt, recordsAt] = [commandAt + INDEXED_COMMAND_BYTES, commandAt + INDEXED_COMMAND_BYTES + 4];
  const size = recordsAt + (instance + 1) * stride;
  const buffer: Buffer = { name: "\0probe", number: 0, size, memory: { name: "probe", size }, memoryOffset: 0 };
  const place = indices ? [Math.min(given.first + vertex, 2 ** 32 - 1), given.vertexOffset] : [0, given.first];
  const data = new Uint8Array(Uint32Array.of(1, instance + 1, ...place, given.firstInstance, vertex).buffer);

  const probe: Operation = {
    ...draw,
    state: {
      ...state,
      stages: [{ ...shader, reflection: { ...reflection, captures } }],
      corners: 1,
      topology: "point_list",
      primitiveRestartEnable: false,
      rasterization: { ...state.rasterization, rasterizerDiscardEnable: true },
    },
    indices: indices ?? { range: { buffer, offset: indexAt, size: 4 }, indexBytes: 4 },
    parameters: {
      from: "buffer",
      commands: { buffer, offset: 0 },
      stride: INDEXED_COMMAND_BYTES,
      drawCount: drawId + 1,
    },
  };
  let record = new Uint8Array();
  const commands: CommandBuffer = [
    ...before,
    { ...ORIGIN, kind: "updateBuffer", target: { buffer, offset: commandAt }, data },
    {
      ...ORIGIN,
      kind: "beginPass",
      area: [0, 0, 1, 1],
      samples: 1,
      layerCount: view + 1,
      viewMask: 2 ** view,
      colors: [],
    },
    { ...ORIGIN, ...feedbackOperation("begins", { buffers: [{ buffer, offset: recordsAt, size: size - recordsAt }] }) },
    probe,
    { ...ORIGIN, kind: "endPass" },
    replay.observe((session) => {
      record = bytesOf(session, { buffer, offset: size - stride, size: stride }).slice();
    }),
  ];
  replay.experiment(commands, {}, buffer);

  const read = ({ scalar, words: own }: Field) =>
    count((32 * own.length) / scalar.bits, (i) =>
      readScalar(scalar, record, 4 * words.indexOf(own[0]) + (i * scalar.bits) / 8),
    );
  return {
    fetched: inputs.map(read),
    outputs: outputs.map((field) => ({ name: field.name, location: field.location, value: read(field) })),
  };
}
