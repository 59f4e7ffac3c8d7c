import type { Draw } from "../../commands/command-buffer.ts";
import { lastStage } from "../../commands/command-buffer.ts";
import type { Extension } from "../extension.ts";
import { checkMeshState, linkMeshStages } from "./check-pipeline.ts";
import { rehearsal } from "./kernels/dialects.ts";
import { meshShaderStage } from "./link-meshes.ts";
import { MeshPlanner } from "./mesh-planner.ts";
import { MESH_RECORDING } from "./record.ts";

const isMeshDraw = ({ state }: Draw) => lastStage(state).stage === "mesh";

export const extension: Extension = {
  ...MESH_RECORDING,
  checkPipeline: checkMeshState,
  linkPipeline: linkMeshStages,
  rehearsal,
  linker({ context }) {
    let planner: MeshPlanner | undefined;
    return {
      draws: {
        stagesOf: (draw) => (isMeshDraw(draw) ? [meshShaderStage(draw.state)] : []),
        plannerOf(draw, _, batch) {
          if (!isMeshDraw(draw.operation)) return undefined;
          planner ??= new MeshPlanner(context, batch);
          return planner.link(draw);
        },
      },
    };
  },
};
