import { Problems } from "../../base/problems.ts";
import type { Pipeline } from "../../commands/objects/create-pipeline.ts";
import { Recorder } from "../../commands/record/recorder.ts";
import type { BindPoint } from "../../commands/record/recording-state.ts";

function copyBindPoint<P extends Pipeline>(from: BindPoint<P>, to: BindPoint<P>): void {
  to.pipeline = from.pipeline;
  Object.assign(to.sets, from.sets);
  const { pushConstants } = from;
  new Uint8Array(to.editPushConstants(pushConstants.length).buffer).set(pushConstants);
}

/** A recorder that starts from all that is bound and set in another, and changes nothing there. */
export function forkRecorder(from: Recorder): Recorder {
  const to = new Recorder(from.objects, from.moment, new Problems());
  const { pass, feedback, lastBound } = from;
  Object.assign(to, { pass, feedback, lastBound });
  copyBindPoint(from.graphics, to.graphics);
  copyBindPoint(from.compute, to.compute);
  const { dynamic, vertexBuffers, strides } = from.draw;
  const copies = { dynamic: new Map(dynamic), vertexBuffers: [...vertexBuffers], strides: [...strides] };
  Object.assign(to.draw, from.draw, copies, { preparedStale: true, buffersStale: true });
  return to;
}
