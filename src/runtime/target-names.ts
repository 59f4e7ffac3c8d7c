export const TARGET_CHOICES = ["auto", "wasm", "x64"] as const;

/** The kind of code that kernels become. It changes the time, and never a result. */
export type TargetChoice = (typeof TARGET_CHOICES)[number];
export type TargetName = Exclude<TargetChoice, "auto">;
