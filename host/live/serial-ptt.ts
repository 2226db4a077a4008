// PTT on a serial port's RTS or DTR line.
import { InputError, messageOf, quote } from "../errors.js";

export interface SerialLine {
  line: "rts" | "dtr";
  path: string;
}

/** What is needed of an open port. */
interface ControlLines {
  set(levels: { rts: boolean; dtr: boolean }): Promise<void>;
}

export function parseSerialLine(text: string): SerialLine {
  const [, line, path] = /^(rts|dtr):(.+)$/i.exec(text) ?? [];
  if (line === undefined || path === undefined)
    throw new InputError(
      `${quote(text)} is not a PTT line; write data, or rts:PORT or dtr:PORT, as in rts:/dev/ttyUSB0 or dtr:COM3`,
    );
  return { line: line.toLowerCase() === "rts" ? "rts" : "dtr", path };
}

async function openPort(path: string): Promise<ControlLines> {
  const { SerialPort } = await import("serialport");
  // With hupcl the system drops both lines when the port closes, however that comes about.
  return SerialPort.binding.open({ path, baudRate: 9600, hupcl: true });
}

/** Returns what keys and unkeys. The other line is held low, since interfaces often wire it to the CW key. */
export async function openSerialPtt(
  { line, path }: SerialLine,
  open = openPort,
): Promise<(isOn: boolean) => Promise<void>> {
  const explain = (error: unknown): never => {
    throw new Error(
      `cannot use ${line.toUpperCase()} of ${path}: ${messageOf(error).replace(/^Error:? /, "")}`,
    );
  };
  const port = await open(path).catch(explain);
  const setPtt = (isOn: boolean): Promise<void> =>
    port.set({ rts: isOn && line === "rts", dtr: isOn && line === "dtr" }).catch(explain);
  // Opening a port raises both lines.
  await setPtt(false);
  return setPtt;
}
