// Inputs and outputs that have an element for each vertex or primitive, and take their length from the stage's layout.
import type { Token } from "../language/token.ts";
import type { Variable } from "../language/tree.ts";
import type { Qualifiers } from "../language/types.ts";
import type { Context } from "./context.ts";

const MAX_PATCH_VERTICES = 32;
const CORNERS = { points: 1, lines: 2, lines_adjacency: 4, triangles: 3, triangles_adjacency: 6 };

/** Whether a variable of some storage and qualifiers must be such an array. */
export function isArrayed({ language: { stage } }: Context, storage: string, qualifiers: Qualifiers): boolean {
  if (qualifiers.has("patch") || qualifiers.has("task")) return false;
  if (storage === "out") return stage === "tessellation_control" || stage === "mesh";
  return storage === "in" && (stage === "geometry" || stage.startsWith("tessellation") || qualifiers.has("pervertex"));
}

const cornersOf = (modes: Qualifiers, storage: string) =>
  Object.entries(CORNERS).find(([primitive]) => modes.has(`${storage} ${primitive}`))?.[1];

/** The length, if the layout is known yet, and what gives it. */
function impliedLength({ language, modes }: Context, variable: Variable): [length: number | undefined, origin: string] {
  const { storage, qualifiers, builtIn } = variable;
  const mode = (name: string): [number | undefined, string] => [modes.get(name)?.value, name];
  if (language.stage === "fragment") return [3, "a triangle"];
  if (language.stage === "geometry") return [cornersOf(modes, "in"), "the input primitive"];
  if (storage === "in") return [MAX_PATCH_VERTICES, "gl_MaxPatchVertices"];
  if (language.stage !== "mesh") return mode("vertices");
  if (builtIn?.name !== "PrimitiveIndicesNV")
    return mode(builtIn || qualifiers.has("perprimitive") ? "max_primitives" : "max_vertices");
  const [primitives = 0, origin] = mode("max_primitives");
  return [primitives * (cornersOf(modes, "out") ?? 0) || undefined, origin];
}

/** Gives a variable the length that the layout implies, or reports at `at` that it has another. */
export function sizeArrayedVariable(context: Context, variable: Variable, at: Token): void {
  const { type, storage, qualifiers, name } = variable;
  if (type.kind !== "array" || !isArrayed(context, storage, qualifiers)) return;
  const [length, origin] = impliedLength(context, variable);
  if (length === undefined) return;
  const isFewer = qualifiers.has("pervertex") && type.length < length;
  if (type.length === 0 && type.needed > Math.max(length, 1)) {
    context.report.error(at, `"${name}" is indexed by ${type.needed - 1}, but ${origin} gives it ${length} elements`);
  } else if (type.length > 0 && type.length !== length && !isFewer) {
    context.report.error(at, `"${name}" has ${type.length} elements, but ${origin} gives it ${length}`, {
      help: "leave its size out",
    });
  }
  // Also after a mistake, or the next layout would report it again.
  if (type.length === 0 || !isFewer) type.length = length;
}
