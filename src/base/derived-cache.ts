import { DiskCache } from "./disk-cache.ts";
import { codeFingerprint } from "./installation.ts";

/**
 * A cache for what Rastrum's own code has worked out, whose entries no other version of that code can see. Undefined if
 * it is not certain which version this process runs.
 */
export function derivedCache(name: string): DiskCache | undefined {
  const version = codeFingerprint();
  return version ? new DiskCache(name, { version }) : undefined;
}
