import type { ShaderSettings } from "../render/shader-file.ts";
import { extensionOf, SHADER_STAGES, type Stage } from "../vulkan/stages.ts";
import type { FlagValues } from "./command.ts";
import { optional, PATH, type Parser, repeated } from "./flag.ts";

const STAGE: Parser<Stage> = {
  wanted: `one of ${SHADER_STAGES.join(", ")}`,
  parse: (text) => SHADER_STAGES.find((stage) => stage === text || extensionOf(stage) === text),
};

const MACRO: Parser<[string, string]> = {
  wanted: "NAME or NAME=VALUE",
  parse(text) {
    const [, name, value = "1"] = /^([A-Za-z_]\w*(?:\([\w\s,]*\))?)(?:=(.*))?$/s.exec(text) ?? [];
    return name ? [name, value] : undefined;
  },
};

/** Of the commands that take shader files. */
export const SHADER_FLAGS = {
  stage: optional("-S, --stage <stage>", "The stage of shader files whose names do not tell it", STAGE),
  define: repeated("-D, --define <name=value>", "Define a macro in GLSL files; may be repeated", MACRO),
  include: repeated("-I, --include <dir>", "Look here too for what GLSL files include; may be repeated", PATH),
};

export function shaderSettingsFor({ stage, define, include }: FlagValues<typeof SHADER_FLAGS>): ShaderSettings {
  return { stage, defines: Object.fromEntries(define), includePaths: include };
}
