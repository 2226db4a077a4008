import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { test } from "node:test";
import { PNG } from "pngjs";
import { allModes } from "../../build/host/codecs/modes.js";
import { parseRigAddress } from "../../build/host/live/rig.js";
import { openSerialPtt, parseSerialLine } from "../../build/host/live/serial-ptt.js";
import { periodStartMs } from "../../build/host/live/transmit.js";
import { aloft, assertNear, assertRefused, jsonLines, scratch } from "../support/common.js";
import { listening, startAloft } from "../support/station.js";

const piped = (args) => aloft(["tx", ...args, "-o", "-"], { encoding: "buffer", maxBuffer: 2 ** 26 }).stdout;

/** Runs tx against a rigctld that answers as `answer` says; undefined hangs up. */
async function withFakeRig(answer, ...args) {
  const commands = [];
  const server = createServer((socket) =>
    socket
      .on("error", () => {})
      .on("data", (data) => {
        const reply = answer(commands[commands.push(data.toString().trim()) - 1], commands.length);
        if (reply === undefined) socket.destroy();
        else socket.write(`${reply}\n`);
      }),
  );
  const result = await startAloft([
    "tx",
    "psk125",
    "k",
    "-o",
    "-",
    "--sample-rate",
    "8000",
    "--rig",
    `${await listening(server)}`,
    ...args,
  ]).ended;
  server.close();
  return { ...result, commands };
}

test("tx pipes into rx in each raw format, a transmission for each line", () => {
  for (const format of [
    [],
    ["--sample-format", "f32", "--sample-rate", "22050"],
    ["--sample-format", "u8", "--sample-rate", "8k"],
  ]) {
    const { stdout } = aloft(["tx", "scamp-fsk-fast", "-", "-o", "-", ...format], {
      input: Buffer.from("one\r\ntwo\r\n"),
      encoding: "buffer",
      maxBuffer: 2 ** 26,
    });
    const heard = aloft(["rx", "scamp-fsk-fast", "-", "--json", ...format], { input: stdout });
    assert.deepEqual(
      jsonLines(heard.stdout).map(({ text }) => text),
      ["ONE", "TWO"],
    );
    assert.match(heard.stderr, /^2 messages in \d+ s of audio; peak -6 dBFS\.\n$/);
  }
});

test("rx warns of clipping, prints lines once, and stops after --duration", () => {
  const input = piped(["psk125", "first\nsecond \u001b[2J", "--level", "0"]);
  const { stdout, stderr } = aloft(["rx", "psk125", "-"], { input });
  assert.equal(stdout, "first\nsecond \ufffd[2J\n");
  assert.match(stderr, /the audio is clipping.*\n.*samples clipped/);
  assert.match(aloft(["rx", "psk125", "-", "--duration", "1s"], { input }).stderr, /0 messages in 1 s/);
});

test("rx and decode draw the signal where it is in a waterfall", () => {
  const [wav, fromRx, fromDecode] = ["in.wav", "rx.png", "decode.png"].map((name) => join(scratch(), name));
  aloft(["encode", "psk31", "hi", "--audio-hz", "2000", "--wav", wav]);
  aloft(["decode", "psk31", wav, "--waterfall", fromDecode]);
  aloft(["rx", "psk31", "-", "--waterfall", fromRx], { input: readFileSync(wav) });
  assert.deepEqual(readFileSync(fromRx), readFileSync(fromDecode));
  const { width, height, data } = PNG.sync.read(readFileSync(fromRx));
  const [left, bins] = [72, 1024];
  const greens = Array.from({ length: bins }, (_, bin) => data[4 * ((height >> 1) * width + left + bin) + 1]);
  assertNear((greens.indexOf(Math.max(...greens)) * 4000) / bins, 2000, 25);
  assertRefused(aloft(["decode", "psk31", wav, "--waterfall", "w.jpg"]), /name a \.png file/);
});

test("every timed mode gives its period, which its audio fits", async () => {
  const periods = {};
  for (const mode of await allModes())
    if (/^(wspr|ft|jt9a|msk|fst4-15|psk)/.test(mode.name))
      periods[mode.name] = (await mode.encoder({})).periodS;
  const untimed = { psk31: undefined, psk63: undefined, psk125: undefined };
  assert.deepEqual(periods, {
    wspr: 120,
    jt9a: 60,
    ft8: 15,
    ft4: 7.5,
    "fst4-15": 15,
    msk144: 15,
    psk21: 60,
    ...untimed,
  });
  assertNear(
    piped(["wspr", "K1ABC FN42 37", "--now", "--sample-rate", "8000"]).length / 16_000,
    1 + 110.6 + 0.25,
    0.05,
  );
});

