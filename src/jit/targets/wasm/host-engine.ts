/** The WebAssembly engine of this process, as far as dialects tell engines apart. */
export const HOST_ENGINE = "Bun" in globalThis && process.arch === "x64" ? "bun-x64" : "other";
