import { Replay } from "../../src/inspect/replay.ts";
import { compile, sharedDevice } from "../support/render-scene.ts";

export const replayOf = async (scene, frame = 0) => new Replay(await sharedDevice(), await compile(scene), frame, 60);
