import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { test } from "node:test";
import { compileText } from "../support/compile-text.ts";
import { validate } from "./schema.ts";

/** The commands of Vulkan's reference pages that Rastrum sets out to run. */
const NAMES = `
vkCmdBeginConditionalRenderingEXT vkCmdBeginDebugUtilsLabelEXT vkCmdBeginQuery vkCmdBeginQueryIndexedEXT
vkCmdBeginRenderPass vkCmdBeginRenderPass2 vkCmdBeginRenderPass2KHR vkCmdBeginTransformFeedbackEXT
vkCmdBindDescriptorSets vkCmdBindIndexBuffer vkCmdBindPipeline vkCmdBindShadingRateImageNV
vkCmdBindTransformFeedbackBuffersEXT vkCmdBindVertexBuffers vkCmdBindVertexBuffers2 vkCmdBindVertexBuffers2EXT
vkCmdBindVertexBuffers3KHR vkCmdBlitImage vkCmdBuildAccelerationStructureNV vkCmdClearAttachments vkCmdClearColorImage
vkCmdClearDepthStencilImage vkCmdCopyAccelerationStructureNV vkCmdCopyBuffer vkCmdCopyBufferToImage vkCmdCopyImage
vkCmdCopyImageToBuffer vkCmdCopyQueryPoolResults vkCmdDebugMarkerBeginEXT vkCmdDebugMarkerEndEXT
vkCmdDebugMarkerInsertEXT vkCmdDispatch vkCmdDispatchBase vkCmdDispatchBaseKHR vkCmdDispatchIndirect vkCmdDraw
vkCmdDrawIndexed vkCmdDrawIndexedIndirect vkCmdDrawIndexedIndirectCount vkCmdDrawIndexedIndirectCountAMD
vkCmdDrawIndexedIndirectCountKHR vkCmdDrawIndirect vkCmdDrawIndirectByteCountEXT vkCmdDrawIndirectCount
vkCmdDrawIndirectCountAMD vkCmdDrawIndirectCountKHR vkCmdDrawMeshTasksIndirectCountNV vkCmdDrawMeshTasksIndirectNV
vkCmdDrawMeshTasksNV vkCmdEndConditionalRenderingEXT vkCmdEndDebugUtilsLabelEXT vkCmdEndQuery vkCmdEndQueryIndexedEXT
vkCmdEndRenderPass vkCmdEndRenderPass2 vkCmdEndRenderPass2KHR vkCmdEndTransformFeedbackEXT vkCmdExecuteCommands
vkCmdFillBuffer vkCmdInsertDebugUtilsLabelEXT vkCmdNextSubpass vkCmdNextSubpass2 vkCmdNextSubpass2KHR
vkCmdPipelineBarrier vkCmdProcessCommandsNVX vkCmdPushConstants vkCmdPushDescriptorSetKHR
vkCmdPushDescriptorSetWithTemplateKHR vkCmdResetQueryPool vkCmdResolveImage vkCmdSetVertexInputEXT vkCmdTraceRaysNV`
  .trim()
  .split(/\s/);

const shortName = (name) =>
  name.replace(/^vkCmd(.)(.*?)(KHR|EXT|AMD|NVX?)?$/, (_, first, rest) => first.toLowerCase() + rest);
const lacking = (has) => NAMES.filter((name) => !has(shortName(name)));

test("the JSON Schema knows every command", () => {
  const isKnown = (name) => validate({ commands: [{ [name]: null }] });
  assert.deepEqual(lacking(isKnown), []);
  assert.equal(isKnown("drawNothing"), false);
});

test("the manual's table has a row for every command", () => {
  const page = readFileSync(new URL("../../docs/reference/commands.md", import.meta.url), "utf8");
  const firstCells = [...page.slice(page.indexOf("## Reference")).matchAll(/^\| (`.*?) \|/gm)].join();
  assert.deepEqual(
    lacking((name) => firstCells.includes(`\`${name}\``)),
    [],
  );
});

test("a scene may spell every command as C does", async () => {
  const complaintAbout = (name) =>
    compileText(`commands: [${name}]`).then(
      () => "",
      ({ message }) => message,
    );
  const refusal = /unknown command|not supported/;
  for (const name of NAMES) assert.doesNotMatch(await complaintAbout(name), refusal, name);
  assert.match(await complaintAbout("vkCmdDrawNothingNV"), refusal);
});

test("a barrier may name the stages and the accesses of the extensions", async () => {
  for (const [stage, access] of [
    ["TASK_SHADER_BIT_NV", "SHADER_READ_BIT"],
    ["MESH_SHADER_BIT_EXT", "UNIFORM_READ_BIT"],
    ["SHADING_RATE_IMAGE_BIT_NV", "SHADING_RATE_IMAGE_READ_BIT_NV"],
    ["COMMAND_PROCESS_BIT_NVX", "COMMAND_PROCESS_READ_BIT_NVX"],
  ]) {
    const barrier = (name) =>
      compileText(`commands:
  - pipelineBarrier: { dstStageMask: VK_PIPELINE_STAGE_${name}, memoryBarriers: { dstAccessMask: VK_ACCESS_${access} } }`);
    await barrier(stage);
    await assert.rejects(barrier("TRANSFER_BIT"), /no stage of dstStageMask/);
  }
});

test("some other test uses every command", () => {
  const folder = new URL("..", import.meta.url);
  const texts = readdirSync(folder, { recursive: true })
    .filter((name) => /\.(ts|txt|yaml)$/.test(name) && !name.endsWith("vulkan-commands.test.ts"))
    .map((name) => readFileSync(new URL(name, folder), "utf8"));
  // As a key, a bare item of a list, or a part of a sketch; not as a word in a title.
  const isUsed = (name) => texts.some((text) => new RegExp(`\\b${name}:|"${name}"|[-;] ${name}\\b`).test(text));
  assert.deepEqual(lacking(isUsed), []);
});
