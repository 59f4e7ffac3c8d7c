import type { Span } from "../../base/diagnostic.ts";
import type { Arguments } from "../../scene/commands/families.ts";
import type { Triple } from "../../vulkan/state.ts";
import type { Image, Subresource } from "../resources.ts";
import { type LayersRules, resolveLayers } from "../subresources.ts";
import type { Recorder } from "./recorder.ts";
import { checkAliasing, checkCorners, checkOverlap, type Footprint, imageFootprint, needRegions } from "./regions.ts";

/** The rules for one of a command's two images. `corners` is as `checkCorners` takes it. */
interface SideRules extends LayersRules {
  readonly usage: string;
  readonly corners: readonly string[];
}

export interface PairRules {
  readonly source: SideRules;
  readonly target: SideRules;
}

type Region = Pick<Arguments["blitImage"]["regions"][number], "srcSubresource" | "dstSubresource"> & {
  readonly at: () => Span;
};
export type Corners = readonly [Triple, Triple];

/** The two images of a command, and what its regions have touched so far. */
export class ImagePair {
  readonly source: Image;
  readonly target: Image;
  readonly #r: Recorder;
  readonly #rules: PairRules;
  readonly #read: Footprint[] = [];
  readonly #written: Footprint[] = [];

  constructor(
    r: Recorder,
    { srcImage, dstImage, regions, at }: Arguments["copyImage" | "blitImage"],
    rules: PairRules,
  ) {
    this.source = r.image(srcImage);
    this.target = r.image(dstImage);
    this.#r = r;
    this.#rules = rules;
    r.needUsage(this.source, "transfer_src", rules.source.usage, at("srcImage"));
    r.needUsage(this.target, "transfer_dst", rules.target.usage, at("dstImage"));
    needRegions(r, regions);
  }

  /** A source and a target for each aspect of a region. */
  subresources(region: Region, aspectRule: string): [Subresource, Subresource][] {
    const sources = resolveLayers(this.#r, this.source, region.srcSubresource, this.#rules.source);
    const targets = resolveLayers(this.#r, this.target, region.dstSubresource, this.#rules.target);
    return sources.map((source) => {
      const target = sources.length === targets.length && targets.find(({ aspect }) => aspect === source.aspect);
      return [
        source,
        target || this.#r.refuse(aspectRule, region.at(), "the source and the destination must have the same aspects"),
      ];
    });
  }

  touch(side: "source" | "target", subresource: Subresource, corners: Corners, at: Span): void {
    checkCorners(this.#r, subresource, corners, this.#rules[side].corners, at);
    (side === "source" ? this.#read : this.#written).push(imageFootprint(subresource, corners, at));
  }

  checkOverlap(rule: string): void {
    checkOverlap(this.#r, this.#read, this.#written, rule);
    checkAliasing(this.#r, this.source, this.target, rule);
  }
}

export function checkLayerCounts(r: Recorder, source: number, target: number, rule: string, region: Region): void {
  if (source !== target)
    r.refuse(rule, region.at(), `the source has ${source} layers or slices, but the destination has ${target}`);
}
