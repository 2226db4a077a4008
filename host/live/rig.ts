// A client of Hamlib's rigctld, in its default protocol: a line out, and values or "RPRT n" back.
import { connect, type Socket } from "node:net";
import { InputError, quote } from "../errors.js";

export interface RigAddress {
  host: string;
  port: number;
}

const DEFAULT_ADDRESS: RigAddress = { host: "127.0.0.1", port: 4532 };
const REPLY_TIMEOUT_MS = 5000;
const MAX_REPLY_CHARACTERS = 1000;
/** Hamlib's RIG_PASSBAND_NOCHANGE. */
const KEEP_PASSBAND = -1;
/** Many radios tune in steps of 10 Hz. */
const DIAL_TOLERANCE_HZ = 10;
/** Hamlib's ptt_t. Where a radio tells the two apart, as a TS-590 does, plain PTT sends its microphone. */
const PTT_VALUES = { off: 0, on: 1, data: 3 };
/** Hamlib's rig_errcode_e, where there is something to say. */
const REASONS: Partial<Record<string, string>> = {
  "-1": "the radio does not take that value",
  "-4": "Hamlib cannot do that for this radio",
  "-5": "the radio does not answer",
  "-6": "the radio's port failed",
  "-9": "the radio refused",
  "-11": "the radio cannot do that",
  "-19": "rigctld wants a password; start it without one",
  "-20": "the radio is switched off",
};

/** HOST, PORT, HOST:PORT or [IPV6]:PORT. */
export function parseRigAddress(text: string): RigAddress {
  if (text === "local") return DEFAULT_ADDRESS;
  const match = /^(?:\[([\da-f:]+)\]|([\w.-]+))(?::(\d+))?$/i.exec(
    /^\d+$/.test(text) ? `${DEFAULT_ADDRESS.host}:${text}` : text,
  );
  const [host, port] = [match?.[1] ?? match?.[2], Number(match?.[3] ?? DEFAULT_ADDRESS.port)];
  if (host === undefined || port < 1 || port > 65_535)
    throw new InputError(
      `${quote(text)} is not rigctld's address; write local, or HOST:PORT as in 127.0.0.1:4532`,
    );
  return { host, port };
}

export class Rig {
  readonly #address: RigAddress;
  #socket: Socket | undefined;

  constructor(address: RigAddress) {
    this.#address = address;
  }

  /** Both are read back: Hamlib reports success for a change that it drops, as while a radio is locked or keyed. */
  async tune(dialHz: number | undefined, mode: string | undefined): Promise<void> {
    // The mode comes first, since some radios move their dial with it.
    if (mode !== undefined) await this.#setMode(mode);
    if (dialHz !== undefined) await this.#setDial(dialHz);
  }

  /** In split, a radio sends on its other VFO, and not on the dial. */
  async isSplit(): Promise<boolean> {
    return (await this.#read("s", 2, "ask whether split is on")) === "1";
  }

  setPtt(state: keyof typeof PTT_VALUES): Promise<void> {
    return this.#command(`T ${PTT_VALUES[state]}`, state === "off" ? "unkey the radio" : "key the radio");
  }

  close(): void {
    this.#socket?.destroy();
    this.#socket = undefined;
  }

  async #setMode(mode: string): Promise<void> {
    const purpose = `set the mode ${mode}`;
    await this.#command(`M ${mode} ${KEEP_PASSBAND}`, purpose);
    const now = await this.#read("m", 2, purpose);
    // Hamlib also writes PKTFM as FM-D, and an Icom's PKTUSB as USBD1 to USBD3.
    if (now !== undefined && now.replace(/^(.+?)-?D\d?$/, "PKT$1") !== mode)
      throw new Error(`cannot ${purpose}: the radio stays in ${quote(now)}; is it locked, or transmitting?`);
  }

  async #setDial(dialHz: number): Promise<void> {
    const purpose = `tune to ${dialHz} Hz`;
    await this.#command(`F ${dialHz}`, purpose);
    const nowHz = Number(await this.#read("f", 1, purpose));
    if (Math.abs(nowHz - dialHz) >= DIAL_TOLERANCE_HZ)
      throw new Error(`cannot ${purpose}: the radio is on ${nowHz} Hz; is it locked, or transmitting?`);
  }

  /** The first of the answer's lines, or undefined from a radio that cannot say. */
  async #read(line: string, lineCount: number, purpose: string): Promise<string | undefined> {
    const [first = ""] = (await this.#ask(line, lineCount, purpose)).split("\n");
    return first.startsWith("RPRT") ? undefined : first.trim();
  }

  async #command(line: string, purpose: string): Promise<void> {
    const reply = await this.#ask(line, 1, purpose);
    const code = /^RPRT (-?\d+)/.exec(reply)?.[1];
    if (code === "0") return;
    throw new Error(`cannot ${purpose}: ${REASONS[code ?? ""] ?? `rigctld answered ${quote(reply.trim())}`}`);
  }

  #ask(line: string, lineCount: number, purpose: string): Promise<string> {
    const { host, port } = this.#address;
    return this.#exchange(line, lineCount).catch((error: unknown) => {
      this.close();
      const { code, message } = error as NodeJS.ErrnoException;
      throw new Error(
        `cannot ${purpose}: no answer from rigctld at ${host}:${port} (${code ?? message}); is it running?`,
      );
    });
  }

  /** Connects again if need be, so that a radio can be unkeyed after rigctld has dropped us. */
  #exchange(line: string, lineCount: number): Promise<string> {
    if (!this.#socket?.writable) this.#socket = connect(this.#address).on("error", () => undefined);
    const socket = this.#socket;
    return new Promise((resolve, reject) => {
      let reply = "";
      const settle = (error?: Error): void => {
        clearTimeout(timer);
        socket.off("data", onData).off("error", settle).off("close", onClose);
        if (error) reject(error);
        else resolve(reply);
      };
      const onData = (data: Buffer): void => {
        reply += data.toString();
        const isWhole = reply.split("\n").length > (reply.startsWith("RPRT") ? 1 : lineCount);
        if (isWhole || reply.length > MAX_REPLY_CHARACTERS) settle();
      };
      const onClose = (): void => settle(new Error("it hung up"));
      const timer = setTimeout(() => settle(new Error("timed out")), REPLY_TIMEOUT_MS);
      socket.on("data", onData).on("error", settle).on("close", onClose).write(`${line}\n`);
    });
  }
}
