import type { Span } from "../../base/diagnostic.ts";
import type { Draw, Origin } from "../../commands/command-buffer.ts";
import type { Buffer } from "../../commands/resources.ts";
import { typedValues } from "../../scene/decode/contents.ts";
import { howGiven } from "../../scene/decode/struct.ts";
import { type Format, formatNamed } from "../../vulkan/formats.ts";
import type { VertexAttribute } from "../../vulkan/state.ts";
import type { Finding } from "../finding.ts";
import type { Places } from "../places.ts";

const MESH_FORMATS: Readonly<Record<string, string>> = {
  position: "r32g32b32_sfloat",
  normal: "r32g32b32_sfloat",
  uv: "r32g32_sfloat",
  color: "r32g32b32a32_sfloat",
  indices: "r32_uint",
};

/** What the scene says that a buffer holds: these formats, over and over. */
interface Contents {
  readonly columns: readonly Format[];
  /** The size of what is written for one element, if the scene shows where one ends. */
  readonly rowBytes?: number;
  readonly at: Span;
}

const sizeOf = (formats: readonly Format[]) => formats.reduce((sum, { bytes }) => sum + bytes, 0);
const isFloat = ({ numeric }: Format) => numeric === "sfloat";

/** The length of the rows of a list of lists of plain numbers, if all have the same. */
function rowLength(places: Places, { name }: Buffer): number | undefined {
  const list = places.written("buffers", name, "f32");
  const rows = list?.kind === "list" ? list.items : [];
  const lengths = rows
    .slice(0, 16)
    .map((row) =>
      row.kind === "list" && row.items.every((item) => item.kind === "scalar" && typeof item.value === "number")
        ? row.items.length
        : 0,
    );
  return lengths.length > 2 && lengths.every((length) => length > 1 && length === lengths[0]) ? lengths[0] : undefined;
}

function contentsOf(places: Places, buffer: Buffer): Contents | undefined {
  const { meshBuffers, buffers } = places.scene;
  const [mesh, description] = [meshBuffers.get(buffer.name), buffers.get(buffer.name)];
  if (mesh) {
    const format = formatNamed(MESH_FORMATS[buffer.name.slice(buffer.name.lastIndexOf(".") + 1)]);
    return { columns: [format], rowBytes: format.bytes, at: mesh.at };
  }
  if (description?.layout)
    return { columns: description.layout, rowBytes: sizeOf(description.layout), at: description.at("layout") };
  const typed = description && typedValues(description);
  const length = rowLength(places, buffer);
  // Bytes can stand for anything.
  return typed && typed.format.bytes > 1
    ? { columns: [typed.format], rowBytes: length && 4 * length, at: description.at() }
    : undefined;
}

function vertexInputOf(places: Places, draw: Origin & Draw) {
  const pipeline = places.pipeline(draw);
  return (
    (pipeline.dynamicState.includes("vertex_input") && places.lastBefore(draw, "setVertexInput")?.args) ||
    pipeline.vertexInput
  );
}

/** Where the stride of a binding is written, or would be; and whether it is. */
export function strideOf(places: Places, draw: Origin & Draw, binding: number): { at: Span; isGiven: boolean } {
  const isDynamic = places.pipeline(draw).dynamicState.includes("vertex_input_binding_stride");
  const command = isDynamic && places.lastBefore(draw, "bindVertexBuffers2", "bindVertexBuffers3");
  if (command)
    return {
      at: "strides" in command.args ? command.args.at("strides", binding - command.args.firstBinding) : command.at,
      isGiven: true,
    };
  const { bindings, at } = vertexInputOf(places, draw);
  const description = bindings.find((each) => each.binding === binding);
  return {
    at: description?.at("stride") ?? at(),
    isGiven: description !== undefined && howGiven(description, "stride") !== "no",
  };
}

/** The stride at which a draw would read its whole buffer, if there is one. */
function bytesForEachVertex(
  { scene }: Places,
  { parameters, indices, vertexBindings, state }: Draw,
  binding: number,
): number | undefined {
  const range = vertexBindings[binding]?.range;
  const isOwn =
    range?.size === range?.buffer.size &&
    vertexBindings.filter((each) => each?.range?.buffer === range?.buffer).length === 1;
  if (!range || !isOwn || indices || parameters.from !== "command" || parameters.first > 0 || parameters.count < 3)
    return undefined;
  const isPerVertex = state.attributes.every((each) => each.binding !== binding || each.inputRate === "vertex");
  const each = range.size / parameters.count;
  return isPerVertex && each % 4 === 0 && scene.buffers.get(range.buffer.name)?.size === undefined ? each : undefined;
}

