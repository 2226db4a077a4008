// The link layer's Wasm module, and its faults in words.
import { type Call, CodecModule, constant, lazy, type WasmGlobal } from "../codecs/module.js";
import { statusWords } from "../codecs/status-words.js";
import { InputError } from "../errors.js";
import {
  type M17Content,
  type M17Datagram,
  type M17Encryption,
  M17Revision,
  M17Status,
} from "../generated/enums.js";

export { fromUtf8, toHex, toUtf8 } from "../message-bytes.js";

type Constant =
  | "ADDRESS_BYTES"
  | "CRC_BYTES"
  | "END_BIT"
  | "FILE_UNIT_COUNTS"
  | "FIRST_BERT_STATE"
  | "IP_DATA"
  | "IP_LSD"
  | "IP_LSF"
  | "IP_NUMBER"
  | "IP_PAYLOAD"
  | "IP_STREAM_ID"
  | "LSD_BYTES"
  | "LSF_BYTES"
  | "LSF_DST"
  | "LSF_META"
  | "LSF_SRC"
  | "MAX_ADDRESS_TEXT_BYTES"
  | "MAX_DATAGRAM_BYTES"
  | "MAX_META_TEXT_BYTES"
  | "MAX_SEALED_BYTES"
  | "META_BYTES"
  | "PAYLOAD_BYTES"
  | "PROTOCOL_SMS"
  | "SAMPLE_RATE_HZ"
  | "SIGNATURE_NUMBER"
  | "SUPERFRAME_FRAMES"
  | "SYMBOL_SAMPLES"
  | "TAIL_SAMPLES"
  | "UNIT_BYTES"
  | "UNIT_SAMPLES"
  | "UNKNOWN";

type OfLsf<Result = number> = Call<[lsf: number], Result>;

interface LinkExports extends Record<Constant, WasmGlobal> {
  BROADCAST: WasmGlobal;
  parseAddress: Call<[text: number, bytes: number], bigint>;
  writeAddressText: Call<[address: bigint, out: number]>;
  loadAddress: Call<[at: number], bigint>;
  crc16: Call<[data: number, bytes: number]>;
  appendCrc: Call<[data: number, bytes: number], undefined>;

  packetType: Call<[can: number, revision: M17Revision]>;
  streamType: Call<[M17Content, M17Encryption, subtype: number, can: number, isSigned: boolean]>;
  writeLsf: Call<[dst: bigint, src: bigint, type: number, meta: number, lsf: number], undefined>;
  contentOf: OfLsf<M17Content>;
  encryptionOf: OfLsf<M17Encryption>;
  subtypeOf: OfLsf;
  canOf: OfLsf;
  isSigned: OfLsf;
  isLaterVersion: OfLsf;

  textBlockCount: Call<[textBytes: number]>;
  writeTextBlock: Call<[text: number, textBytes: number, block: number, meta: number], undefined>;
  gatherText: Call<[meta: number, gathered: number]>;
  writeCallsigns: Call<[originator: bigint, reflector: bigint, meta: number], undefined>;
  writePosition: Call<[fields: number, meta: number]>;
  readPosition: Call<[meta: number, fields: number], undefined>;

  writePreamble: Call<[startsLow: boolean, unit: number], undefined>;
  writeEnd: Call<[unit: number], undefined>;
  encodeLsf: Call<[lsf: number, revision: M17Revision, unit: number], undefined>;
  encodeBertFrame: Call<[state: number, unit: number]>;
  startStream: Call<[revision: M17Revision, colourCode: number], undefined>;
  sendStreamFrame: Call<[lsf: number, number: number, payload: number, unit: number], undefined>;

  maxPacketBytes: Call<[revision: M17Revision]>;
  writeSms: Call<[text: number, textBytes: number, data: number]>;
  writeProtocol: Call<[protocol: number, out: number]>;
  protocolBytes: Call<[data: number, bytes: number]>;
  readProtocol: Call<[data: number, bytes: number]>;
  sealPacket: Call<[data: number, bytes: number, revision: M17Revision]>;
  packetFrameCount: Call<[sealedBytes: number]>;
  encodePacketFrame: Call<[sealed: number, sealedBytes: number, index: number, unit: number], undefined>;

