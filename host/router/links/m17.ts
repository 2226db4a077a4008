// IPv4 in M17 packets, through a KISS TNC: Aloft's modem on a serial port, or `aloft m17 kiss` on TCP.
import { once } from "node:events";
import { connect } from "node:net";
import type { Duplex } from "node:stream";
import { M17_PROTOCOL_IPV4 } from "../../capture/layers/m17.js";
import { type Call, CodecModule, constant } from "../../codecs/module.js";
import { messageOf } from "../../errors.js";
import { decodeAddress, packetLsf, parseLsf, sourceAddress } from "../../m17/link-setup.js";
import { link, m17Constant, revisionCode } from "../../m17/module.js";
import { packetData } from "../../m17/send.js";
import { packetAirtimeMs } from "../../sim/fm-listener.js";
import type { Link, LinkListener } from "./link.js";
import { type Endpoint, endpointText } from "./udp.js";

export interface M17Carrier {
  kind: "m17";
  callsign: string;
  can: number;
  /** Callsigns by IP address. A packet for any other next hop goes to @ALL. */
  stations: ReadonlyMap<string, string>;
  tnc: Endpoint | { path: string; baudRate: number };
}

export interface KissExports {
  frame: WebAssembly.Global;
  maxKissBytes: Call<[frameBytes: number]>;
  writeKiss: Call<[frame: number, frameBytes: number, out: number]>;
  push: Call<[byte: number]>;
}

/** KISS type bytes: a packet's data on port 0, and the same after its LSF on port 1. */
const [BARE_PACKET, FULL_PACKET] = [0x00, 0x10];
const PROTOCOL_BYTES = 1;
/** KISS has no flow control. This much airtime is about 4 KB, half of what the modem can hold. */
const MAX_BACKLOG_MS = 7000;

export function maxM17Mtu(): number {
  return link().exports.maxPacketBytes(revisionCode()) - PROTOCOL_BYTES;
}

export async function openM17(
  { callsign, can, stations, tnc }: M17Carrier,
  listener: LinkListener,
): Promise<Link> {
  const src = decodeAddress(sourceAddress(callsign));
  const toAll = packetLsf({ src, can });
  const lsfs = new Map([...stations].map(([address, dst]) => [address, packetLsf({ src, dst, can })]));
  const wasm = new CodecModule<KissExports>("kiss");

  function take(frame: Uint8Array): void {
    const lsfBytes = frame[0] === FULL_PACKET ? m17Constant("LSF_BYTES") : 0;
    const data = frame.subarray(1 + lsfBytes);
    if ((lsfBytes === 0 && frame[0] !== BARE_PACKET) || data[0] !== M17_PROTOCOL_IPV4) return;
    const setup = lsfBytes > 0 ? parseLsf(frame.subarray(1, 1 + lsfBytes)) : undefined;
    if (setup && (setup.src === src || setup.can !== can || ![src, "@ALL"].includes(setup.dst))) return;
    listener.frame(data.slice(PROTOCOL_BYTES));
  }

  const { stream, name, close } = await openTnc(tnc);
  stream.on("data", (bytes: Buffer) => {
    for (const byte of bytes) {
      const length = wasm.exports.push(byte);
      if (length > 0) take(wasm.bytes(constant(wasm.exports.frame), length));
    }
  });
  stream.on("error", () => undefined).once("close", () => listener.failure(new Error(`${name} is gone`)));
  let busyUntilMs = 0;
  return {
    send(packet, nextHop) {
      const data = packetData({ src, protocol: M17_PROTOCOL_IPV4, data: packet });
      const nowMs = performance.now();
      if (busyUntilMs - nowMs > MAX_BACKLOG_MS) return false;
      busyUntilMs = Math.max(busyUntilMs, nowMs) + packetAirtimeMs(data.length);
      const frame = Buffer.concat([Uint8Array.of(FULL_PACKET), lsfs.get(nextHop) ?? toAll, data]);
      const { address, length, spare } = wasm.put(frame, wasm.exports.maxKissBytes(frame.length));
      stream.write(wasm.bytes(spare, wasm.exports.writeKiss(address, length, spare)).slice());
      return true;
    },
    close,
  };
}

async function openTnc(
  tnc: M17Carrier["tnc"],
): Promise<{ stream: Duplex; name: string; close: () => Promise<void> }> {
  const name = `the TNC at ${"path" in tnc ? tnc.path : endpointText(tnc)}`;
  const explain = (error: unknown): never => {
    const reason = (error as NodeJS.ErrnoException).code ?? messageOf(error).replace(/^Error:? /, "");
    throw new Error(`cannot reach ${name} (${reason}); start aloft m17 kiss, or plug in the modem`);
  };
  if ("path" in tnc) {
    const port = new (await import("serialport")).SerialPort(tnc);
    await once(port, "open").catch(explain);
    const close = (): Promise<void> =>
      new Promise((resolve) => (port.isOpen ? port.end(() => port.close(() => resolve())) : resolve()));
    return { stream: port, name, close };
  }
  const socket = connect({ ...tnc, noDelay: true });
  await once(socket, "connect").catch(explain);
  const closed = new Promise<void>((resolve) => socket.once("close", () => resolve()));
  return { stream: socket, name, close: () => (socket.destroySoon(), closed) };
}
