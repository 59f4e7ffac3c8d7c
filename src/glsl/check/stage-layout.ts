// Declarations of only qualifiers, which set defaults or describe the whole shader.
import { attempt, noteAt } from "../language/report.ts";
import { describeStage, type GlslStage } from "../language/stages.ts";
import type { Token } from "../language/token.ts";
import type { Qualifier } from "../language/types.ts";
import type { QualifiersSyntax } from "../parse/syntax.ts";
import { declareReference } from "./blocks.ts";
import type { Context } from "./context.ts";
import { setStride } from "./feedback.ts";
import { checkQualifiers, groupOf, layoutOfGroup } from "./qualifiers.ts";
import { requalify } from "./redeclarations.ts";
import { sizeArrayedVariable } from "./stage-arrays.ts";

const INHERITED = /^(std140|std430|scalar|row_major|column_major|xfb_buffer|stream)$/;

/** What each stage has to declare, and an example. A "primitive" follows its storage. */
const REQUIRED: Partial<Record<GlslStage, Readonly<Record<string, string>>>> = {
  tessellation_control: { vertices: "layout(vertices = 3) out;" },
  tessellation_evaluation: { "in primitive": "layout(triangles) in;" },
  geometry: {
    "in primitive": "layout(triangles) in;",
    "out primitive": "layout(triangle_strip) out;",
    max_vertices: "layout(max_vertices = 3) out;",
  },
  mesh: {
    "out primitive": "layout(triangles) out;",
    max_vertices: "layout(max_vertices = 3) out;",
    max_primitives: "layout(max_primitives = 1) out;",
  },
};

export function declareQualifiers(context: Context, { at, qualifiers: syntaxes, names }: QualifiersSyntax): void {
  const { report } = context;
  if (names.length > 0) {
    const isReference = syntaxes.some((each) => each.at.text === "buffer_reference");
    const { qualifiers } = checkQualifiers(
      context,
      syntaxes,
      isReference ? "block" : "variable",
      names[0].text.startsWith("gl_Max") ? "const" : "none",
    );
    for (const name of names) {
      if (isReference) declareReference(context, name, qualifiers);
      else attempt(() => requalify(context, qualifiers, name));
    }
    return;
  }
  if (!context.isGlobal) report.fail(at, "a declaration of only qualifiers cannot stand inside a function");
  const { storage, qualifiers } = checkQualifiers(context, syntaxes, "default");
  if (storage === "const") report.error(at, '"const" needs something to declare');
  const defaults = context.defaults.get(storage) ?? new Map<string, Qualifier>();
  context.defaults.set(storage, defaults);
  for (const [name, qualifier] of qualifiers) {
    if (syntaxes.some((each) => each.at === qualifier.at && !each.isLayout)) {
      if (name !== storage) report.error(qualifier.at, `"${qualifier.at.text}" needs something to declare`);
    } else if (INHERITED.test(name)) {
      defaults.delete(layoutOfGroup(defaults, groupOf(name) ?? name) ?? name);
      defaults.set(name, qualifier);
    } else if (name !== "xfb_stride") setMode(context, storage, name, qualifier);
  }
  if (storage === "uniform" && qualifiers.has("std430")) {
    context.language.require("EXT_scalar_block_layout", at, "std430 for uniform blocks");
  }
  setStride(context, defaults.get("xfb_buffer")?.value ?? 0, qualifiers);
  const feedback = qualifiers.get("xfb_buffer") ?? qualifiers.get("xfb_stride");
  if (feedback) context.modes.set("xfb", feedback);
}

function setMode(context: Context, storage: string, name: string, qualifier: Qualifier): void {
  const { modes, report, language, choices } = context;
  const { at, value } = qualifier;
  if (Number.isNaN(value)) context.hasWrongMode = true;
  const group = groupOf(name);
  const slot = group === "primitive" ? `${storage} primitive` : (group ?? name);
  const earlier = choices.get(slot);
  if (earlier && (earlier.at.text.toLowerCase() !== at.text.toLowerCase() || earlier.value !== value)) {
    report.error(at, `"${at.text}" contradicts an earlier declaration`, noteAt(earlier.at, "that is here"));
  }
  if (earlier || Number.isNaN(value)) return;
  const isOldMesh = !language.has("EXT_mesh_shader");
  const widest = language.stage === "compute" ? (name.endsWith("z") ? 64 : 1024) : isOldMesh ? 32 : 128;
  const most = /^local_size_.$/.test(name) ? widest : name === "max_primitives" && !isOldMesh ? 256 : value;
  if (value > most) report.error(at, `"${at.text}" can be at most ${most} here, not ${value}`);
  choices.set(slot, qualifier);
  modes.set(group === "primitive" ? `${storage} ${name}` : name, qualifier);
  if (name.startsWith("local_size")) context.workgroupSize = undefined;
  for (const variable of context.globals) sizeArrayedVariable(context, variable, at);
}

/** Reports what the stage has to declare and has not, at `main`. */
export function requireStageLayout(
  { language: { stage }, choices, modes, report, hasWrongMode, firstDerivative }: Context,
  at: Token,
): void {
  if (hasWrongMode) return;
  for (const [slot, example] of Object.entries(REQUIRED[stage] ?? {})) {
    if (choices.has(slot)) continue;
    const what = slot.replace(/^(in|out) /, "$1put ");
    report.error(at, `${describeStage(stage)} must declare its ${what}`, { help: `add a line such as \`${example}\`` });
  }
  const [x, y, z] = [..."xyz"].map((axis) =>
    modes.has(`local_size_${axis}_id`) ? 4 : (modes.get(`local_size_${axis}`)?.value ?? 1),
  );
  const [quads, linear] = [modes.get("derivative_group_quads"), modes.get("derivative_group_linear")];
  if (firstDerivative && !quads && !linear) {
    const help = "add `layout(derivative_group_quadsKHR) in;`, or its linear or NV form";
    report.error(firstDerivative, `${firstDerivative.text} needs to know which invocations are neighbours`, { help });
  }
  if (quads && (x % 2 || y % 2)) report.error(quads.at, "quads need an even local_size_x and local_size_y");
  if (linear && (x * y * z) % 4)
    report.error(linear.at, "linear derivatives need a workgroup whose size is a multiple of 4");
}
