import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, before, test } from "node:test";
import { aloft, assertNear, assertRefused, jsonLines, scratch } from "../support/common.js";
import { startAloft, startRig, startSound, stopPrograms, until } from "../support/station.js";

const LONG_MESSAGE = "A".repeat(200);
let env;
let rig;

before(async () => {
  [{ env }, rig] = await Promise.all([startSound(48_000), startRig()]);
});
after(stopPrograms);

const untilPtt = (state) => until(`PTT ${state}`, async () => (await rig.ask("t")) === state);

async function keyedTx(args = [], soundEnv = env) {
  const tx = startAloft(["tx", "scamp-fsk-slow", LONG_MESSAGE, "--rig", rig.address, ...args], soundEnv);
  await untilPtt("1");
  return tx;
}

test("devices are listed, and an unknown one is refused", () => {
  const namesOf = (command) =>
    jsonLines(aloft([command, "--list-devices", "--json"], { env }).stdout).map(({ name }) => name);
  assert.ok(namesOf("tx").includes("pulse:air"));
  assert.ok(namesOf("rx").includes("pulse:air.monitor"));
  assertRefused(aloft(["tx", "psk31", "hi", "--device", "nonesuch"], { env }), /no sound device "nonesuch"/);
});

for (const [sent, heard, ...options] of [
  ["scamp-fsk-fast", "scamp-fsk-fast"],
  ["qpsk125", "qpsk125"],
  ["m17-packet", "m17", "--src", "K1ABC"],
]) {
  test(`tx ${sent} reaches rx through a null sink, and tunes and keys the rig`, async () => {
    const rx = startAloft(["rx", heard, "--device", "air.monitor", "--json"], env);
    await until("rx to listen", () => rx.output.stderr.includes("Listening"));
    const tuning = [
      "--rig",
      rig.address,
      "--dial-hz",
      "7070000",
      "--rig-mode",
      "PKTUSB",
      "--ptt-delay",
      "1000",
    ];
    // On a loaded machine the sound server may drop audio, so the message may need sending again.
    for (let attempt = 0; attempt < 3 && !rx.output.stdout.includes('"CQ DE K1ABC"'); attempt++) {
      const tx = startAloft(["tx", sent, "CQ DE K1ABC", "--device", "pulse:air", ...tuning, ...options], env);
      await untilPtt("1");
      assert.deepEqual(await tx.ended, { status: 0, stdout: "CQ DE K1ABC\n", stderr: "" });
      assert.deepEqual(
        [await rig.ask("t"), await rig.ask("f"), await rig.ask("m")],
        ["0", "7070000", "PKTUSB"],
      );
      const endMs = Date.now() + 5000;
      await until("rx to print", () => rx.output.stdout.includes("\n") || Date.now() > endMs);
    }
    rx.kill("SIGINT");
    const { stdout, stderr } = await rx.ended;
    assert.equal(jsonLines(stdout).at(-1)?.text, "CQ DE K1ABC");
    assert.match(stderr, /peak -[4-7] dBFS\.\n$/);
  });
}

test("tx plays through aplay and SoX, at the rate asked for", async () => {
  for (const system of ["alsa", "sox"]) {
    // ALSA's `file` device writes down what it is given.
    const played = join(scratch(), "played.wav");
    const device = `${system}:file:FILE=${played},FORMAT=wav`;
    const tx = await startAloft(["tx", "psk125", "hi there", "--device", device, "--sample-rate", "16k"], env)
      .ended;
    assert.deepEqual(tx, { status: 0, stdout: "hi there\n", stderr: "" });
    assert.equal(aloft(["decode", "psk125", played]).stdout, "hi there\n", system);
    assert.equal(spawnSync("soxi", ["-r", played], { encoding: "utf8" }).stdout, "16000\n");
  }
});

test("rx records through arecord and SoX", async () => {
  const home = scratch();
  const raw = join(home, "heard.raw");
  const wav = join(home, "sent.wav");
  aloft(["encode", "psk125", "hi there", "--wav", wav]);
  // ALSA's `file` device reads its `infile` in place of a sound card.
  writeFileSync(
    join(home, ".asoundrc"),
    `pcm.tape { type file slave.pcm null file "/dev/null" infile "${raw}" }\n`,
  );
  // SoX opens a card in stereo, and mixes it down itself.
  for (const [system, channels] of [
    ["alsa", "1"],
    ["sox", "2"],
  ]) {
    assert.equal(spawnSync("sox", [wav, "-r", "48000", "-c", channels, raw, "pad", "0", "5"]).status, 0);
    const args = ["rx", "psk125", "--device", `${system}:tape`, "--duration", "5s"];
    const { status, stdout, stderr } = await startAloft(args, { ...env, HOME: home }).ended;
    assert.deepEqual([status, stdout], [0, "hi there\n"], stderr);
  }
});

