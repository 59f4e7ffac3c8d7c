import type { Span } from "../../base/diagnostic.ts";
import { counted } from "../../base/quantities.ts";
import type { Arguments } from "../../scene/commands/families.ts";
import type { PASS_COMMANDS } from "../../scene/commands/passes.ts";
import type { Attachment, BeginPass } from "../command-buffer.ts";
import { containsRect } from "../subresources.ts";
import { clearValueOf } from "./clear-value.ts";
import { planRenderPass } from "./plan-render-pass.ts";
import { planRendering } from "./plan-rendering.ts";
import type { Recorder, Recorders } from "./recorder.ts";
import type { ActivePass, Subpass } from "./recording-state.ts";

function enter(r: Recorder, subpass: Subpass, begun: Omit<ActivePass, keyof Subpass>): void {
  r.pass = { ...subpass, ...begun };
  r.draw.preparedStale = true;
  r.spoiltFamilies.delete("Passes");
  for (const prelude of subpass.preludes ?? []) {
    r.emit(prelude);
    r.emit({ kind: "endPass" });
  }
  r.emit(subpass.begin);
}

/** The message and the details for a scope that outlasts its pass. */
export const stillActive = (what: string, at: Span) =>
  [`${what} is still active at the end of the pass`, { notes: [{ message: "it begins here", at }] }] as const;

/** What begins in a pass must end in it. */
function leave(r: Recorder, queryRule: string): void {
  const { pass, conditional } = r;

  for (const query of r.activeQueries.values()) {
    if (query.pass === pass) r.wrongState("Queries", queryRule, ...stillActive("a query", query.at));
  }
  if (conditional && conditional.pass === pass) {
    r.wrongState(
      "Control",
      "vkCmdEndConditionalRenderingEXT-None-01987",
      ...stillActive("conditional rendering", conditional.at),
    );
  }
  r.emit({ kind: "endPass" });
  r.pass = undefined;
}

function withAttachments<Pass extends BeginPass>(pass: Pass, change: (attachment: Attachment) => Attachment): Pass {
  const { colors, depth, stencil } = pass;
  return {
    ...pass,
    colors: colors.map((each) => each && change(each)),
    depth: depth && change(depth),
    stencil: stencil && change(stencil),
  };
}

/** The first part of a pass that is cut in two: it stores everything, and resolves nothing yet. */
export function suspendedPass<Pass extends BeginPass>(pass: Pass): Pass {
  return withAttachments(pass, (each) => ({ ...each, store: true, resolve: undefined }));
}

/** The second part, which loads what the first has stored. */
export function resumedPass<Pass extends BeginPass>(pass: Pass): Pass {
  return { ...withAttachments(pass, (each) => ({ ...each, clear: undefined })), resumes: true };
}

/** Puts all that the pass has drawn into its images, for a draw that reads them, and goes on with the pass. */
export function restartPass(r: Recorder): void {
  const index = r.operations.findLastIndex(({ kind }) => kind === "beginPass");
  const current = r.operations[index];
  if (current.kind !== "beginPass") return;
  r.operations[index] = suspendedPass(current);
  r.emit({ kind: "endPass" });
  r.emit(resumedPass(r.activePass.begin));
}

function beginRendering(r: Recorder, args: Arguments["beginRendering"]): void {
  const whole = planRendering(r, args);
  const rest = args.flags.includes("resuming") ? resumedPass(whole) : whole;
  const contents = args.flags.includes("contents_secondary_command_buffers") ? "secondary_command_buffers" : undefined;
  if (contents && r.nesting > 0)
    r.bent("commandBuffer-06068", args.at("flags"), "a pass in a secondary command buffer cannot take others");
  enter(
    r,
    { begin: args.flags.includes("suspending") ? suspendedPass(rest) : rest, inputs: [] },
    { at: r.at, contents, nesting: r.nesting },
  );
}

function beginRenderPass(r: Recorder, args: Arguments["beginRenderPass"]): void {
  const [first, ...remaining] = planRenderPass(r, args);
  enter(r, first, { at: r.at, remaining, contents: args.contents, nesting: r.nesting });
}

