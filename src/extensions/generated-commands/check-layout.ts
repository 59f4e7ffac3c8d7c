import type { Validator } from "../../commands/validator.ts";
import { LIMITS } from "../../vulkan/limits.ts";
import type { IndirectCommandsLayout, LayoutToken } from "./scene.ts";
import { type BindPointName, TOKENS } from "./tokens.ts";

const BINDING_UNIT = "VkIndirectCommandsLayoutTokenNVX-bindingUnit-01342";
const DYNAMIC_COUNT = "VkIndirectCommandsLayoutTokenNVX-dynamicCount-01343";
const ONE_WORK_TOKEN = "VkIndirectCommandsLayoutCreateInfoNVX-pTokens-01351";

function checkToken(v: Validator, { tokenType, bindingUnit, dynamicCount, divisor, at }: LayoutToken): void {
  const kind = TOKENS[tokenType];
  const { mostBindingUnit = 0, mostDynamicCount = 0 } = "record" in kind ? kind : {};
  v.needAtMost(bindingUnit, mostBindingUnit, BINDING_UNIT, at("bindingUnit"), "bindingUnit");
  if (tokenType === "push_constant") {
    v.needMultiple(bindingUnit, 4, BINDING_UNIT, at("bindingUnit"), "the offset");
    v.needMultiple(dynamicCount, 4, DYNAMIC_COUNT, at("dynamicCount"), "the size");
    v.needBetween(dynamicCount, [4, mostDynamicCount - bindingUnit], DYNAMIC_COUNT, at("dynamicCount"), "dynamicCount");
  } else v.needAtMost(dynamicCount, mostDynamicCount, DYNAMIC_COUNT, at("dynamicCount"), "dynamicCount");
  if (divisor === 0 || (divisor & (divisor - 1)) !== 0)
    v.refuse("VkIndirectCommandsLayoutTokenNVX-divisor-01344", at("divisor"), `${divisor} is not a power of two`);
}

/** Checks a layout, and gives the bind point that its sequences work on. */
export function checkLayout(v: Validator, { tokens, pipelineBindPoint, at }: IndirectCommandsLayout): BindPointName {
  const countRule = "VkIndirectCommandsLayoutCreateInfoNVX-tokenCount-01347";
  const most = LIMITS.maxIndirectCommandsLayoutTokenCount;
  v.needBetween(tokens.length, [1, most], countRule, at("tokens"), "the number of tokens");
  for (const [i, token] of tokens.entries()) {
    checkToken(v, token);
    if (token.tokenType === "pipeline" && i > 0)
      v.broke("VkIndirectCommandsLayoutCreateInfoNVX-pTokens-01349", token.at(), "a pipeline token must be the first");
  }
  const kinds = tokens.map(({ tokenType }) => TOKENS[tokenType]);
  const [work, ...others] = kinds.filter((kind) => "bindPoint" in kind);
  if (!work || others.length > 0)
    v.refuse(ONE_WORK_TOKEN, at("tokens"), "a layout needs exactly one draw, draw_indexed or dispatch token");
  if (kinds.at(-1) !== work) {
    const message = "this token stands after the draw or the dispatch";
    v.refuse("VkIndirectCommandsLayoutCreateInfoNVX-pTokens-01350", at("tokens", kinds.length - 1), message);
  }
  if (pipelineBindPoint && pipelineBindPoint !== work.bindPoint)
    v.broke(ONE_WORK_TOKEN, at("pipelineBindPoint"), `the last token is for ${work.bindPoint}`);
  if (work.bindPoint === "compute") {
    const rule = "VkIndirectCommandsLayoutCreateInfoNVX-computeBindingPointSupport-01348";
    v.needFeature("computeBindingPointSupport", rule, at("tokens"), "a dispatch token");
  }
  return work.bindPoint;
}
