import { type Command, Option } from "commander";
import { type Encoded, type Encoder, type Mode, requireMode } from "../codecs/modes.js";
import type { Audio } from "../codecs/wspr.js";
import { InputError } from "../errors.js";
import { soundCommand } from "../live/devices.js";
import { Ptt, type PttControl } from "../live/ptt.js";
import { parseRigAddress } from "../live/rig.js";
import { parseSerialLine } from "../live/serial-ptt.js";
import { periodStartMs, secondsOf, transmit, type Transmitter, withShortTail } from "../live/transmit.js";
import { decimal, durationS, mapMessages, wholeNumber } from "./arguments.js";
import { addLiveOptions, type LiveOptions, printDevices, takeInterrupts, tuneRig } from "./live.js";
import { addModeArgument, printable } from "./mode-command.js";
import { clearProgress, note, printResult, showProgress } from "./output.js";

interface Options extends LiveOptions {
  output?: string;
  level: number;
  ptt?: string;
  pttDelay: number;
  timeLimit?: number;
  now?: boolean;
  slot?: "even" | "odd";
}

type SendingMode = Mode & Required<Pick<Mode, "encoder">> & { periodS: number | undefined };

const DEFAULT_TIME_LIMIT_S = 600;
const MIN_LEVEL_DB = -60;
const MAX_PTT_DELAY_MS = 5000;
/** A period that starts sooner than this after its audio is ready is let go by. */
const PREPARE_MS = 200;
const PROGRESS_MS = 500;

export async function addTx(aloft: Command): Promise<void> {
  const command = aloft
    .command("tx")
    .summary("send a message through a sound card and a radio")
    .description(
      "Plays a message into a radio, and keys it. PTT drops on Ctrl-C, on any error and at the time limit.",
    );
  const [mode] = await addModeArgument(command, "encoder", "--sample-rate");
  const example =
    `aloft tx ${mode?.name ?? "MODE"} "${mode?.example ?? "MESSAGE"}" ${mode?.exampleOptions ?? ""}`.trimEnd();
  addLiveOptions(command.argument("<message...>", "the message, or - to send each line of standard input"))
    .addOption(
      new Option("-o, --output <->", "write raw mono samples to standard output")
        .choices(["-"])
        .conflicts(["device", "json"]),
    )
    .option("--level <db>", "the peak level, against full scale", decimal, -6)
    .option(
      "--ptt <line>",
      "rts:PORT or dtr:PORT keys by a serial line, and data keys the rig's data input; without it, --rig keys",
    )
    .option("--ptt-delay <ms>", "the time from PTT to audio", wholeNumber, 100)
    .option(
      "--time-limit <time>",
      "the longest that PTT may be held (default: 10m, or the mode's period)",
      durationS,
    )
    .option("--now", "start a timed mode at once, not on its period")
    .addOption(
      new Option("--slot <which>", "start a timed mode on an even or an odd period")
        .choices(["even", "odd"])
        .conflicts("now"),
    )
    .addHelpText(
      "after",
      `\nExamples:\n  aloft tx --list-devices\n  ${example} --device USB --rig local\n  ${example} -o - | aplay -f S16_LE -r 48000`,
    )
    .action(tx);
}

async function tx(modeName: string, words: string[], options: Options): Promise<void> {
  if (options.listDevices) return printDevices("play", options.json);
  const row = await requireMode(modeName, "encoder");
  const encoder = await row.encoder({ ...options, liveStartMs: Date.now() });
  const mode = { ...row, periodS: encoder.periodS };
  const timeLimitS = options.timeLimit ?? Math.max(DEFAULT_TIME_LIMIT_S, mode.periodS ?? 0);
  checkOptions(mode, options);
  const control = pttControl(options);
  const messages = encodeAll(encoder, words, options, timeLimitS - (control ? options.pttDelay / 1000 : 0));
  const isPiped = options.output !== undefined;
  const player = isPiped
    ? undefined
    : soundCommand({
        direction: "play",
        device: options.device,
        sampleRateHz: options.sampleRate,
        channelCount: 1,
      });
  await tuneRig(options, "play");

  const signal = takeInterrupts();
  const ptt = control && (await Ptt.open(control));
  const transmitter: Transmitter = {
    player,
    sampleRateHz: options.sampleRate,
    format: isPiped ? options.sampleFormat : "s16",
    amplitude: 10 ** (options.level / 20),
    ptt,
    pttDelayMs: options.pttDelay,
    timeLimitS,
    signal,
  };
  try {
    for (const message of messages) await send(mode, message, transmitter, options);
  } catch (error) {
    if (!signal.aborted || (error as Error).name !== "AbortError") throw error;
  } finally {
    ptt?.close();
    // Audio that waits for a stalled reader would keep the process alive.
    if (isPiped && process.stdout.writableLength > 0) setImmediate(() => process.exit());
  }
}