test("periods start on their multiples, even or odd", () => {
  const startOf = (...args) =>
    new Date(periodStartMs(args[0], Date.parse("2026-06-21T15:01:07Z"), args[1])).toISOString().slice(14, 21);
  assert.deepEqual(
    [startOf(120), startOf(7.5), startOf(15, "even"), startOf(15, "odd")],
    ["02:00.0", "01:07.5", "01:30.0", "01:15.0"],
  );
});

test("a rig that refuses to key gets no audio, and is unkeyed all the same", async () => {
  const { status, stdout, stderr, commands } = await withFakeRig((command) =>
    command === "T 1" ? "RPRT -5" : "RPRT 0",
  );
  assert.deepEqual(
    [status, stdout, stderr],
    [1, "", "aloft: cannot key the radio: the radio does not answer\n"],
  );
  assert.deepEqual(commands, ["T 0", "T 1", "T 0"]);
});

test("--ptt data keys the radio's data input", async () => {
  const { status, commands } = await withFakeRig(() => "RPRT 0", "--ptt", "Data");
  assert.deepEqual([status, commands], [0, ["T 0", "T 3", "T 0"]]);
});

test("a radio is keyed only on the dial and in the mode asked for, unless it cannot say", async () => {
  const tuned = (answers) =>
    withFakeRig(
      (command) => ({ s: "0\nVFOA", m: "USBD1\n2400", f: "14070000", ...answers })[command] ?? "RPRT 0",
      ...["--dial-hz", "14070004", "--rig-mode", "PKTUSB"],
    );
  for (const answers of [{}, { s: "RPRT -11", m: "RPRT -11", f: "RPRT -4" }])
    assert.deepEqual((await tuned(answers)).commands, [
      "s",
      "M PKTUSB -1",
      "m",
      "F 14070004",
      "f",
      "T 0",
      "T 1",
      "T 0",
    ]);
  for (const [answers, message] of [
    [{ f: "7074000" }, /the radio is on 7074000 Hz/],
    [{ m: "USB\n2400" }, /the radio stays in "USB"/],
    [{ "M PKTUSB -1": "RPRT -20" }, /switched off/],
  ]) {
    const { status, stderr, commands } = await tuned(answers);
    assert.match(stderr, message);
    assert.deepEqual([status, commands.includes("T 1")], [1, false]);
  }
});

test("unkeying is tried again over a new connection, and its failure is not hidden", async () => {
  const [mended, stuck] = await Promise.all([
    withFakeRig((_, count) => (count === 3 ? undefined : "RPRT 0")),
    withFakeRig((_, count) => (count < 3 ? "RPRT 0" : "RPRT -6")),
  ]);
  assert.deepEqual([mended.status, mended.commands], [0, ["T 0", "T 1", "T 0", "T 0"]]);
  assert.equal(stuck.status, 1);
  assert.match(stuck.stderr, /MAY STILL BE TRANSMITTING/);
});

test("a serial port keys by one line, and holds the other low", async () => {
  for (const line of ["rts", "dtr"]) {
    const levels = [];
    const setPtt = await openSerialPtt(parseSerialLine(`${line.toUpperCase()}:COM3`), async () => ({
      set: async (set) => void levels.push(set),
    }));
    await setPtt(true);
    await setPtt(false);
    const low = { rts: false, dtr: false };
    assert.deepEqual(levels, [low, { ...low, [line]: true }, low]);
  }
  const { status, stdout, stderr } = aloft([
    "tx",
    "psk31",
    "k",
    "-o",
    "-",
    "--ptt",
    `rts:${join(scratch(), "no-port")}`,
  ]);
  assert.match(stderr, /^aloft: cannot use RTS of .*no-port: .+\n$/);
  assert.deepEqual([status, stdout], [1, ""]);
});

test("rigctld's address is read in its usual forms", () => {
  assert.deepEqual(
    ["local", "4533", "shack", "[::1]:99"].map(parseRigAddress).map(({ host, port }) => `${host} ${port}`),
    ["127.0.0.1 4532", "127.0.0.1 4533", "shack 4532", "::1 99"],
  );
  for (const text of ["", "a b", "host:70000"])
    assert.throws(() => parseRigAddress(text), /not rigctld's address/);
});

test("what cannot be sent or heard is refused at once", () => {
  const tx = (...args) => aloft(["tx", "psk31", "hello", "-o", "-", ...args]);
  assertRefused(tx("--time-limit", "2s"), /takes 4 s, which is over the time limit/);
  assertRefused(tx("--level", "3"), /would clip/);
  assertRefused(tx("--ptt", "COM3"), /rts:PORT/);
  assertRefused(tx("--ptt", "data"), /needs --rig/);
  assertRefused(tx("--dial-hz", "14.07"), /in hertz/);
  assertRefused(tx("--dial-hz", "14070000"), /need --rig/);
  assertRefused(aloft(["rx", "psk31", "file.wav"]), /use aloft decode/);
  assertRefused(aloft(["rx", "psk31", "-"], { input: "" }), /empty/);
});
