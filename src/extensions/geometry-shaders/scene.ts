import type { ExtensionWords } from "../../scene/vocabulary.ts";

/** Of the feature `geometryShader`. */
export const GEOMETRY_SHADERS: ExtensionWords = { name: "Geometry shaders", pipeline: { stages: ["geometry"] } };
