import type { Span } from "../../../base/diagnostic.ts";
import { prepareDescriptors } from "../../../commands/record/prepare-descriptors.ts";
import type { Recorder } from "../../../commands/record/recorder.ts";
import { RAY_LIMITS } from "../constants.ts";
import type { RayArguments } from "../scene/words.ts";
import { isRayPipeline } from "./create-ray-pipeline.ts";
import type { TraceRays } from "./operations.ts";
import { emitRays } from "./operations.ts";

function trace(r: Recorder, size: TraceRays["size"], raygenIndex: number, at: Span): void {
  const point = r.ray_tracing;
  const pipeline = r.need(
    isRayPipeline(point.pipeline) ? point.pipeline : undefined,
    "Pipelines and dynamic state",
    "None-02700",
    "no ray tracing pipeline is bound",
    {
      help: "bind one with bindPipeline",
    },
  );
  const { name, shaders, tables, maxRecursionDepth } = pipeline;
  if (raygenIndex >= tables.raygen.length) r.refuse(undefined, at, `"${name}" has no raygen group ${raygenIndex}`);
  const [miss, hit, callable] = [tables.miss, tables.hit, tables.callable].map((table) =>
    table.map((group) => group(r.moment)),
  );
  r.spend(miss.length + hit.length + callable.length, r.at);
  emitRays<TraceRays>(r, {
    action: "traceRays",
    pipeline: name,
    shaders,
    raygen: tables.raygen[raygenIndex](r.moment),
    tables: { miss, hit, callable },
    maxRecursionDepth,
    size,
    bufferUses:
      "buffer" in size
        ? [{ range: { ...size, size: 12 }, stage: "draw_indirect", access: "indirect_command_read" }]
        : [],
    descriptors: prepareDescriptors(r, pipeline),
    pushConstants: point.pushConstants,
  });
}

export function traceRays(r: Recorder, { width, height, depth, raygenIndex, at }: RayArguments["traceRays"]): void {
  const most = RAY_LIMITS.maxRayDispatchInvocationCount;
  r.needAtMost(width * height * depth, most, "width-03641", at("width"), "width × height × depth");
  trace(r, [width, height, depth], raygenIndex, at("raygenIndex"));
}

export function traceRaysIndirect(r: Recorder, args: RayArguments["traceRaysIndirect"]): void {
  const { offset, raygenIndex, at } = args;
  const buffer = r.buffer(args.buffer);
  r.needUsage(buffer, "indirect_buffer", "indirectDeviceAddress-03633", at("buffer"));
  r.needMultiple(offset, 4, "indirectDeviceAddress-03634", at("offset"), "offset");
  r.needRange({ buffer, offset, size: 12 }, "indirectDeviceAddress-03636", at("offset"));
  trace(r, { buffer, offset }, raygenIndex, at("raygenIndex"));
}
