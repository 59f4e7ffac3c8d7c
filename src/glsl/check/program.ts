import { ALREADY_REPORTED } from "../../base/problems.ts";
import type { Needs } from "../language/language.ts";
import { LIMITS } from "../language/limits.ts";
import { noteAt } from "../language/report.ts";
import { describeStage, type GlslStage } from "../language/stages.ts";
import type { Token } from "../language/token.ts";
import type { Program, UserFunction } from "../language/tree.ts";
import type { Context } from "./context.ts";
import { settleStrides } from "./feedback.ts";
import { spellSignature } from "./overloads.ts";
import { requireStageLayout } from "./stage-layout.ts";
import { hasSpecializedSize, workgroupSize } from "./workgroup-size.ts";

const TESSELLATION = "400 es320 ARB_tessellation_shader EXT_tessellation_shader";
const MESHES = "EXT_mesh_shader NV_mesh_shader";
const STAGE_NEEDS: Partial<Record<GlslStage, Needs>> = {
  tessellation_control: TESSELLATION,
  tessellation_evaluation: TESSELLATION,
  geometry: "150 es320 EXT_geometry_shader",
  compute: "430 es310 ARB_compute_shader",
  task: MESHES,
  mesh: MESHES,
};

/** Checks what only the whole shader shows. It throws if the shader has any mistake. */
export function finishProgram(context: Context, end: Token): Program {
  const { language, report, globals, prologue, modes } = context;
  const main = context.functions.find(({ name, definition }) => name === "main" && definition);
  if (main) {
    for (const [callee, at] of context.initializers.calls) main.calls.set(callee, at);
    requireStageLayout(context, main.at);
    checkCalls(context, main);
  } else if (!context.excused.has("main") && !context.brokenFunctions.has("main")) {
    const isShadertoy = context.lookUp("mainImage")?.kind === "function";
    const help = isShadertoy ? "add a main that calls mainImage(color, gl_FragCoord.xy)" : "add `void main() { … }`";
    report.error(end, "the shader has no main function", { help });
  }
  language.require(STAGE_NEEDS[language.stage] ?? "", end, describeStage(language.stage));
  const feedbackStrides = settleStrides(context);
  for (const array of context.openArrays) if (!array.isRuntime) array.length ||= array.needed;
  const size = hasSpecializedSize(context) ? workgroupSize(context, end) : undefined;
  report.problems.throwIfAny();
  if (!main) throw ALREADY_REPORTED;
  return {
    language,
    globals,
    prologue,
    main,
    modes,
    workgroupSize: size,
    isPrecise: context.isPrecise,
    feedbackStrides,
  };
}

/** Refuses recursion anywhere, and a call that `main` can reach of a function without a body. */
function checkCalls({ report, functions, excused, brokenFunctions }: Context, main: UserFunction): void {
  const finished = new Set<UserFunction>();
  const path: UserFunction[] = [];
  const visit = (caller: UserFunction) => {
    if (finished.has(caller)) return;
    if (path.push(caller) > LIMITS.callDepth) report.exceed(caller.at, "calls nest deeper than", LIMITS.callDepth);
    for (const [callee, at] of caller.calls) {
      const { name } = callee;
      if (path.includes(callee)) {
        const cycle = [...path.slice(path.indexOf(callee)), callee].map((each) => each.name).join(" → ");
        report.error(at, `GLSL has no recursion: ${cycle}`, { help: "use a loop, with an array for a stack" });
      } else if (callee.definition) visit(callee);
      else if (path[0] === main && !excused.has(name) && !brokenFunctions.has(name)) {
        report.error(at, `${spellSignature(callee)} has no body`, noteAt(callee.at, "it is declared here"));
      }
    }
    path.pop();
    finished.add(caller);
  };
  for (const each of [main, ...functions]) visit(each);
}