function nextSubpass(r: Recorder, { contents }: Arguments["nextSubpass"]): void {
  const { at, remaining: [next, ...remaining] = [] } = r.activePass;
  if (!next) r.refuse(r.isSecondForm ? "None-03102" : "None-00909", r.at, "there is no next subpass");
  leave(r, "vkCmdEndQuery-None-07007");
  enter(r, next, { at, remaining, contents, nesting: r.nesting });
}

function endRenderPass(r: Recorder): void {
  const { remaining } = r.activePass;
  const second = r.isSecondForm;
  if (!remaining)
    r.broke(second ? "None-06171" : "None-06170", r.at, "beginRendering began this pass", {
      help: "end it with endRendering",
    });
  if (remaining?.length)
    r.broke(second ? "None-03103" : "None-00910", r.at, "this is not the last subpass", {
      help: "go on with nextSubpass",
    });
  leave(r, second ? "None-07005" : "None-07004");
}

function clearRect(r: Recorder, given: Arguments["clearAttachments"]["rects"][number]) {
  const { area, viewMask, layerCount: layersInPass } = r.activePass.begin;
  const { rect = area, baseArrayLayer, layerCount, at } = given;
  r.needPositive(rect[2], "rect-02682", at("rect"), "the width");
  r.needPositive(rect[3], "rect-02683", at("rect"), "the height");
  if (!containsRect(area, rect))
    r.broke("pRects-00016", at("rect"), `the rectangle reaches outside the render area [${area.join(", ")}]`);
  r.needPositive(layerCount, "layerCount-01934", at("layerCount"), "layerCount");
  const end = baseArrayLayer + layerCount;
  if (viewMask && end > 1)
    r.broke("baseArrayLayer-00018", at(), "in a pass with a viewMask, layer 0 stands for every view");
  else if (end > layersInPass) r.broke("pRects-06937", at(), `the pass has ${counted(layersInPass, "layer")}`);
  return { rect, baseLayer: baseArrayLayer, layerCount: viewMask ? layersInPass : layerCount };
}

/** As in Vulkan, clearing an attachment that the pass leaves unused has no effect. */
function clearAttachments(r: Recorder, args: Arguments["clearAttachments"]): void {
  const pass = r.activePass.begin;
  const rects = args.rects.map((each) => clearRect(r, each));
  for (const { aspectMask, colorAttachment, clearValue, at } of args.attachments) {
    if (aspectMask.includes("color")) {
      if (aspectMask.length > 1)
        r.refuse(
          "VkClearAttachment-aspectMask-00019",
          at("aspectMask"),
          "colour cannot be cleared with depth or stencil",
        );
      if (colorAttachment >= pass.colors.length)
        r.refuse("aspectMask-07271", at("colorAttachment"), `the pass has no colour attachment ${colorAttachment}`);
    }
    for (const aspect of aspectMask) {
      const target = aspect === "color" ? pass.colors[colorAttachment]?.target : pass[aspect]?.target;
      if (!target && aspect !== "color" && r.activePass.remaining && (pass.depth ?? pass.stencil))
        r.bent("pAttachments-07270", at("aspectMask"), `the attachment has no ${aspect} to clear`);
      if (!target) continue;
      const value = clearValueOf(r, clearValue, target.image.format, aspect, aspectMask);
      for (const region of rects)
        r.emit({
          kind: "clearAttachment",
          attachment: aspect === "color" ? colorAttachment : aspect,
          value,
          ...region,
        });
    }
  }
}

export const PASS_RECORDERS: Recorders<typeof PASS_COMMANDS> = {
  beginRendering,
  endRendering(r) {
    if (r.activePass.nesting !== r.nesting)
      r.bent("commandBuffer-06162", r.at, "another command buffer began this pass");
    if (r.activePass.remaining)
      r.broke("None-06161", r.at, "beginRenderPass began this pass", { help: "end it with endRenderPass" });
    leave(r, "None-06999");
  },
  beginRenderPass,
  beginRenderPass2: beginRenderPass,
  nextSubpass,
  nextSubpass2: nextSubpass,
  endRenderPass,
  endRenderPass2: endRenderPass,
  clearAttachments,
};
