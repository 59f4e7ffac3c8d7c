import { blockValue } from "../../../scene/decode/block-value.ts";
import { list } from "../../../scene/decode/collections.ts";
import { contents } from "../../../scene/decode/contents.ts";
import { type Decoded, named, optional, or } from "../../../scene/decode/decoder.ts";
import { u32 } from "../../../scene/decode/numbers.ts";
import type { Fields } from "../../../scene/decode/struct.ts";
import { struct } from "../../../scene/decode/struct.ts";
import { nameIn } from "../../../scene/decode/text.ts";
import type { PipelineDescription } from "../../../scene/sections/pipeline.ts";

const shaderName = optional(nameIn("shaders"));

/** The data of a group's record: members of its shaders' `shaderRecord` block, or bytes. */
const RECORD_KEYS = { values: optional(blockValue), data: optional(contents) };

const generalGroup = named("generalGroup", () =>
  struct({ shader: shaderName, ...RECORD_KEYS }, { shorthand: true, aliases: { generalShader: "shader" } }),
);

const hitGroup = named("hitGroup", () =>
  struct(
    { closestHit: shaderName, anyHit: shaderName, intersection: shaderName, ...RECORD_KEYS },
    {
      shorthand: true,
      aliases: { closestHitShader: "closestHit", anyHitShader: "anyHit", intersectionShader: "intersection" },
    },
  ),
);

/** A ray generation, miss or callable shader, with the data of its record. */
export type GeneralGroupDescription = Decoded<typeof generalGroup>;
/** The shaders for one kind of geometry, with the data of their record. */
export type HitGroupDescription = Decoded<typeof hitGroup>;

/** Each list of groups is one shader binding table. */
export const RAY_PIPELINE_KEYS = {
  raygen: or(list(generalGroup), []),
  miss: or(list(generalGroup), []),
  hit: or(list(hitGroup), []),
  callable: or(list(generalGroup), []),
  maxRecursionDepth: or(u32, 1),
};

/** An entry of `pipelines`, with those keys. */
export type RayPipelineDescription = PipelineDescription & Fields<typeof RAY_PIPELINE_KEYS>;

/** Whether a pipeline is for ray tracing. */
export const hasShaderGroups = ({ raygen, miss, hit, callable }: RayPipelineDescription): boolean =>
  [raygen, miss, hit, callable].some(({ length }) => length > 0);
