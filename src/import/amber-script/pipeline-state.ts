import { Placed } from "../../scene/tree-from-value.ts";
import { BLEND_FACTORS, COMPARE_OPS, POLYGON_MODES, STENCIL_OPS } from "../../vulkan/enums.ts";
import { parseBlendOp } from "../script/fixed-function.ts";
import type { Pipeline } from "../script/pipeline.ts";
import { readInteger, readReal } from "../script/scalars.ts";
import { readStatements, type Statements } from "../script/statements.ts";
import { type Context, readSwitch } from "./context.ts";

/** The statements of a pipeline that set its fixed-function state. */
export function stateStatements({ scanner, problems }: Context, pipeline: Pipeline): Statements {
  const { state } = pipeline;
  const member = (name: string, read: () => unknown) => () => state.set(name, read());
  const toggle = (name: string) => member(name, () => readSwitch(scanner));
  const compareOp = () => scanner.choice("a compare operation", COMPARE_OPS);
  const stencilOp = () => scanner.choice("a stencil operation", STENCIL_OPS);
  const factor = () => scanner.choice("a blend factor", BLEND_FACTORS);
  const blendOp = () => parseBlendOp(scanner.word("a blend operation"));
  const byte = () => readInteger(scanner, "an integer", 0, 255);
  const real = () => readReal(scanner, "a number");
  const labelled = (label: string) => {
    scanner.expect(label);
    return real();
  };

  const depth = {
    TEST: toggle("depthTestEnable"),
    WRITE: toggle("depthWriteEnable"),
    COMPARE_OP: member("depthCompareOp", compareOp),
    CLAMP: toggle("depthClampEnable"),
    // Amber stores the bounds, but never enables their test.
    BOUNDS: () => [labelled("min"), labelled("max")],
    BIAS() {
      const [constant, clamp, slope] = ["constant", "clamp", "slope"].map(labelled);
      if (constant === 0 && slope === 0 && !state.has("depthBiasEnable")) return;
      state.set("depthBiasEnable", true).set("depthBiasConstantFactor", constant);
      state.set("depthBiasClamp", clamp).set("depthBiasSlopeFactor", slope);
    },
  };
  const stencil = (faces: readonly string[]) => {
    const faceMember = (name: string, read: () => unknown) => () => {
      const value = read();
      for (const face of faces) state.set(`${face}.${name}`, value);
    };
    return {
      TEST: toggle("stencilTestEnable"),
      FAIL_OP: faceMember("failOp", stencilOp),
      PASS_OP: faceMember("passOp", stencilOp),
      DEPTH_FAIL_OP: faceMember("depthFailOp", stencilOp),
      COMPARE_OP: faceMember("compareOp", compareOp),
      COMPARE_MASK: faceMember("compareMask", byte),
      WRITE_MASK: faceMember("writeMask", byte),
      REFERENCE: faceMember("reference", byte),
    };
  };
  const blend = {
    SRC_COLOR_FACTOR: member("srcColorBlendFactor", factor),
    DST_COLOR_FACTOR: member("dstColorBlendFactor", factor),
    COLOR_OP: member("colorBlendOp", blendOp),
    SRC_ALPHA_FACTOR: member("srcAlphaBlendFactor", factor),
    DST_ALPHA_FACTOR: member("dstAlphaBlendFactor", factor),
    ALPHA_OP: member("alphaBlendOp", blendOp),
  };

  return {
    POLYGON_MODE: member("polygonMode", () => scanner.choice("a polygon mode", POLYGON_MODES)),
    ALPHA_TO_COVERAGE: toggle("alphaToCoverageEnable"),
    DEPTH: (at) => readStatements(scanner, problems, depth, at),
    STENCIL(at) {
      const faces = scanner.choice("a face", ["front", "back", "front_and_back"]).split("_and_");
      readStatements(scanner, problems, stencil(faces), at);
    },
    BLEND(at) {
      state.set("blendEnable", true);
      readStatements(scanner, problems, blend, at);
    },
    VIEWPORT(at) {
      const viewport = new Map([
        ["x", real()],
        ["y", real()],
        ["width", labelled("SIZE")],
        ["height", real()],
      ]);
      scanner.options({
        MIN_DEPTH: () => viewport.set("minDepth", real()),
        MAX_DEPTH: () => viewport.set("maxDepth", real()),
      });
      pipeline.viewport = new Placed(viewport, at);
    },
  };
}
