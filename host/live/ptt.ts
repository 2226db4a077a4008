import { type ChildProcess, fork } from "node:child_process";
import type { RigAddress } from "./rig.js";
import type { SerialLine } from "./serial-ptt.js";

export type PttControl = { rig: RigAddress; keyedState: "on" | "data" } | SerialLine;
export type GuardRequest =
  { action: "open"; control: PttControl } | { action: "key"; limitMs: number } | { action: "unkey" };
export interface GuardReply {
  error?: string;
}

const GUARD_GONE = "the process that holds PTT has gone; check that the radio is not transmitting";

/** Keys a radio through ptt-guard.ts, which unkeys it when this process ends, however that happens. */
export class Ptt {
  // Detached, it does not get the terminal's Ctrl-C or Ctrl-Z.
  readonly #guard: ChildProcess = fork(new URL("ptt-guard.js", import.meta.url), {
    detached: true,
    execArgv: [],
    stdio: ["ignore", "ignore", "ignore", "ipc"],
  });
  readonly #waiting: ((reply: GuardReply) => void)[] = [];

  private constructor() {
    const failAll = (): void => this.#waiting.splice(0).forEach((answer) => answer({ error: GUARD_GONE }));
    this.#guard.on("message", (reply: GuardReply) => this.#waiting.shift()?.(reply));
    this.#guard.on("disconnect", failAll).on("error", failAll);
  }

  static async open(control: PttControl): Promise<Ptt> {
    const ptt = new Ptt();
    await ptt.#ask({ action: "open", control }).catch((error: unknown) => {
      ptt.close();
      throw error;
    });
    return ptt;
  }

  /** The radio is unkeyed after `limitMs` in any case. */
  key(limitMs: number): Promise<void> {
    return this.#ask({ action: "key", limitMs });
  }

  unkey(): Promise<void> {
    return this.#ask({ action: "unkey" });
  }

  close(): void {
    if (this.#guard.connected) this.#guard.disconnect();
    this.#guard.unref();
  }

  #ask(request: GuardRequest): Promise<void> {
    return new Promise((resolve, reject) => {
      this.#waiting.push(({ error }) => (error === undefined ? resolve() : reject(new Error(error))));
      this.#guard.send(request);
    });
  }
}
