import { createRequire } from "node:module";

export function rastrumVersion(): string {
  return createRequire(import.meta.url)("../../package.json").version;
}
