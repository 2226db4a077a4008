// The sending half of a TNC: the host's data frames in, units out. Timing is the caller's.
import { BROADCAST } from "./address";
import { loadBig } from "./bytes";
import { crc16, CRC_BYTES } from "./crc";
import { encodeFrame, encodeLsf, writeEnd, writePreamble } from "./encoder";
import { Frame, LICH_BYTES } from "./frame";
import { isStream, LSF_BYTES, packetType, writeLsf } from "./lsf";
import {
  encodePacketFrame,
  MAX_PACKET_BYTES,
  MAX_SEALED_BYTES,
  packetFrameCount,
  sealPacket,
} from "./packet";
import { M17Revision, M17Status } from "./status";
import { END_BIT, NUMBER_BYTES, STREAM_CONTENT_BYTES } from "./stream";
import { BASIC_PACKET, FULL_PACKET, STREAM, STREAM_FRAME_BYTES } from "./tnc-ports";

enum Next {
  Nothing,
  Preamble,
  Lsf,
  Frames,
}

/** A stream's frames wait where a packet would. */
const QUEUE_FRAMES = MAX_SEALED_BYTES / STREAM_FRAME_BYTES;

const lsf = memory.data(LSF_BYTES);
const queue = memory.data(MAX_SEALED_BYTES);
let source: i64 = 0;
let can = 0;
let next = Next.Nothing;
/** 0 in a stream. */
let sealedBytes = 0;
let frameCount = 0;
let sentCount = 0;
/** A stream may still get more frames. */
let isOpen = false;

/** Drops whatever was under way. Packets of port 0 go from `ownAddress` to everybody. */
export function startTncSender(ownAddress: i64, channelAccessNumber: i32): void {
  source = ownAddress;
  can = channelAccessNumber;
  next = Next.Nothing;
  isOpen = false;
}

/** Takes a data frame, from its type byte on. Returns an M17Status; on any but Ok and Busy the frame is dropped. */
export function offerFrame(frame: usize, frameBytes: i32): i32 {
  const type = <i32>load<u8>(frame);
  const bytes = frameBytes - 1;
  if (type == STREAM) return bytes == LSF_BYTES ? openStream(frame + 1) : queueStreamFrame(frame + 1, bytes);
  if (type != BASIC_PACKET && type != FULL_PACKET) return M17Status.BadKissFrame;
  if (isOpen) {
    closeStream();
    return M17Status.StreamAborted;
  }
  const dataBytes = type == FULL_PACKET ? bytes - LSF_BYTES : bytes;
  if (dataBytes < 1) return M17Status.EmptyPacket;
  if (dataBytes > MAX_PACKET_BYTES) return M17Status.PacketTooLong;
  if (next != Next.Nothing) return M17Status.Busy;
  if (type == FULL_PACKET) memory.copy(lsf, frame + 1, LSF_BYTES);
  else writeLsf(BROADCAST, source, packetType(can, M17Revision.Current), 0, lsf);
  memory.copy(queue, frame + frameBytes - dataBytes, dataBytes);
  sealedBytes = sealPacket(queue, dataBytes, M17Revision.Current);
  return begin(packetFrameCount(sealedBytes));
}

/** From the first frame of a transmission until its end marker has been taken. */
export function isSending(): bool {
  return next != Next.Nothing;
}

/** An open stream has no frame to send. Wait, or if the air cannot, call `closeStream`. */
export function isStarved(): bool {
  return next == Next.Frames && isOpen && sentCount == frameCount;
}

/** The end marker follows the frames that wait. */
export function closeStream(): void {
  isOpen = false;
}

/** Writes the next 40 ms. Returns false if there is nothing to send, or the stream is starved. */
export function nextUnit(unit: usize): bool {
  if (next == Next.Nothing || isStarved()) return false;
  if (next == Next.Preamble) {
    writePreamble(false, unit);
    next = Next.Lsf;
  } else if (next == Next.Lsf) {
    encodeLsf(lsf, M17Revision.Current, unit);
    next = Next.Frames;
  } else if (sentCount == frameCount) {
    writeEnd(unit);
    next = Next.Nothing;
  } else if (sealedBytes > 0) {
    encodePacketFrame(queue, sealedBytes, sentCount++, unit);
  } else {
    const frame = queued(sentCount++);
    encodeFrame(Frame.Stream, frame + LICH_BYTES, frame, unit);
  }
  return true;
}

function begin(frames: i32): i32 {
  frameCount = frames;
  sentCount = 0;
  next = Next.Preamble;
  return M17Status.Ok;
}

function openStream(ofLsf: usize): i32 {
  if (!isStream(ofLsf)) return M17Status.NoStream;
  closeStream();
  if (next != Next.Nothing) return M17Status.Busy;
  memory.copy(lsf, ofLsf, LSF_BYTES);
  sealedBytes = 0;
  isOpen = true;
  return begin(0);
}

function queueStreamFrame(frame: usize, bytes: i32): i32 {
  if (!isOpen) return M17Status.NoStream;
  if (bytes == 0) {
    closeStream();
    return M17Status.Ok;
  }
  if (bytes != STREAM_FRAME_BYTES || crc16(frame + LICH_BYTES, STREAM_CONTENT_BYTES + CRC_BYTES) != 0)
    return M17Status.BadKissFrame;
  if (frameCount - sentCount == QUEUE_FRAMES) return M17Status.Busy;
  memory.copy(queued(frameCount++), frame, STREAM_FRAME_BYTES);
  if (loadBig(frame + LICH_BYTES, NUMBER_BYTES) & END_BIT) closeStream();
  return M17Status.Ok;
}

function queued(index: i32): usize {
  return queue + (index % QUEUE_FRAMES) * STREAM_FRAME_BYTES;
}
