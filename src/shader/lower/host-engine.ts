/** The WebAssembly engine of this process, as far as dialects tell engines apart. */
export const HOST_ENGINE =
  "Deno" in globalThis ? "deno" : "Bun" in globalThis && process.arch === "x64" ? "bun-x64" : "other";
