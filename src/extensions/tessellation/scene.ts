import { command } from "../../scene/commands/declare-command.ts";
import type { Decoded } from "../../scene/decode/decoder.ts";
import { or } from "../../scene/decode/decoder.ts";
import { oneOf } from "../../scene/decode/enums.ts";
import { u32 } from "../../scene/decode/numbers.ts";
import type { Fields } from "../../scene/decode/struct.ts";
import { howGiven, struct } from "../../scene/decode/struct.ts";
import type { PipelineDescription } from "../../scene/sections/pipeline.ts";
import type { ExtensionWords } from "../../scene/vocabulary.ts";

const domainOrigin = oneOf("tessellation_domain_origin", ["upper_left", "lower_left"]);

/** `VkTessellationDomainOrigin` */
export type DomainOrigin = Decoded<typeof domainOrigin>;

export const TESSELLATION_COMMANDS = {
  setPatchControlPoints: command("Sets `patch_control_points`.", { patchControlPoints: u32 }, { suffix: "EXT" }),
  setTessellationDomainOrigin: command("Sets `tessellation_domain_origin`.", { domainOrigin }, { suffix: "EXT" }),
};

const KEYS = {
  tessellation: or(struct({ patchControlPoints: or(u32, 0), domainOrigin: or(domainOrigin, "upper_left") }), {}),
};

/** An entry of `pipelines`, with those keys. */
export type TessellationDescription = PipelineDescription & Fields<typeof KEYS>;

/** Of the feature `tessellationShader`. */
export const TESSELLATION: ExtensionWords = {
  name: "Tessellation",
  commands: TESSELLATION_COMMANDS,
  pipeline: {
    stages: ["tessellation_control", "tessellation_evaluation"],
    keys: KEYS,
    hasKeys: (description: TessellationDescription) => howGiven(description, "tessellation") === "set",
    aliases: { tessellationState: "tessellation" },
    dynamicStates: ["patch_control_points", "tessellation_domain_origin"],
  },
};
