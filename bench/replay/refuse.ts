import { UnsupportedError } from "../../src/base/errors.ts";

/** For what Rastrum renders and the replayer does not. */
export function refuse(what: string): never {
  throw new UnsupportedError(`the replayer cannot replay ${what}`);
}
