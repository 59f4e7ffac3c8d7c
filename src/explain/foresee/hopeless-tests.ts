import type { Attachment, BeginPass, Draw, Operation, Origin } from "../../commands/command-buffer.ts";
import type { Subresource } from "../../commands/resources.ts";
import type { CompareOp } from "../../vulkan/enums.ts";
import { writesStencil } from "../../vulkan/state.ts";
import type { Finding } from "../finding.ts";
import { targetOf } from "../outline.ts";
import { firstGiven, type Places } from "../places.ts";

/** What every texel of a depth or stencil image is known to hold. */
interface Contents {
  readonly value: number;
  /** The pass that cleared it. Without one, it holds the zeros that it began with. */
  readonly clearedBy?: Origin;
  /** A pass that drew on it, and did not store it. */
  readonly droppedBy?: Origin;
}

const keyOf = ({ image, aspect }: Subresource) => `${aspect} ${image.name}`;

const PASSES: Readonly<Record<CompareOp, (a: number, b: number) => boolean>> = {
  never: () => false,
  less: (a, b) => a < b,
  equal: (a, b) => a === b,
  less_or_equal: (a, b) => a <= b,
  greater: (a, b) => a > b,
  not_equal: (a, b) => a !== b,
  greater_or_equal: (a, b) => a >= b,
  always: () => true,
};

/** Follows the depth and stencil images through the first frame, to find tests that nothing can pass. */
export class HopelessTests {
  readonly #places: Places;
  /** Null where it is not known. */
  readonly #stored = new Map<string, Contents | null>();
  readonly #inPass = new Map<string, Contents | null>();
  #pass?: Origin & BeginPass;

  constructor(places: Places) {
    this.#places = places;
  }

  /** For each operation in turn, those of the set-up first. */
  follow(operation: Operation): Finding | undefined {
    const target = targetOf(operation);
    if (target && "image" in target) this.#stored.set(keyOf(target), null);
    else if (operation.kind === "beginPass") this.#begin(operation);
    else if (operation.kind === "endPass") this.#end();
    else if (operation.kind === "clearAttachment") this.#inPass.set(String(operation.attachment), null);
    else if (operation.kind === "draw") return this.#draw(operation);
    else if (operation.kind === "extension") for (const aspect of this.#inPass.keys()) this.#inPass.set(aspect, null);
    return undefined;
  }

  #before({ target }: Attachment): Contents | null {
    const known = this.#stored.get(keyOf(target));
    return known !== undefined ? known : target.image.memory.isShared ? null : { value: 0 };
  }

  #begin(pass: Origin & BeginPass): void {
    this.#pass = pass;
    for (const aspect of ["depth", "stencil"] as const) {
      const attachment = pass[aspect];
      const cleared = attachment?.clear && { value: attachment.clear[0], clearedBy: pass };
      this.#inPass.set(aspect, attachment ? (cleared ?? this.#before(attachment)) : null);
    }
  }

  #end(): void {
    for (const aspect of ["depth", "stencil"] as const) {
      const attachment = this.#pass?.[aspect];
      if (!attachment) continue;
      const { target, store, resolve, clear } = attachment;
      const [before, after] = [this.#before(attachment), this.#inPass.get(aspect)];
      // A clear may be of a part of the image.
      this.#stored.set(
        keyOf(target),
        store ? (clear || !after ? null : before) : before && { ...before, droppedBy: this.#pass },
      );
      if (resolve) this.#stored.set(keyOf(resolve.target), null);
    }
  }

  #draw(draw: Origin & Draw): Finding | undefined {
    const { depthStencil, rasterization } = draw.state;
    if (rasterization.rasterizerDiscardEnable) return undefined;
    const stencilChanges = depthStencil.stencilTestEnable && writesStencil(depthStencil);
    const found =
      (depthStencil.stencilTestEnable && this.#stencilTest(draw)) ||
      (depthStencil.depthTestEnable && this.#depthTest(draw));
    const actsOnFailure =
      stencilChanges &&
      [depthStencil.front, depthStencil.back].some(
        ({ failOp, depthFailOp }) => failOp !== "keep" || depthFailOp !== "keep",
      );
    if (found && !actsOnFailure) return { ...found, draw: draw.at, topic: "tests" };
    if (stencilChanges) this.#inPass.set("stencil", null);
    if (depthStencil.depthTestEnable && depthStencil.depthWriteEnable) this.#inPass.set("depth", null);
    return undefined;
  }

  #depthTest(draw: Origin & Draw): Finding | undefined {
    const [known, { depthCompareOp: op }] = [this.#inPass.get("depth"), draw.state.depthStencil];
    // A depth of exactly 0 is all that could pass against an image that was forgotten.
    const isHopeless =
      known &&
      (known.value <= 0
        ? op === "less" || (!known.clearedBy && /^(less_or_)?equal$/.test(op))
        : known.value >= 1 && op === "greater");
    if (!isHopeless) return undefined;
    const at = this.#places.state(draw, "depth_compare_op", ({ depthStencil }) =>
      firstGiven(depthStencil, "depthCompareOp", "depthTestEnable"),
    );
    const [right, other] = known.value <= 0 ? [1, "greater"] : [0, "less"];
    const help = known.clearedBy
      ? `clear it to ${right}, or test with depthCompareOp: ${other}`
      : "give the attachment clearValue: 1";
    const test = `the depth test (${op})${op.endsWith("equal") ? ", unless its depth is 0" : ""}`;
    return this.#finding("depth", known, { test, at, help });
  }

  #stencilTest(draw: Origin & Draw): Finding | undefined {
    const known = this.#inPass.get("stencil");
    const passes = (face: "front" | "back", value: number) => {
      const { reference, compareMask } = draw.values[face];
      return PASSES[draw.state.depthStencil[face].compareOp](reference & compareMask & 0xff, value & compareMask);
    };
    const { compareOp } = draw.state.depthStencil.front;
    // Whether one that is cleared and fails is meant, only the picture can tell.
    if (
      !known ||
      known.clearedBy ||
      compareOp === "never" ||
      passes("front", known.value) ||
      passes("back", known.value)
    )
      return undefined;
    const at = this.#places.state(draw, "stencil_op", ({ depthStencil }) => depthStencil.front.at("compareOp"));
    const test = `the stencil test (${compareOp}, with reference ${draw.values.front.reference})`;
    return this.#finding("stencil", known, {
      test,
      at,
      help: "give the attachment a clearValue, or first draw what marks the stencil",
    });
  }

  #finding(
    aspect: "depth" | "stencil",
    { value, clearedBy, droppedBy }: Contents,
    { test, at, help }: Pick<Finding, "at" | "help"> & { test: string },
  ): Finding | undefined {
    const [pass, target] = [droppedBy ?? this.#pass, this.#pass?.[aspect]?.target];
    if (!pass || !target) return undefined;
    const description = this.#places.attachment(pass, target);
    const history = clearedBy
      ? `is cleared to ${value}`
      : droppedBy
        ? "is not stored by this pass, and so still holds 0 in a later one"
        : "is never cleared, and so holds 0";
    return {
      message: `the ${aspect} image "${target.image.name}" ${history}: no fragment can pass ${test}`,
      at: description?.at(clearedBy ? "clearValue" : droppedBy ? "storeOp" : undefined) ?? pass.at,
      notes: [{ message: "the test is set here", at }],
      help: droppedBy ? "leave storeOp out, so that it is stored" : help,
    };
  }
}
