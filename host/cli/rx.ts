import type { Command } from "commander";
import type { PcmFormat } from "../audio/pcm.js";
import { Resampler } from "../audio/resampler.js";
import { type Receiver, requireMode } from "../codecs/modes.js";
import { InputError, quote } from "../errors.js";
import { capture } from "../live/capture.js";
import { soundCommand } from "../live/devices.js";
import { SoundProgram } from "../live/sound-program.js";
import { durationS, wholeNumber } from "./arguments.js";
import { CAPTURE_FLAGS, CAPTURE_HELP, withRecording } from "./capture-option.js";
import { addLiveOptions, type LiveOptions, printDevices, takeInterrupts, tuneRig } from "./live.js";
import { addModeArgument } from "./mode-command.js";
import { note } from "./output.js";
import { RxDisplay } from "./rx-display.js";
import { openWaterfall, WATERFALL_FLAGS, WATERFALL_HELP } from "./waterfall.js";

interface Options extends LiveOptions {
  channels?: number;
  audioChannel?: number;
  duration?: number;
  waterfall?: string;
  capture?: string;
}

const MAX_CHANNELS = 32;

export async function addRx(aloft: Command): Promise<void> {
  const command = aloft
    .command("rx")
    .summary("print the messages that a sound card or a pipe brings")
    .description("Listens until Ctrl-C, and prints the messages. On a terminal it shows the level too.");
  const [mode] = await addModeArgument(command, "receiver", "--sample-rate");
  const example = `aloft rx ${mode?.name ?? "MODE"}`;
  addLiveOptions(command.argument("[-]", "read raw samples or a WAV stream from standard input"))
    .option("--channels <n>", "how many channels the device or pipe has (default: 1)", wholeNumber)
    .option("--audio-channel <n>", "use one channel (1 is the left) instead of their mean", wholeNumber)
    .option("--duration <time>", "stop after this much audio, as in 90s or 2h", durationS)
    .option(WATERFALL_FLAGS, WATERFALL_HELP)
    .option(CAPTURE_FLAGS, CAPTURE_HELP)
    .addHelpText(
      "after",
      `\nExamples:\n  aloft rx --list-devices\n  ${example} --device USB\n  rtl_fm -M usb -f 14.07M -s 48k | ${example} -`,
    )
    .action(rx);
}

async function rx(modeName: string, input: string | undefined, options: Options): Promise<void> {
  if (options.listDevices) return printDevices("record", options.json);
  const mode = await requireMode(modeName, "receiver");
  const format = formatOf(input, options);
  const receiver = await mode.receiver({ ...options, liveStartMs: Date.now() });
  await withRecording(options.capture, { isLive: true }, async (recording) => {
    const listening = { mode: mode.name, startMs: Date.now() };
    const kept = recording && (await import("../capture/heard.js")).recorded(receiver, recording, listening);
    await hear(mode.name, kept ?? receiver, input, format, options);
  });
}

async function hear(
  modeName: string,
  receiver: Receiver,
  input: string | undefined,
  format: PcmFormat,
  options: Options,
): Promise<void> {
  const waterfall = await openWaterfall(options.waterfall, receiver.sampleRateHz);
  const command =
    input === undefined
      ? soundCommand({ direction: "record", device: options.device, ...format })
      : undefined;
  await tuneRig(options, "record");

  const signal = takeInterrupts();
  const recorder = command && new SoundProgram(command);
  const display = new RxDisplay(modeName, receiver, options.json);
  const take = (samples: Float32Array): void => {
    waterfall?.push(samples);
    display.show(receiver.push(samples));
  };
  let resampler: Resampler | undefined;
  let samplesLeft = Infinity;
  try {
    for await (const { samples, sampleRateHz } of capture(
      recorder?.output ?? process.stdin,
      format,
      options.audioChannel,
      signal,
    )) {
      if (!resampler) {
        resampler = new Resampler(sampleRateHz, receiver.sampleRateHz);
        samplesLeft = Math.round((options.duration ?? Infinity) * sampleRateHz);
        if (recorder) note(`Listening for ${modeName}; Ctrl-C stops.`);
      }
      const wanted = samples.subarray(0, samplesLeft);
      display.measure(wanted, sampleRateHz);
      take(resampler.push(wanted));
      samplesLeft -= wanted.length;
      if (samplesLeft === 0) break;
    }
    if (recorder && samplesLeft > 0) await explainEnd(recorder, signal);
  } finally {
    // Whatever went wrong, what was heard is not lost.
    recorder?.stop();
    if (resampler) {
      take(resampler.finish());
      display.finish(receiver.finish());
      waterfall?.write();
    }
  }
  if (!resampler && !signal.aborted) throw new InputError("the input is empty");
}

async function explainEnd(recorder: SoundProgram, signal: AbortSignal): Promise<void> {
  // A terminal's Ctrl-C reaches the recorder too, which may end before we hear of it.
  const ending = signal.aborted ? undefined : await recorder.ended.catch((error: unknown) => error);
  if (!signal.aborted) throw ending instanceof Error ? ending : new Error("the sound device stopped");
}

function formatOf(
  input: string | undefined,
  { device, sampleRate, sampleFormat, audioChannel, channels }: Options,
): PcmFormat {
  if (input !== undefined && input !== "-")
    throw new InputError(`rx reads a sound device or -; for ${quote(input)}, use aloft decode`);
  if (input !== undefined && device !== undefined)
    throw new InputError("give either - or --device, not both");
  if (input !== undefined && process.stdin.isTTY)
    throw new InputError("standard input is a terminal; pipe the audio in");
  // A device that is asked for one channel mixes its two.
  const channelCount =
    channels ?? (input === undefined && audioChannel !== undefined ? Math.max(audioChannel, 2) : 1);
  if (channelCount < 1 || channelCount > MAX_CHANNELS)
    throw new InputError(`there must be from 1 to ${MAX_CHANNELS} channels`);
  return { type: input === undefined ? "s16" : sampleFormat, sampleRateHz: sampleRate, channelCount };
}
