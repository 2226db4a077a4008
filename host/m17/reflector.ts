// A client of M17 reflectors, over UDP.
import { randomInt } from "node:crypto";
import { createSocket, type Socket } from "node:dgram";
import { isIPv6 } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { InputError } from "../errors.js";
import { M17Datagram } from "../generated/enums.js";
import { packetLsf, sourceAddress } from "./link-setup.js";
import { type Message, MessageGatherer, type ReceiveOptions } from "./messages.js";
import { link, m17Constant, wholeInRange } from "./module.js";
import { type Packet, packetData, type Stream, streamFrames } from "./send.js";

export interface ReflectorOptions extends Omit<ReceiveOptions, "revision" | "onIncomplete"> {
  /** 127.0.0.1 unless given. */
  host?: string;
  /** 17000 unless given. */
  port?: number;
  /** Your callsign. */
  src: string;
  /** A letter. */
  module: string;
  listenOnly?: boolean;
  onMessage?: (message: Message) => void;
  /** The link counts as lost after this long without a datagram: 30 s unless given. */
  silenceMs?: number;
}

const FRAME_MS = 40;
const STREAM_GAP_MS = 1600;
/** One byte would make a datagram of 37, which mrefd takes for a request from another reflector. */
const MIN_PACKET_BYTES = 2;
const RETRY_MS = 1000;
const CONNECT_TRIES = 5;
const DISCONNECT_TRIES = 2;

export class Reflector {
  /** Settles when the link ends: with nothing after `disconnect`, and otherwise with the reason. */
  readonly closed: Promise<Error | undefined>;
  private readonly socket: Socket;
  private readonly name: string;
  private readonly address: bigint;
  private readonly streams: MessageGatherer;
  private readonly packets: MessageGatherer;
  private state: "connecting" | "linked" | "leaving" | "closed" = "connecting";
  private onLinked = (): void => undefined;
  private onClosed: (reason?: Error) => void = () => undefined;
  /** Repeats a request, or watches for silence. */
  private linkTimer: NodeJS.Timeout | undefined;
  private streamTimer: NodeJS.Timeout | undefined;
  private streamId: number | undefined;
  private lastSending: Promise<unknown> = Promise.resolve();

  /** Resolves once the reflector has accepted. */
  static async connect(options: ReflectorOptions): Promise<Reflector> {
    const reflector = new Reflector(options);
    const failure = await Promise.race([
      reflector.closed,
      new Promise<void>((resolve) => (reflector.onLinked = resolve)),
    ]);
    if (failure) throw failure;
    return reflector;
  }

  private constructor(private readonly options: ReflectorOptions) {
    const { host = "127.0.0.1", port = 17_000, module, listenOnly } = options;
    if (!/^[a-z]$/i.test(module)) throw new InputError("a reflector's module is one letter, A to Z");
    wholeInRange(port, 1, 65_535, "the port");
    this.name = `the reflector at ${host} port ${port}`;
    this.address = sourceAddress(options.src);
    this.streams = new MessageGatherer(options);
    this.packets = new MessageGatherer();
    this.closed = new Promise((resolve) => (this.onClosed = resolve));
    this.socket = createSocket(isIPv6(host) ? "udp6" : "udp4")
      .on("message", (datagram) => this.take(datagram))
      .on("error", ({ code }: NodeJS.ErrnoException) =>
        this.close(`cannot be reached (${code ?? "no reason"})`),
      )
      .on("connect", () =>
        this.request(listenOnly ? M17Datagram.Listen : M17Datagram.Connect, CONNECT_TRIES),
      );
    // A connected socket hears nobody else.
    this.socket.connect(port, host);
  }

  /** Transmissions take turns. Each resolves when its last datagram has left. */
  async sendPacket(packet: Packet): Promise<void> {
    const [lsf, data] = [
      packetLsf({ ...packet, revision: "2.0" }),
      packetData({ ...packet, revision: "2.0" }),
    ];
    if (data.length < MIN_PACKET_BYTES)
      throw new InputError(
        "reflectors drop a packet of one byte; give it some data after the protocol number",
      );
    const wasm = link();
    const [lsfAt, dataAt, out] = wasm.place(lsf, data, m17Constant("MAX_DATAGRAM_BYTES"));
    await this.sendPaced([wasm.copy(out, wasm.exports.writePacketDatagram(lsfAt, dataAt, data.length, out))]);
  }

  /** Takes as long as the stream lasts. */
  async sendStream(stream: Stream): Promise<void> {
    const wasm = link();
    const streamId = randomInt(1, 0x10000);
    const datagrams = streamFrames(stream).map(({ lsf, fn, payload }) => {
      const [lsfAt, payloadAt, out] = wasm.place(lsf, payload, m17Constant("MAX_DATAGRAM_BYTES"));
      return wasm.copy(out, wasm.exports.writeStreamDatagram(streamId, lsfAt, fn, payloadAt, out));
    });
    await this.sendPaced(datagrams);
  }

