import { createRequire } from "node:module";

/** That of the package. */
export function rastrumVersion(): string {
  return createRequire(import.meta.url)("../../package.json").version;
}