test("nothing is sent by a rig that is in split, or that drops the change of mode", async () => {
  const tx = (...args) =>
    startAloft(["tx", "psk125", "k", "-o", "-", "--rig", rig.address, ...args], env).ended;
  for (const [order, undoing, args, message] of [
    ["S 1 VFOB", "S 0 VFOA", ["--dial-hz", "14070000"], /in split/],
    // Hamlib reports success for it all the same.
    ["\\set_lock_mode 1", "\\set_lock_mode 0", ["--rig-mode", "PKTFM"], /the radio stays in/],
  ]) {
    await rig.ask(order);
    const { status, stdout, stderr } = await tx(...args);
    await rig.ask(undoing);
    assert.deepEqual([status, stdout], [1, ""]);
    assert.match(stderr, message);
    assert.equal((await tx(...args)).status, 0);
  }
});

test("PTT is off by the time that Ctrl-C has ended tx", async () => {
  const tx = await keyedTx();
  tx.kill("SIGINT");
  assert.deepEqual(await tx.ended, { status: 130, stdout: "", stderr: "" });
  assert.equal(await rig.ask("t"), "0");
});

test("PTT drops when tx is killed outright", async () => {
  (await keyedTx()).kill("SIGKILL");
  await untilPtt("0");
});

test("PTT drops when the sound server dies", async () => {
  const doomed = await startSound(8000);
  const tx = await keyedTx([], doomed.env);
  doomed.server.kill("SIGKILL");
  const { status, stderr } = await tx.ended;
  assert.match(stderr, /^aloft: the sound device failed: .+\n$/);
  assert.deepEqual([status, await rig.ask("t")], [1, "0"]);
});

test("PTT drops at the time limit when the audio stalls, even with tx suspended", async () => {
  for (const isSuspended of [false, true]) {
    const tx = startAloft(
      ["tx", "psk125", "hi", "--rig", rig.address, "--time-limit", "3s", "-o", "-", "--sample-rate", "192k"],
      env,
    );
    tx.stdout.removeAllListeners("data").pause();
    await untilPtt("1");
    if (isSuspended) tx.kill("SIGSTOP");
    await untilPtt("0");
    tx.kill("SIGCONT");
    await until("tx to end", () => tx.exitCode !== null);
    tx.stdout.destroy();
    const { status, stderr } = await tx.ended;
    assert.match(stderr, /time limit of 3 s/);
    assert.equal(status, 1);
  }
});

test("a timed mode starts on its period, and holds no silence to its end", async () => {
  const { stdout, stderr } = await startAloft(["tx", "ft4", "CQ K1ABC FN42", "--json"], env).ended;
  const endMs = Date.now();
  const [{ start, durationS }] = jsonLines(stdout);
  assert.match(stderr, /Waiting for the period/);
  assert.equal(Date.parse(start) % 7500, 0);
  assertNear(durationS, 5.7, 0.2);
  assert.ok(endMs > Date.parse(start) + 5000);
});

test("WAVs of any usual rate, depth and channel count decode alike", () => {
  const folder = scratch();
  for (const mode of ["scamp-fsk-fast", "psk125"]) {
    const [clean, converted] = [join(folder, "clean.wav"), join(folder, "converted.wav")];
    aloft(["encode", mode, "CQ DE K1ABC", "--wav", clean]);
    for (const format of ["-r 11025 -b 8", "-r 44100 -b 24 -c 2", "-r 96000 -e float -b 32 -c 6"]) {
      assert.equal(spawnSync("sox", [clean, ...format.split(" "), converted]).status, 0);
      assert.equal(aloft(["decode", mode, converted]).stdout, "CQ DE K1ABC\n", `${mode} ${format}`);
    }
    const stream = spawnSync("sox", [converted, "-t", "wav", "-b", "16", "-c", "2", "-"], {
      maxBuffer: 2 ** 26,
    }).stdout;
    assert.equal(aloft(["rx", mode, "-"], { input: stream }).stdout, "CQ DE K1ABC\n");
  }
});
