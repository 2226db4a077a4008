// A radio bench of real programs, each on a socket of its own: PulseAudio, rigctld and fldigi.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, writeFileSync } from "node:fs";
import { connect, createServer } from "node:net";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import { ALOFT, scratch } from "./common.js";

const PATIENCE_MS = 90_000;
const running = new Set();

/** Call it from `after`. */
export function stopPrograms() {
  for (const child of running) child.kill("SIGKILL");
}
process.on("exit", stopPrograms);

/** `ended` gives its status, and `output` grows as it writes. */
export function start(program, args, options = {}) {
  const child = spawn(program, args, options);
  running.add(child);
  child.output = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"]) child[name]?.on("data", (data) => (child.output[name] += data));
  child.ended = once(child, "close").then(([status]) => (running.delete(child), { status, ...child.output }));
  return child;
}

export const startAloft = (args, env, options) =>
  start(process.execPath, [ALOFT, ...args], { env, ...options });

/** Asks until the answer is true. A check that throws is asked again. */
export async function until(what, check) {
  let cause;
  for (const endMs = Date.now() + PATIENCE_MS; Date.now() < endMs; await sleep(50)) {
    try {
      const answer = await check();
      if (answer) return answer;
    } catch (error) {
      cause = error;
    }
  }
  throw new Error(`gave up waiting for ${typeof what === "function" ? what() : what}`, { cause });
}

export async function listening(server) {
  await once(server.listen(0, "127.0.0.1"), "listening");
  return server.address().port;
}

async function freePort() {
  const server = createServer();
  const port = await listening(server);
  await once(server.close(), "close");
  return port;
}

/** A sound server whose only sink is `air`. `env` points programs at it. */
export async function startSound(rateHz) {
  const home = scratch();
  const socket = join(home, "pulse.socket");
  const env = {
    PATH: process.env.PATH,
    HOME: home,
    XDG_RUNTIME_DIR: home,
    PULSE_SERVER: `unix:${socket}`,
    DBUS_SESSION_BUS_ADDRESS: "disabled:",
    DBUS_SYSTEM_BUS_ADDRESS: "disabled:",
  };
  const server = start(
    "pulseaudio",
    ["-n", "--exit-idle-time=-1", "--use-pid-file=no", "--disable-shm", "--realtime=no", "--high-priority=no"]
      .concat("-L", `module-native-protocol-unix socket=${socket} auth-anonymous=1`)
      .concat("-L", `module-null-sink sink_name=air rate=${rateHz} channels=1 norewinds=1`),
    { env },
  );
  await until("PulseAudio", () =>
    spawnSync("pactl", ["list", "short", "sinks"], { env, encoding: "utf8" }).stdout.includes("air"),
  );
  return { env, server };
}

/** Hamlib's dummy rig. `ask("t")` gives its PTT, and `ask("f")` its frequency. It also takes orders. */
export async function startRig() {
  const port = await freePort();
  start("rigctld", ["--model=1", "--ptt-type=RIG", "--listen-addr=127.0.0.1", `--port=${port}`]);
  // One connection for all questions: rigctld may drop a new one while it closes the last.
  const socket = await until("rigctld", async () => {
    const attempt = connect(port, "127.0.0.1");
    await once(attempt, "connect");
    return attempt;
  });
  const replies = createInterface(socket)[Symbol.asyncIterator]();
  const ask = async (command) => {
    // The semicolon asks for the whole reply on one line.
    socket.write(`;${command}\n`);
    const { value: reply } = await replies.next();
    if (reply === undefined) throw new Error("rigctld hung up");
    return /: ([^;]*);/.exec(reply)?.[1];
  };
  return { address: `127.0.0.1:${port}`, ask };
}

/** Returns a caller of its XML-RPC methods, which gives their result as text. */
export async function startFldigi(soundEnv) {
  const display = start("Xvfb", ["-displayfd", "1", "-nolisten", "tcp"]);
  await until("Xvfb", () => display.output.stdout.includes("\n"));
  const folder = join(soundEnv.HOME, "fldigi");
  mkdirSync(folder);
  // These skip the first-run wizard, choose PulseAudio, and keep it from calling any other program.
  const settings = {
    MYCALL: "N0CALL",
    AUDIOIO: 2,
    CHECK_FOR_UPDATES: 0,
    USEPSKREP: 0,
    CLIENT_TO_FLRIG: 0,
    FLRIG_IP_PORT: await freePort(),
    XML_LOGBOOK: 0,
  };
  const lines = Object.entries(settings).map(([name, value]) => `<${name}>${value}</${name}>\n`);
  writeFileSync(join(folder, "fldigi_def.xml"), `<FLDIGI_DEFS>\n${lines.join("")}</FLDIGI_DEFS>\n`);
  const [port, arqPort] = [await freePort(), await freePort()];
  start(
    "fldigi",
    [
      "--home-dir",
      soundEnv.HOME,
      "--config-dir",
      folder,
      "--xmlrpc-server-address",
      "127.0.0.1",
      "--xmlrpc-server-port",
      `${port}`,
      "--arq-server-port",
      `${arqPort}`,
    ],
    { env: { ...soundEnv, DISPLAY: `:${display.output.stdout.trim()}` } },
  );
  const call = async (method, type, value) => {
    const parameter = type ? `<param><value><${type}>${value}</${type}></value></param>` : "";
    const body = `<?xml version="1.0"?><methodCall><methodName>${method}</methodName><params>${parameter}</params></methodCall>`;
    const reply = await (await fetch(`http://127.0.0.1:${port}/RPC2`, { method: "POST", body })).text();
    if (reply.includes("<fault>")) throw new Error(reply);
    const result = /<value>(.*)<\/value>/s.exec(reply)[1].replace(/<.*?>/g, "");
    return reply.includes("<base64>") ? Buffer.from(result, "base64").toString("latin1") : result;
  };
  await until("fldigi", () => call("fldigi.version"));
  return call;
}
