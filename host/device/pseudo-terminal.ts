// A pseudo-terminal, which programs can open as a serial port. Node cannot make one, so Python does.
import { type ChildProcess, spawn } from "node:child_process";
import { createInterface } from "node:readline";
import type { Readable, Writable } from "node:stream";

// Copies between the terminal and its own standard streams, and reports on standard error. It keeps
// the far end open, so that programs can come and go.
const RELAY = `
import os, select, signal, sys, termios, tty
signal.signal(signal.SIGINT, signal.SIG_IGN)
near, far = os.openpty()
tty.setraw(far)
os.set_blocking(near, False)
print(os.ttyname(far), file=sys.stderr, flush=True)
waiting = b""
while True:
    readable, writable, _ = select.select([near] if waiting else [near, 0], [near] if waiting else [], [], 0.05)
    if near in readable:
        sys.stdout.buffer.write(os.read(near, 4096))
        sys.stdout.buffer.flush()
    if writable:
        waiting = waiting[os.write(near, waiting):]
    if 0 in readable:
        waiting = os.read(0, 4096)
        if not waiting:
            break
    modes = termios.tcgetattr(far)
    if modes[5] == termios.B1200:
        modes[4] = modes[5] = termios.B115200
        termios.tcsetattr(far, termios.TCSANOW, modes)
        print("1200", file=sys.stderr, flush=True)
`;

const relays: ChildProcess[] = [];

export interface PseudoTerminal {
  path: string;
  fromProgram: Readable;
  toProgram: Writable;
}

/** It lasts as long as this process. `onTouch` is called when a program opens it at 1200 baud. */
export async function openPseudoTerminal(onTouch: () => void): Promise<PseudoTerminal> {
  if (process.platform === "win32") throw new Error("Windows has no pseudo-terminals; run this under WSL");
  const relay = spawn("python3", ["-I", "-c", RELAY]);
  if (relays.push(relay) === 1) process.once("exit", () => relays.forEach((each) => each.kill()));
  relay.stdin.on("error", () => undefined);
  const reports = createInterface(relay.stderr);
  const path = await new Promise<string>((resolve, reject) => {
    const fail = (): void => reject(new Error("making a pseudo-terminal needs python3; install it"));
    relay.once("error", fail).once("close", fail);
    reports.on("line", (line) => {
      if (line === "1200") onTouch();
      else if (line.startsWith("/dev/")) resolve(line);
    });
  });
  return { path, fromProgram: relay.stdout, toProgram: relay.stdin };
}
