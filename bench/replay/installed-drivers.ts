import { existsSync } from "node:fs";
import { machine } from "node:os";
import { join, resolve } from "node:path";
import { InputError } from "../../src/base/errors.ts";

const MANIFEST_FOLDERS = [
  "/usr/share/vulkan/icd.d",
  "/usr/local/share/vulkan/icd.d",
  "/usr/lib/chromium",
  "/usr/lib64/chromium-browser",
  "/opt/google/chrome",
];

/** Each with the names that its ICD manifest may have, and the Debian package that brings it. */
export const KNOWN_DRIVERS = new Map([
  ["lavapipe", { manifests: [`lvp_icd.${machine()}.json`, "lvp_icd.json"], debianPackage: "mesa-vulkan-drivers" }],
  ["swiftshader", { manifests: ["vk_swiftshader_icd.json"], debianPackage: "chromium" }],
]);

/** The ICD manifest of a driver, which is given by its name or by that path. Nothing if it is not installed. */
export function findManifest(driver: string): string | undefined {
  const known = KNOWN_DRIVERS.get(driver);
  const paths = known?.manifests.flatMap((file) => MANIFEST_FOLDERS.map((folder) => join(folder, file)));
  return (paths ?? [resolve(driver)]).find((path) => existsSync(path));
}

/** Says that a driver is missing, and what to do. */
export function explainMissing(driver: string): string {
  const known = KNOWN_DRIVERS.get(driver);
  return known
    ? `${driver} is not installed; on Debian, run: sudo apt-get install libvulkan1 ${known.debianPackage}`
    : `"${driver}" is neither ${[...KNOWN_DRIVERS.keys()].join(", ")} nor the path of an ICD file`;
}

export function manifestOf(driver: string): string {
  const manifest = findManifest(driver);
  if (!manifest) throw new InputError(explainMissing(driver));
  return manifest;
}
