/** The one way to a user's files, so that confinement, size limits and watching apply to all of them. */
export interface FileReader {
  /** Throws a `RastrumError` without a position if the file is missing, too large or out of bounds. */
  read(path: string): Uint8Array;
  /** The names in a folder: none if it is missing or out of bounds. */
  list?(folder: string): readonly string[];
}
