import type { Int, ViewOf } from "../../jit/build/mod.ts";
import { EntryRecord } from "../bins.ts";
import { PlanesRecord, TileScratch } from "./tile-scratch.ts";

/** A triangle as a tile needs it: its bin entry, and its planes. */
export type Triangle = ViewOf<typeof EntryRecord> & ViewOf<typeof PlanesRecord>;

/** The triangle at an offset in the pool, which must be the same across a quad. It does not change once it is set up. */
export function pooledTriangle(scratch: Int, offset: Int): Triangle {
  const [address, { pool }] = [scratch.add(offset), TileScratch.offsets];
  return {
    ...EntryRecord.constantAt(address, pool),
    ...PlanesRecord.constantByQuad(address, pool + EntryRecord.bytes),
  };
}
