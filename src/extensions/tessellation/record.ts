import type { Span } from "../../base/diagnostic.ts";
import type { Draw } from "../../commands/command-buffer.ts";
import type { PipelineHooks } from "../../commands/objects/create-pipeline.ts";
import { placeOfStage } from "../../commands/objects/create-pipeline.ts";
import type { Settings } from "../../commands/objects/settings.ts";
import { setDynamic } from "../../commands/record/dynamic-state.ts";
import type { Recorders, RecordingHooks } from "../../commands/record/recorder.ts";
import type { Rule, Validator } from "../../commands/validator.ts";
import type { Shader } from "../../shader/shader.ts";
import { LIMITS } from "../../vulkan/limits.ts";
import type { TessellationShaders } from "./modes.ts";
import { cornersOf, declaredModes, modesOf, tessellationShadersOf } from "./modes.ts";
import type { DomainOrigin, TESSELLATION_COMMANDS, TessellationDescription } from "./scene.ts";

/** The state of tessellation that is not in the shaders. */
export interface PatchState {
  readonly patchControlPoints: number;
  readonly domainOrigin: DomainOrigin;
}

export type TessellatedDraw = Draw & { readonly extras?: { readonly patches?: PatchState } };

type PatchSettings = Settings & PatchState;

const PATCH_SIZES = [1, LIMITS.maxTessellationPatchSize] as const;

function checkState(v: Validator, description: TessellationDescription): void {
  const { tessellation, dynamicState } = description;
  const control = placeOfStage(description, "tessellation_control");
  const evaluation = placeOfStage(description, "tessellation_evaluation");
  const at = control ?? evaluation;
  if (!at) {
    v.ignores(description, ["tessellation"], "there is no tessellation shader");
    return;
  }
  v.needFeature("tessellationShader", "VkPipelineShaderStageCreateInfo-stage-00705", at, "a tessellation shader");
  if (!evaluation)
    v.refuse(
      "VkGraphicsPipelineCreateInfo-pStages-00729",
      at,
      "a control shader needs a tessellationEvaluation shader",
    );
  if (!control)
    v.refuse(
      "VkGraphicsPipelineCreateInfo-pStages-00730",
      at,
      "an evaluation shader needs a tessellationControl shader",
    );
  if (dynamicState.includes("patch_control_points")) return;
  v.needBetween(
    tessellation.patchControlPoints,
    PATCH_SIZES,
    "VkPipelineTessellationStateCreateInfo-patchControlPoints-01214",
    tessellation.at("patchControlPoints"),
    "tessellation.patchControlPoints",
  );
}

function checkModes(v: Validator, shaders: TessellationShaders, at: Span): void {
  const { domains, spacings, windings, patchSizes } = declaredModes(shaders);
  const needOne = (declared: readonly unknown[], rule: Rule) => {
    if (declared.length > 1) v.refuse(rule, at, `the tessellation shaders declare both ${declared.join(" and ")}`);
  };
  if (domains.length === 0)
    v.refuse(
      "VkGraphicsPipelineCreateInfo-pStages-00732",
      at,
      "neither tessellation shader declares triangles, quads or isolines",
    );
  if (patchSizes.length === 0)
    v.refuse(
      "VkGraphicsPipelineCreateInfo-pStages-00734",
      at,
      "neither tessellation shader declares the size of the output patch",
    );
  needOne(domains, "VkGraphicsPipelineCreateInfo-pStages-00733");
  needOne(
    patchSizes.map((size) => `${size} vertices`),
    "VkGraphicsPipelineCreateInfo-pStages-00735",
  );
  // Slang gives an evaluation shader the default modes, whatever the control shader has.
  for (const [first, second] of [spacings, windings])
    if (second) v.warn(at, `the control shader's ${first} is used, and not the evaluation shader's ${second}`);
  v.needBetween(
    patchSizes[0],
    PATCH_SIZES,
    "VkPipelineShaderStageCreateInfo-stage-00713",
    at,
    "the size of the output patch",
  );
}

function linkPipeline(
  v: Validator,
  description: TessellationDescription,
  all: readonly Shader[],
): Partial<PatchSettings> | undefined {
  const shaders = tessellationShadersOf(all);
  if (!shaders) return undefined;
  checkModes(v, shaders, placeOfStage(description, "tessellation_control") ?? description.at());
  const { patchControlPoints, domainOrigin } = description.tessellation;
  return { patchControlPoints, domainOrigin, corners: cornersOf(modesOf(shaders)) };
}

const recorders: Recorders<typeof TESSELLATION_COMMANDS> = {
  setPatchControlPoints(r, { patchControlPoints, at }) {
    r.needBetween(
      patchControlPoints,
      PATCH_SIZES,
      "patchControlPoints-04874",
      at("patchControlPoints"),
      "patchControlPoints",
    );
    setDynamic<PatchSettings>(r, "patch_control_points", { patchControlPoints });
  },
  setTessellationDomainOrigin: (r, { domainOrigin }) =>
    setDynamic<PatchSettings>(r, "tessellation_domain_origin", { domainOrigin }),
};

const matters = ({ topology }: Settings) => topology === "patch_list";

/** The extension's part in making pipelines and in recording. */
export const TESSELLATION_RECORDING: PipelineHooks & RecordingHooks = {
  checkPipeline: checkState,
  linkPipeline,
  recorders,
  dynamicStates: {
    patch_control_points: { keys: ["patchControlPoints"], rule: "None-04875", matters },
    tessellation_domain_origin: { keys: ["domainOrigin"], rule: "None-07619", matters },
  },
  prepareDraw: (_, { stages }, { patchControlPoints, domainOrigin }: PatchSettings): TessellatedDraw["extras"] =>
    tessellationShadersOf(stages) && { patches: { patchControlPoints, domainOrigin } },
};