  async disconnect(): Promise<void> {
    if (this.state === "linked") {
      this.state = "leaving";
      this.request(M17Datagram.Disconnect, DISCONNECT_TRIES);
    }
    await this.closed;
  }

  private sendPaced(datagrams: Uint8Array[]): Promise<void> {
    if (this.options.listenOnly) throw new InputError("this link is for listening only");
    const sending = this.lastSending.then(async () => {
      const beganMs = performance.now();
      for (const [index, datagram] of datagrams.entries()) {
        await sleep(Math.max(beganMs + index * FRAME_MS - performance.now(), 0));
        if (this.state !== "linked")
          throw (await this.closed) ?? new Error(`the link to ${this.name} was closed`);
        await new Promise((resolve, reject) =>
          this.socket.send(datagram, (error) => (error ? reject(error) : resolve(0))),
        );
      }
    });
    this.lastSending = sending.catch(() => undefined);
    return sending;
  }

  private request(kind: M17Datagram, tries: number): void {
    clearTimeout(this.linkTimer);
    // mrefd ignores an address that is not shaped like a callsign.
    if (tries === 0) return this.close("does not answer; check its address, and your callsign");
    this.sendControl(kind);
    this.linkTimer = setTimeout(() => this.request(kind, tries - 1), RETRY_MS);
  }

  private sendControl(kind: M17Datagram): void {
    const wasm = link();
    const [out] = wasm.place(m17Constant("MAX_DATAGRAM_BYTES"));
    const module = this.options.module.toUpperCase().charCodeAt(0);
    this.socket.send(wasm.copy(out, wasm.exports.writeControl(kind, this.address, module, out)));
  }

  private take(datagram: Buffer): void {
    const wasm = link();
    const kind = wasm.exports.kindOfDatagram(wasm.put(datagram).address, datagram.length);
    if (kind === M17Datagram.Unknown) return;
    if (kind === M17Datagram.Disconnect) return this.close("ended the link");
    // mrefd accepts a listener of an encrypted module first, and refuses it straight after.
    if (kind === M17Datagram.Refuse) return this.close("refused; check the callsign and the module");
    if (this.state === "connecting") {
      if (kind !== M17Datagram.Accept) return;
      this.state = "linked";
      clearTimeout(this.linkTimer);
      this.linkTimer = setTimeout(() => this.close("has gone silent"), this.options.silenceMs ?? 30_000);
      this.onLinked();
    }
    if (this.state === "linked") this.linkTimer?.refresh();
    if (kind === M17Datagram.Ping) this.sendControl(M17Datagram.Pong);
    if (kind === M17Datagram.Stream) this.takeStream(datagram);
    if (kind === M17Datagram.Packet) this.takePacket(datagram);
  }

  private takePacket(datagram: Buffer): void {
    this.packets.add({ type: "lsf", lsf: datagram.subarray(m17Constant("IP_LSF"), m17Constant("IP_DATA")) });
    const data = datagram.subarray(m17Constant("IP_DATA"), -m17Constant("CRC_BYTES"));
    this.deliver([...this.packets.add({ type: "packet", data }), ...this.packets.add({ type: "end" })]);
  }

  private takeStream(datagram: Buffer): void {
    const streamId = datagram.readUInt16BE(m17Constant("IP_STREAM_ID"));
    if (streamId !== this.streamId) this.endStream();
    this.streamId = streamId;
    const wasm = link();
    const [lsf] = wasm.place(datagram.subarray(m17Constant("IP_LSD")));
    wasm.exports.appendCrc(lsf, m17Constant("LSD_BYTES"));
    this.streams.add({ type: "lsf", lsf: wasm.copy(lsf, m17Constant("LSF_BYTES")) });
    const fn = datagram.readUInt16BE(m17Constant("IP_NUMBER"));
    const payload = datagram.subarray(m17Constant("IP_PAYLOAD"), -m17Constant("CRC_BYTES"));
    this.deliver(this.streams.add({ type: "frame", fn, payload }));
    clearTimeout(this.streamTimer);
    if (fn >= m17Constant("END_BIT")) this.endStream();
    else this.streamTimer = setTimeout(() => this.endStream(), STREAM_GAP_MS);
  }

  private endStream(): void {
    clearTimeout(this.streamTimer);
    this.deliver(this.streams.add({ type: "end" }));
  }

  private deliver(messages: Message[]): void {
    for (const message of messages) this.options.onMessage?.(message);
  }

  private close(reason: string): void {
    if (this.state === "closed") return;
    const wasAskedFor = this.state === "leaving";
    this.state = "closed";
    clearTimeout(this.linkTimer);
    this.socket.close();
    this.endStream();
    this.onClosed(wasAskedFor ? undefined : new Error(`${this.name} ${reason}`));
  }
}
