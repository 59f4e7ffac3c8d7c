import { parsedShader } from "../../shader/create-shader.ts";
import type { Shader } from "../../shader/shader.ts";
import { blamingShader, malformed } from "../../shader/spirv/spirv-errors.ts";

/** By execution mode: the corners of a primitive, and its name in GLSL. */
const INPUTS = [
  { mode: "InputPoints", corners: 1, name: "points" },
  { mode: "InputLines", corners: 2, name: "lines" },
  { mode: "Triangles", corners: 3, name: "triangles" },
  { mode: "InputLinesAdjacency", corners: 4, name: "lines_adjacency" },
  { mode: "InputTrianglesAdjacency", corners: 6, name: "triangles_adjacency" },
];
const OUTPUT_MODES = ["OutputPoints", "OutputLineStrip", "OutputTriangleStrip"];

/** What a geometry shader takes and makes. */
export interface GeometryInterface {
  readonly inputCorners: number;
  readonly outputCorners: number;
  readonly invocations: number;
  /** Of one invocation, in all streams. */
  readonly maxVertices: number;
  /** Those that it emits to. */
  readonly streams: readonly number[];
}

/** What GLSL calls the input primitive with so many corners. */
export const primitiveName = (corners: number): string => INPUTS.find((each) => each.corners === corners)?.name ?? "";

const interfaces = new WeakMap<Shader, GeometryInterface>();

/** It refuses a shader that is malformed. */
export function geometryInterfaceOf(shader: Shader): GeometryInterface {
  const known = interfaces.get(shader) ?? blamingShader(shader, () => reflectGeometry(shader));
  interfaces.set(shader, known);
  return known;
}

function reflectGeometry(shader: Shader): GeometryInterface {
  const { modes } = shader.reflection;
  const { module, usage } = parsedShader(shader);
  const input = INPUTS.find(({ mode }) => modes.has(mode)) ?? malformed("a geometry shader needs an input primitive");
  const outputCorners = 1 + OUTPUT_MODES.findIndex((mode) => modes.has(mode));
  if (outputCorners === 0) malformed("a geometry shader needs an output primitive");
  const streams = usage.instructions.flatMap(({ name, operands }) =>
    name === "EmitVertex" ? 0 : name === "EmitStreamVertex" ? module.integer(operands[0]) : [],
  );
  return {
    inputCorners: input.corners,
    outputCorners,
    invocations: modes.get("Invocations")?.[0] ?? 1,
    maxVertices: modes.get("OutputVertices")?.[0] ?? 0,
    streams: [...new Set(streams)].sort((a, b) => a - b),
  };
}
