import { mapAll } from "../../base/problems.ts";
import type { CONTROL_COMMANDS } from "../../scene/commands/control.ts";
import { resolveExpectation } from "../results/resolve-expectation.ts";
import type { Recorder, Recorders } from "./recorder.ts";

function beginLabel(r: Recorder, label: string): void {
  r.openLabels++;
  r.emit({ kind: "beginLabel", label });
}

function endLabel(r: Recorder, rule: string): void {
  r.need(r.openLabels || undefined, "Control", rule, "no region is open");
  r.openLabels--;
  r.emit({ kind: "endLabel" });
}

export const CONTROL_RECORDERS: Recorders<typeof CONTROL_COMMANDS> = {
  beginConditionalRendering(r, { buffer: name, offset, flags, at }) {
    const predicate = { buffer: r.buffer(name), offset };
    r.needUsage(
      predicate.buffer,
      "conditional_rendering",
      "VkConditionalRenderingBeginInfoEXT-buffer-01982",
      at("buffer"),
    );
    r.needRange({ ...predicate, size: 4 }, "VkConditionalRenderingBeginInfoEXT-offset-01983", at("offset"));
    r.needMultiple(offset, 4, "VkConditionalRenderingBeginInfoEXT-offset-01984", at("offset"), "offset");
    if (r.conditional) r.wrongState("Control", "None-01980", "conditional rendering is already active");
    r.conditional = { pass: r.pass, at: r.at };
    r.emit({ kind: "beginConditional", predicate, inverted: flags.includes("inverted") });
  },
  endConditionalRendering(r) {
    const { pass } = r.need(r.conditional, "Control", "None-01985", "conditional rendering is not active");
    r.conditional = undefined;
    if (r.pass && !pass) r.wrongState("Passes", "None-01986", "conditional rendering began outside this pass");
    r.emit({ kind: "endConditional" });
  },
  setDeviceMask(r, { deviceMask, at }) {
    if (deviceMask !== 1) r.broke("deviceMask-00108", at("deviceMask"), "there is one device, whose mask is 1");
  },
  beginDebugUtilsLabel: (r, { labelName }) => beginLabel(r, labelName),
  insertDebugUtilsLabel: (r, { labelName }) => r.emit({ kind: "insertLabel", label: labelName }),
  endDebugUtilsLabel: (r) => endLabel(r, "commandBuffer-01912"),
  debugMarkerBegin: (r, { markerName }) => beginLabel(r, markerName),
  debugMarkerInsert: (r, { markerName }) => r.emit({ kind: "insertLabel", label: markerName }),
  debugMarkerEnd: (r) => endLabel(r, "commandBuffer-01239"),
  expect(r, descriptions) {
    if (r.pass)
      r.wrongState(
        "Passes",
        undefined,
        "expect must be outside a render pass, whose images are not final until it ends",
      );
    r.checkpoints.push(mapAll(descriptions, (each) => resolveExpectation(r, r.objects, each)));
    r.emit({ kind: "checkpoint", index: r.checkpoints.length - 1 });
  },
};
