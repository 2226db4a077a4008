// The other ends are written here from the protocols' descriptions, and listen on loopback.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { createSocket } from "node:dgram";
import { EventEmitter, on, once } from "node:events";
import { connect } from "node:net";
import { test } from "node:test";
import { encodePacket, encodeStream, KissServer, modulate, Reflector } from "aloft-radio/m17";
import { ALOFT, jsonLines } from "../support/common.js";
import { bytes, fromRrc, hex, receive, withCrc } from "../support/m17.js";

const host = "127.0.0.1";
const src = "N0CALL";
const [N0CALL, AB1CD, ALL] = ["00004b13d106", "0000009fdd51", "ffffffffffff"];
const lsd = (from, type) => ALL + from + type + "00".repeat(14);
const ascii = (text) => hex(Buffer.from(text));

/** Returns a function that gives each next event's first argument. */
function queueOf(emitter, name) {
  const events = on(emitter, name);
  return async () => (await events.next()).value[0];
}

/** Accepts module C alone. */
async function mockReflector(t) {
  const socket = createSocket("udp4");
  let client;
  const send = (datagram) => socket.send(datagram, client.port, host);
  socket.on("message", (datagram, from) => {
    client = from;
    const magic = datagram.toString("latin1", 0, 4);
    if (magic === "CONN" || magic === "LSTN")
      send(datagram.length === 11 && datagram[10] === 0x43 ? "ACKN" : "NACK");
    if (magic === "DISC" && datagram.length === 10) send("DISC");
  });
  await once(socket.bind(0, host), "listening");
  t.after(() => socket.close());
  const next = queueOf(socket, "message");
  return { port: socket.address().port, send, next: async () => hex(await next()) };
}

const streamDatagram = (id, fn, text) =>
  withCrc(bytes(ascii("M17 "), id, lsd(AB1CD, "0003"), fn, ascii(text).padEnd(32, "0")));
const packetDatagram = (from, data) =>
  bytes(ascii("M17P"), hex(withCrc(bytes(lsd(from, "0000")))), hex(withCrc(bytes(data))));

test("a reflector link: connect, ping, packets and streams both ways, disconnect", async (t) => {
  const mock = await mockReflector(t);
  const heard = new EventEmitter();
  const nextMessage = queueOf(heard, "message");
  const link = await Reflector.connect({
    port: mock.port,
    src,
    module: "c",
    onMessage: (message) => heard.emit("message", message),
  });
  assert.equal(await mock.next(), ascii("CONN") + N0CALL + ascii("C"));
  mock.send(bytes(ascii("PING"), AB1CD));
  assert.equal(await mock.next(), ascii("PONG") + N0CALL);

  await assert.rejects(link.sendPacket({ src, data: bytes("00") }), /one byte/);
  await link.sendPacket({ src, sms: "hi" });
  assert.equal(await mock.next(), hex(packetDatagram(N0CALL, "05686900")));
  const beganMs = performance.now();
  await link.sendStream({ src, content: "voice", payload: Buffer.alloc(48, 7) });
  assert.ok(performance.now() - beganMs > 75, "frames are paced");
  const frames = [await mock.next(), await mock.next(), await mock.next()];
  const expected = (fn) =>
    withCrc(bytes(ascii("M17 "), frames[0].slice(8, 12), lsd(N0CALL, "0005"), fn, "07".repeat(16)));
  assert.deepEqual(frames, ["0000", "0001", "8002"].map(expected).map(hex));

  const damaged = [
    streamDatagram("0009", "8000", "bad").fill(1, 40, 41),
    packetDatagram(AB1CD, "0500").fill(1, 35, 36),
  ];
  for (const junk of [...damaged, "", "M17P", Buffer.alloc(2000)]) mock.send(junk);
  mock.send(streamDatagram("0001", "0000", "sixteen letters "));
  mock.send(packetDatagram(AB1CD, "05796f00"));
  mock.send(streamDatagram("0001", "8001", "and more"));
  mock.send(streamDatagram("0002", "0000", "cut by the next"));
  mock.send(streamDatagram("0003", "0000", "cut by silence"));
  for (const text of ["yo", "sixteen letters and more", "cut by the next", "cut by silence"]) {
    const message = await nextMessage();
    assert.deepEqual([message.src, message.dst, message.text], ["AB1CD", "@ALL", text]);
  }

  await link.disconnect();
  assert.equal(await mock.next(), ascii("DISC") + N0CALL);
  assert.equal(await link.closed, undefined);
  await assert.rejects(link.sendPacket({ src, sms: "late" }), /closed/);
});

test("a reflector that refuses, hangs up, falls silent or is not there is named as such", async (t) => {
  const { port, send, next } = await mockReflector(t);
  const listener = await Reflector.connect({ port, src, module: "C", listenOnly: true });
  assert.equal(await next(), ascii("LSTN") + N0CALL + ascii("C"));
  await assert.rejects(listener.sendPacket({ src, sms: "" }), /listening only/);
  send(bytes(ascii("DISC"), AB1CD));
  assert.match((await listener.closed).message, /ended the link/);
  await assert.rejects(Reflector.connect({ port, src, module: "B" }), /refused/);
  const acceptedFirst = await Reflector.connect({ port, src, module: "C", listenOnly: true });
  send("NACK");
  assert.match((await acceptedFirst.closed).message, /refused/);
  assert.match(
    (await (await Reflector.connect({ port, src, module: "C", silenceMs: 50 })).closed).message,
    /silent/,
  );

  const gone = createSocket("udp4");
  await once(gone.bind(0, host), "listening");
  const closedPort = gone.address().port;
  await once(gone.close(), "close");
  await assert.rejects(
    Reflector.connect({ port: closedPort, src, module: "C" }),
    /cannot be reached|does not answer/,
  );
});

