// What `tx` and `rx` have in common.
import { type Command, InvalidArgumentError, Option } from "commander";
import type { ModeSettings } from "../codecs/modes.js";
import { InputError } from "../errors.js";
import { type Direction, listDevices } from "../live/devices.js";
import { parseRigAddress, Rig } from "../live/rig.js";
import type { RawFormat } from "../live/transmit.js";
import { decimal, wholeNumber } from "./arguments.js";
import { JSON_HELP, note, printResult } from "./output.js";

export interface LiveOptions extends ModeSettings {
  json?: boolean;
  device?: string;
  listDevices?: boolean;
  sampleRate: number;
  sampleFormat: RawFormat;
  rig?: string;
  dialHz?: number;
  rigMode?: string;
}

const EXIT_INTERRUPTED = 130;
const RIG_MODES = ["USB", "LSB", "FM", "PKTUSB", "PKTLSB", "PKTFM"];
const MIN_RATE_HZ = 8000;
const MAX_RATE_HZ = 768_000;

function sampleRate(text: string): number {
  const hz = /k$/i.test(text) ? Math.round(1000 * decimal(text.slice(0, -1))) : wholeNumber(text);
  if (hz < MIN_RATE_HZ || hz > MAX_RATE_HZ)
    throw new InvalidArgumentError(`It must be from ${MIN_RATE_HZ} to ${MAX_RATE_HZ}`);
  return hz;
}

function dialHz(text: string): number {
  if (/^[1-9]\d{4,11}$/.test(text)) return Number(text);
  throw new InvalidArgumentError("Write it in hertz, as in 14070000");
}

export function addLiveOptions(command: Command): Command {
  // Listing needs no mode or message, so the action asks for those itself.
  if (process.argv.includes("--list-devices"))
    for (const argument of command.registeredArguments) argument.argOptional();
  return command
    .option("--json", JSON_HELP)
    .option("--audio-hz <hz>", "the audio frequency", decimal)
    .option("--list-devices", "list the sound devices")
    .option("--device <name>", "the sound device, by its name or a part of it")
    .option("--sample-rate <hz>", "the sample rate of the device or pipe", sampleRate, 48_000)
    .addOption(
      new Option("--sample-format <type>", "the samples on a pipe, little-endian")
        .choices(["s16", "f32", "u8"])
        .default("s16"),
    )
    .option("--rig <address>", "Hamlib's rigctld: HOST:PORT, or local for 127.0.0.1:4532")
    .option("--dial-hz <hz>", "tune the rig first", dialHz)
    .addOption(new Option("--rig-mode <mode>", "set the rig's mode first").choices(RIG_MODES));
}

export function printDevices(direction: Direction, asJson: boolean | undefined): void {
  const devices = listDevices(direction);
  const width = Math.max(0, ...devices.map(({ name }) => name.length));
  for (const device of devices)
    printResult(asJson, device, `${device.name.padEnd(width)}  ${device.description}`);
  if (devices.length === 0)
    note("aloft: no devices are listed here; give --device the name that the system's sound settings show");
}

export async function tuneRig(
  { rig: address, dialHz: hz, rigMode }: LiveOptions,
  direction: Direction,
): Promise<void> {
  if (hz === undefined && rigMode === undefined) return;
  if (address === undefined) throw new InputError("--dial-hz and --rig-mode need --rig, as in --rig local");
  const rig = new Rig(parseRigAddress(address));
  try {
    if (direction === "play" && hz !== undefined && (await rig.isSplit()))
      throw new Error(
        `the radio is in split, so it would not send on ${hz} Hz; turn split off, or leave out --dial-hz`,
      );
    await rig.tune(hz, rigMode);
  } finally {
    rig.close();
  }
}

/** The first Ctrl-C or the like lets the work end in order, through the signal. The second does not wait. */
export function takeInterrupts(): AbortSignal {
  const controller = new AbortController();
  for (const name of ["SIGINT", "SIGTERM", "SIGHUP"]) {
    process.removeAllListeners(name);
    process.on(name, () => {
      if (controller.signal.aborted) process.exit(EXIT_INTERRUPTED);
      process.exitCode = EXIT_INTERRUPTED;
      controller.abort();
    });
  }
  return controller.signal;
}
