import { RastrumError } from "../base/errors.ts";
import type { FileReader } from "../base/file-reader.ts";

/** A loaded asset, with what it takes to tell whether it is still current. */
export interface KeptAsset {
  readonly asset: unknown;
  /** What it was made from, by path. A file that could not be read has no bytes. */
  readonly sources: ReadonlyMap<string, Uint8Array | undefined>;
}

interface AssetStore {
  get(key: string): KeptAsset | undefined;
  set(key: string, kept: KeptAsset): void;
}

let store: AssetStore | undefined;

/** For a process that renders many scenes. Without a store, no asset is kept. */
export function keepAssetsIn(given: AssetStore | undefined): void {
  store = given;
}

/** The files are read again, through the scene's own reader: so no change is missed, and its root folder holds. */
function isCurrent({ sources }: KeptAsset, files: FileReader): boolean {
  return [...sources].every(([path, bytes]) => {
    try {
      const now = files.read(path);
      return bytes !== undefined && Buffer.compare(now, bytes) === 0;
    } catch (error) {
      if (error instanceof RastrumError) return bytes === undefined;
      throw error;
    }
  });
}

/** What `load` gave for this key before, if its files are as they were. It is shared, so nobody may change it. */
export async function reuseAsset<T>(
  key: string,
  files: FileReader,
  load: (files: FileReader) => Promise<T>,
): Promise<T> {
  if (!store) return load(files);
  const kept = store.get(key);
  // A key names its loader, and so the type.
  if (kept && isCurrent(kept, files)) return kept.asset as T;
  const sources = new Map<string, Uint8Array | undefined>();
  const asset = await load({
    list: (folder) => files.list?.(folder) ?? [],
    read(path) {
      sources.set(path, undefined);
      const bytes = files.read(path);
      sources.set(path, bytes);
      return bytes;
    },
  });
  store.set(key, { asset, sources });
  return asset;
}
