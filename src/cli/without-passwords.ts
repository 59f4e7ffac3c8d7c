/** A message with the user and the password of every URL among the arguments blanked out. */
export function withoutPasswords(message: string, args: readonly string[]): string {
  // As a path, a URL has lost a slash, so only what follows them is looked for.
  const secrets = args.flatMap((arg) => /:\/\/(.+)@/s.exec(arg)?.[1] ?? []);
  return secrets.reduce((text, secret) => text.replaceAll(`${secret}@`, "…@"), message);
}
