// What Vulkan asks of the variables through which a shader meets the pipeline.

import type { Variable } from "../language/tree.ts";
import {
  contains,
  type Image,
  innermost,
  isMatrix,
  type Member,
  nameOf,
  type Qualifiers,
  scalarsIn,
  type Type,
} from "../language/types.ts";
import type { Context } from "./context.ts";
import { claimFeedback } from "./feedback.ts";
import { claimLocations } from "./locations.ts";
import { layoutOfGroup, wordOfGroup } from "./qualifiers.ts";
import { isArrayed, sizeArrayedVariable } from "./stage-arrays.ts";

const WITH_INPUTS = "vert tesc tese geom frag";
const WITH_OUTPUTS = `${WITH_INPUTS} mesh`;
const ONE_OF = ["rayPayloadIn", "hitAttribute", "callableDataIn", "taskPayloadShared"];

/** Checks a global variable or a block, and adds it to the program. */
export function checkGlobal(context: Context, variable: Variable): void {
  const { storage, qualifiers, at, type } = variable;
  context.globals.push(variable);
  checkPlacement(context, type, storage, qualifiers);
  if (storage === "in" || storage === "out") checkStageVariable(context, variable);
  else if (storage === "uniform" || storage === "buffer") checkResource(context, variable);
  else if (/^(rayPayload|callableData)/.test(storage)) claimLocations(context, variable);
  if (ONE_OF.includes(storage)) context.claimUnique(`${storage}EXT variable`, at);
  if (storage === "shared") {
    const [kind, other] = isBlock(type) ? ["block", "variable"] : ["variable", "block"];
    if (context.unique.has(`shared ${other}`))
      context.report.error(at, "shared blocks cannot go with other shared variables");
    context.unique.set(`shared ${kind}`, at);
  }
}

function isBlock(type: Type): boolean {
  const inner = innermost(type);
  return inner.kind === "struct" && inner.isBlock;
}

/** Refuses the keywords that mean nothing for a storage. It serves for the members of blocks too. */
export function checkPlacement(
  { report, language }: Context,
  type: Type,
  storage: string,
  qualifiers: Qualifiers,
): void {
  const inner = innermost(type);
  const memory = wordOfGroup(qualifiers, "memory");
  const takesMemory =
    storage === "buffer" || inner.kind === "reference" || (inner.kind === "image" && inner.use === "image");
  if (memory && !takesMemory && !isBlock(type) && !(memory.text === "nonprivate" && storage === "uniform"))
    report.error(memory, `"${memory.text}" is for storage images and buffer blocks`);
  const nonuniform = qualifiers.get("nonuniform");
  if (nonuniform && storage !== "in" && storage !== "global")
    report.error(nonuniform.at, `"${storage}" cannot be nonuniformEXT`);
  const invariant = qualifiers.get("invariant");
  if (invariant && storage !== "out" && (storage !== "in" || language.has("420 es310") || language.isIn("vert"))) {
    report.error(invariant.at, "only an output can be invariant");
  }
  if (storage === "in" || storage === "out") return;
  const word = wordOfGroup(qualifiers, "interpolation") ?? wordOfGroup(qualifiers, "auxiliary");
  if (word) report.pedantic(word, `"${word.text}" is for inputs and outputs`);
}

function checkStageVariable(context: Context, variable: Variable): void {
  const { language, report } = context;
  const { storage, qualifiers, type, at, name } = variable;
  const isInput = storage === "in";
  const what = isInput ? "an input" : "an output";
  const isTaskBlock = qualifiers.has("task") && isBlock(type);
  if (!isTaskBlock && !language.requireStage(isInput ? WITH_INPUTS : WITH_OUTPUTS, at, `${what} variable`)) return;
  if (qualifiers.has("task") && (!isTaskBlock || isInput !== (language.stage === "mesh"))) {
    report.error(at, "taskNV is for an output block of a task shader, and an input block of a mesh shader");
  }
  if (isTaskBlock) return;
  if (qualifiers.has("patch") && isInput === (language.stage === "tessellation_control")) {
    report.error(at, '"patch" is for outputs of tessellation control shaders, and inputs of evaluation shaders');
  }
  if (qualifiers.has("perprimitive") && isInput !== (language.stage === "fragment")) {
    report.error(at, "only outputs of mesh shaders and inputs of fragment shaders can be per primitive");
  }
  if (isArrayed(context, storage, qualifiers) && type.kind !== "array") {
    const help = name ? `write ${name}[]` : "give the block an instance name with []";
    report.error(
      at,
      `here ${what} must be an array, with an element for each ${qualifiers.has("perprimitive") ? "primitive" : "vertex"}`,
      { help },
    );
    return;
  }
  sizeArrayedVariable(context, variable, at);
  if (!isBlock(type)) checkStageValue(context, variable, storage, qualifiers);
  if (language.pragmas.has("STDGLinvariant(all)") && !isInput) qualifiers.set("invariant", { at, value: 1 });
  claimLocations(context, variable);
  if (!isInput) claimFeedback(context, variable);
}

