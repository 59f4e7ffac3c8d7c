/** Whether the bytes begin with a signature, given as one character for each byte. */
export function startsWith(bytes: Uint8Array, signature: string): boolean {
  return String.fromCharCode(...bytes.subarray(0, signature.length)) === signature;
}

/** Of the files that hold a texture as a GPU does. */
export const CONTAINER_SIGNATURES = { ktx2: "\xabKTX 20", ktx: "\xabKTX 11", dds: "DDS " };

export const isContainer = (bytes: Uint8Array): boolean =>
  Object.values(CONTAINER_SIGNATURES).some((signature) => startsWith(bytes, signature));
