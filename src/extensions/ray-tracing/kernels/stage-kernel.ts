import { bool, choose, type Int, int, isActive, type Kernel, QUAD, when } from "../../../jit/build/mod.ts";
import type { DescriptorSignature } from "../../../kernels/abi/descriptors.ts";
import type { BuiltIns } from "../../../kernels/run-shader.ts";
import { builtInFrom, resourceEnvironment, runShader } from "../../../kernels/run-shader.ts";
import type { ScratchLayout } from "../../../runtime/scratch-layout.ts";
import type { ShaderEnvironment } from "../../../shader/environment.ts";
import type { Shader, Stage } from "../../../shader/shader.ts";
import { RAY_LIMITS } from "../constants.ts";
import type { Intersection, RayPipelineEnvironment, RayProperty } from "../translate/environment.ts";
import { pipelineDialect } from "../translate/pipeline-instructions.ts";
import { ThreadRecord } from "./pipeline-records.ts";
import { type CallShape, callBytes, defineCallee, launchOf, ShaderCall, VERDICT } from "./shader-call.ts";

export interface StageState extends CallShape {
  readonly shader: Shader;
  readonly signature: DescriptorSignature;
}

/** The hit that each stage is about. */
const HITS: Partial<Record<Stage, Intersection>> = {
  intersection: "candidate",
  any_hit: "candidate",
  closest_hit: "committed",
};

function builtIns({ thread, launch, ray }: ShaderCall, stage: Stage): BuiltIns {
  const hit = HITS[stage] ?? "committed";
  const property =
    (name: RayProperty, of = hit) =>
    (word: number) =>
      ray.read(name, of)[word];
  return {
    LaunchIdNV: (axis) => ThreadRecord.constantAt(thread).launchId.getQuad(axis * QUAD),
    LaunchSizeNV: (axis) => launch.size.get(axis),
    WorldRayOriginNV: property("WorldRayOrigin"),
    WorldRayDirectionNV: property("WorldRayDirection"),
    ObjectRayOriginNV: property("IntersectionObjectRayOrigin"),
    ObjectRayDirectionNV: property("IntersectionObjectRayDirection"),
    RayTminNV: property("RayTMin"),
    RayTmaxNV: property("IntersectionT", stage === "any_hit" ? "candidate" : "committed"),
    HitTNV: property("IntersectionT"),
    IncomingRayFlagsNV: property("RayFlags"),
    CullMaskKHR: () => ray.state.cullMask.get(),
    InstanceId: property("IntersectionInstanceId"),
    InstanceCustomIndexNV: property("IntersectionInstanceCustomIndex"),
    RayGeometryIndexKHR: property("IntersectionGeometryIndex"),
    PrimitiveId: property("IntersectionPrimitiveIndex"),
    HitTriangleVertexPositionsKHR: property("IntersectionTriangleVertexPositions"),
    ObjectToWorldNV: property("IntersectionObjectToWorld"),
    WorldToObjectNV: property("IntersectionWorldToObject"),
    HitKindNV: () => ray.state[hit].kind.get(),
  };
}

/** `incoming` is the call that runs the shader, and `outgoing` the one through which it runs others. */
function pipelineEnvironment(state: StageState, incoming: ShaderCall, outgoing: ShaderCall): RayPipelineEnvironment {
  const { stage } = state.shader;
  const hit = HITS[stage];

  /** Makes a call that is one deeper in one respect, unless that is too deep. */
  const nest = (counter: "rays" | "callables", payload: readonly Int[], run: () => void) => {
    for (const [i, word] of outgoing.words.payload.entries()) word.set(payload[i] ?? 0);
    const [most, fault] =
      counter === "rays"
        ? ([incoming.launch.maxRecursionDepth.get(), "recursion"] as const)
        : ([RAY_LIMITS.maxCallableDepth, "callableDepth"] as const);
    for (const each of ["rays", "callables"] as const) {
      outgoing.depth[each].set(incoming.depth[each].get().add(each === counter ? 1 : 0));
    }
    when(incoming.depth[counter].get().lt(most), run, () => incoming.fault(fault));
    return outgoing.words.payload.map((word) => word.get());
  };

  return {
    payload: stage === "raygen" ? [] : incoming.words.payload,
    attributes: hit ? incoming.ray.state[hit].attributes : [],
    shaderRecord() {
      const { data, dataBytes } = incoming.group;
      return { address: data.get(), size: dataBytes.get(), constant: true };
    },
    trace: (ray, { offset, stride, missIndex }, payload) =>
      nest("rays", payload, () => {
        outgoing.ray.initialize(ray);
        // SPIR-V ignores the higher bits.
        outgoing.words.recordOffset.set(offset.and(0xf));
        outgoing.words.recordStride.set(stride.and(0xf));
        outgoing.words.missIndex.set(missIndex.and(0xffff));
        outgoing.run(incoming.launch.traceKernel.get(), isActive());
      }),
    executeCallable: (index, payload) =>
      nest("callables", payload, () => {
        outgoing.select("callable", index);
        outgoing.runEach(outgoing.group.main.get());
      }),
    report(t, kind) {
      const { ray } = incoming;
      const offer = () => {
        ray.state.candidate.t.set(t);
        ray.state.candidate.kind.set(kind);
        return [incoming.offerCandidate()];
      };
      const [accepted] = choose(ray.reaches(t), offer, () => [bool(false)]);
      return { accepted, ended: ray.isUnderWay().not() };
    },
    decide: (verdict) => incoming.words.verdict.set(VERDICT[verdict]),
  };
}

/** One shader of a ray tracing pipeline. `memory` lays out its frame, as it can be on the stack many times over. */
export function stageKernel(state: StageState, memory: ScratchLayout): Kernel {
  const { shader, signature } = state;
  return defineCallee((thread, address, frame) => {
    const launch = launchOf(thread);
    const free = frame.add(launch.frameBytes.get());
    const incoming = new ShaderCall(state, thread, address, free);
    const outgoing = new ShaderCall(state, thread, frame.add(memory.reserve(callBytes(state))), free);
    const known = builtIns(incoming, shader.stage);
    const environment: ShaderEnvironment = {
      ...resourceEnvironment({
        signature,
        table: launch.descriptors.get(),
        pushConstants: launch.pushConstants.get(),
        privateMemory: memory.perLane(frame),
      }),
      input: () => int(0),
      builtIn: (name, word) => builtInFrom(known, name, word),
    };
    runShader(state, environment, pipelineDialect(pipelineEnvironment(state, incoming, outgoing)));
  });
}
