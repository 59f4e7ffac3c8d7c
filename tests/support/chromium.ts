// Drives a headless Chromium over its DevTools protocol, so that keys and the mouse are the browser's own.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { pathToFileURL } from "node:url";
import { inWorkspace } from "./workspace.ts";

export const noChromium = spawnSync("chromium", ["--version"]).status !== 0 && "chromium is not on PATH";

const FLAGS = [
  "headless",
  "disable-gpu",
  "disable-quic",
  "no-first-run",
  "disable-background-networking",
  "disable-component-update",
  "disable-sync",
  "remote-debugging-port=0",
  ...(process.getuid?.() === 0 ? ["no-sandbox"] : []),
];
const KEY_CODES = {
  Tab: 9,
  Enter: 13,
  Escape: 27,
  End: 35,
  Home: 36,
  ArrowLeft: 37,
  ArrowUp: 38,
  ArrowRight: 39,
  ArrowDown: 40,
};

function addressOf(browser) {
  let printed = "";
  return new Promise((resolve, reject) => {
    browser.on("exit", () => reject(new Error(`chromium ended: ${printed}`)));
    browser.stderr.on("data", (data) => {
      printed += data;
      const [address] = /ws:\S+(?=\s)/.exec(printed) ?? [];
      if (address) resolve(address);
    });
  });
}

async function openTab(socket) {
  const waiting = new Map();
  const [problems, requests] = [[], []];
  let [calls, sessionId] = [0, undefined];
  socket.onmessage = ({ data }) => {
    const { id, method, params, result, error } = JSON.parse(data);
    waiting.get(id ?? method)?.(error ? Promise.reject(new Error(error.message)) : result);
    if (method === "Runtime.exceptionThrown") problems.push(params.exceptionDetails.exception.description);
    if (method === "Log.entryAdded" && params.entry.level === "error") problems.push(params.entry.text);
    if (method === "Network.requestWillBeSent") requests.push(params.request.url);
  };
  const awaited = (key) => new Promise((resolve) => waiting.set(key, resolve));
  const send = (method, params = {}) => {
    socket.send(JSON.stringify({ id: ++calls, method, params, sessionId }));
    return awaited(calls);
  };
  const { targetId } = await send("Target.createTarget", { url: "about:blank" });
  ({ sessionId } = await send("Target.attachToTarget", { targetId, flatten: true }));
  await Promise.all(["Page", "Runtime", "Log", "Network"].map((domain) => send(`${domain}.enable`)));

  return {
    send,
    /** Uncaught errors and refusals, and the address of all that was loaded. */
    problems,
    requests,
    async open(path, [width, height] = [1400, 900]) {
      await send("Emulation.setDeviceMetricsOverride", { width, height, deviceScaleFactor: 1, mobile: false });
      await Promise.all([awaited("Page.loadEventFired"), send("Page.navigate", { url: pathToFileURL(path).href })]);
    },
    /** Calls a function in the page. */
    async evaluate(examine, ...args) {
      const expression = `(${examine})(...${JSON.stringify(args)})`;
      const options = { expression, returnByValue: true, awaitPromise: true };
      const { result, exceptionDetails } = await send("Runtime.evaluate", options);
      if (exceptionDetails) throw new Error(result.description);
      return result.value;
    },
    async press(key) {
      const text = key.length === 1 ? key : key === "Enter" ? "\r" : undefined;
      for (const type of ["keyDown", "keyUp"])
        await send("Input.dispatchKeyEvent", { type, key, text, windowsVirtualKeyCode: KEY_CODES[key] });
    },
  };
}

/** Runs `use` with a tab of a new browser. */
export function withChromium(use) {
  return inWorkspace({}, async ({ folder }) => {
    const args = [...FLAGS.map((flag) => `--${flag}`), `--user-data-dir=${folder}`, "about:blank"];
    const browser = spawn("chromium", args, { stdio: ["ignore", "ignore", "pipe"] });
    const ended = once(browser, "exit");
    let socket: WebSocket | undefined;
    try {
      socket = new WebSocket(await addressOf(browser));
      await once(socket, "open");
      return await use(await openTab(socket));
    } finally {
      socket?.close();
      browser.kill();
      await ended;
    }
  });
}