  startScrambler: Call<[key: number, keyBytes: number]>;
  scramble: Call<[number: number, payload: number], undefined>;
  writeCounterBlock: Call<[lsf: number, number: number, block: number], undefined>;
  addToDigest: Call<[digest: number, payload: number], undefined>;

  toLevels: Call<[dibits: number, bytes: number, levels: number], undefined>;
  toDibits: Call<[levels: number, count: number, out: number]>;
  startModulator: Call<[unitCounts: number, centre: number], undefined>;
  modulate: Call<[dibits: number, bytes: number, out: number], undefined>;
  finishModulation: Call<[out: number], undefined>;
  addPulses: Call<[levels: number, count: number, out: number], undefined>;

  writeControl: Call<[kind: M17Datagram, address: bigint, module: number, out: number]>;
  writeStreamDatagram: Call<[streamId: number, lsf: number, number: number, payload: number, out: number]>;
  writePacketDatagram: Call<[lsf: number, data: number, bytes: number, out: number]>;
  kindOfDatagram: Call<[datagram: number, bytes: number], M17Datagram>;
}

export class LinkModule extends CodecModule<LinkExports> {
  constructor() {
    super("m17");
  }

  /**
   * Lays out scratch memory, and returns the address of each part. A number asks for that many zero
   * bytes. Every call starts at the same place.
   */
  place<const Parts extends (Uint8Array | number)[]>(...parts: Parts): { [Index in keyof Parts]: number } {
    const sizes = parts.map((part) => ((typeof part === "number" ? part : part.length) + 7) & ~7);
    let next = this.reserve(sizes.reduce((sum, size) => sum + size, 0));
    return parts.map((part, index) => {
      const address = next;
      next += sizes[index] ?? 0;
      if (typeof part === "number") this.bytes(address, part).fill(0);
      else this.bytes(address, part.length).set(part);
      return address;
    }) as { [Index in keyof Parts]: number };
  }

  copy(address: number, length: number): Uint8Array {
    return this.bytes(address, length).slice();
  }
}

/** For calls that keep no state. */
export const link = lazy(() => new LinkModule());

export function m17Constant(name: Constant): number {
  return constant(link().exports[name]);
}

/** Air Interface 2.0, or the draft of 2021 that today's radios do not understand. */
export type Revision = "2.0" | "2021";

export function revisionCode(revision: Revision = "2.0"): M17Revision {
  const code = new Map([
    ["2.0", M17Revision.Current],
    ["2021", M17Revision.Draft2021],
  ]).get(revision);
  if (code === undefined) throw new InputError('the revision must be "2.0" or "2021"');
  return code;
}

const REASONS: Readonly<Record<M17Status, string>> = {
  [M17Status.Ok]: "no error",
  [M17Status.EmptyAddress]: "it is empty",
  [M17Status.AddressTooLong]: "an M17 address has at most nine characters",
  [M17Status.BadAddressCharacter]: "an M17 address has only letters, digits, spaces and - / . or is @ALL",
  [M17Status.EmptyPacket]: "it has no data",
  [M17Status.PacketTooLong]: "a packet holds 823 bytes, or 821 of text (in the 2021 draft, 798 and 796)",
  [M17Status.BadProtocol]:
    "its data must start with a protocol number below 2097152, such as 00 for raw data",
  [M17Status.TextTooLong]: "META holds 52 bytes of text",
  [M17Status.BadPosition]:
    "the latitude must be from -90 to 90, the longitude from -180 to 180, the radius 0 or more, and source and station from 0 to 15",
  [M17Status.BadAltitude]: "the altitude must be from -500 to 32267 m",
  [M17Status.BadVelocity]: "a speed must be from 0 to 2047 km/h, and come with a bearing from 0 to 359",
  [M17Status.BadKey]: "a scrambler key has 2, 4 or 6 hexadecimal digits, and is not zero",
  [M17Status.Busy]: "the transmitter is busy",
  [M17Status.BadKissFrame]: "its port, length or CRC is wrong",
  [M17Status.NoStream]: "a stream must start with a link setup frame of type stream",
  [M17Status.StreamAborted]: "a packet came in the middle of a stream, and ended it",
};

export const { describeStatus: describeM17Status, checked } = statusWords(REASONS);

export function wholeInRange(value: number, low: number, high: number, what: string): number {
  if (Number.isInteger(value) && value >= low && value <= high) return value;
  throw new InputError(`${what} must be a whole number from ${low} to ${high}`);
}
