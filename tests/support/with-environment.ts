/**
 * Runs `use` with some environment variables changed. Deno runs test files side by side in one process, where assigning
 * to a variable would reach them all and their children. So this replaces `process.env`, which is each file's own; a
 * child sees the change only if it is given that object.
 */
export async function withEnvironment(changes, use) {
  const { env } = process;
  process.env = { ...env, ...changes };
  try {
    return await use();
  } finally {
    process.env = env;
  }
}
