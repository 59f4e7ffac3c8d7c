import { fileURLToPath } from "node:url";
import { DiskCache } from "./disk-cache.ts";
import { fingerprintFiles } from "./fingerprint-files.ts";

/** The code whose results may be kept. It imports nothing from elsewhere. */
export const FINGERPRINTED_FOLDERS = ["base", "extensions", "jit", "kernels", "runtime", "shader", "vulkan"];

let code: { readonly fingerprint?: string } | undefined;

function fingerprintCode(): string | undefined {
  if (!import.meta.url.startsWith("file:")) return undefined;
  const root = fileURLToPath(new URL("..", import.meta.url));
  // Modules load at any time from the start of the process on.
  const started = Date.now() - 1000 * process.uptime();
  return fingerprintFiles(
    FINGERPRINTED_FOLDERS.map((name) => root + name),
    started,
  );
}

/**
 * A cache for what Rastrum's own code has worked out, whose entries no other version of that code can see. Undefined if
 * it is not certain which version this process runs.
 */
export function derivedCache(name: string): DiskCache | undefined {
  code ??= { fingerprint: fingerprintCode() };
  return code.fingerprint ? new DiskCache(name, { version: code.fingerprint }) : undefined;
}
