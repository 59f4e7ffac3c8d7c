import { CONTAINER_SIGNATURES, startsWith } from "../signatures.ts";
import { readDds } from "./read-dds.ts";
import { readKtx } from "./read-ktx.ts";
import type { Texture } from "./texture.ts";

/** Reads a KTX2, KTX or DDS file, whatever its name. */
export async function readContainer(bytes: Uint8Array): Promise<Texture> {
  if (startsWith(bytes, CONTAINER_SIGNATURES.ktx2)) return (await import("./read-ktx2.ts")).readKtx2(bytes);
  return startsWith(bytes, CONTAINER_SIGNATURES.ktx) ? readKtx(bytes) : readDds(bytes);
}
