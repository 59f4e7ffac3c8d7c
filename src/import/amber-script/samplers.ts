import type { Span } from "../../base/diagnostic.ts";
import { Placed } from "../../scene/tree-from-value.ts";
import { ADDRESS_MODES, BORDER_COLORS, COMPARE_OPS, FILTERS } from "../../vulkan/enums.ts";
import { readReal } from "../script/scalars.ts";
import { type Context, readSwitch } from "./context.ts";

/** `SAMPLER`, with Amber's defaults. */
export function readSampler({ scanner, samplers }: Context, at: Span): void {
  samplers.declare((name) => {
    const members = new Map<string, unknown>([["maxLod", 1]]);
    const member = (key: string, read: () => unknown) => () => members.set(key, read());
    const filter = () => scanner.choice("a filter", FILTERS);
    // Amber's manual and its parser spell this mode differently.
    const addressMode = () =>
      scanner.accept("mirrored_clamp_to_edge")
        ? "mirror_clamp_to_edge"
        : scanner.choice("an address mode", ADDRESS_MODES);
    const level = () => readReal(scanner, "a level of detail");
    scanner.options({
      MAG_FILTER: member("magFilter", filter),
      MIN_FILTER: member("minFilter", filter),
      ADDRESS_MODE_U: member("addressModeU", addressMode),
      ADDRESS_MODE_V: member("addressModeV", addressMode),
      ADDRESS_MODE_W: member("addressModeW", addressMode),
      BORDER_COLOR: member("borderColor", () => scanner.choice("a border colour", BORDER_COLORS)),
      MIN_LOD: member("minLod", level),
      MAX_LOD: member("maxLod", level),
      NORMALIZED_COORDS: member("unnormalizedCoordinates", () => false),
      UNNORMALIZED_COORDS: member("unnormalizedCoordinates", () => true),
      COMPARE: member("compareEnable", () => readSwitch(scanner)),
      COMPARE_OP: member("compareOp", () => scanner.choice("a compare operation", COMPARE_OPS)),
    });
    if (members.get("unnormalizedCoordinates")) {
      members.set("minLod", 0).set("maxLod", 0);
      // Vulkan forbids Amber's default here.
      for (const key of ["addressModeU", "addressModeV"]) members.set(key, members.get(key) ?? "clamp_to_edge");
    }
    return { name, description: new Placed(members, at) };
  });
}
