import { OnDemand } from "../../base/on-demand.ts";

export const RAY_TRANSLATION = new OnDemand(() => import("./rays/mod.ts"));
