import { commandList, dictionary, list } from "../decode/collections.ts";
import { or, unread } from "../decode/decoder.ts";
import { u32 } from "../decode/numbers.ts";
import { text } from "../decode/text.ts";
import { renderPass } from "./attachments.ts";
import { descriptorSet, descriptorUpdateTemplate } from "./descriptors.ts";
import { features } from "./features.ts";
import { buffer, image, memory, mesh, queryPool, sampler } from "./resources.ts";
import { expectation, output } from "./results.ts";
import { shader } from "./shader.ts";

/** The only `version` that is read. */
export const FORMAT_VERSION = 1;

/** The top level of a scene, but for `pipelines` and what extensions add. */
export const SECTIONS = {
  $schema: text,
  version: or(u32, FORMAT_VERSION),
  params: dictionary(
    text,
    unread("value", () => ({ type: ["number", "string", "boolean", "array"] })),
  ),
  frames: or(u32, 1),
  features,
  memory: dictionary(text, memory),
  buffers: dictionary(text, buffer),
  meshes: dictionary(text, mesh),
  images: dictionary(text, image),

  samplers: dictionary(text, sampler),
  shaders: dictionary(text, shader),

  descriptorSets: dictionary(text, descriptorSet),
  descriptorUpdateTemplates: dictionary(text, descriptorUpdateTemplate),
  renderPasses: dictionary(text, renderPass),
  queryPools: dictionary(text, queryPool),

  commandBuffers: dictionary(text, commandList),
  commands: commandList,
  outputs: dictionary(text, output),
  expect: list(expectation),
};
