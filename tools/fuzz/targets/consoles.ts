// What the firmware is told on its console, and what the tools are told by a board.
import { CodecModule } from "../../../host/codecs/module.js";
import { Store } from "../../../host/codecs/store.js";
import { type Config, loadConfig } from "../../../host/config/config.js";
import { fieldsOf } from "../../../host/device/connection.js";
import { judgeHardware } from "../../../host/device/preflight.js";
import { Flash } from "../../../host/image/flash.js";
import { packetLsf } from "../../../host/m17/link-setup.js";
import { link, m17Constant } from "../../../host/m17/module.js";
import { streamFrames } from "../../../host/m17/send.js";
import { packagePath } from "../../../host/paths.js";
import type { KissExports } from "../../../host/router/links/m17.js";
import { SECOND_US } from "../../../host/sim/clock.js";
import { fly } from "../../../host/sim/flight.js";
import type { Targets } from "../target.js";

const example = (name: string): Config => loadConfig(packagePath("examples", `${name}.toml`));

/** Types at a board that has just started. Throws if the app traps, or a virtual chip objects. */
async function typeAt(config: Config, bytes: Uint8Array | string, seconds: number): Promise<string> {
  const problems: string[] = [];
  const observer = { problem: (text: string): number => problems.push(text) };
  const { bench, processor } = await fly(config, { durationS: 1e-6 }, [observer]);
  processor.console.write(bytes);
  processor.runUntil(bench.clock.nowUs + seconds * SECOND_US);
  if (problems.length > 0) throw new Error(problems.join("\n"));
  return processor.console.readText();
}

function saving(entries: Buffer): string {
  const crc = Buffer.alloc(4);
  crc.writeUInt32LE(new Store(new Flash()).crc32(entries));
  return `load 0 ${entries.toString("hex")}\nsave ${crc.toString("hex")}\nsettings\n`;
}

function kiss(type: number, ...parts: Uint8Array[]): Uint8Array {
  const wasm = new CodecModule<KissExports>("kiss");
  const frame = Buffer.concat([Buffer.of(type), ...parts]);
  const { address, length, spare } = wasm.put(frame, wasm.exports.maxKissBytes(frame.length));
  return wasm.bytes(spare, wasm.exports.writeKiss(address, length, spare)).slice();
}

function kissStream(): Buffer {
  const frames = streamFrames({ src: "K1ABC", payload: new Uint8Array(32).fill(0xc0) });
  const contents = frames.map(({ fn, payload }) => {
    const wasm = link();
    const content = Buffer.concat([Buffer.of(fn >> 8, fn & 0xff), payload]);
    const [at] = wasm.place(content, m17Constant("CRC_BYTES"));
    wasm.exports.appendCrc(at, content.length);
    return wasm.copy(at, content.length + m17Constant("CRC_BYTES"));
  });
  return Buffer.concat([
    kiss(0x20, frames[0].lsf),
    ...contents.map((each) => kiss(0x20, new Uint8Array(6), each)),
  ]);
}

export const TARGETS: Targets = {
  async console() {
    const configs = [example("tracker"), example("beacon-si5351")];
    // The first start compiles the beacon, which would count as a hang.
    for (const config of configs) await typeAt(config, "", 0);
    return {
      samples: [
        "help\r\nstatus\r\nsettings\r\necho hello\r\nread 0\r\nread 2\r\n",
        "set channel 100\nset callsign W9XYZ\nsettings\nrestart\n",
        "time 12:34:56.789\ngps 1\ncheck 1\n\x03carrier 1\n",
        saving(Buffer.from("\x04\x01\x03\0band20m", "latin1")),
      ],
      parse: (bytes) => Promise.all(configs.map((config) => typeAt(config, bytes, 3))),
    };
  },
  kiss() {
    const config = { ...example("modem"), callsign: "K1ABC" };
    const sms = Buffer.from("\x05hello\0");
    return {
      samples: [
        Buffer.concat([kiss(0x01, Buffer.of(1)), kiss(0x05, Buffer.of(1)), kiss(0x00, sms), kiss(0x06)]),
        Buffer.concat([kiss(0x02, Buffer.of(255)), kiss(0x10, packetLsf({ src: "K1ABC" }), sms)]),
        Buffer.concat([kiss(0x02, Buffer.of(255)), kissStream()]),
      ],
      parse: (bytes) => typeAt(config, bytes, 0.5),
    };
  },
  "board-answers": async () => ({
    samples: [await typeAt(example("tracker"), "status\ncheck 60\n", 70)],
    parse: (bytes) => [...judgeHardware(fieldsOf(bytes.toString("latin1").split("\n")))],
  }),
};
