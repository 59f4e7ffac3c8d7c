import { inWorkspace } from "./workspace.ts";

/** Runs `use` in a workspace whose folder `cache` is the cache of this process and its children. */
export function inCacheFolder(files, use) {
  return inWorkspace(files, async (workspace) => {
    const before = process.env.RASTRUM_CACHE_DIR;
    process.env.RASTRUM_CACHE_DIR = workspace.path("cache");
    try {
      return await use(workspace);
    } finally {
      if (before === undefined) delete process.env.RASTRUM_CACHE_DIR;
      else process.env.RASTRUM_CACHE_DIR = before;
    }
  });
}
