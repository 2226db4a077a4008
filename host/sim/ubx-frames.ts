// u-blox's binary frames, held like sentences: as strings of one character a byte.

export const UBX_SYNC = "\xb5\x62";
export const NAV_PVT = 0x0107;
export const NAV_TIMEGPS = 0x0120;
const HEADER_BYTES = 6;
const MAX_PAYLOAD_BYTES = 4096;

export interface BinaryFrame {
  /** The class times 256, plus the id. */
  type: number;
  payload: Buffer;
}

export function ubxFrame({ type, payload }: BinaryFrame): string {
  const header = String.fromCharCode(type >> 8, type & 0xff, payload.length & 0xff, payload.length >> 8);
  const text = UBX_SYNC + header + payload.toString("latin1");
  return text + checksum(text, text.length);
}

/** Of a frame whose payload ends at `end`. */
function checksum(text: string, end: number): string {
  let a = 0;
  let b = 0;
  for (let at = UBX_SYNC.length; at < end; at++) {
    a += text.charCodeAt(at);
    b = (b + a) & 0xff;
  }
  return String.fromCharCode(a & 0xff, b);
}

/** The frame that the text begins with, `short` if more bytes are needed, or `bad`. */
export function readUbxFrame(text: string): (BinaryFrame & { length: number }) | "short" | "bad" {
  if (text.length < HEADER_BYTES) return "short";
  const payloadBytes = text.charCodeAt(4) + 256 * text.charCodeAt(5);
  const length = HEADER_BYTES + payloadBytes + 2;
  if (payloadBytes > MAX_PAYLOAD_BYTES) return "bad";
  if (text.length < length) return "short";
  if (!text.startsWith(UBX_SYNC) || !text.startsWith(checksum(text, length - 2), length - 2)) return "bad";
  return {
    length,
    type: 256 * text.charCodeAt(2) + text.charCodeAt(3),
    payload: Buffer.from(text.slice(HEADER_BYTES, length - 2), "latin1"),
  };
}
