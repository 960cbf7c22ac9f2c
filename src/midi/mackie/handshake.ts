const MACKIE = [0xf0, 0x00, 0x00, 0x66];
/** A Mackie Control and its extender, and a Logic Control and its extender. */
const MODELS = [0x14, 0x15, 0x10, 0x11];
const LOGIC_MODELS = [0x10, 0x11];
const [DEVICE_QUERY, CONNECTION_QUERY, CONNECTION_REPLY] = [0x00, 0x01, 0x02];
const SERIAL_BYTES = 7;

function responseTo([a = 0, b = 0, c = 0, d = 0]: readonly number[]): number[] {
  const response = [a + (b ^ 0x0a) - d, (c >> 4) ^ (a + d), (d - (c << 2)) ^ (a | b), b - c + (0xf0 ^ (d << 4))];
  return response.map((byte) => byte & 0x7f);
}

/** Finds out which model a desk is, since it takes only system-exclusive messages that have its own id. */
export class Handshake {
  private model: number | undefined;

  constructor(private readonly send: (bytes: number[]) => void) {}

  /** What starts a message to this desk. One that does not say is taken for a Mackie Control. */
  get header(): number[] {
    return [...MACKIE, this.model ?? MODELS[0]!];
  }

  ask(): void {
    this.model = undefined;
    for (const model of MODELS) this.send([...MACKIE, model, DEVICE_QUERY, 0xf7]);
  }

  /** Returns whether the bytes were the desk's greeting, after which its display is blank. */
  read(bytes: ArrayLike<number> | null | undefined): boolean {
    if (!bytes || !MACKIE.every((byte, i) => bytes[i] === byte)) return false;
    const [model = 0, command, ...data] = Array.from(bytes).slice(MACKIE.length, -1);
    // Some desks reply in the name of every model, and the first is the most widely understood.
    if (command !== CONNECTION_QUERY || !MODELS.includes(model) || (this.model ??= model) !== model) return false;
    if (LOGIC_MODELS.includes(model)) {
      const [serial, challenge] = [data.slice(0, SERIAL_BYTES), data.slice(SERIAL_BYTES)];
      this.send([...this.header, CONNECTION_REPLY, ...serial, ...responseTo(challenge), 0xf7]);
    }
    return true;
  }
}
