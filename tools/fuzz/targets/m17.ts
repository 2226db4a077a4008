// M17 from a radio, a file and a reflector, and its options as people type them.
import { requireMode } from "../../../host/codecs/modes.js";
import { modulate, toSymbols } from "../../../host/m17/baseband.js";
import { readBaseband } from "../../../host/m17/files.js";
import { packetLsf } from "../../../host/m17/link-setup.js";
import { MessageGatherer } from "../../../host/m17/messages.js";
import { describe } from "../../../host/m17/mode-receiver.js";
import { link, m17Constant } from "../../../host/m17/module.js";
import { encodePacket, encodeStream, streamFrames } from "../../../host/m17/send.js";
import { positionOf } from "../../../host/m17/settings.js";
import type { Targets } from "../target.js";

const PACKET = { src: "K1ABC", sms: "hello" };
const STREAM = { src: "K1ABC", payload: new Uint8Array(16 * 7).fill(0x5a) };
const KEYS = { scramblerKey: Uint8Array.of(1), aesKey: new Uint8Array(16) };

/** Each kind of META: the link setup frames that a stream sends in turn, end to end. */
function linkSetups(): Buffer[] {
  return [
    { metaText: "Two blocks of text \u00e9" },
    { position: { lat: 42.4, lon: -71.3, altitudeM: 12_000, speedKmh: 90, bearingDeg: 45 } },
    { callsigns: { originator: "W9XYZ", reflector: "M17-M17 C" } },
    { scramblerKey: KEYS.scramblerKey },
  ].map((meta) =>
    Buffer.concat(streamFrames({ ...STREAM, ...meta }).flatMap(({ lsf }, index) => (index % 6 ? [] : lsf))),
  );
}

function datagrams(): Uint8Array[] {
  const wasm = link();
  const [lsf, data, out] = wasm.place(
    packetLsf(PACKET),
    new Uint8Array(16),
    m17Constant("MAX_DATAGRAM_BYTES"),
  );
  return [
    wasm.copy(out, wasm.exports.writePacketDatagram(lsf, data, 16, out)),
    wasm.copy(out, wasm.exports.writeStreamDatagram(1, lsf, 0, data, out)),
    Buffer.from("PING\0\0\0\0\0\x01"),
  ];
}

export const TARGETS: Targets = {
  async m17() {
    const mode = await requireMode("m17", "receiver");
    return {
      samples: [encodePacket(PACKET), encodeStream(STREAM)],
      async parse(bytes) {
        const receiver = await mode.receiver({});
        return [receiver.push(modulate(bytes).samples), receiver.finish()];
      },
    };
  },
  /** What lies behind the CRCs, which damage to a signal seldom gets past. */
  "m17-link"() {
    const gatherer = new MessageGatherer(KEYS);
    const lsfBytes = m17Constant("LSF_BYTES");
    return {
      samples: [...linkSetups(), ...datagrams()],
      parse(bytes) {
        link().exports.kindOfDatagram(link().put(bytes).address, bytes.length);
        for (let at = 0; at + lsfBytes <= bytes.length; at += lsfBytes)
          gatherer.add({ type: "lsf", lsf: bytes.subarray(at, at + lsfBytes) });
        gatherer.add({ type: "frame", fn: bytes.length, payload: Buffer.concat([bytes], 16) });
        return [...gatherer.add({ type: "packet", data: bytes }), ...gatherer.add({ type: "end" })].map(
          describe,
        );
      },
    };
  },
  "m17-sym"() {
    const levels = Array.from(toSymbols(encodePacket(PACKET)).subarray(160, 260));
    return {
      samples: [Int8Array, Int16Array, Float32Array].map((type) => new Uint8Array(new type(levels).buffer)),
      parse: (_, asFile) => [...readBaseband(asFile(".sym"))],
    };
  },
  "m17-text": () => ({
    samples: ["K1ABC\n@ALL\n42.4,-71.3,110\nHello \u00e9", "w9xyz/p\nM17-M17 C\n-1,2\n73"],
    parse(bytes) {
      const [src = "", dst, position, metaText] = bytes.toString().split("\n");
      return streamFrames({ ...STREAM, src, dst, metaText, position: positionOf({ position }) });
    },
  }),
};
