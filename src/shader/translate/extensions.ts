import { OnDemand } from "../../base/on-demand.ts";

/** It must be loaded before a shader that uses rays is translated. */
export const RAY_TRANSLATION = new OnDemand(() => import("../../extensions/ray-tracing/translate/mod.ts"));
