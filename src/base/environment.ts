interface DenoPermissions {
  readonly Deno?: { readonly permissions: { querySync(descriptor: object): { readonly state: string } } };
}

/** Whether the runtime allows something without asking the user. Only Deno ever does not. */
export function isGranted(permission: { readonly name: string; readonly variable?: string }): boolean {
  const { Deno: deno } = globalThis as DenoPermissions;
  return !deno || deno.permissions.querySync(permission).state === "granted";
}

/** An environment variable that is not worth a permission prompt. */
export const setting = (variable: string): string | undefined =>
  isGranted({ name: "env", variable }) ? process.env[variable] : undefined;
