import { join } from "node:path";

/** Where one of the caches lies. Throws if the user has no place for it, or if Deno forbids the look. */
export function cacheFolder(name: string): string {
  const { env, platform } = process;
  if (env.RASTRUM_CACHE_DIR) return join(env.RASTRUM_CACHE_DIR, name);
  const inHome = env.HOME && join(env.HOME, platform === "darwin" ? "Library/Caches" : ".cache");
  const root = env.XDG_CACHE_HOME || (platform === "win32" ? env.LOCALAPPDATA : inHome);
  if (!root) throw new Error("this user has no cache folder");
  return join(root, "rastrum", name);
}
