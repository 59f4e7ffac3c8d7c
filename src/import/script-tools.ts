/** The program that a script was written for. It settles what Amber and VkRunner do differently. */
export type Tool = "amber" | "vkrunner";

/** By the extension of a script's file. */
export const SCRIPT_TOOLS: ReadonlyMap<string, Tool> = new Map([
  [".amber", "amber"],
  [".vkscript", "amber"],
  [".shader_test", "vkrunner"],
  [".vk_shader_test", "vkrunner"],
]);
