import { isAbsolute, relative, sep } from "node:path";

/** Whether a path is a folder or lies in it, going by their names alone. */
export function contains(folder: string, path: string): boolean {
  const route = relative(folder, path);
  return route !== ".." && !route.startsWith(`..${sep}`) && !isAbsolute(route);
}
