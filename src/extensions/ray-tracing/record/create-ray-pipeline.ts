import type { Span } from "../../../base/diagnostic.ts";
import { InputError } from "../../../base/errors.ts";
import { mapAll } from "../../../base/problems.ts";
import { BlockWriter } from "../../../commands/block-writer.ts";
import type { ExtensionPipeline, Pipeline } from "../../../commands/objects/create-pipeline.ts";
import { inferLayout } from "../../../commands/objects/create-pipeline.ts";
import { assemble, layoutContents } from "../../../commands/objects/layout-contents.ts";
import type { ShaderLibrary, ShaderUse } from "../../../commands/objects/shaders.ts";
import type { Validator } from "../../../commands/validator.ts";
import type { Moment } from "../../../scene/staged.ts";
import { blockExtent } from "../../../shader/reflect/block-extent.ts";
import type { Shader, Stage } from "../../../shader/shader.ts";
import { RAY_LIMITS } from "../constants.ts";
import { rayInterface } from "../ray-interface.ts";
import type { GeneralGroupDescription, HitGroupDescription, RayPipelineDescription } from "../scene/shader-groups.ts";
import { hasShaderGroups } from "../scene/shader-groups.ts";
import type { ShaderGroup } from "./operations.ts";

/** A group is made anew for each `traceRays`, because its data can depend on the frame. */
type Table = readonly ((moment: Moment) => ShaderGroup)[];

export interface RayPipeline extends ExtensionPipeline {
  readonly tables: Readonly<Record<"raygen" | "miss" | "hit" | "callable", Table>>;
  readonly maxRecursionDepth: number;
}

type GroupShaders = Omit<ShaderGroup, "data">;
type GroupDescription = GeneralGroupDescription | HitGroupDescription;

const HIT_RULES: Partial<Record<Stage, string>> = {
  closest_hit: "VkRayTracingShaderGroupCreateInfoKHR-closestHitShader-03478",
  any_hit: "VkRayTracingShaderGroupCreateInfoKHR-anyHitShader-03479",
  intersection: "VkRayTracingShaderGroupCreateInfoKHR-type-03476",
};

function recordData(v: Validator, library: ShaderLibrary, shaders: GroupShaders, group: GroupDescription) {
  const { values, data } = group;
  const at = group.at();
  const checked = (size: number) => {
    if (size <= RAY_LIMITS.maxShaderRecordSize) return size;
    const message = `the record has ${size} bytes of data, but the most is ${RAY_LIMITS.maxShaderRecordSize}`;
    return v.refuse("vkCmdTraceRaysKHR-stride-04035", at, message);
  };
  if (!values) {
    const layout = data ? layoutContents(data, library, v.moment) : { size: 0, pieces: [] };
    checked(layout.size);
    return (moment: Moment) => assemble(layout, moment);
  }
  if (data) throw new InputError("a group has values or data, not both", { at });
  const blocks = Object.values(shaders).flatMap((shader) => (shader && rayInterface(shader).record) ?? []);
  if (blocks.length === 0) throw new InputError("no shader of this group uses a shaderRecord block", { at: values.at });
  const writer = new BlockWriter(blocks, values, v.moment);
  const size = checked(Math.max(writer.end, ...blocks.map((block) => blockExtent(block))));
  return (moment: Moment) => {
    const bytes = new Uint8Array(size);
    writer.writeTo(new DataView(bytes.buffer), moment);
    return bytes;
  };
}

/** Makes and checks a pipeline, whose lists of groups stand for its shader binding tables. */
export function createRayPipeline(
  v: Validator,
  name: string,
  description: RayPipelineDescription,
  library: ShaderLibrary,
): RayPipeline | undefined {
  if (!hasShaderGroups(description))
    return void v.ignores(description, ["maxRecursionDepth"], "there is no raygen shader");
  const { maxRecursionDepth, at } = description;
  const [other] = description.stages;
  if (other) {
    const message = `a ray tracing pipeline cannot have a ${other.stage} shader`;
    v.refuse("VkRayTracingPipelineCreateInfoKHR-stage-06899", other.at, message);
  }
  if (description.raygen.length === 0 || description.raygen.some(({ shader }) => shader === undefined)) {
    v.refuse("VkRayTracingPipelineCreateInfoKHR-stage-03425", at("raygen"), "the pipeline needs a raygen shader");
  }
  const depthRule = "VkRayTracingPipelineCreateInfoKHR-maxPipelineRayRecursionDepth-03589";
  v.needAtMost(maxRecursionDepth, RAY_LIMITS.maxRayRecursionDepth, depthRule, at("maxRecursionDepth"), "the depth");

  const used = new Map<string, ShaderUse>();
  const shaderOf = (shaderName: string | undefined, stage: Stage, place: Span) => {
    if (shaderName === undefined) return undefined;
    const declared = library.declaredStage(shaderName) ?? stage;
    if (declared !== stage) {
      const rule = HIT_RULES[stage] ?? "VkRayTracingShaderGroupCreateInfoKHR-type-03474";
      v.refuse(rule, place, `"${shaderName}" is of the stage ${declared}, but ${stage} belongs here`);
    }
    const key = `${stage} ${shaderName}`;
    used.set(key, { name: shaderName, stage });
    return key;
  };
  const general = (stage: "raygen" | "miss" | "callable") =>
    mapAll(description[stage], (group) => ({
      group,
      shaders: { main: shaderOf(group.shader, stage, group.at("shader")) },
    }));
  const [raygen, miss, callable] = mapAll(["raygen", "miss", "callable"] as const, general);
  const hit = mapAll(description.hit, (group) => ({
    group,
    shaders: {
      main: shaderOf(group.closestHit, "closest_hit", group.at("closestHit")),
      anyHit: shaderOf(group.anyHit, "any_hit", group.at("anyHit")),
      intersection: shaderOf(group.intersection, "intersection", group.at("intersection")),
    },
  }));

  const shaders = library.specialize(v, [...used.values()], description.specialization);
  const specialized = new Map<string | undefined, Shader>([...used.keys()].map((key, i) => [key, shaders[i]]));
  const table = (
    groups: readonly { group: GroupDescription; shaders: { [K in keyof GroupShaders]?: string } }[],
  ): Table =>
    mapAll(groups, ({ group, shaders: given }) => {
      const [main, anyHit, intersection] = [given.main, given.anyHit, given.intersection].map((each) =>
        specialized.get(each),
      );
      const data = recordData(v, library, { main, anyHit, intersection }, group);
      return (moment) => ({ main, anyHit, intersection, data: data(moment) });
    });
  return {
    ...inferLayout(v, name, shaders, description),
    bindPoint: "ray_tracing",
    tables: { raygen: table(raygen), miss: table(miss), hit: table(hit), callable: table(callable) },
    maxRecursionDepth,
  };
}

export const isRayPipeline = (pipeline?: Pipeline): pipeline is RayPipeline =>
  pipeline !== undefined && "tables" in pipeline;