function checkOptions(mode: SendingMode, { level, pttDelay, output, slot }: Options): void {
  if (level < MIN_LEVEL_DB || level > 0)
    throw new InputError(`--level must be from ${MIN_LEVEL_DB} to 0 dB; above 0 it would clip`);
  if (pttDelay > MAX_PTT_DELAY_MS) throw new InputError(`--ptt-delay must be at most ${MAX_PTT_DELAY_MS} ms`);
  if (output !== undefined && process.stdout.isTTY)
    throw new InputError("standard output is a terminal; pipe the samples to a program or a file");
  if (slot !== undefined && mode.periodS === undefined)
    throw new InputError(`${mode.name} has no periods; leave out --slot`);
}

function pttControl({ ptt, rig }: Options): PttControl | undefined {
  const address = rig === undefined ? undefined : parseRigAddress(rig);
  if (ptt === undefined) return address && { rig: address, keyedState: "on" };
  if (ptt.toLowerCase() !== "data") return parseSerialLine(ptt);
  if (!address) throw new InputError("--ptt data needs --rig, as in --rig local");
  return { rig: address, keyedState: "data" };
}

/** Whatever would be refused is refused before the radio is touched. */
function encodeAll(encoder: Encoder, words: string[], options: Options, longestS: number): Encoded[] {
  return mapMessages(words, (message) => {
    const encoded = encoder.encode(message);
    const lengthS = secondsOf(withShortTail(encoder.audio(encoded.symbols, options.audioHz)));
    if (lengthS <= longestS) return encoded;
    throw new InputError(
      `the message takes ${Math.ceil(lengthS)} s, which is over the time limit; shorten it, or raise --time-limit`,
    );
  });
}

/** The audio may depend on its time, as a Doppler shift does, and may take long enough to make to miss it. */
async function schedule(
  mode: SendingMode,
  symbols: number[],
  options: Options,
): Promise<{ audio: Audio; startMs?: number }> {
  const audioAt = async (liveStartMs: number): Promise<Audio> =>
    withShortTail((await mode.encoder({ ...options, liveStartMs })).audio(symbols, options.audioHz));
  if (mode.periodS === undefined || options.now) return { audio: await audioAt(Date.now()) };
  for (;;) {
    const startMs = periodStartMs(mode.periodS, Date.now() + options.pttDelay + PREPARE_MS, options.slot);
    const audio = await audioAt(startMs);
    if (Date.now() + options.pttDelay < startMs) return { audio, startMs };
  }
}

async function send(
  mode: SendingMode,
  { text, symbols, warning }: Encoded,
  transmitter: Transmitter,
  options: Options,
): Promise<void> {
  if (warning !== undefined) note(`aloft: warning: ${warning}`);
  const { audio, startMs } = await schedule(mode, symbols, options);
  const start = new Date(startMs ?? Date.now());
  const lengthS = secondsOf(audio);
  if (startMs !== undefined)
    note(`Waiting for the period at ${start.toISOString().slice(11, 21)} UTC; --now would not.`);
  const progress = setInterval(() => {
    const sentS = (Date.now() - start.getTime()) / 1000;
    showProgress(
      sentS < 0
        ? `Starts in ${Math.ceil(-sentS)} s`
        : `Sending at ${options.level} dBFS: ${Math.floor(sentS)} of ${Math.ceil(lengthS)} s`,
    );
  }, PROGRESS_MS);
  try {
    await transmit(audio, transmitter, startMs);
  } finally {
    clearInterval(progress);
    clearProgress();
  }
  const result = { mode: mode.name, text, start: start.toISOString(), durationS: Number(lengthS.toFixed(2)) };
  if (options.output === undefined) printResult(options.json, result, printable(text));
}
