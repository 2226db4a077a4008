// Messages as people type them, and recordings.
import { readAudio } from "../../../host/audio/read.js";
import { resample } from "../../../host/audio/resampler.js";
import { renderTones } from "../../../host/codecs/audio.js";
import { decodeWb8elk, zachtekAltitudeM } from "../../../host/codecs/balloon.js";
import { requireMode } from "../../../host/codecs/modes.js";
import { decodeBasicTelemetry, telemetryKind } from "../../../host/codecs/u4b.js";
import {
  decodeCustomTelemetry,
  encodeCustomTelemetry,
  peekExtendedTelemetry,
} from "../../../host/codecs/u4b-extended.js";
import { toWav } from "../../../host/codecs/wav.js";
import type { Target, Targets } from "../target.js";

const WSPR_TEXTS = ["K1ABC FN42 37", "PJ4/K1ABC 37", "K1ABC/12 0", "<PJ4/K1ABC> FK52UD 37"];
const CONTACTS = [
  "CQ K1ABC FN42",
  "K1ABC W9XYZ R-03",
  "K1ABC W9XYZ RR73",
  "TNX BOB 73 GL",
  "CQ DX K1ABC FN42",
];
const CONTESTS = [
  "K1ABC W9XYZ 6A WI",
  "TU; K1ABC W9XYZ 579 WI",
  "<W9XYZ> PJ4/K1ABC RRR",
  "K1ABC/R W9XYZ R FN42",
];

/** SCAMP's symbols are bits, and PSK's quarter turns. */
const SYMBOL_MASKS = { "scamp-fsk-fast": 1, psk125: 2, qpsk125: 3 };

const messages = (names: string[], samples: string[]) => async (): Promise<Target> => {
  const encoders = await Promise.all(
    names.map(async (name) => (await requireMode(name, "encoder")).encoder({})),
  );
  return { samples, parse: (bytes) => encoders[bytes.length % encoders.length]?.encode(bytes.toString()) };
};

export const TARGETS: Targets = {
  "wspr-text": messages(["wspr"], WSPR_TEXTS),
  "fst4w-text": messages(["fst4w-120"], [...WSPR_TEXTS.slice(0, 3), "<PJ4/K1ABC> FK52UD"]),
  "wsjt-text": messages(["ft8", "msk144"], [...CONTACTS, ...CONTESTS]),
  "jt9-text": messages(["jt9"], CONTACTS),
  "keyboard-text": messages(["scamp-fsk", "psk31"], CONTACTS),
  "psk21-text": messages(
    ["psk21"],
    [
      "CQ DE K1ABC",
      "QST: HELLO",
      "W9XYZ DE K1ABC: TNX",
      "W9XYZ DE K1ABC TNX 73",
      "G4XYZ DE K1ABC RW 12 FN42AX 100W 12dB",
    ],
  ),
  "telemetry-text"() {
    const fields = [{ low: 0, high: 999, step: 1 }];
    return {
      samples: [
        "1D2SKF CR21 0",
        encodeCustomTelemetry(fields, { id13: "Q9", slot: 2, values: [7] }),
        "K1ABC FN42 37",
      ],
      parse(bytes) {
        const text = bytes.toString();
        const kind = telemetryKind(text);
        if (kind === "basic") return decodeBasicTelemetry(text);
        if (kind === "extended") return [decodeCustomTelemetry(fields, text), peekExtendedTelemetry(text)];
        return [zachtekAltitudeM(text, text), decodeWb8elk("K1ABC FN42 37", text)];
      },
    };
  },
  wav: () => ({
    samples: [toWav(renderTones([{ startS: 0, endS: 1, frequencyHz: 1000 }], 0.01, 8000))],
    parse: (_, asFile) => [...readAudio(asFile(".wav"), 8000)],
  }),
  /** The first byte chooses the mode, and the rest are its symbols. */
  async "keyboard-signals"() {
    const modes = await Promise.all(
      Object.entries(SYMBOL_MASKS).map(async ([name, mask]) => ({
        encoder: await (await requireMode(name, "encoder")).encoder({}),
        row: await requireMode(name, "receiver"),
        mask,
      })),
    );
    return {
      samples: modes.map(({ encoder }, index) =>
        Uint8Array.of(index, ...encoder.encode("CQ de k1abc").symbols),
      ),
      async parse(bytes) {
        const mode = modes[(bytes[0] ?? 0) % modes.length];
        if (!mode) return [];
        const audio = mode.encoder.audio(Array.from(bytes.subarray(1), (symbol) => symbol & mode.mask));
        const receiver = await mode.row.receiver({});
        return [receiver.push(resample(audio, receiver.sampleRateHz).samples), receiver.finish()];
      },
    };
  },
};