/** For an input, an output, or a member of a block of them. */
export function checkStageValue(
  context: Context,
  value: Variable | Member,
  storage: string,
  qualifiers: Qualifiers,
): void {
  const { language, report } = context;
  const { type, at } = value;
  const severity = "storage" in value ? "error" : "pedantic";
  const inner = innermost(type);
  const role = `${language.stage} ${storage}put`;
  const scalars = scalarsIn(type);
  const interpolation = wordOfGroup(qualifiers, "interpolation");
  if (contains(type, "bool"))
    report[type.kind === "numeric" ? severity : "pedantic"](at, `an ${storage}put cannot hold a bool`, {
      help: "use a uint",
    });
  if (contains(type, "reference"))
    report.pedantic(at, `an ${storage}put cannot hold a reference`, { help: "use a uvec2" });
  if (interpolation && qualifiers.has("patch"))
    report.error(interpolation, `"${interpolation.text}" cannot go with "patch"`);
  if (role === "vertex input" || role === "fragment output") {
    const word = interpolation ?? wordOfGroup(qualifiers, "auxiliary");
    if (word) report.error(word, `a ${role} is not interpolated, so it cannot be "${word.text}"`);
    const isWide = scalars.some(({ bits }) => bits === 64);
    if (inner.kind === "struct" || (storage === "out" && (isMatrix(inner) || isWide))) {
      report.error(at, `a ${role} cannot be of type ${nameOf(type)}`);
    } else if (storage === "in" && type.kind === "array") language.require("150", at, "an array of vertex inputs");
    else if (contains(type, "double")) language.require("410 ARB_vertex_attrib_64bit", at, "a vertex input of doubles");
  } else if (role === "fragment input" && !qualifiers.has("flat") && !qualifiers.has("pervertex")) {
    const whole = scalars.find(({ family, bits }) => family !== "bool" && (family !== "float" || bits === 64));
    const message = `a fragment input of ${whole?.name} cannot be interpolated`;
    if (whole) report[qualifiers.has("perprimitive") ? "warn" : severity](at, message, { help: "declare it `flat`" });
  }
  if (language.es && inner.kind === "struct" && (role === "vertex output" || role === "fragment input")) {
    const isNested = inner.members.some((member) => member.type.kind !== "numeric");
    if (isNested) report.error(at, `in GLSL ES, a struct that is a ${role} cannot hold arrays or structs`);
  }
}

function checkResource(context: Context, variable: Variable): void {
  const { report } = context;
  const { type, storage, qualifiers, at, name } = variable;
  const inner = innermost(type);
  if (!isBlock(type) && (storage === "buffer" || !contains(type, "opaque") || scalarsIn(type).length > 0)) {
    const help = `write \`layout(binding = 0) ${storage} Block { ${nameOf(type)} ${name}; };\``;
    const message = `in Vulkan, a ${storage} of type ${nameOf(type)} must be a member of a block`;
    report.error(at, message, { help: storage === "uniform" ? `${help}, or use layout(push_constant)` : help });
    return;
  }
  const unbound = ["push_constant", "shaderRecord"].find((each) => qualifiers.has(each));
  if (unbound) {
    const extra = qualifiers.get("set") ?? qualifiers.get("binding");
    if (extra) report.error(extra.at, `a ${unbound} block has no ${extra.at.text}`);
    if (type.kind === "array") report.error(at, `a ${unbound} block cannot be an array`);
    context.claimUnique(`${unbound} block`, at);
  } else if (!qualifiers.has("binding")) {
    const complain =
      inner.kind === "accelerationStructure" || (inner.kind === "struct" && !inner.isBlock) ? "pedantic" : "error";
    report[complain](at, `"${name || inner.name}" needs a binding`, {
      help: "Vulkan finds resources by number: put `layout(set = 0, binding = 0)` before it",
    });
  }
  if (type.kind === "array" && type.element.kind === "array")
    report.warn(at, "Vulkan has no arrays of arrays of descriptors");
  checkImage(context, variable, inner.kind === "image" ? inner : undefined);
}

function checkImage(context: Context, { qualifiers, at }: Variable, image: Image | undefined): void {
  const { language, report } = context;
  const attachment = qualifiers.get("input_attachment_index");
  if (image?.use === "subpassInput") {
    language.requireStage("frag", at, image.name);
    if (!attachment) report.error(at, `a ${image.name} needs layout(input_attachment_index = …)`);
  } else if (attachment) report.error(attachment.at, "only a subpassInput has an input_attachment_index");
  const format = layoutOfGroup(qualifiers, "format");
  const where = qualifiers.get(format ?? "")?.at ?? at;
  if (image?.use !== "image") {
    if (format) report.error(where, "only a storage image has a format");
  } else if (format) {
    const family = format.endsWith("ui") ? "uint" : format.endsWith("i") ? "int" : "float";
    if (family !== image.scalar.family || format.startsWith("r64") !== (image.scalar.bits === 64)) {
      report.error(where, `${image.name} holds ${image.scalar.name}, so it cannot have the format ${format}`);
    } else if (
      language.es &&
      !/^r(32|64)/.test(format) &&
      !qualifiers.has("readonly") &&
      !qualifiers.has("writeonly")
    ) {
      report.error(where, `in GLSL ES, an image of the format ${format} must be readonly or writeonly`);
    }
  } else if (!qualifiers.has("writeonly") && !language.has("EXT_shader_image_load_formatted")) {
    const help = "give it one, such as layout(rgba8), or enable GL_EXT_shader_image_load_formatted";
    report.error(at, "an image that is not writeonly needs a format", { help });
  }
}