test("the reflector command sends, prints, and says goodbye on Ctrl-C", async (t) => {
  const mock = await mockReflector(t);
  const args = [
    "--port",
    mock.port,
    "--src",
    src,
    "--module",
    "C",
    "--sms",
    "hi",
    "--duration",
    "1h",
    "--json",
  ];
  const child = spawn(process.execPath, [ALOFT, "m17", "reflector", ...args]);
  t.after(() => child.kill("SIGKILL"));
  const nextAfterRetries = async () => {
    const datagram = await mock.next();
    return datagram.startsWith(ascii("CONN")) ? nextAfterRetries() : datagram;
  };
  assert.equal(await nextAfterRetries(), hex(packetDatagram(N0CALL, "05686900")));
  mock.send(packetDatagram(AB1CD, "05796f00"));
  assert.equal(jsonLines(String((await once(child.stdout, "data"))[0]))[0].text, "yo");
  const exit = once(child, "exit");
  child.kill("SIGINT");
  assert.equal(await mock.next(), ascii("DISC") + N0CALL);
  assert.deepEqual(await exit, [0, null]);
});

const ESCAPES = { c0: "dbdc", db: "dbdd" };
const kiss = (...digits) => `c0${digits.join("").replace(/../g, (byte) => ESCAPES[byte] ?? byte)}c0`;

async function readAll(socket) {
  return hex(Buffer.concat(await socket.toArray()));
}

test("KISS over TCP: all three ports, both ways", async () => {
  const [sent, drops] = [[], []];
  const events = new EventEmitter();
  const server = await KissServer.listen({
    src,
    port: 0,
    onBaseband: (counts) => sent.push(Buffer.from(counts.buffer)),
    onDrop: (reason) => events.emit("drop", drops.push(reason)),
  });
  const socket = connect(server.port, host);
  const [packetLsf, streamLsf] = ["0000", "0003"].map((type) => hex(withCrc(bytes(lsd(AB1CD, type)))));
  const frame = (piece, fn) =>
    kiss(
      "20",
      streamLsf.slice(10 * piece, 10 * piece + 10),
      hex([piece << 5]),
      hex(withCrc(bytes(fn, "c0".repeat(16)))),
    );
  const stream = kiss("20", streamLsf) + frame(0, "0000") + frame(1, "8001");
  const refused =
    kiss("00", "00".repeat(824)) +
    kiss("00", "00".repeat(2000)) +
    kiss("20", packetLsf) +
    frame(0, "0000") +
    kiss("30", "00");
  socket.write(
    bytes(
      ascii("noise"),
      kiss("01", "1e"),
      kiss("00", "00c0db"),
      kiss("10", packetLsf, "05686900"),
      stream,
      refused,
    ),
  );
  while (drops.length < 5) await once(events, "drop");
  assert.match(drops.join("\n"), /823.*\n.*too long.*\n.*link setup.*\n.*link setup.*\n.*port/);

  const expected = [
    encodePacket({ src, data: bytes("00c0db") }),
    encodePacket({ src: "AB1CD", sms: "hi" }),
    encodeStream({ src: "AB1CD", payload: Buffer.alloc(32, 0xc0) }),
  ].map((dibits) => modulate(dibits).samples);
  assert.deepEqual(
    fromRrc(Buffer.concat(sent)),
    Float32Array.from(expected.flatMap((samples) => [...samples])),
  );

  // The client's last packet was for port 0, so packets come without their LSF. The last stream breaks off.
  for (const samples of [...expected, expected[2].subarray(0, 3 * 1920 + 80)]) server.push(samples);
  server.finish();
  const [heard] = await Promise.all([readAll(socket), server.close()]);
  assert.equal(
    heard,
    kiss("00", "00c0db") +
      kiss("00", "05686900") +
      stream +
      kiss("20", streamLsf) +
      frame(0, "0000") +
      kiss("20"),
  );
});

test("the kiss command joins a TCP client to pipes", async (t) => {
  const child = spawn(process.execPath, [
    ALOFT,
    "m17",
    "kiss",
    "--src",
    src,
    "--port",
    "0",
    "-i",
    "-",
    "-o",
    "-",
  ]);
  t.after(() => child.kill("SIGKILL"));
  const [, port] = /on 127.0.0.1 port (\d+)/.exec(await once(child.stderr, "data"));
  const socket = connect(Number(port), host);
  t.after(() => socket.destroy());
  const lsf = hex(withCrc(bytes(lsd(AB1CD, "0000"))));
  socket.write(bytes(kiss("10", lsf, "05686900")));
  const nextOutput = queueOf(child.stdout, "data");
  let baseband = bytes();
  while (baseband.length < 2 * (4 * 1920 + 80)) baseband = Buffer.concat([baseband, await nextOutput()]);
  assert.equal(receive(fromRrc(baseband))[0].text, "hi");
  child.stdin.end(baseband);
  assert.equal(hex((await once(socket, "data"))[0]), kiss("10", lsf, "05686900"));
});
