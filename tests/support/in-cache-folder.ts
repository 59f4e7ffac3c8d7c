import { withEnvironment } from "./with-environment.ts";
import { inWorkspace } from "./workspace.ts";

/** Runs `use` in a workspace whose folder `cache` is the cache of this test, and of the command lines that it runs. */
export function inCacheFolder(files, use) {
  return inWorkspace(files, (workspace) =>
    withEnvironment({ RASTRUM_CACHE_DIR: workspace.path("cache") }, () => use(workspace)),
  );
}
