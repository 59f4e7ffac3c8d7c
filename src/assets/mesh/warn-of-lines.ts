import type { ModelFile } from "./geometry.ts";

/** Notes, once, that the model has primitives which a mesh cannot hold. */
export function warnOfLines({ path, warnings }: ModelFile): void {
  const message = `the points and lines of ${path} are left out: only its triangles are loaded`;
  if (!warnings.some((warning) => warning.message === message)) warnings.push({ severity: "warning", message });
}
