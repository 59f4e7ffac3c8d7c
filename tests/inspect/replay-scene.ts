import { Replay } from "../../src/inspect/replay.ts";
import { compile, sharedDevice } from "../support/render-scene.ts";

export async function replayOf(scene, frame = 0) {
  const program = await compile(scene);
  return new Replay(await sharedDevice(), program, frame, 60);
}
