import { NO_LOD_CLAMP, type SamplerDescription } from "../../scene/sections/resources.ts";
import { LIMITS } from "../../vulkan/limits.ts";
import type { SamplerState } from "../../vulkan/state.ts";
import type { Validator } from "../validator.ts";

function checkUnnormalized(v: Validator, sampler: SamplerDescription): void {
  const isClamped = (mode: string) => mode.startsWith("clamp");
  const needs = [
    [sampler.minFilter === sampler.magFilter, "VkSamplerCreateInfo-unnormalizedCoordinates-01072", "equal filters"],
    [sampler.mipmapMode === "nearest", "VkSamplerCreateInfo-unnormalizedCoordinates-01073", "mipmapMode: nearest"],
    [
      !sampler.minLod && !sampler.maxLod,
      "VkSamplerCreateInfo-unnormalizedCoordinates-01074",
      "a minLod and a maxLod of 0",
    ],
    [
      isClamped(sampler.addressModeU) && isClamped(sampler.addressModeV),
      "VkSamplerCreateInfo-unnormalizedCoordinates-01075",
      "clamp_to_edge or clamp_to_border for u and v",
    ],
    [!sampler.anisotropyEnable, "VkSamplerCreateInfo-unnormalizedCoordinates-01076", "anisotropy off"],
    [!sampler.compareEnable, "VkSamplerCreateInfo-unnormalizedCoordinates-01077", "comparison off"],
  ] as const;
  for (const [holds, rule, what] of needs) {
    if (!holds) v.broke(rule, sampler.at("unnormalizedCoordinates"), `unnormalized coordinates need ${what}`);
  }
}

/** Checks a sampler, and fills in the defaults that depend on its other keys. */
export function createSampler(v: Validator, sampler: SamplerDescription): SamplerState {
  const { magFilter, minFilter, mipmapMode, mipLodBias, minLod, borderColor, unnormalizedCoordinates, at } = sampler;
  const { maxSamplerLodBias, maxSamplerAnisotropy } = LIMITS;
  const { maxLod = unnormalizedCoordinates ? 0 : NO_LOD_CLAMP, maxAnisotropy = maxSamplerAnisotropy } = sampler;
  v.needBetween(
    mipLodBias,
    [-maxSamplerLodBias, maxSamplerLodBias],
    "VkSamplerCreateInfo-mipLodBias-01069",
    at("mipLodBias"),
    "mipLodBias",
  );
  v.needAtMost(minLod, maxLod, "VkSamplerCreateInfo-maxLod-01973", at("minLod"), "minLod");
  if (sampler.anisotropyEnable) {
    v.needFeature(
      "samplerAnisotropy",
      "VkSamplerCreateInfo-anisotropyEnable-01070",
      at("anisotropyEnable"),
      "anisotropy",
    );
    v.needBetween(
      maxAnisotropy,
      [1, maxSamplerAnisotropy],
      "VkSamplerCreateInfo-anisotropyEnable-01071",
      at("maxAnisotropy"),
      "maxAnisotropy",
    );
  }
  v.needSwitch(sampler, "anisotropyEnable", maxAnisotropy > 1 ? ["maxAnisotropy"] : []);
  v.needSwitch(sampler, "compareEnable", ["compareOp"]);
  if (unnormalizedCoordinates) checkUnnormalized(v, sampler);
  return {
    magFilter,
    minFilter,
    mipmapMode,
    addressModes: [sampler.addressModeU, sampler.addressModeV, sampler.addressModeW],
    mipLodBias,
    maxAnisotropy: sampler.anisotropyEnable ? maxAnisotropy : 1,
    compareOp: sampler.compareEnable ? sampler.compareOp : undefined,
    minLod,
    maxLod,
    borderColor,
    unnormalizedCoordinates,
  };
}
