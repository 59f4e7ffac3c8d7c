import { mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { contentHash } from "../content-hash.ts";

// An entry is a checksum of the rest, the whole key, and the SPIR-V. The key is compared in full, so two keys with one
// hash can only evict each other.
const CHECKSUM_BYTES = 32;
const REMEMBERED_ENTRIES = 256;

const remembered = new Map<string, Uint32Array>();

/** The SPIR-V stored under a key that names the compiler, its version, its options and the source. */
export function readCachedShader(key: string, onDisk: boolean): Uint32Array | undefined {
  const words = remembered.get(key) ?? (onDisk ? readEntry(key) : undefined);
  if (words) remember(key, words);
  return words;
}

/** Stores a result. A disk that refuses it costs only the next compile. */
export function writeCachedShader(key: string, words: Uint32Array, onDisk: boolean): void {
  remember(key, words);
  if (onDisk) writeEntry(key, words);
}

function remember(key: string, words: Uint32Array): void {
  remembered.delete(key);
  remembered.set(key, words);
  if (remembered.size <= REMEMBERED_ENTRIES) return;
  const [oldest] = remembered.keys();
  remembered.delete(oldest);
}

function cacheFolder(): string {
  const { env, platform } = process;
  if (env.RASTRUM_CACHE_DIR) return join(env.RASTRUM_CACHE_DIR, "shaders");
  const inHome = env.HOME && join(env.HOME, platform === "darwin" ? "Library/Caches" : ".cache");
  const root = env.XDG_CACHE_HOME || (platform === "win32" ? env.LOCALAPPDATA : inHome);
  if (!root) throw new Error("this user has no cache folder");
  return join(root, "rastrum", "shaders");
}

function readEntry(key: string): Uint32Array | undefined {
  try {
    const entry = readFileSync(join(cacheFolder(), contentHash(key)));
    const body = entry.subarray(CHECKSUM_BYTES);
    const prefix = Buffer.from(`${key}\0`);
    if (entry.toString("latin1", 0, CHECKSUM_BYTES) !== contentHash(body)) return undefined;
    if (!prefix.equals(body.subarray(0, prefix.length))) return undefined;
    return new Uint32Array(new Uint8Array(body.subarray(prefix.length)).buffer);
  } catch {
    return undefined;
  }
}

function writeEntry(key: string, words: Uint32Array): void {
  const body = Buffer.concat([
    Buffer.from(`${key}\0`),
    new Uint8Array(words.buffer, words.byteOffset, words.byteLength),
  ]);
  try {
    const folder = cacheFolder();
    const path = join(folder, contentHash(key));
    // Concurrent writers each rename a whole file of their own into place.
    const temporary = `${path}.${process.pid}.${Math.random().toString(36).slice(2)}`;
    mkdirSync(folder, { recursive: true });
    try {
      writeFileSync(temporary, Buffer.concat([Buffer.from(contentHash(body)), body]), { flag: "wx" });
      renameSync(temporary, path);
    } finally {
      rmSync(temporary, { force: true });
    }
  } catch {
    // Read-only, full or forbidden: the cache is only an optimisation.
  }
}
