// Runs on Node too, whose TLS differs from Bun's and Deno's; there it tries the build.
import assert from "node:assert/strict";
import { execFileSync, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { fileURLToPath } from "node:url";

const PASSWORD = "s3cret-word";
const here = (name) => fileURLToPath(new URL(name, import.meta.url));
const { bun, deno } = process.versions;
const RASTRUM = [...(deno ? ["run", "-A"] : []), here(bun || deno ? "../../src/main.ts" : "../../dist/esm/main.js")];
const skip = ["redis-server", "openssl", "node"].some((program) => spawnSync(program, ["--version"]).error);

const CERTIFICATE = `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout key.pem -out cert.pem
  -subj /CN=localhost -addext subjectAltName=DNS:localhost -addext basicConstraints=critical,CA:FALSE`.split(/\s+/);

// Redis does not tell which name a client asked for. This hands on to it only those that ask for the right one.
const FRONT = `const [key, cert] = ["key.pem", "cert.pem"].map((name) => fs.readFileSync(name));
const server = tls.createServer({ key, cert }, (client) => {
  client.on("error", () => {});
  if (client.servername !== "localhost") return client.end("-ERR no server name\\r\\n");
  client.pipe(net.connect("redis.sock").on("error", () => {})).pipe(client);
});
server.listen(0, "127.0.0.1", () => console.log("port " + server.address().port));`;

test("rediss:// in any letter case is TLS, names the server, and checks its certificate", { skip }, async () => {
  const cwd = mkdtempSync(join(tmpdir(), "rastrum-tls-"));
  const children = [];
  /** Gives the match of `wanted` in what the program prints. */
  const start = (command, args, wanted, env = {}) =>
    new Promise((resolve, reject) => {
      const child = spawn(command, args, { cwd, env: { ...process.env, ...env } });
      children.push({ child, closed: once(child, "close") });
      let printed = "";
      const read = (text) => {
        printed += text;
        if (wanted.test(printed)) resolve(wanted.exec(printed));
      };
      for (const stream of [child.stdout, child.stderr]) stream.on("data", read);
      child.on("close", () => reject(new Error(`${command} ended with: ${printed}`)));
    });
  try {
    execFileSync("openssl", CERTIFICATE, { cwd, stdio: "ignore" });
    writeFileSync(join(cwd, "a.yaml"), "buffers: { b: { size: 4 } }\noutputs: { b.bin: b }");
    const settings = ["--port", "0", "--unixsocket", "redis.sock", "--requirepass", PASSWORD, "--save", ""];
    await start("redis-server", settings, /ready to accept/i);
    const [, port] = await start("node", ["--eval", FRONT], /port (\d+)\n/);
    const rastrum = (args, scheme, wanted, env) => {
      const address = `${scheme}://:${PASSWORD}@localhost:${port}?family=4`;
      return start(process.execPath, [...RASTRUM, ...args, "--queue", address], wanted, env);
    };
    const trust = { NODE_EXTRA_CA_CERTS: join(cwd, "cert.pem") };
    const [, [, verdict], [, help]] = await Promise.all([
      rastrum(["worker", "--root", ".", "--jobs", "1"], "REDISS", /taking jobs from rediss:/, trust),
      rastrum(["batch", "a.yaml"], " Rediss", /1 job in .*: (.*)\n/, trust),
      rastrum(["batch", "a.yaml"], "rediss", /cannot reach Redis.*\n *help: (.*)\n/),
    ]);
    assert.match(verdict, /^1 passed/);
    assert.match(help, /NODE_EXTRA_CA_CERTS/);
  } finally {
    for (const { child, closed } of children.reverse()) await (child.kill("SIGTERM") && closed);
    rmSync(cwd, { recursive: true, force: true, maxRetries: 5 });
  }
});
