import type { Span } from "../../base/diagnostic.ts";
import type { Recorder } from "./recorder.ts";

/** The stages that need a feature, with the number of that rule in a mask, in a `…2` mask and in a timestamp. */
const STAGE_FEATURES = [
  { feature: "geometryShader", stages: /^geometry/, mask: "04090", mask2: "03929", timestamp: "04075" },
  { feature: "tessellationShader", stages: /^tessellation/, mask: "04091", mask2: "03930", timestamp: "04076" },
  { feature: "meshShader", stages: /^mesh/, mask: "04095", mask2: "03934", timestamp: "04080" },
  { feature: "taskShader", stages: /^task/, mask: "04096", mask2: "03935", timestamp: "07077" },
] as const;

/** Warns of pipeline stages whose feature is off. `owner` is the start of the rule, up to its number. */
export function checkStages(r: Recorder, given: readonly string[], owner: string, at: Span): void {
  const form = r.isSecondForm ? "mask2" : r.name === "writeTimestamp" ? "timestamp" : "mask";
  for (const { feature, stages, ...numbers } of STAGE_FEATURES) {
    const stage = given.find((each) => stages.test(each));
    if (stage) r.wantFeature(feature, `${owner}-${numbers[form]}`, at, `the stage ${stage}`);
  }
}
