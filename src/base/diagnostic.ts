/** A text that the user wrote: a scene, a script, a shader or a model. */
export interface Source {
  readonly path: string;
  readonly text: string;
}

/** A place in a source. Lines and columns are worked out only when a message is printed. */
export interface Span {
  readonly source: Source;
  /** In UTF-16 code units from the start of the text. */
  readonly offset: number;
}

/** A fact that explains a diagnostic, perhaps from another place. */
export interface Note {
  readonly message: string;
  readonly at?: Span;
}

/** Where, what, and what to do. */
export interface Diagnostic {
  /** A note tells of a likely mistake in a valid scene. It never changes an exit status. */
  readonly severity: "error" | "warning" | "note";
  readonly message: string;
  readonly at?: Span;
  readonly notes?: readonly Note[];
  readonly help?: string;
  /** The VUID of the valid-usage rule that was broken. */
  readonly rule?: string;
}