function wrongStride(places: Places, draw: Origin & Draw, binding: number): Finding | undefined {
  const { range, stride = 0 } = draw.vertexBindings[binding] ?? {};
  if (!range) return undefined;
  const attributes = draw.state.attributes.filter((each) => each.binding === binding);
  const extent = Math.max(...attributes.map(({ offset, format }) => offset + format.bytes));
  const contents = contentsOf(places, range.buffer);
  const { rowBytes } = contents ?? {};
  const name = `"${range.buffer.name}"`;
  const found = (problem: string, wanted = rowBytes ?? extent): Finding => ({
    message: `binding ${binding} has a stride of ${stride}${problem}`,
    at: strideOf(places, draw, binding).at,
    notes: contents && [{ message: `${name} holds ${range.buffer.size} bytes`, at: contents.at }],
    help: `give it stride: ${wanted}`,
  });
  if (stride === 0) {
    if (range.size < 2 * extent || strideOf(places, draw, binding).isGiven) return undefined;
    return found(`, as none is given, so every ${attributes[0].inputRate} reads the first element of ${name}`);
  }
  if (rowBytes && stride !== rowBytes) {
    // A stride may pass over rows, and a row of plain numbers may hold several vertices; but a mesh has one in each.
    const skipsRows = stride % rowBytes === 0 && range.size > 2 * stride;
    const splitsRows = contents?.columns.length === 1 && rowBytes % stride === 0;
    const fits = (skipsRows || splitsRows) && !places.scene.meshBuffers.has(range.buffer.name);
    if (!fits) return found(`, but each row of ${name} has ${rowBytes} bytes`);
  }
  if (stride < extent && rowBytes !== stride)
    return found(`, but its attributes take ${extent} bytes, so the elements overlap`, extent);
  const each = contents && !rowBytes ? bytesForEachVertex(places, draw, binding) : undefined;
  if (!each || each === stride || each < extent) return undefined;
  const count = range.size / each;
  const isRagged =
    (count - 1) * stride + extent > range.size || (range.size % stride !== 0 && (range.size - extent) % stride !== 0);
  // A draw of the first few vertices looks the same, if they fill the buffer evenly.
  return {
    ...found(`, but ${name} has ${each} bytes for each of the ${count} vertices that are drawn`, each),
    isWeak: !isRagged,
  };
}

/** Integers may be taken apart or put together, but a float that is read as anything else is nonsense. */
function wrongFormat(places: Places, draw: Origin & Draw, attribute: VertexAttribute): Finding | undefined {
  const { location, format, offset, binding } = attribute;
  const { range, stride = 0 } = draw.vertexBindings[binding] ?? {};
  const contents = range && contentsOf(places, range.buffer);
  if (!range || !contents) return undefined;
  const { columns, rowBytes } = contents;
  const starts = columns.map((_, i) => sizeOf(columns.slice(0, i)));
  const columnAt = (byte: number) => starts.findLastIndex((start) => start <= byte % sizeOf(columns));
  const misfit = format.channels.find((channel) => {
    const column = columns[columnAt(range.offset + offset + (channel.offset >> 3))];
    if (!isFloat(column) && !isFloat(format)) return false;
    return isFloat(column) !== isFloat(format) || column.channels[0].bits !== channel.bits;
  });
  const runsOver = stride > 0 && stride === rowBytes && offset + format.bytes > stride;
  if (!misfit && !runsOver) return undefined;
  const description = vertexInputOf(places, draw).attributes.find((each) => each.location === location);
  const own = columns[columnAt(range.offset + offset)];
  const holds = columns.length === 1 ? own.name : columns.map(({ name }, i) => `${name} at ${starts[i]}`).join(", ");
  const read = `location ${location} is read as ${format.name} at offset ${offset}`;
  return {
    message: misfit
      ? `${read}, but "${range.buffer.name}" holds ${holds}`
      : `${read}, which runs into the next row of ${stride} bytes of "${range.buffer.name}"`,
    at: description?.at("format"),
    notes: [{ message: "the data is here", at: contents.at }],
    help: "give the attribute the format and the offset that the data has",
  };
}

/** An offset that was left out, so that two attributes read the same bytes. */
function sharedOffset(places: Places, draw: Origin & Draw, attribute: VertexAttribute): Finding | undefined {
  const { location, binding, offset } = attribute;
  const other = draw.state.attributes.find(
    (each) => each.binding === binding && each.offset === offset && each.location < location,
  );
  const description = other && vertexInputOf(places, draw).attributes.find((each) => each.location === location);
  const end = (other?.format.bytes ?? 0) + attribute.format.bytes;
  if (
    !other ||
    !description ||
    howGiven(description, "offset") !== "no" ||
    (draw.vertexBindings[binding]?.stride ?? 0) < end
  )
    return undefined;
  return {
    message: `location ${location} has no offset, so it reads the same bytes of binding ${binding} as location ${other.location}`,
    at: description.at(),
    help: `give it its offset in the element, such as offset: ${other.format.bytes}`,
  };
}

function wrongIndexType(places: Places, draw: Origin & Draw): Finding | undefined {
  const { range, indexBytes = 0 } = draw.indices ?? {};
  const contents = range && contentsOf(places, range.buffer);
  if (!range || contents?.columns.length !== 1) return undefined;
  const [format] = contents.columns;
  const { bits } = format.channels[0];
  if (!isFloat(format) && bits === 8 * indexBytes) return undefined;
  return {
    message: `the indices are read as uint${8 * indexBytes}, but "${range.buffer.name}" holds ${isFloat(format) ? "floats" : `${bits}-bit integers`}`,
    at: places.lastBefore(draw, "bindIndexBuffer", "bindIndexBuffer2")?.args.at("indexType"),
    notes: [{ message: "the data is here", at: contents.at }],
    help: isFloat(format) ? "write indices as u32 or u16" : `give indexType: uint${bits}`,
  };
}

/** Strides, formats and index types that do not fit what the scene has put into the buffers. */
export function misreadData(places: Places, draw: Origin & Draw): Finding[] {
  const { attributes } = draw.state;
  const bindings = new Set(attributes.map(({ binding }) => binding));
  const found = [
    ...[...bindings].map((binding) => wrongStride(places, draw, binding)),
    ...attributes.map((attribute) => sharedOffset(places, draw, attribute) ?? wrongFormat(places, draw, attribute)),
    wrongIndexType(places, draw),
  ];
  return found.flatMap((each) => (each ? { ...each, draw: draw.at, topic: "data" } : []));
}
