// What the translator needs for ray queries and ray tracing pipelines. It is loaded on demand.
import type { Handlers } from "../../../shader/translate/operation.ts";
import { PIPELINE_INSTRUCTIONS } from "./pipeline-instructions.ts";
import { QUERY_INSTRUCTIONS } from "./query-instructions.ts";

export { placeIncoming } from "./pipeline-variables.ts";
export { placeQueries } from "./query-pointer.ts";

export const RAY_HANDLERS: Handlers = { ...QUERY_INSTRUCTIONS, ...PIPELINE_INSTRUCTIONS };
