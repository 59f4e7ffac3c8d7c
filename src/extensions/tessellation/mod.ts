import { counted } from "../../base/quantities.ts";
import { OFF, phrase } from "../../commands/phrases.ts";
import type { Extension } from "../extension.ts";
import { tessellationStages } from "./link.ts";
import { modesOf, tessellationShadersOf } from "./modes.ts";
import type { TessellatedDraw } from "./record.ts";
import { TESSELLATION_RECORDING } from "./record.ts";

export const extension: Extension = {
  ...TESSELLATION_RECORDING,
  linker: () => ({ draws: { stagesOf: tessellationStages } }),
  describeDraw({ state, extras }: TessellatedDraw) {
    const [shaders, patches] = [tessellationShadersOf(state.stages), extras?.patches];
    if (!shaders || !patches) return { tessellation: OFF };
    const { domain, spacing, winding, pointMode, patchSize } = modesOf(shaders);
    return {
      tessellation: phrase(
        `${counted(patches.patchControlPoints, "control point")} to ${patchSize}`,
        domain,
        `${spacing} spacing`,
        pointMode ? "points" : domain !== "isolines" && `${winding} from the ${patches.domainOrigin}`,
      ),
    };
  },
};
