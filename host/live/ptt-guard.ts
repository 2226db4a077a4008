// The process that holds PTT; ptt.ts starts it. Being a process of its own, it still unkeys the radio
// when the command has crashed, hung, been suspended or been killed.
import { messageOf } from "../errors.js";
import type { GuardReply, GuardRequest } from "./ptt.js";
import { Rig } from "./rig.js";
import { openSerialPtt } from "./serial-ptt.js";

const UNKEY_ATTEMPTS = 3;

let setPtt: (isOn: boolean) => Promise<void> = () => Promise.resolve();
let mayBeKeyed = false;
let limit: NodeJS.Timeout | undefined;
let queue = Promise.resolve();

/** One thing at a time, so that an unkeying cannot overtake a keying. */
function inTurn(work: () => Promise<void>): Promise<void> {
  const done = queue.then(work);
  queue = done.catch(() => undefined);
  return done;
}

async function unkey(): Promise<void> {
  clearTimeout(limit);
  for (let attempt = 1; mayBeKeyed; attempt++) {
    try {
      await setPtt(false);
      mayBeKeyed = false;
    } catch (error) {
      if (attempt === UNKEY_ATTEMPTS)
        throw new Error(`THE RADIO MAY STILL BE TRANSMITTING: ${messageOf(error)}`, { cause: error });
    }
  }
}

async function serve(request: GuardRequest): Promise<void> {
  if (request.action === "unkey") return unkey();
  if (request.action === "key") {
    // Set first, since a radio may key and then fail to say so.
    mayBeKeyed = true;
    limit = setTimeout(() => void inTurn(unkey).catch(() => undefined), request.limitMs);
    return setPtt(true);
  }
  if ("path" in request.control) {
    setPtt = await openSerialPtt(request.control);
    return;
  }
  const { keyedState } = request.control;
  const rig = new Rig(request.control.rig);
  setPtt = (isOn) => rig.setPtt(isOn ? keyedState : "off");
  // Shows that the radio can be unkeyed, before it is keyed.
  return setPtt(false);
}

function reply(message: GuardReply): void {
  process.send?.(message, () => undefined);
}

function leave(): void {
  void inTurn(unkey).finally(() => process.exit());
}

process.on("message", (request: GuardRequest) => {
  inTurn(() => serve(request)).then(
    () => reply({}),
    (error: unknown) => reply({ error: messageOf(error) }),
  );
});
for (const event of ["disconnect", "SIGINT", "SIGTERM", "SIGHUP"]) process.on(event, leave);
// The command may have gone while this was starting.
if (!process.connected) leave();
