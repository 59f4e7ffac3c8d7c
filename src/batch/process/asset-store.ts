import { LRUCache } from "lru-cache";
import type { KeptAsset } from "../../assets/reuse-asset.ts";

/** A guess at what an object costs beside its arrays and texts. */
const OBJECT_BYTES = 64;

/** About how much memory a value keeps alive. */
function weigh(value: unknown, seen: Set<object>): number {
  if (typeof value === "string") return value.length;
  if (typeof value !== "object" || value === null || seen.has(value)) return 0;
  seen.add(value);
  if (ArrayBuffer.isView(value)) return weigh(value.buffer, seen);
  if (value instanceof ArrayBuffer) return value.byteLength;
  const parts: unknown[] = value instanceof Map ? [...value] : Object.values(value);
  return parts.reduce((sum: number, part) => sum + weigh(part, seen), OBJECT_BYTES);
}

/** Keeps the assets that were used last, as far as they and their files' bytes fit. */
export function assetStore(maxBytes: number): LRUCache<string, KeptAsset> {
  return new LRUCache({ maxSize: maxBytes, sizeCalculation: (kept) => weigh(kept, new Set()) });
}
