import { boundedLoop, type Kernel, when } from "../../../jit/build/mod.ts";
import { RAY_FLAGS } from "../constants.ts";
import type { Intersection } from "../translate/environment.ts";
import { hasFlag } from "./culling.ts";
import { HIT_TYPE } from "./ray-state.ts";
import { type CallShape, defineCallee, ShaderCall } from "./shader-call.ts";

function selectHitGroup(call: ShaderCall, of: Intersection): void {
  const [instanceOffset] = call.ray.read("IntersectionInstanceShaderBindingTableRecordOffset", of);
  const [geometry] = call.ray.read("IntersectionGeometryIndex", of);
  const { recordOffset, recordStride } = call.words;
  call.select("hit", instanceOffset.add(geometry.mul(recordStride.get())).add(recordOffset.get()));
}

/** Takes the rays of a call to their ends, running the shaders of all that they meet. */
export function traceKernel(shape: CallShape): Kernel {
  return defineCallee((thread, address, frame) => {
    const call = new ShaderCall(shape, thread, address, frame);
    const { candidate, committed, flags } = call.ray.state;
    boundedLoop(({ exitIf }) => {
      exitIf(call.ray.proceed().not());
      selectHitGroup(call, "candidate");
      when(
        candidate.type.get().eq(HIT_TYPE.triangle),
        () => call.offerCandidate(),
        () => call.runEach(call.group.intersection.get()),
      );
    });

    const missed = committed.type.get().eq(HIT_TYPE.none);
    when(missed.or(hasFlag(flags.get(), RAY_FLAGS.skipClosestHitShader).not()), () => {
      when(
        missed,
        () => call.select("miss", call.words.missIndex.get()),
        () => selectHitGroup(call, "committed"),
      );
      call.runEach(call.group.main.get());
    });
  });
}
