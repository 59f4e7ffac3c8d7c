import { counted, grouped } from "../base/quantities.ts";
import { OFF, phrase, vector } from "../commands/phrases.ts";
import { describeArguments } from "./describe-operation.ts";
import type { InspectedDraw, InspectedVertex } from "./inspect-draw.ts";
import { align, placeText } from "./listing-parts.ts";
import { valueText } from "./read-block.ts";

type Rows = readonly (readonly string[])[];

const section = (title: string, rows: Rows): string[] => (rows.length > 0 ? ["", title, ...align(rows, "  ")] : []);

function outcome({ counts }: InspectedDraw): string {
  if (!counts) return "skipped by conditional rendering";
  const { primitives, primitivesMade, primitivesOutside, primitivesCulled, fragments, samplesPassed } = counts;
  const lost = phrase(
    primitivesOutside > 0 && `${grouped(primitivesOutside)} outside the view volume`,
    primitivesCulled > 0 && `${grouped(primitivesCulled)} facing away, off screen, scissored or between samples`,
  );
  const made = primitivesMade === undefined ? "" : ` made into ${grouped(primitivesMade)}`;
  return `${counted(primitives, "primitive")}${made}${lost && ` (${lost})`}, ${counted(fragments, "fragment")}, ${counted(samplesPassed, "sample")} passed`;
}

function indexRows({
  index,
  vertex,
  instance,
  vertexIndex,
  instanceIndex,
  drawId,
  arguments: given,
}: InspectedVertex): Rows {
  const read = index && [
    "index",
    phrase(
      `element ${index.element} is ${index.value}`,
      !index.inRange && "as it is past the bound range",
      index.restarts && "which restarts the primitive and is never shaded",
    ),
  ];
  const sum = index
    ? `index ${index.value} + vertex offset ${given.vertexOffset}`
    : `first vertex ${given.first} + ${vertex}`;
  return [
    ["arguments", describeArguments(given, index !== undefined)],
    ...(drawId > 0 ? [["gl_DrawID", String(drawId)]] : []),
    ...(read ? [read] : []),
    ["gl_VertexIndex", `${vertexIndex | 0} = ${sum}`],
    ["gl_InstanceIndex", `${instanceIndex | 0} = first instance ${given.firstInstance} + ${instance}`],
  ];
}

function attributeRows(attribute: InspectedVertex["attributes"][number]): Rows {
  const { buffer, bindingOffset, boundSize, element, stride, offset, address, bytes, value } = attribute;
  if (buffer === undefined)
    return [
      ["address", "none: the buffer is null"],
      ["value", vector(value)],
    ];
  return [
    [
      "address",
      `"${buffer}" + ${address} = binding offset ${bindingOffset} + element ${element} × stride ${stride} + offset ${offset}`,
    ],
    ["bytes", bytes ?? `out of bounds, so zeros: the bound range ends at ${bindingOffset + boundSize}`],
    ["value", vector(value)],
  ];
}

function vertexText(vertex: InspectedVertex): string[] {
  const { attributes, outputs, window, outside } = vertex;
  const view = phrase(
    window && `${vector(window.slice(0, 2))} in pixels, depth ${vector(window.slice(2))}`,
    outside.length > 0 && `outside the view volume: it fails ${outside.join(" and ")}`,
  );
  return [
    ...section(`Vertex ${vertex.vertex} of instance ${vertex.instance}`, indexRows(vertex)),
    ...attributes.flatMap((each) =>
      section(
        `Location ${each.location}: ${each.name}, ${each.format} from binding ${each.binding}`,
        attributeRows(each),
      ),
    ),
    ...section("Outputs", [
      ...outputs.map(({ name, location, value }) => [
        location === undefined ? name : `${name} (location ${location})`,
        vector(value),
      ]),
      ...(view ? [["framebuffer", view]] : []),
    ]),
  ];
}

/** The lines that `inspect --draw` prints. */
export function drawText(draw: InspectedDraw): string[] {
  return [
    `Draw ${draw.draw}, ${placeText(draw)}`,
    ...align(
      [
        [draw.command, draw.arguments],
        ["result", outcome(draw)],
      ],
      "  ",
    ),
    ...section(
      "State",
      Object.entries(draw.state).filter(([, text]) => text !== OFF),
    ),
    ...section(
      "Uniforms",
      draw.uniforms.map((each) => [each.name, valueText(each)]),
    ),
    ...(draw.vertex ? vertexText(draw.vertex) : ["", "The draw fetches no vertices."]),
  ];
}
