import { join } from "node:path";

interface DenoPermissions {
  readonly Deno?: { readonly permissions: { querySync(descriptor: object): { readonly state: string } } };
}

/** Whether the runtime allows something without asking the user. Only Deno ever does not. */
export function isGranted(permission: { readonly name: string; readonly variable?: string }): boolean {
  const { Deno: deno } = globalThis as DenoPermissions;
  return !deno || deno.permissions.querySync(permission).state === "granted";
}

/** An environment variable that is not worth a permission prompt. */
export const setting = (variable: string): string | undefined =>
  isGranted({ name: "env", variable }) ? process.env[variable] : undefined;

/** Where one of the caches lies. Throws if the user has no place for it, or if Deno forbids the look. */
export function cacheFolder(name: string): string {
  const { env, platform } = process;
  if (env.RASTRUM_CACHE_DIR) return join(env.RASTRUM_CACHE_DIR, name);
  const inHome = env.HOME && join(env.HOME, platform === "darwin" ? "Library/Caches" : ".cache");
  const root = env.XDG_CACHE_HOME || (platform === "win32" ? env.LOCALAPPDATA : inHome);
  if (!root) throw new Error("this user has no cache folder");
  return join(root, "rastrum", name);
}
